// The timing diagram: which signals it shows, and which stretch of time.
import { get, isRefusal } from "../api";
import { fillOnChange, h, setAttribute, setText } from "../dom";
import { duration, nameOf } from "../format";
import { signalNames } from "../operand";
import { command, isLive, keepFresh, opened, program, status, wantedCurves } from "../state";
import type { Operand } from "../types";
import { button, form, iconButton, signalLink, textField, toast } from "../widgets";
import { type Curve, drawAxis, drawCurves, laneHeight, type Trace, valueAt } from "./plot";

const MOST_CURVES = 64;
const FIRST_CURVES = 24;

let chosen: string[] | undefined; // until the user chooses, the first outputs and inputs
let span = 10_000;
let start: number | undefined; // without one, it follows the present
let marks: number[] = []; // the cursor, and a second one to measure to
let trace: Trace = { from_ms: 0, to_ms: span, end_ms: 0, curves: [] };

const now = (): number => status.value.time_ms ?? 0;
const cycle = (): number => program.value?.cycle_ms ?? 10;
const oldest = (): number => status.value.history_from_ms ?? 0;
const left = (): number => start ?? Math.max(oldest(), now() - span * 0.98);

function signals(): string[] {
  const ofRole = (role: string): Operand[] =>
    program.value?.operands.filter((item) => item.role === role) ?? [];
  const outputs = ofRole("output").slice(0, FIRST_CURVES / 2);
  return (
    chosen ?? [...outputs, ...ofRole("input")].slice(0, FIRST_CURVES).map((item) => item.signal)
  );
}

function choose(wanted: string[]): void {
  chosen = [...new Set(wanted)];
  if (chosen.splice(MOST_CURVES).length) toast(`The diagram holds ${MOST_CURVES} signals.`, true);
  refresh();
}

function look(from: number | undefined, length: number): void {
  span = Math.min(Math.max(length, 4 * cycle()), Math.max(60_000, 2 * now()));
  start = from === undefined ? from : Math.max(oldest(), Math.min(from, now() - span / 10));
  refresh();
}

// Around a time, or else the cursor, the middle or the present.
function zoom(
  factor: number,
  around = marks[0] ?? (start === undefined ? start : start + span / 2),
): void {
  look(around === undefined ? around : around - (around - left()) * factor, span * factor);
}

const showAll = (): void => look(undefined, (now() - oldest()) / 0.97);

function setMarks(next: number[]): void {
  marks = next.map((time) =>
    Math.max(0, Math.min(Math.floor(time / cycle() + 1e-6) * cycle(), now() - cycle())),
  );
  look(marks.length ? left() : start, span);
}

async function add(): Promise<void> {
  choose([...signals(), (await get<Operand>("operand", { signal: field.value.trim() })).signal]);
  field.value = "";
}

const field = textField("Signal to add", {
  placeholder: "Add a signal",
  list: signalNames.id,
  required: true,
});
const follow = button("Follow", () => {
  marks = [];
  look(start === undefined ? left() : undefined, span);
});
const rewind = button("Go back to the cursor", () =>
  command("seek", { scans: Math.round((marks[0] ?? 0) / cycle()) + 1 }),
);
const reading = h("span", { class: "muted reading" });
const axis = h("canvas", { "aria-hidden": "true" });
const canvas = h("canvas", {
  tabindex: 0,
  role: "img",
  "aria-label": "Timing diagram. The arrow keys move the cursor, and + and - zoom.",
});
const names = h("div", { class: "names" });

export const timing = h(
  "div",
  { class: "page timing" },
  h(
    "div",
    { class: "bar" },
    form(add, field, h("button", {}, "Add")),
    iconButton("plus", "Zoom in", () => zoom(0.5)),
    iconButton("minus", "Zoom out", () => zoom(2)),
    button("Show all", showAll),
    follow,
    rewind,
    reading,
  ),
  h(
    "div",
    { class: "scroll" },
    h("div", { class: "lanes axis" }, h("div"), axis),
    h("div", { class: "lanes" }, names, canvas),
  ),
);

