// Panes with tabs, and the bars that divide them.
import { h, setAttribute } from "./dom";
import { button, moveFocus } from "./widgets";

export function tabList(label: string): HTMLElement {
  const list = h("div", { role: "tablist", "aria-label": label });
  list.addEventListener("keydown", (event) => {
    moveFocus(event, [...list.querySelectorAll<HTMLElement>("[role=tab]:not([hidden])")])?.click();
  });
  return list;
}

export function markTab(tab: HTMLElement, chosen: boolean): void {
  setAttribute(tab, "aria-selected", chosen);
  tab.tabIndex = chosen ? 0 : -1;
}

export class Tabs {
  readonly element: HTMLElement;
  private readonly pages = new Map<string, { tab: HTMLElement; page: HTMLElement }>();

  constructor(label: string, pages: Record<string, HTMLElement>) {
    const list = tabList(label);
    this.element = h("section", { class: "pane", "aria-label": label }, list);
    for (const [name, page] of Object.entries(pages)) {
      const tab = list.appendChild(
        button([name, h("span", { class: "badge" })], () => this.show(name), { role: "tab" }),
      );
      page.setAttribute("role", "tabpanel");
      page.setAttribute("aria-label", name);
      this.element.append(page);
      this.pages.set(name, { tab, page });
    }
    this.show(Object.keys(pages)[0] ?? "");
  }

  show(wanted: string): void {
    for (const [name, { tab, page }] of this.pages) {
      markTab(tab, name === wanted);
      page.hidden = name !== wanted;
    }
  }

  offer(name: string, offered: boolean): void {
    const entry = this.pages.get(name);
    if (!entry || entry.tab.hidden === !offered) return;
    entry.tab.hidden = !offered;
    if (!offered && !entry.page.hidden)
      this.show([...this.pages].find(([, other]) => !other.tab.hidden)?.[0] ?? "");
  }

  setBadge(name: string, text: string): void {
    this.pages.get(name)?.tab.lastElementChild?.replaceChildren(text);
  }
}

// It sizes `pane`, which lies before it or, with a `side` of -1, after it.
export function divider(
  pane: HTMLElement,
  direction: "width" | "height",
  side: 1 | -1,
): HTMLElement {
  const isWide = direction === "width";
  const bar = h("div", {
    class: `divider ${direction}`,
    role: "separator",
    "aria-valuenow": 50,
    tabindex: 0,
    "aria-label": `Size of ${pane.ariaLabel}`,
    "aria-orientation": isWide ? "vertical" : "horizontal",
  });
  const resize = (by: number): void => {
    const whole = pane.parentElement?.getBoundingClientRect()[direction] ?? 1;
    const percent = Math.min(
      80,
      Math.max(10, ((pane.getBoundingClientRect()[direction] + side * by) / whole) * 100),
    );
    pane.style.flex = `0 0 ${percent}%`;
    bar.setAttribute("aria-valuenow", percent.toFixed(0));
  };
  bar.addEventListener("focus", () => resize(0));
  bar.addEventListener("pointerdown", (event) => bar.setPointerCapture(event.pointerId));
  bar.addEventListener("pointermove", (event) => {
    const { left, top } = bar.getBoundingClientRect();
    if (bar.hasPointerCapture(event.pointerId))
      resize(isWide ? event.clientX - left : event.clientY - top);
  });
  bar.addEventListener("keydown", (event) => {
    if (event.key.startsWith("Arrow")) resize(/Left|Up/.test(event.key) ? -30 : 30);
  });
  return bar;
}
