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
const MOST_AT_ONCE = 200;

const passages: Record<Passage, string> = {
  unknown: "",
  ran: "",
  skipped: "skipped in this scan",
  ahead: "not reached so far",
};

interface Row {
  element: HTMLElement;
  note: HTMLElement;
  picture: HTMLElement;
  drawn?: { wires: SVGElement[]; values: SVGElement[] };
}

interface Reply<T> {
  revision: number;
  sentences: T[];
}

let file: string | undefined;
let first = 0; // the number of the file's first sentence
let sentences: Sentence[] = [];

const list = new VirtualList<Row>("Ladder diagram", makeRow, () => refresh());
const empty = hint();
export const ladder = h("div", { class: "page ladder" }, empty, list.element);

function scaleOf(sentence: Sentence): number {
  return Math.max(SMALLEST_SCALE, Math.min(1, (list.element.clientWidth - 28) / sentence.width));
}

const heights = (): number[] =>
  sentences.map((sentence) =>
    sentence.height ? HEADING + Math.ceil(sentence.height * scaleOf(sentence)) + 6 : 0,
  );

function makeRow(index: number): Row {
  const sentence = sentences[index] as Sentence;
  const [note, picture] = [h("span", { class: "note" }), h("div")];
  const place = button(
    `${baseName(sentence.file)}:${sentence.line}`,
    () => wantedPlace.set(sentence),
    { class: "link" },
  );
  const element = h(
    "div",
    { class: "rung", hidden: !sentence.height, "data-line": sentence.line },
    h("div", { class: "row" }, place, note),
    picture,
  );
  return { element, note, picture };
}

function markRows(): void {
  const cursor = cursorLine.value;
  for (const [index, row] of list.rows) {
    const sentence = sentences[index] as Sentence;
    row.picture.style.width = `${sentence.width * scaleOf(sentence)}px`;
    row.element.classList.toggle(
      "chosen",
      cursor?.file === file &&
        cursor !== null &&
        sentence.line <= cursor.line &&
        cursor.line <= sentence.end_line,
    );
    row.element.classList.toggle("next", status.value.halted_at?.sentence === first + index);
  }
}

async function draw(start: number, count: number): Promise<void> {
  const rows = new Map(list.rows);
  if ([...rows].every(([index, row]) => row.drawn || index < start || index >= start + count))
    return;
  const reply = await get<Reply<{ svg: string; called_with: string | null }>>("ladder", {
    first: first + start,
    count,
  });
  if (reply.revision !== program.value?.revision) return;
  reply.sentences.forEach(({ svg, called_with }, offset) => {
    const row = rows.get(start + offset);
    if (!row || row.drawn) return;
    fill(row.picture, ...parseDiagram(svg));
    if (called_with)
      row.note.before(h("span", { class: "muted" }, `as called with ${called_with}`));
    row.drawn = {
      wires: [...row.picture.querySelectorAll<SVGElement>("[data-on]")],
      values: [...row.picture.querySelectorAll<SVGElement>("[data-value]")],
    };
  });
}

async function light(start: number, count: number): Promise<void> {
  const rows = new Map(list.rows);
  const reply = await get<Reply<{ passage: Passage; gauges: number[] }>>("flow", {
    first: first + start,
    count,
  });
  if (reply.revision !== program.value?.revision) return;
  reply.sentences.forEach(({ passage, gauges }, offset) => {
    const row = rows.get(start + offset);
    if (!row?.drawn) return;
    setAttribute(row.element, "data-passage", passage);
    setText(
      row.note,
      status.value.halted_at?.sentence === first + start + offset
        ? "▶ runs next"
        : passages[passage],
    );
    for (const wire of row.drawn.wires)
      wire.classList.toggle("on", Boolean(gauges[Number(wire.dataset.on)]));
    for (const value of row.drawn.values) setText(value, `${gauges[Number(value.dataset.value)]}`);
  });
}

const refresh = keepFresh(ladder, async () => {
  const [start, count] = list.range();
  markRows();
  for (let done = 0; done < count; done += MOST_AT_ONCE) {
    const part = Math.min(MOST_AT_ONCE, count - done);
    await draw(start + done, part);
    await light(start + done, part);
  }
});

// A file without sentences, such as the set-up, leaves the diagram where it is.
function showFile(wanted: string | undefined): void {
  const all = program.value?.sentences ?? [];
  const before = file;
  file = [wanted, file, all[0]?.file].find((name) =>
    all.some((sentence) => sentence.file === name),
  );
  first = all.findIndex((sentence) => sentence.file === file);
  let end = all.length;
  while (end > 0 && all[end - 1]?.file !== file) end--;
  sentences = all
    .slice(first, end)
    .map((sentence) => (sentence.file === file ? sentence : { ...sentence, height: 0 }));
  if (file !== before) list.element.scrollTop = 0;
  empty.hidden = sentences.some((sentence) => sentence.height);
  setText(
    empty,
    program.value
      ? "This file has nothing to draw."
      : "The ladder diagram appears once the listing has no errors.",
  );
  list.setHeights(heights());
}

function follow(place: Line | null, onlyIfNeeded: boolean): void {
  if (
    place &&
    place.file !== file &&
    program.value?.sentences.some((sentence) => sentence.file === place.file)
  )
    showFile(place.file);
  const index = sentences.findIndex(
    (sentence) => place?.file === file && place && sentence.end_line >= place.line,
  );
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
