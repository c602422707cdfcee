// A diagram from the server, as elements of the page.
import { chosenSignal, program } from "./state";

// Its links name an operand by its id, as in the dossier.
export function parseDiagram(markup: string): Element[] {
  const parsed = new DOMParser().parseFromString(
    `<g xmlns="http://www.w3.org/2000/svg">${markup}</g>`,
    "image/svg+xml",
  );
  const pictures = [...document.importNode(parsed.documentElement, true).children];
  for (const picture of pictures) {
    picture.classList.add("diagram");
    picture.addEventListener("click", (event) => {
      const id = (event.target as Element).closest("a")?.getAttribute("href")?.slice(2);
      const operand = id && program.value?.operands.find((item) => item.id === Number(id));
      event.preventDefault();
      if (operand) chosenSignal.set(operand.signal);
    });
  }
  return pictures;
}
