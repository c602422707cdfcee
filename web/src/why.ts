// Why an operand has its value, as a tree that ends at the inputs.
import { get, isRefusal } from "./api";
import { type Child, fillOnChange, h } from "./dom";
import { capitalized } from "./format";
import type { Line, Named } from "./types";
import { hint, lineLink, signalLink, withCode } from "./widgets";

interface Reason extends Named, Partial<Line> {
  name?: string;
  value?: number;
  input?: boolean;
  text: string | null;
  needs: "all" | "any" | null;
  because: Reason[];
}

const withValue = (reason: Reason): Child[] => [
  signalLink(reason, reason.name),
  " is ",
  h("b", {}, `${reason.value}`),
];

// An operand with a single line behind it shares that line's row.
function row(reason: Reason): HTMLElement {
  const only =
    reason.name && reason.because.length === 1 && reason.because[0]?.file
      ? reason.because[0]
      : undefined;
  const { file, line, needs, because } = only ?? reason;
  const text = [reason.text, only?.text].filter(Boolean).join("; ");
  const rule =
    because.length > 1 &&
    needs &&
    (needs === "all" ? "all of these must change" : "one of these must change");
  const [before = "", after = ""] = text.split("this line");
  const place = file && line ? lineLink({ file, line }) : null;
  const words = text.includes("this line") ? [...withCode(before), place, after] : [text];
  return h(
    "li",
    { class: reason.input && "input" },
    ...(reason.name ? withValue(reason) : []),
    h(
      "span",
      { class: "muted" },
      reason.name && text && ": ",
      ...words,
      rule && (text ? `; ${rule}` : capitalized(rule)),
    ),
    because.length > 0 && h("ul", {}, ...because.map(row)),
  );
}

const inputsOf = (reason: Reason): Reason[] =>
  reason.input ? [reason] : reason.because.flatMap(inputsOf);

export async function explain(element: HTMLElement, signal: string): Promise<void> {
  try {
    const reason = await get<Reason>("why", { signal });
    const inputs = [
      ...new Map(reason.because.flatMap(inputsOf).map((item) => [item.signal, item])).values(),
    ];
    fillOnChange(element, reason, () => [
      inputs.length > 0 &&
        h(
          "p",
          { class: "summary" },
          "The inputs behind it: ",
          ...inputs.flatMap((item, index) => [index > 0 && ", ", ...withValue(item)]),
          ".",
        ),
      h("ul", { class: "tree" }, row(reason)),
    ]);
  } catch (error) {
    if (!isRefusal(error, "no-scan")) throw error;
    fillOnChange(element, error.message, () => [hint(`${capitalized(error.message)}.`)]);
  }
}
