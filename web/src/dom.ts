// Builds elements. Text only ever becomes a text node or an attribute, never markup.

export type Child = Node | string | null | undefined | false;

type Listeners = { [K in keyof HTMLElementEventMap]?: (event: HTMLElementEventMap[K]) => void };

export interface Attributes {
  on?: Listeners;
  [name: string]: string | number | boolean | null | undefined | Listeners;
}

const present = (children: Child[]): (Node | string)[] =>
  children.filter((child): child is Node | string => Boolean(child));

export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  { on = {}, ...attributes }: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : `${value}`);
  }
  for (const [name, listener] of Object.entries(on)) {
    element.addEventListener(name, listener as EventListener);
  }
  element.append(...present(children));
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...present(children));
}

// These touch the page only for a change, since most of them run many times a second.

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element: Element, name: string, value: string | boolean): void {
  if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, `${value}`);
}

const keys = new WeakMap<Element, string>();

// The keyboard's focus stays within it.
export function fillOnChange(element: Element, key: unknown, children: () => Child[]): void {
  const text = JSON.stringify(key);
  if (keys.get(element) === text) return;
  keys.set(element, text);
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  fill(element, ...children());
  const buttons = focused ? [...element.querySelectorAll<HTMLElement>("button:enabled")] : [];
  (buttons.find((item) => item.textContent === focused?.textContent) ?? buttons.at(-1))?.focus({
    preventScroll: true,
  });
}

export const isShown = (element: HTMLElement): boolean => element.offsetParent !== null;

const icons = {
  run: "M5 3l8 5-8 5z",
  pause: "M5 3v10M11 3v10",
  stop: "M4 4h8v8H4z",
  scan: "M3 4l6 4-6 4zM12 3v10",
  scanBack: "M13 4L7 8l6 4zM4 3v10",
  sentence: "M8 2v8M5 7l3 3 3-3M4 13h8",
  sentenceBack: "M8 14V6M5 9l3-3 3 3M4 3h8",
  open: "M2 13V3h4l2 2h6v8z",
  save: "M3 2h8l2 2v10H3zM5 14V9h6v5M5 2v3h4",
  download: "M8 2v8M5 7l3 3 3-3M2 11v3h12v-3",
  power: "M8 2v6M4.5 4.5a5 5 0 1 0 7 0",
  theme: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zv12M8 5h5M8 8h6M8 11h5",
  help: "M5.5 6a2.5 2.5 0 1 1 3.5 2.3c-.7.4-1 .8-1 1.7M8 12.5v1",
  close: "M4 4l8 8M12 4l-8 8",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  down: "M5 6.5l3 3 3-3",
  error: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM6 6l4 4M10 6l-4 4",
  warning: "M8 2l6.5 12h-13zM8 6.5v3.5M8 11.5v1",
  check: "M3 8.5l3.5 3.5L13 4.5",
} as const;

export type IconName = keyof typeof icons;

export function icon(name: IconName): SVGElement {
  const space = "http://www.w3.org/2000/svg";
  const picture = document.createElementNS(space, "svg");
  picture.setAttribute("viewBox", "0 0 16 16");
  picture.setAttribute("class", `icon ${name}`);
  picture.setAttribute("aria-hidden", "true");
  picture.appendChild(document.createElementNS(space, "path")).setAttribute("d", icons[name]);
  return picture;
}

export function offerFile(file: File): void {
  const address = URL.createObjectURL(file);
  h("a", { href: address, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
