// From a keystroke in the explorer's search to the frame that shows its result.
import assert from "node:assert/strict";
import { choose, field, go, manyPlans } from "../tests/explorer/explorer.mjs";
import { launchBrowser, openPage, serveStatic, webDir } from "../tests/support/index.mjs";
import { median } from "./median.mjs";
import { atMost, milliseconds } from "./table.mjs";

const ROUNDS = 5;
/** Each of these keys changes the result in both lists. */
const KEYS = ["r", "Backspace", "1", "2", "Backspace", "Backspace", "m", "Backspace"];

/** In the page: times the next key, until the count has changed and the frame after that is drawn. */
function timeNextKey() {
  globalThis.timed = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("a key did not change the list")), 30_000);
    addEventListener("keydown", ({ timeStamp }) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - timeStamp);
        requestAnimationFrame(() => port2.postMessage(null));
      });
      observer.observe(document.querySelector(".viewport"), { attributeFilter: ["aria-rowcount"] });
    }, { once: true, capture: true });
  });
}

async function run(browser, url, count) {
  const page = await openPage(browser, { viewport: { width: 1280, height: 800 } });
  await page.goto(url);
  await choose(page, { "plans.json": manyPlans(count) });
  await go(page, "Plans");
  await field(page, "Search").focus();
  const times = [];
  for (const key of Array.from({ length: ROUNDS }, () => KEYS).flat()) {
    await page.evaluate(timeNextKey);
    await page.keyboard.press(key);
    times.push(await page.evaluate(() => globalThis.timed));
  }
  assert.equal(await page.getByRole("table").getAttribute("aria-rowcount"), String(count + 1));
  const elements = await page.locator("*").count();
  await page.context().close();
  return { median: median(times), slowest: Math.max(...times), elements };
}

export default async function measure() {
  const [server, browser] = await Promise.all([serveStatic({ folder: webDir }), launchBrowser()]);
  try {
    const large = await run(browser, `${server.url}/explorer/`, 10_000);
    const small = await run(browser, `${server.url}/explorer/`, 100);
    const row = (what, key, show, limit) => ({
      measure: `Explorer, 10,000 plans: ${what}`,
      value: show(large[key]),
      peer: `100 plans: ${show(small[key])}`,
      ratio: `${(large[key] / small[key]).toFixed(2)}×`,
      ...atMost(large[key], show, limit),
    });
    return [
      row("keystroke to result, median", "median", milliseconds, 100),
      row(`keystroke to result, slowest of ${ROUNDS * KEYS.length}`, "slowest", milliseconds, 100),
      row("elements in the document", "elements", String, small.elements),
    ];
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}
