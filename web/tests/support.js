// What the browser tests share. Each test has a workbench of its own, in an empty folder.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { launchBrowser } from "./browser.js";

export const zyklus = join(process.env.ZYKLUS_BUILD, "zyklus");
const PATIENCE = 20_000;

let browser;

before(async () => {
  browser = await launchBrowser();
});
after(() => browser.close());

export async function until(condition) {
  for (const deadline = Date.now() + PATIENCE; ; await setTimeout(20)) {
    const result = await condition();
    if (result) return result;
    assert.ok(Date.now() < deadline, `waited in vain for ${condition}`);
  }
}

// The locators and moves that the tests have in common.
function benchOf(page) {
  const button = (name) => page.getByRole("button", { name, exact: true });
  const pane = (name) => page.getByRole("tabpanel", { name, exact: true });
  const state = page.locator("header .state");
  const see = (text, within = page) => within.getByText(text).first().waitFor();
  return {
    page,
    button,
    pane,
    state,
    see,
    editor: page.locator(".cm-content[contenteditable=true]"),
    click: (name) => button(name).click(),
    rung: (line) => page.locator(`.rung[data-line="${line}"]`),
    flip: (name) => page.getByRole("switch", { name, exact: true }).click(),
    lamp: (name, value) =>
      pane("Panel")
        .getByRole("img", { name: `${name} is ${value}`, exact: true })
        .waitFor(),
    async tab(name) {
      await page.getByRole("tab", { name }).click();
      return pane(name);
    },
    async choose(menu, item) {
      await button(menu).click();
      await page.getByRole("menuitem", { name: item }).click();
    },
    async rewind() {
      await button("Pause").click();
      await see("Paused", state);
      await this.choose("Restart", "with all inputs off");
      await see("0:00:00.000");
    },
  };
}

// `files` are written first. A test also fails on an error in the page, and on a call to another site.
export function scenario(name, { files = {}, command = ["ui", "--no-browser"], ...options }, work) {
  test(name, async (context) => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "zyklus-test-")));
    for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
    let log = "";
    const servers = [];
    const start = (words, env) => {
      const server = spawn(zyklus, words, { cwd: folder, env });
      for (const stream of [server.stdout, server.stderr])
        stream.on("data", (piece) => (log += piece));
      servers.push({ server, ended: once(server, "exit") });
    };
    const stop = () => Promise.all(servers.map(({ server, ended }) => server.kill() && ended));
    start(command);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
    context.after(async () => {
      await page.close();
      await stop();
      rmSync(folder, { recursive: true });
    });
    const address = new URL((await until(() => /http:\S+(?=\n)/.exec(log)))[0]);
    const startAgain = () =>
      start([...command, "--http", address.port], {
        ...process.env,
        ZYKLUS_TOKEN: address.searchParams.get("token"),
      });
    const faults = [];
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "console",
      (note) =>
        note.type() === "error" &&
        !note.text().startsWith("Failed to load resource") &&
        faults.push(note.text()),
    );
    page.on(
      "request",
      (call) => new URL(call.url()).origin === address.origin || faults.push(call.url()),
    );
    await page.goto(address.href);
    try {
      await work({ ...benchOf(page), folder, process: servers[0].server, stop, startAgain });
    } finally {
      assert.deepEqual(faults, []);
      assert.doesNotMatch(log, /Sanitizer|runtime error/);
    }
  });
}
