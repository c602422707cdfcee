// The timers, with the time that each has left.
import { get } from "./api";
import { fillOnChange, h, setAttribute, setText } from "./dom";
import { duration } from "./format";
import { keepFresh, opened } from "./state";
import type { Line, Named } from "./types";
import { hint, lineLink, signalLink } from "./widgets";

interface Timer extends Named, Line {
  name: string;
  kind: string;
  contact: number;
  left_ms: number;
  preset_ms?: number;
}

export const timers = h("div", { class: "page scroll padded timers" });

let shows: ((timer: Timer) => void)[] = [];

function makeItem(timer: Timer): HTMLElement {
  const lamp = h("span", { class: "lamp", role: "img" });
  const time = h("span", { class: "time" });
  const bar = h("progress", { "aria-hidden": "true" });
  shows.push(({ contact, left_ms, preset_ms }) => {
    const whole = preset_ms === undefined ? "" : duration(preset_ms);
    const share = left_ms && preset_ms ? left_ms / preset_ms : 0;
    setText(lamp, `${contact}`);
    setAttribute(lamp, "aria-label", `${timer.name} is ${contact ? "on" : "off"}`);
    lamp.classList.toggle("on", contact !== 0);
    setText(time, left_ms ? `${duration(left_ms)} left of ${whole}` : whole);
    if (bar.value !== share || bar.position < 0) bar.value = share;
  });
  return h(
    "div",
    { class: "item" },
    h("div", { class: "controls" }, lamp),
    h("div", { class: "row" }, signalLink(timer, timer.name), time),
    h("div", { class: "comment" }, `${timer.kind}, `, timer.file && lineLink(timer)),
    bar,
  );
}

opened.on(() => fillOnChange(timers, null, () => []));

keepFresh(timers, async () => {
  const all = (await get<{ timers: Timer[] }>("timers")).timers;
  fillOnChange(
    timers,
    all.map(({ name, kind, file, line }) => [name, kind, file, line]),
    () => {
      shows = [];
      return all.length ? all.map(makeItem) : [hint("This program has no timers.")];
    },
  );
  for (const [index, timer] of all.entries()) shows[index]?.(timer);
});
