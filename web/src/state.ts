// What the page knows of the server, and who is told when that changes.
import { get, openEvents, post } from "./api";
import { isShown } from "./dom";
import type { Diagnostics, Line, Program, Project, Status } from "./types";

export class Observed<T> {
  private readonly listeners: ((value: T) => void)[] = [];

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of this.listeners) listener(value);
  }

  on(listener: (value: T) => void): void {
    this.listeners.push(listener);
  }
}

export const status = new Observed<Status>({
  mode: "simulation",
  can_control: false,
  version: -1,
  project_revision: -1,
  state: "none",
  forced: [],
});
export const project = new Observed<Project>({
  folder: null,
  program: null,
  dialect: null,
  documents: [],
});
export const program = new Observed<Program | null>(null);
export const diagnostics = new Observed<Diagnostics>({ errors: 0, warnings: 0, diagnostics: [] });
export const connection = new Observed<"up" | "lost" | "ended">("up");

// Requests from one part of the page to another.
export const opened = new Observed<string | null>(null); // another program
export const chosenSignal = new Observed<string | null>(null);
export const wantedPlace = new Observed<(Line & { column?: number; quietly?: boolean }) | null>(
  null,
);
export const wantedCurves = new Observed<{ signals: string[]; alone: boolean }>({
  signals: [],
  alone: false,
});

export const isLive = (): boolean => status.value.mode === "live";

export const canAct = (): boolean =>
  connection.value === "up" && status.value.can_control && status.value.runnable === true;

// Runs `work` on request, but never twice at a time, and with a rest in between. So a slow server
// gets fewer calls, not a queue of them. A failure is left to the next run: it means that the
// program has just changed, or the connection is lost, and the status tells of both.
export function paced(work: () => Promise<void>, rest: number): () => void {
  let busy = false;
  let again = false;
  const run = async (): Promise<void> => {
    again = busy;
    if (busy) return;
    busy = true;
    await work().catch((error) => {
      if (!("code" in error)) console.error(error);
    });
    await new Promise((resolve) => setTimeout(resolve, rest));
    busy = false;
    if (again) run();
  };
  return run;
}

// Keeps a part of the page up with the controller, for as long as it can be seen.
export function keepFresh(element: HTMLElement, work: () => Promise<void>, rest = 50): () => void {
  const refresh = paced(async () => {
    if (program.value && isShown(element) && !document.hidden) await work();
  }, rest);
  let version = -1;
  status.on((now) => {
    if (now.version !== version) refresh();
    version = now.version;
  });
  program.on(refresh);
  new ResizeObserver(refresh).observe(element);
  document.addEventListener("visibilitychange", refresh);
  return refresh;
}

let projectRevision = -1;

const catchUp = paced(async () => {
  const { project_revision, program_revision } = status.value;
  if (project_revision !== projectRevision) {
    const next = await get<Project>("project");
    if (next.program !== project.value.program) opened.set(next.program);
    project.set(next);
    if (next.program) diagnostics.set(await get("diagnostics"));
    projectRevision = project_revision;
  }
  if (program_revision !== program.value?.revision) {
    program.set(program_revision ? await get("program") : null);
  }
}, 0);

function takeStatus(next: Status): void {
  if (next.version >= status.value.version) status.set(next);
  catchUp();
}

// For the calls that reply with the status.
export async function command(path: string, body: object = {}): Promise<void> {
  takeStatus(await post(path, body));
}

// The server sends something every two seconds, so silence means that the values are stale. One
// that is back may be another process, of which nothing is known.
export function connect(): void {
  const events = openEvents();
  let silence = 0;
  const lose = (): void => {
    if (connection.value === "up") connection.set("lost");
  };
  events.onerror = lose;
  events.onmessage = (event) => {
    const next: Status = JSON.parse(event.data);
    clearTimeout(silence);
    silence = window.setTimeout(lose, 7000);
    if (connection.value === "lost") {
      status.value.version = projectRevision = -1;
      program.set(null);
      connection.set("up");
    }
    takeStatus(next);
  };
  connection.on((now) => now === "ended" && events.close());
}
