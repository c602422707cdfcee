// The value beside each operand, the lines that were skipped, and the one that runs next.
import {
  type EditorState,
  type Extension,
  type Range,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { alsoInHex } from "../format";
import { status } from "../state";
import type { Named, Passage, Stretch } from "../types";
import { offsetOf, rangeOf } from "./places";

export interface SentenceValues {
  sentence: number;
  line: number;
  end_line: number;
  passage: Passage;
  operands: (Named & Stretch & { bits: number; value?: number })[];
}

const setValues = StateEffect.define<DecorationSet>();

const values = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) =>
    change.effects.find((effect) => effect.is(setValues))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.outerDecorations.from(field),
});

export const liveValues: Extension = values;

function markOperand(text: Text, operand: SentenceValues["operands"][number]): Range<Decoration>[] {
  const { from, to } = rangeOf(text, operand);
  const { signal, symbol, value, bits } = operand;
  const forced = status.value.forced.find((item) => item.signal === signal);
  if (from >= to || !signal) return [];
  const hex = value !== undefined && alsoInHex(signal, value, bits);
  const attributes: Record<string, string> = {
    title: `${symbol ? `${symbol}, ` : ""}${signal}${hex ? ` = ${hex}` : ""}`,
  };
  if (value !== undefined)
    attributes["data-value"] =
      `${value}${forced ? ` forced ${forced.value === value ? "" : forced.value}`.trimEnd() : ""}`;
  const kind = bits > 1 ? "word" : value ? "on" : "off";
  return [Decoration.mark({ class: `operand ${kind}`, attributes, signal }).range(from, to)];
}

export function showValues(text: Text, sentences: SentenceValues[]): StateEffect<DecorationSet> {
  const marks = sentences.flatMap(({ sentence, line, end_line, passage, operands }) => {
    const kind = status.value.halted_at?.sentence === sentence ? "next" : passage;
    const count = kind === "next" || kind === "skipped" ? end_line - line + 1 : 0;
    const lines = Array.from({ length: count }, (_, index) =>
      Decoration.line({ class: kind }).range(offsetOf(text, line + index)),
    );
    return [...lines, ...operands.flatMap((operand) => markOperand(text, operand))];
  });
  return setValues.of(Decoration.set(marks, true));
}

// The operand at that place; with `orInLine`, failing that, the first of its line.
export function signalAt(state: EditorState, offset: number, orInLine = false): string | undefined {
  const line = state.doc.lineAt(offset);
  let found: string | undefined;
  state.field(values).between(line.from, line.to, (from, to, mark) => {
    if ((from <= offset && offset <= to) || (orInLine && !found)) found = mark.spec.signal ?? found;
  });
  return found;
}
