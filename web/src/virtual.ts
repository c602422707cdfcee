// A long list of which only the rows in view exist.
import { h } from "./dom";

const MARGIN = 300;

export class VirtualList<Row extends { element: HTMLElement }> {
  readonly rows = new Map<number, Row>();
  readonly element: HTMLElement;
  private readonly sheet = h("div", { class: "sheet" });
  private tops = [0];

  constructor(
    label: string,
    private readonly makeRow: (index: number) => Row,
    private readonly moved: () => void,
  ) {
    this.element = h(
      "div",
      {
        class: "scroll",
        tabindex: 0,
        role: "group",
        "aria-label": label,
        on: { scroll: () => this.update() },
      },
      this.sheet,
    );
    new ResizeObserver(() => this.update()).observe(this.element);
  }

  // The rows that exist are made anew, unless they are to be kept.
  setHeights(heights: number[], keepRows = false): void {
    const first = this.firstInView();
    const offset = this.element.scrollTop - (this.tops[first] ?? 0);
    let top = 0;
    this.tops = [0, ...heights.map((height) => (top += height))];
    this.sheet.style.height = `${top}px`;
    this.element.scrollTop = (this.tops[first] ?? 0) + offset;
    if (!keepRows) {
      this.sheet.replaceChildren();
      this.rows.clear();
    }
    this.update();
  }

  firstInView(): number {
    return this.indexAt(this.element.scrollTop);
  }

  // The rows that exist, as the first and their number.
  range(): [number, number] {
    const { scrollTop, clientHeight } = this.element;
    const first = this.indexAt(scrollTop - MARGIN);
    return [
      first,
      Math.min(this.indexAt(scrollTop + clientHeight + MARGIN) + 1, this.tops.length - 1) - first,
    ];
  }

  scrollTo(index: number, onlyIfNeeded: boolean): void {
    const { scrollTop, clientHeight } = this.element;
    const [top = 0, bottom = 0] = this.tops.slice(index, index + 2);
    if (!onlyIfNeeded || top < scrollTop) this.element.scrollTop = top;
    else if (bottom > scrollTop + clientHeight)
      this.element.scrollTop = Math.min(top, bottom - clientHeight);
  }

  private indexAt(y: number): number {
    let [low, high] = [0, this.tops.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.tops[middle] ?? 0) <= y) low = middle;
      else high = middle;
    }
    return low;
  }

  // They stand in their order, so that the Tab key follows it.
  private update(): void {
    const [first, count] = this.range();
    for (const [index, row] of this.rows) {
      if (index >= first && index < first + count) continue;
      row.element.remove();
      this.rows.delete(index);
    }
    for (let index = first + count - 1; index >= first; index--) {
      const row = this.rows.get(index) ?? this.makeRow(index);
      if (!this.rows.has(index))
        this.sheet.insertBefore(row.element, this.rows.get(index + 1)?.element ?? null);
      this.rows.set(index, row);
      const [top = 0, bottom = 0] = this.tops.slice(index, index + 2);
      row.element.style.top = `${top}px`;
      row.element.style.height = `${bottom - top}px`;
    }
    this.moved();
  }
}
