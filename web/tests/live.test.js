// The page of a live controller.
import assert from "node:assert/strict";
import { scenario } from "./support.js";

const files = { "a.procb": "!N E 00,00 = A 01,00\n" };
const command = ["run", "a.procb", "--http", "0"];

scenario(
  "it is read-only, and says when the connection is lost",
  { files, command },
  async (it) => {
    await it.see("Live, read-only");
    await it.lamp("A01.00", "on");
    assert.ok(await it.page.getByRole("switch").isDisabled());
    await it.pane("Panel").getByRole("button", { name: "A01.00" }).click();
    await it.see("The inputs behind it: E00.00 is 0.");
    for (const name of ["Stop", "Save", "Force 1", "One scan"])
      assert.equal(await it.button(name).count(), 0, name);
    await it.editor.pressSequentially("x");
    assert.doesNotMatch(await it.editor.textContent(), /x/);
    it.process.kill();
    await it.see("The values shown are stale");
  },
);

scenario(
  "with control, it asks before it forces or stops",
  { files, command: [...command, "--allow-control"] },
  async (it) => {
    await it.flip("E00.00");
    await it.lamp("A01.00", "off");
    await it.pane("Panel").getByRole("button", { name: "A01.00" }).click();
    await it.click("Force 1");
    await it.click("Force it");
    await it.see("1 operand forced");
    await it.lamp("A01.00", "on");
    await it.click("Stop");
    await it.click("Stop it");
    await it.see("The controller has stopped");
    await it.lamp("A01.00", "off");
    await it.click("Start");
    await it.click("Start it");
    await it.lamp("A01.00", "on");
  },
);