function lane(curve: Curve): HTMLElement {
  const remove = iconButton("close", `Remove ${nameOf(curve)}`, () =>
    choose(signals().filter((signal) => signal !== curve.signal)),
  );
  const element = h("div", { class: "row" }, remove, signalLink(curve), h("b"));
  element.style.height = `${laneHeight(curve)}px`;
  return element;
}

function describe(): string {
  const [first, second] = marks;
  if (first === undefined)
    return `${duration(span)} in view. Click for a cursor, drag to move, Ctrl and the wheel to zoom.${isLive() ? " Pulses under about 10 ms may be missed." : ""}`;
  return `Cursor at ${duration(first)}. ${second === undefined ? "Shift-click measures from there." : `${duration(Math.abs(second - first))} to the second.`}`;
}

function draw(): void {
  fillOnChange(
    names,
    trace.curves.map(({ signal, symbol }) => [signal, symbol]),
    () => trace.curves.map(lane),
  );
  for (const [index, element] of names.querySelectorAll("b").entries()) {
    setText(element, `${valueAt(trace.curves[index] as Curve, marks[0] ?? trace.end_ms) ?? ""}`);
  }
  drawAxis(axis, trace);
  drawCurves(canvas, trace, marks);
  setText(reading, describe());
  setAttribute(follow, "aria-pressed", start === undefined);
  rewind.hidden = isLive() || marks.length === 0;
}

const refresh = keepFresh(timing, async () => {
  const from_ms = left();
  try {
    trace = await get("trace", {
      signals: signals().join(","),
      from_ms,
      to_ms: from_ms + span,
      points: Math.max(1, canvas.clientWidth),
    });
    draw();
  } catch (error) {
    if (!isRefusal(error, "signal") || !chosen) throw error;
    choose(
      chosen.filter((signal) => program.value?.operands.some((item) => item.signal === signal)),
    );
  }
});

const timeAt = (event: MouseEvent): number =>
  trace.from_ms + (event.offsetX / canvas.clientWidth) * (trace.to_ms - trace.from_ms);

let drag: { x: number; from: number; moved: boolean } | undefined;

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, from: trace.from_ms, moved: false };
});
canvas.addEventListener("pointermove", (event) => {
  if (!drag || (!drag.moved && Math.abs(event.clientX - drag.x) < 4)) return;
  drag.moved = true;
  look(drag.from - ((event.clientX - drag.x) / canvas.clientWidth) * span, span);
});
canvas.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) setMarks([...marks.slice(0, event.shiftKey ? 1 : 0), timeAt(event)]);
  drag = undefined;
});
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoom(event.deltaY > 0 ? 1.3 : 1 / 1.3, timeAt(event));
});
canvas.addEventListener("keydown", (event) => {
  const stride = Math.max(cycle(), event.shiftKey ? span / 10 : 0);
  const move = (by: number): void => {
    const time = (marks[0] ?? Math.min(now(), left() + span)) + by;
    setMarks([time]);
    if (time < left() || time > left() + span) look(time - span / 2, span);
  };
  const keys: Record<string, () => void> = {
    ArrowLeft: () => move(-stride),
    ArrowRight: () => move(stride),
    "+": () => zoom(0.5),
    "-": () => zoom(2),
    Home: showAll,
    Escape: () => setMarks([]),
  };
  keys[event.key]?.();
  if (keys[event.key]) event.preventDefault();
});

wantedCurves.on(({ signals: wanted, alone }) => {
  choose(alone ? wanted : [...wanted, ...signals()]);
  if (!alone) return;
  marks = [];
  showAll();
});
opened.on(() => {
  [chosen, start, span, marks] = [undefined, undefined, 10_000, []];
  trace = { ...trace, curves: [] };
  draw();
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refresh);
new MutationObserver(refresh).observe(document.documentElement, {
  attributeFilter: ["data-theme"],
});
