// Draws the curves of the timing diagram.
import { duration } from "../format";
import type { Named } from "../types";

export type Point = [time: number, value: number, least: number, most: number];

export interface Curve extends Named {
  bits: number;
  points: Point[];
}

export interface Trace {
  from_ms: number;
  to_ms: number;
  end_ms: number;
  curves: Curve[];
}

export const AXIS_HEIGHT = 22;
export const laneHeight = (curve: Curve): number => (curve.bits > 1 ? 44 : 22);

export function valueAt(curve: Curve, time: number): number | undefined {
  return curve.points.filter((point) => point[0] <= time).at(-1)?.[1];
}

interface Sheet {
  pen: CanvasRenderingContext2D;
  width: number;
  xOf: (time: number) => number;
  colour: (name: string) => string;
}

function prepare(canvas: HTMLCanvasElement, trace: Trace, height: number): Sheet {
  const width = canvas.clientWidth;
  canvas.style.height = `${height}px`;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  const style = getComputedStyle(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${style.fontFamily}`;
  return {
    pen,
    width,
    xOf: (time) =>
      Math.round(((time - trace.from_ms) / (trace.to_ms - trace.from_ms)) * width) + 0.5,
    colour: (name) => style.getPropertyValue(`--${name}`),
  };
}

// Round times, at least 110 pixels apart.
function ticks({ from_ms, to_ms }: Trace, width: number): number[] {
  const least = ((to_ms - from_ms) / width) * 110;
  const small = [0.001, 0.01, 0.1, 1, 10, 100, 1000].flatMap((unit) => [unit, 2 * unit, 5 * unit]);
  const steps = [
    ...small,
    ...[1000, 60_000].flatMap((unit) => [10 * unit, 30 * unit, 60 * unit, 120 * unit, 300 * unit]),
  ].sort((a, b) => a - b);
  const step =
    steps.find((size) => size >= least) ??
    3_600_000 * 10 ** Math.ceil(Math.log10(least / 3_600_000));
  const first = Math.max(0, Math.ceil(from_ms / step));
  return Array.from(
    { length: Math.max(0, Math.floor(to_ms / step) - first + 1) },
    (_, index) => (first + index) * step,
  );
}

export function drawAxis(canvas: HTMLCanvasElement, trace: Trace): void {
  const { pen, width, xOf, colour } = prepare(canvas, trace, AXIS_HEIGHT);
  pen.fillStyle = colour("muted");
  for (const time of ticks(trace, width)) {
    pen.fillRect(xOf(time) - 0.5, AXIS_HEIGHT - 8, 1, 8);
    pen.fillText(duration(time), xOf(time) + 4, AXIS_HEIGHT - 7);
  }
}

function drawCurve({ pen, xOf, colour }: Sheet, curve: Curve, top: number, end: number): void {
  const isBit = curve.bits === 1;
  const least = isBit ? 0 : Math.min(0, ...curve.points.map((point) => point[2]));
  const most = Math.max(least + 1, ...curve.points.map((point) => point[3]));
  const bottom = top + laneHeight(curve) - 4.5;
  const yOf = (value: number): number =>
    bottom -
    Math.round(((value - least) / (most - least)) * (laneHeight(curve) - (isBit ? 9 : 19)));
  const line = new Path2D();
  for (const [index, [time, value, low, high]] of curve.points.entries()) {
    const [left, right] = [xOf(time), xOf(curve.points[index + 1]?.[0] ?? Math.max(end, time))];
    for (const level of [low, high, value]) line.lineTo(left, yOf(level));
    line.lineTo(right, yOf(value));
    pen.fillStyle = colour("live-fill");
    pen.fillRect(left, yOf(value), right - left, yOf(0) - yOf(value));
    pen.fillStyle = colour("text");
    if (!isBit && right - left > `${value}`.length * 7 + 6)
      pen.fillText(`${value}`, left + 3, yOf(value) - 3);
  }
  pen.strokeStyle = colour("live");
  pen.lineWidth = 1.5;
  pen.stroke(line);
}

export function drawCurves(canvas: HTMLCanvasElement, trace: Trace, marks: number[]): void {
  const height = trace.curves.reduce((sum, curve) => sum + laneHeight(curve), 0);
  const sheet = prepare(canvas, trace, height);
  const { pen, width, xOf, colour } = sheet;
  pen.fillStyle = colour("line");
  for (const time of ticks(trace, width)) pen.fillRect(xOf(time) - 0.5, 0, 1, height);
  let top = 0;
  for (const curve of trace.curves) {
    drawCurve(sheet, curve, top, Math.min(trace.end_ms, trace.to_ms));
    top += laneHeight(curve);
  }
  pen.fillStyle = colour("accent");
  for (const time of marks) pen.fillRect(xOf(time) - 1, 0, 2, height);
}
