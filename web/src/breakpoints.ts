// The list of breakpoints, and the form for those on a condition.
import { fill, h, icon } from "./dom";
import { breakpoints, changeBreakpoints } from "./editor/breakpoints";
import { capitalized, nameOf } from "./format";
import { signalNames } from "./operand";
import { program } from "./state";
import type { Breakpoint } from "./types";
import { attempt, button, form, hint, iconButton, lineLink, textField } from "./widgets";

const condition = textField("Condition", {
  class: "wide",
  placeholder: "MOTOR AND NOT GUARD",
  required: true,
  list: signalNames.id,
});
const triggers = h("div", { class: "row wrap" });
const list = h("ul", { class: "list" });

const add = (item: Breakpoint): Promise<void> => changeBreakpoints((all) => [...all, item]);

async function addCondition(): Promise<void> {
  await add({ condition: condition.value });
  condition.value = "";
}

export const breakpointList = h(
  "div",
  { class: "page scroll padded stack" },
  form(addCondition, "Halt when this comes true:", condition, h("button", {}, "Add")),
  triggers,
  list,
  hint("To halt before a line, click left of its number, or press F9 in it."),
);

function entry(item: Breakpoint, index: number): HTMLElement {
  const { file, line, problem } = item;
  const field = textField(file ? `Condition for line ${line}` : "Condition to halt on", {
    class: "wide",
    value: item.condition,
    placeholder: file && "always",
  });
  const replace = (items: Breakpoint[]): Promise<void> =>
    changeBreakpoints((all) => all.flatMap((other, place) => (place === index ? items : [other])));
  field.addEventListener("change", () =>
    attempt(() =>
      replace(file || field.value ? [{ ...item, condition: field.value || null }] : []),
    ),
  );
  return h(
    "li",
    { class: "row" },
    iconButton("close", "Remove this breakpoint", () => replace([])),
    ...(file && line ? ["Before", lineLink({ file, line }), "if"] : ["When"]),
    field,
    problem &&
      h("span", { class: "failure" }, icon("warning"), ` It does not act. ${capitalized(problem)}`),
  );
}

breakpoints.on((all) => fill(list, ...all.map(entry)));

program.on((now) => {
  const modules = now?.operands.filter((item) => item.trigger) ?? [];
  triggers.hidden = modules.length === 0;
  fill(
    triggers,
    "Halt on a trigger module:",
    ...modules.map((item) => button(nameOf(item), () => add({ condition: item.signal }))),
  );
});
