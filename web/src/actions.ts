// What the toolbar and the keys do.
import { getFile, post } from "./api";
import { h, offerFile } from "./dom";
import { toggleBreakpoint } from "./editor/breakpoints";
import { leaving, save, sendEdits } from "./editor/documents";
import { cursorLine, signalAtCursor } from "./editor/editor";
import { showOpenDialog } from "./open";
import { nameOperand } from "./operand";
import { chosenSignal, command, connection, isLive, project, status } from "./state";
import { attempt, dialog, hint } from "./widgets";

// What has been typed counts for what follows.
export async function steer(path: string, body: object = {}): Promise<void> {
  await sendEdits();
  await command(path, body);
}

export const step = (unit: "scan" | "sentence", back: boolean): Promise<void> =>
  steer("step", { unit, back });

export async function runOrStop(speed?: number): Promise<void> {
  const stops = status.value.state === "running" || status.value.state === "starting";
  if (!isLive()) return steer(stops ? "stop" : "run", { speed });
  const text = stops
    ? "All outputs go off, wherever the machine is."
    : "This is a warm start. The machine may move at once.";
  await dialog(
    `${stops ? "Stop" : "Start"} the real controller?`,
    [h("p", {}, text)],
    stops ? "Stop it" : "Start it",
    () => command(stops ? "stop" : "run"),
  );
}

export async function download(...kinds: string[]): Promise<void> {
  await sendEdits();
  for (const kind of kinds) offerFile(await getFile("download", { kind }));
}

export async function quit(): Promise<void> {
  if (await leaving("quit", (discard) => post("quit", { discard }))) connection.set("ended");
}

function withSignal(action: (signal: string) => unknown): unknown {
  const signal =
    (document.activeElement?.closest(".editor") && signalAtCursor()) || chosenSignal.value;
  if (!signal) throw new Error("Put the cursor on an operand first.");
  return action(signal);
}

// From pane to pane, since the editor and the panel take many presses of Tab.
function focusNextPane(): void {
  const panes = [...document.querySelectorAll<HTMLElement>("header, .pane")].filter(
    (pane) => pane.offsetParent,
  );
  const next =
    panes[(panes.findIndex((pane) => pane.contains(document.activeElement)) + 1) % panes.length];
  (
    next?.querySelector<HTMLElement>(".cm-content") ??
    next?.querySelector<HTMLElement>("[aria-selected=true], button:enabled:not([hidden])")
  )?.focus();
}

interface Key {
  key: string;
  does: string;
  action?: () => unknown; // the editor has the others
  isLive?: boolean;
}

export const speed = { chosen: 1 };

const keys: Key[] = [
  { key: "Ctrl+O", does: "Open", action: showOpenDialog },
  { key: "Ctrl+S", does: "Save", action: () => project.value.program && save() },
  { key: "F5", does: "Run or pause", action: () => runOrStop(speed.chosen) },
  { key: "F8", does: "One scan", action: () => step("scan", false) },
  { key: "Shift+F8", does: "One scan back", action: () => step("scan", true) },
  { key: "F7", does: "One sentence", action: () => step("sentence", false) },
  { key: "Shift+F7", does: "One sentence back", action: () => step("sentence", true) },
  {
    key: "F9",
    does: "Breakpoint in this line",
    action: () =>
      cursorLine.value && toggleBreakpoint(cursorLine.value.file, cursorLine.value.line),
  },
  { key: "F2", does: "Name the operand at the cursor", action: () => withSignal(nameOperand) },
  {
    key: "F4",
    does: "Show the operand at the cursor, and why it has its value",
    action: () => withSignal((signal) => chosenSignal.set(signal)),
    isLive: true,
  },
  { key: "F6", does: "Go to the next pane", action: focusNextPane, isLive: true },
  { key: "Ctrl+F", does: "Search in the listing", isLive: true },
  { key: "F1", does: "This help", action: showHelp, isLive: true },
];

const usableKeys = (): Key[] => keys.filter((item) => item.isLive || !isLive());

export function showHelp(): Promise<unknown> {
  const rows = usableKeys().map(({ key, does }) =>
    h("tr", {}, h("td", {}, h("kbd", {}, key)), h("td", {}, does)),
  );
  return dialog("Keys and signs", [
    h("table", {}, h("tbody", {}, ...rows)),
    h(
      "p",
      {},
      "In the ladder, a thick wire carries power, and a filled contact is closed. Each value is the one that its sentence met in the latest scan. In a coil, S sets, R resets, ▸ enters a step and » jumps.",
    ),
    hint(
      "Zyklus is not a safety controller, and it has not been compared with real hardware. The editor is CodeMirror; see its ",
      h("a", { href: "licences.txt", target: "_blank" }, "licences"),
      ".",
    ),
  ]);
}

window.addEventListener(
  "keydown",
  (event) => {
    const pressed = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.altKey ? "Alt+" : ""}${event.shiftKey ? "Shift+" : ""}${event.key?.toUpperCase()}`;
    const action = usableKeys().find(({ key }) => key === pressed)?.action;
    if (!action || document.querySelector("dialog")) return;
    event.preventDefault();
    event.stopPropagation();
    attempt(action);
  },
  true,
);
