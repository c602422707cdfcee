// From the server's lines and columns to the editor's offsets.
import type { Text } from "@codemirror/state";
import type { Stretch } from "../types";

// The server counts characters, and the editor UTF-16 units.
export function offsetOf(text: Text, lineNumber: number, column = 1): number {
  const line = text.line(Math.max(1, Math.min(lineNumber, text.lines)));
  return line.from + [...line.text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
}

export const rangeOf = (text: Text, at: Stretch): { from: number; to: number } => ({
  from: offsetOf(text, at.line, at.column),
  to: offsetOf(text, at.end_line, at.end_column),
});
