// Buttons, menus, messages and dialogs.
import { type Attributes, type Child, fill, h, type IconName, icon } from "./dom";
import { baseName, capitalized, nameOf } from "./format";
import { chosenSignal, connection, opened, program, wantedPlace } from "./state";
import type { Line, Named } from "./types";

// The server's messages quote with backticks.
export const withCode = (text: string): Child[] =>
  text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

export const toasts = h("div", { class: "toasts", role: "status" });

export function toast(text: string, isError = false): void {
  const note = h(
    "div",
    { class: isError ? "toast failure" : "toast" },
    icon(isError ? "error" : "check"),
    h("span", {}, ...withCode(text)),
  );
  note.append(iconButton("close", "Dismiss", () => note.remove()));
  for (const other of [...toasts.children])
    if (other.textContent === note.textContent) other.remove();
  toasts.append(note);
  setTimeout(() => note.remove(), isError ? 15_000 : 6000);
}

// They are about a program, or a connection, that is gone.
for (const source of [opened, connection]) source.on(() => toasts.replaceChildren());

const messageOf = (error: unknown): string =>
  capitalized(error instanceof Error ? error.message : `${error}`);

// What a user has asked for never fails in silence.
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(messageOf(error), true);
  }
}

export function button(
  label: Child | Child[],
  action: () => unknown,
  attributes: Attributes = {},
): HTMLButtonElement {
  return h(
    "button",
    { type: "button", ...attributes, on: { click: () => attempt(action) } },
    ...[label].flat(),
  );
}

// A narrow window shows only the icon beside it.
export const caption = (text: string): HTMLElement => h("span", { class: "caption" }, text);

export function iconButton(
  name: IconName,
  label: string,
  action: () => unknown,
  key?: string,
): HTMLButtonElement {
  return button(icon(name), action, {
    class: "plain",
    "aria-label": label,
    title: key ? `${label} (${key})` : label,
    "aria-keyshortcuts": key,
  });
}

export function signalLink(item: Named, label = nameOf(item)): HTMLElement {
  if (!item.signal) return h("span", { class: "name" }, label);
  return button(label, () => chosenSignal.set(item.signal), {
    class: "link name",
    title: item.signal,
  });
}

// The line alone will do in a program of one file.
export function placeName({ file, line }: Line, withFile = false): string {
  const sentences = program.value?.sentences ?? [];
  const isOnly = !withFile && sentences[0]?.file === file && sentences.at(-1)?.file === file;
  return isOnly ? `line ${line}` : `${baseName(file)}:${line}`;
}

export const lineLink = (place: Line & { column?: number }, withFile = false): HTMLElement =>
  button(placeName(place, withFile), () => wantedPlace.set(place), { class: "link" });

export const hint = (...text: Child[]): HTMLElement => h("p", { class: "hint" }, ...text);

export function select(
  label: string,
  choices: [string, string][],
  change: (value: string) => unknown = () => {},
): HTMLSelectElement {
  const element: HTMLSelectElement = h(
    "select",
    {
      "aria-label": label,
      title: label,
      on: { change: () => attempt(() => change(element.value)) },
    },
    ...choices.map(([value, text]) => h("option", { value }, text)),
  );
  return element;
}

export const textField = (label: string, attributes: Attributes = {}): HTMLInputElement =>
  h("input", {
    type: "text",
    "aria-label": label,
    spellcheck: "false",
    autocomplete: "off",
    ...attributes,
  });

export function form(submit: () => unknown, ...children: Child[]): HTMLFormElement {
  const send = (event: Event): void => {
    event.preventDefault();
    attempt(submit);
  };
  return h("form", { class: "row", on: { submit: send } }, ...children);
}

// The arrow keys, Home and End move among `items`. Returns the one that gets the focus.
export function moveFocus(event: KeyboardEvent, items: HTMLElement[]): HTMLElement | undefined {
  const at = items.indexOf(document.activeElement as HTMLElement);
  const moves: Record<string, number> = {
    ArrowRight: at + 1,
    ArrowDown: at + 1,
    ArrowLeft: at - 1,
    ArrowUp: at - 1,
    Home: 0,
    End: -1,
  };
  const place = moves[event.key];
  const next = place === undefined ? undefined : items.at(place % items.length);
  if (next) event.preventDefault();
  next?.focus();
  return next;
}

export type MenuItem = [label: string, action: () => unknown];

export function menu(picture: IconName, label: string, items: () => MenuItem[]): HTMLElement {
  const list = h("div", { role: "menu", "aria-label": label, hidden: true });
  const show = (shown: boolean): void => {
    list.hidden = !shown;
    opener.setAttribute("aria-expanded", `${shown}`);
  };
  const choose = (action: () => unknown) => (): unknown => {
    opener.focus();
    show(false);
    return action();
  };
  const toggle = (): void => {
    list.replaceChildren(
      ...items().map(([text, action]) =>
        button(text, choose(action), { role: "menuitem", tabindex: -1 }),
      ),
    );
    show(list.hidden === true);
    list.querySelector("button")?.focus();
  };
  const opener = button([icon(picture), caption(label), icon("down")], toggle, {
    title: label,
    "aria-haspopup": "menu",
    "aria-expanded": "false",
  });
  const whole = h("div", { class: "menu" }, opener, list);
  whole.addEventListener(
    "focusout",
    (event) => whole.contains(event.relatedTarget as Node) || show(false),
  );
  whole.addEventListener("keydown", (event) => {
    if (event.key === "Escape") choose(() => {})();
    else if (!list.hidden) moveFocus(event, [...list.querySelectorAll("button")]);
  });
  return whole;
}

// Resolves to whether `confirm` was pressed and `action` went well; what fails is shown in place.
export function dialog(
  title: string,
  body: Child[],
  confirm?: string,
  action: () => unknown = () => {},
): Promise<boolean> {
  const failure = h("p", { class: "failure", role: "alert" });
  const submit = async (): Promise<void> => {
    try {
      await action();
      box.close("done");
    } catch (error) {
      fill(failure, ...withCode(messageOf(error)));
    }
  };
  const buttons = h(
    "div",
    { class: "row end" },
    button(confirm ? "Cancel" : "Close", () => box.close(), { autofocus: Boolean(confirm) }),
    confirm && h("button", { class: "primary" }, confirm),
  );
  const content = form(submit, h("h2", {}, title), ...body, failure, buttons);
  content.className = "stack";
  const box: HTMLDialogElement = document.body.appendChild(
    h("dialog", { "aria-label": title }, content),
  );
  box.showModal();
  if (document.activeElement instanceof HTMLInputElement) document.activeElement.select();
  return new Promise((resolve) => {
    box.addEventListener("close", () => {
      box.remove();
      resolve(box.returnValue === "done");
    });
  });
}

export const labelled = (text: string, field: HTMLElement): HTMLElement =>
  h("label", { class: "stack tight" }, text, field);
