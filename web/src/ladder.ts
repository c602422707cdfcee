// The ladder diagram of the file in the editor, with its power flow.
import { get } from "./api";
import { parseDiagram } from "./diagram";
import { fill, h, setAttribute, setText } from "./dom";
import { cursorLine, editorTop, scrollEditorTo } from "./editor/editor";
import { baseName } from "./format";
import { keepFresh, opened, program, status, wantedPlace } from "./state";
import type { Line, Passage, Sentence } from "./types";
import { VirtualList } from "./virtual";
import { button, hint } from "./widgets";

const HEADING = 26;
const SMALLEST_SCALE = 0.72;

const passages: Record<Passage, string> = {
  unknown: "",
  ran: "",
  skipped: "skipped in this scan",
  ahead: "not reached so far",
};

interface Row {
  sentence: Numbered;
  element: HTMLElement;
  note: HTMLElement;
  picture: HTMLElement;
  drawn?: { wires: SVGElement[]; values: SVGElement[] };
}

interface Reply<T> {
  revision: number;
  sentences: T[];
}

type Numbered = Sentence & { index: number };

let file: string | undefined;
let sentences: Numbered[] = []; // of that file, in its order, if they have a diagram

const list = new VirtualList<Row>("Ladder diagram", makeRow, () => refresh());
const empty = hint();
export const ladder = h("div", { class: "page ladder" }, empty, list.element);

function scaleOf(sentence: Sentence): number {
  return Math.max(SMALLEST_SCALE, Math.min(1, (list.element.clientWidth - 28) / sentence.width));
}

const heights = (): number[] =>
  sentences.map((sentence) => HEADING + Math.ceil(sentence.height * scaleOf(sentence)) + 6);

function makeRow(index: number): Row {
  const sentence = sentences[index] as Numbered;
  const [note, picture] = [h("span", { class: "note" }), h("div")];
  const place = button(
    `${baseName(sentence.file)}:${sentence.line}`,
    () => wantedPlace.set(sentence),
    { class: "link" },
  );
  const element = h(
    "div",
    { class: "rung", "data-line": sentence.line },
    h("div", { class: "row" }, place, note),
    picture,
  );
  return { sentence, element, note, picture };
}

const isNext = (row: Row): boolean => status.value.halted_at?.sentence === row.sentence.index;

function markRows(): void {
  const cursor = cursorLine.value;
  for (const row of list.rows.values()) {
    const { line, end_line, width } = row.sentence;
    row.picture.style.width = `${width * scaleOf(row.sentence)}px`;
    row.element.classList.toggle(
      "chosen",
      cursor !== null && cursor.file === file && line <= cursor.line && cursor.line <= end_line,
    );
    row.element.classList.toggle("next", isNext(row));
  }
}

// What the server has for each of the rows, unless the program has changed meanwhile.
async function ask<T>(path: string, rows: Row[]): Promise<[Row, T][]> {
  if (rows.length === 0) return [];
  const reply = await get<Reply<T>>(path, {
    sentences: rows.map((row) => row.sentence.index).join(","),
  });
  return reply.revision === program.value?.revision
    ? reply.sentences.map((item, place) => [rows[place] as Row, item])
    : [];
}

async function draw(rows: Row[]): Promise<void> {
  for (const [row, { svg, called_with }] of await ask<{ svg: string; called_with: string | null }>(
    "ladder",
    rows,
  )) {
    fill(row.picture, ...parseDiagram(svg));
    if (called_with)
      row.note.before(h("span", { class: "muted" }, `as called with ${called_with}`));
    row.drawn = {
      wires: [...row.picture.querySelectorAll<SVGElement>("[data-on]")],
      values: [...row.picture.querySelectorAll<SVGElement>("[data-value]")],
    };
  }
}

async function light(rows: Row[]): Promise<void> {
  for (const [row, { passage, gauges }] of await ask<{ passage: Passage; gauges: number[] }>(
    "flow",
    rows,
  )) {
    setAttribute(row.element, "data-passage", passage);
    setText(row.note, isNext(row) ? "▶ runs next" : passages[passage]);
    for (const wire of row.drawn?.wires ?? [])
      wire.classList.toggle("on", Boolean(gauges[Number(wire.dataset.on)]));
    for (const value of row.drawn?.values ?? [])
      setText(value, `${gauges[Number(value.dataset.value)]}`);
  }
}

const refresh = keepFresh(ladder, async () => {
  const rows = [...list.rows.values()];
  markRows();
  await draw(rows.filter((row) => !row.drawn));
  await light(rows);
});

// A file without sentences, such as the set-up, leaves the diagram where it is.
function showFile(wanted: string | undefined): void {
  const all = (program.value?.sentences ?? []).map((sentence, index) => ({ ...sentence, index }));
  const before = file;
  file = [wanted, file, all[0]?.file].find((name) =>
    all.some((sentence) => sentence.file === name),
  );
  sentences = all
    .filter((sentence) => sentence.file === file && sentence.height)
    .sort((a, b) => a.line - b.line);
  if (file !== before) list.element.scrollTop = 0;
  empty.hidden = sentences.length > 0;
  setText(
    empty,
    program.value
      ? "This file has nothing to draw."
      : "The ladder diagram appears once the listing has no errors.",
  );
  list.setHeights(heights());
}

function follow(place: Line | null, onlyIfNeeded: boolean): void {
  if (!place) return;
  if (
    place.file !== file &&
    program.value?.sentences.some((sentence) => sentence.file === place.file)
  )
    showFile(place.file);
  const index =
    place.file === file ? sentences.findIndex((sentence) => sentence.end_line >= place.line) : -1;
  if (index >= 0) list.scrollTo(index, onlyIfNeeded);
  markRows();
}

program.on(() => showFile(cursorLine.value?.file));
opened.on(() => (file = undefined));
cursorLine.on((place) => follow(place, true));

// The pane under the pointer leads, and the other follows.
editorTop.on((place) => ladder.matches(":hover") || follow(place, false));
list.element.addEventListener("scroll", () => {
  const sentence = sentences[list.firstInView()];
  if (sentence && ladder.matches(":hover")) scrollEditorTo(sentence);
});

let width = 0;
new ResizeObserver(() => {
  if (list.element.clientWidth && list.element.clientWidth !== width)
    list.setHeights(heights(), true);
  width = list.element.clientWidth;
}).observe(list.element);
