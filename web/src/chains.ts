// The step chains as function charts, with the active step of each.
import { get } from "./api";
import { parseDiagram } from "./diagram";
import { fill, h, setText } from "./dom";
import { keepFresh, program } from "./state";
import type { Values } from "./types";

export const chains = h("div", { class: "page scroll padded chains", tabindex: 0 });

let revision = 0;
let charts: { element: HTMLElement; active: HTMLElement }[] = [];

async function draw(): Promise<void> {
  const reply = await get<{ revision: number; chains: { name: string; svg: string }[] }>("chains");
  revision = reply.revision;
  charts = reply.chains.map(({ name, svg }) => {
    const active = h("span", { class: "muted" });
    return {
      active,
      element: h("div", {}, h("h3", {}, `Chain ${name} `, active), ...parseDiagram(svg)),
    };
  });
  fill(chains, ...charts.map((chart) => chart.element));
}

keepFresh(chains, async () => {
  if (revision !== program.value?.revision) await draw();
  const { steps } = await get<Values>("values");
  charts.forEach(({ element, active }, index) => {
    setText(active, `is in step ${steps[index]}`);
    for (const box of element.querySelectorAll<SVGElement>("[data-step]")) {
      box.classList.toggle("on", Number(box.dataset.step) === steps[index]);
    }
  });
});
