// Breakpoints, which the server keeps, and their marks, which move with the text.
import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import { GutterMarker, gutter } from "@codemirror/view";
import { get, put } from "../api";
import { h } from "../dom";
import { isLive, Observed, opened, program } from "../state";
import type { Breakpoint } from "../types";
import { attempt } from "../widgets";
import { drafts, sendEdits } from "./documents";
import { offsetOf } from "./places";

export const breakpoints = new Observed<Breakpoint[]>([]);

class Mark extends GutterMarker {
  constructor(readonly breakpoint: Breakpoint) {
    super();
  }

  override toDOM(): Node {
    const { condition, problem } = this.breakpoint;
    return h(
      "span",
      { class: "breakpoint", title: problem ?? condition ?? "Breakpoint" },
      problem ? "○" : condition ? "◆" : "●",
    );
  }
}

const setMarks = StateEffect.define<Breakpoint[]>();

const marks = StateField.define<RangeSet<Mark>>({
  create: () => RangeSet.empty,
  update(old, change) {
    const given = change.effects.find((effect) => effect.is(setMarks))?.value as
      | Breakpoint[]
      | undefined;
    if (!given) return old.map(change.changes);
    return RangeSet.of(
      given.map((item) => new Mark(item).range(offsetOf(change.newDoc, item.line ?? 1))),
      true,
    );
  },
});

export const marksFor = (file: string): StateEffect<Breakpoint[]> =>
  setMarks.of(breakpoints.value.filter((item) => item.file === file));

// Where its mark has moved to. One whose line was deleted is gone.
function moved(item: Breakpoint): Breakpoint[] {
  const state: EditorState | undefined = drafts.get(item.file ?? "")?.state;
  if (!state) return [item];
  for (const cursor = state.field(marks).iter(); cursor.value; cursor.next()) {
    if (cursor.value.breakpoint === item)
      return [{ ...item, line: state.doc.lineAt(cursor.from).number }];
  }
  return [];
}

export async function changeBreakpoints(
  change: (all: Breakpoint[]) => Breakpoint[],
): Promise<void> {
  await sendEdits();
  const wanted = change(breakpoints.value.flatMap(moved));
  breakpoints.set(
    (await put<{ breakpoints: Breakpoint[] }>("breakpoints", { breakpoints: wanted })).breakpoints,
  );
}

export function toggleBreakpoint(file: string, line: number): Promise<void> {
  const isHere = (item: Breakpoint): boolean => item.file === file && item.line === line;
  return changeBreakpoints((all) =>
    all.some(isHere) ? all.filter((item) => !isHere(item)) : [...all, { file, line }],
  );
}

export const breakpointGutter = (file: string, canHalt: boolean): Extension => [
  marks,
  canHalt
    ? gutter({
        class: "breakpoints",
        renderEmptyElements: true,
        markers: (view) => view.state.field(marks),
        domEventHandlers: {
          click(view, line) {
            attempt(() => toggleBreakpoint(file, view.state.doc.lineAt(line.from).number));
            return true;
          },
        },
      })
    : [],
];

opened.on(() => breakpoints.set([]));

// An edit moves lines, and may give a condition its meaning or take it away.
program.on((now) => {
  if (!now || isLive()) return;
  attempt(async () => {
    if (breakpoints.value.length > 0) await changeBreakpoints((all) => all);
    else breakpoints.set((await get<{ breakpoints: Breakpoint[] }>("breakpoints")).breakpoints);
  });
});
