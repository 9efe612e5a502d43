// A shopper with a slow phone: Chromium on a throttled link, with the CPU slowed four times.
import { event, recordEvents } from "../tests/element/shop.mjs";
import { openPage } from "../tests/support/index.mjs";
import { median } from "./median.mjs";

const MOVES = 21;
const LINK = { offline: false, latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 };

/** Slows a page down, and gives its DevTools session. */
export async function throttle(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", LINK);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  return devtools;
}

/** Runs in the page: notes when a price is first painted and when the wasm takes over, and sums the layout shifts. */
function watch(switchesAtOnce) {
  const root = () => document.getElementById("table")?.shadowRoot;
  const summary = () => root().querySelector("[data-summary]").dataset.summary;
  const moves = {
    period: () => root().querySelector("[name=period]:not(:checked)").click(),
    slider() {
      const slider = root().querySelector("[type=range]");
      slider.valueAsNumber += slider.valueAsNumber % 2 ? -1 : 1;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    },
  };
  /** From moving a control until the new prices are laid out. */
  globalThis.timeMove = async (move) => {
    const before = summary();
    const drawn = new Promise((resume) => {
      const observer = new MutationObserver(() => summary() !== before && resume(observer.disconnect()));
      observer.observe(root(), { attributeFilter: ["data-summary"], childList: true, subtree: true });
    });
    const start = performance.now();
    moves[move]();
    await drawn;
    root().querySelector("[part=plans]").getBoundingClientRect();
    return performance.now() - start;
  };

  globalThis.shift = 0;
  new PerformanceObserver((list) => {
    for (const { value } of list.getEntries()) globalThis.shift += value;
  }).observe({ type: "layout-shift", buffered: true });
  addEventListener("plans-load", () => (globalThis.takeover = performance.now()));
  const painted = () => {
    globalThis.firstPrice = performance.now();
    if (switchesAtOnce) globalThis.firstSwitch = globalThis.timeMove("period");
  };
  const look = () => {
    if (!root()?.querySelector("[part=price]")) requestAnimationFrame(look);
    // A task queued in a frame runs once that frame is painted.
    else scheduler.postTask(painted, { priority: "user-blocking" });
  };
  look();
}

/** Opens a page with an empty cache, and runs `measure` once it shows a price. */
async function visit(browser, url, measure, { switchesAtOnce = false } = {}) {
  const page = await openPage(browser);
  const devtools = await throttle(page);
  const [urls, sizes] = [new Map(), new Map()];
  devtools.on("Network.requestWillBeSent", ({ requestId, request }) => urls.set(requestId, request.url));
  devtools.on("Network.loadingFinished", (done) => sizes.set(urls.get(done.requestId), done.encodedDataLength));
  await recordEvents(page);
  await page.addInitScript(watch, switchesAtOnce);
  await page.goto(url);
  await page.waitForFunction(() => globalThis.firstPrice, null, { polling: 250 });
  try {
    return await measure(page, { urls, sizes });
  } finally {
    await page.context().close();
  }
}

/** The times of the first price and the takeover, the bytes before that price, and the layout shift. */
export function load(browser, url, { untilTakeover }) {
  return visit(browser, url, async (page, { sizes }) => {
    if (untilTakeover) await event(page, "plans-load");
    await page.evaluate(() => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume, 100))));
    const { requested, ...figures } = await page.evaluate(() => ({
      ms: globalThis.firstPrice,
      takeover: globalThis.takeover,
      shift: globalThis.shift,
      requested: performance.getEntriesByType("resource").filter(({ startTime }) => startTime < globalThis.firstPrice).map(({ name }) => name),
    }));
    // All that was asked for by then counts in full, with its headers.
    return { ...figures, bytes: requested.reduce((sum, name) => sum + sizes.get(name), 0) };
  });
}

/** A period switch as soon as prices show: its time, and how many more requests for HTML it made. */
export function firstSwitch(browser, url) {
  const measure = async (page, { urls }) => ({
    ms: await page.evaluate(() => globalThis.firstSwitch),
    requests: [...urls.values()].filter((each) => each.includes("/html?")).length - 1,
  });
  return visit(browser, url, measure, { switchesAtOnce: true });
}

/** The median time of a move, `"period"` or `"slider"`, once the wasm has taken over. */
export function laterMove(browser, url, move) {
  return visit(browser, url, async (page) => {
    await event(page, "plans-load");
    const times = [];
    while (times.length < MOVES) {
      await page.waitForTimeout(200);
      times.push(await page.evaluate((name) => globalThis.timeMove(name), move));
    }
    return median(times);
  });
}
