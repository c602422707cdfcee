// How the page fares with a large program, against a small one. docs/speed.md has the method.
// Usage: node web/bench/smoothness.js ZYKLUS SMALL_LISTING LARGE_LISTING
import { spawn } from "node:child_process";
import { once } from "node:events";
import { launchBrowser } from "../tests/browser.js";

const [zyklus, ...listings] = process.argv.slice(2);
const TURNS = 5;

const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

// These three run in the page, and give milliseconds.

async function frameWhileScrolling() {
  const scroller = document.querySelector(".cm-scroller");
  const start = await new Promise(requestAnimationFrame);
  let now = start;
  for (let frame = 0; frame < 120; frame++) {
    scroller.scrollTop += frame < 60 ? 20 : -20;
    now = await new Promise(requestAnimationFrame);
  }
  return (now - start) / 120;
}

async function switchToListing() {
  const operand = [...document.querySelectorAll(".operand")].find((item) =>
    item.title.startsWith("E"),
  );
  const shown = () => document.querySelector(`.operand[title="${operand.title}"]`).dataset.value;
  const [before, start] = [shown(), performance.now()];
  document.querySelector(`[data-signal="${operand.title}"] [role=switch]`).click();
  while (shown() === before) await new Promise(requestAnimationFrame);
  return performance.now() - start;
}

async function editToFooter() {
  const words = () => /[\d,]+ words/.exec(document.querySelector("footer").textContent)[0];
  const [before, start] = [words(), performance.now()];
  document.querySelector(".cm-content").focus();
  document.execCommand("insertText", false, "! E 00,00 = M 30,00\n");
  while (words() === before) await new Promise(requestAnimationFrame);
  return performance.now() - start;
}

const measures = {
  "a frame, while both panes scroll": frameWhileScrolling,
  "from a switch to its value in the listing": switchToListing,
  "from an edit to the new program": editToFooter,
};

async function turn(browser, listing) {
  const server = spawn(zyklus, ["ui", listing, "--no-browser", "--until-closed"]);
  const watchdog = setTimeout(() => page.close(), 60_000);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(`${(await once(server.stdout, "data"))[0]}`.trim());
  await page.locator(".operand").first().waitFor();
  await page.locator(".cm-scroller").hover();
  const times = [];
  for (const measure of Object.values(measures)) times.push(await page.evaluate(measure));
  clearTimeout(watchdog);
  await page.close();
  server.kill("SIGKILL");
  return times;
}

const browser = await launchBrowser();
const turns = listings.map(() => []);
for (let round = 0; round < TURNS; round++) {
  for (const [index, listing] of listings.entries())
    turns[index].push(await turn(browser, listing));
}
await browser.close();
for (const [index, name] of Object.keys(measures).entries()) {
  const [small, large] = turns.map((all) => median(all.map((times) => times[index])));
  console.log(
    `${name}: ${small.toFixed(1)} ms and ${large.toFixed(1)} ms, a ratio of ${(large / small).toFixed(2)}`,
  );
}
