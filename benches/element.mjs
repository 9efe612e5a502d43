// The element on a merchant's page of another origin, beside a page that inserts the same HTML by hand.
import { brotliCompressSync } from "node:zlib";
import { many } from "../tests/element/catalogs.mjs";
import { event, proxyOf, recordEvents } from "../tests/element/shop.mjs";
import { launchBrowser, openPage, serveStatic } from "../tests/support/index.mjs";
import { median } from "./median.mjs";
import { atMost, kilobytes, milliseconds, ratio } from "./table.mjs";

const LOADS = 9;
const SWITCHES = 21;
const LINK = { offline: false, latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 };

/** The table's place is held as the manual advises, and there is a footer for it to push. */
const shopPage = (head, table) => `<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">
  <style>body { font-family: sans-serif } #table { display: block; min-height: 34rem }</style>${head}
  <h1>Pricing</h1>${table}<footer>${"Small print. ".repeat(60)}</footer>`;

const byHand = (url) => `<div id="table"></div><script>
  fetch("${url}/html?locale=en&region=US").then((reply) => reply.text()).then((html) => {
    document.getElementById("table").attachShadow({ mode: "open" }).innerHTML = html;
  });</script>`;

/** Runs in the page: notes when a price is first painted, and sums the layout shifts. */
function watch() {
  globalThis.shift = 0;
  new PerformanceObserver((list) => {
    for (const { value } of list.getEntries()) globalThis.shift += value;
  }).observe({ type: "layout-shift", buffered: true });
  const look = () => {
    if (!document.getElementById("table")?.shadowRoot?.querySelector("[part=price]")) requestAnimationFrame(look);
    // A task queued in a frame runs once that frame is painted.
    else scheduler.postTask(() => (globalThis.firstPrice = performance.now()), { priority: "user-blocking" });
  };
  look();
}

async function openSlowly(browser, url) {
  const page = await openPage(browser);
  const devtools = await page.context().newCDPSession(page);
  const [urls, sizes] = [new Map(), new Map()];
  devtools.on("Network.requestWillBeSent", ({ requestId, request }) => urls.set(requestId, request.url));
  devtools.on("Network.loadingFinished", (done) => sizes.set(urls.get(done.requestId), done.encodedDataLength));
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", LINK);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await recordEvents(page);
  await page.addInitScript(watch);
  await page.goto(url);
  await page.waitForFunction(() => globalThis.firstPrice, null, { polling: 250 });
  return { page, sizes };
}

async function load(browser, url, { isElement }) {
  const { page, sizes } = await openSlowly(browser, url);
  if (isElement) await event(page, "plans-load");
  await page.evaluate(() => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume, 100))));
  const { ms, shift, requested } = await page.evaluate(() => ({
    ms: globalThis.firstPrice,
    shift: globalThis.shift,
    requested: performance.getEntriesByType("resource").filter(({ startTime }) => startTime < globalThis.firstPrice).map(({ name }) => name),
  }));
  await page.context().close();
  // All that was asked for by then counts in full, with its headers.
  return { ms, shift, bytes: requested.reduce((sum, name) => sum + sizes.get(name), 0) };
}

/** Runs in the page: from a click on the other period until the new prices are laid out. */
async function timeSwitch() {
  const { shadowRoot } = document.getElementById("table");
  await new Promise((resume) => setTimeout(resume, 100));
  const drawn = new Promise((resume) => {
    const observer = new MutationObserver(() => resume(observer.disconnect()));
    observer.observe(shadowRoot, { attributeFilter: ["data-plan-id"], subtree: true });
  });
  const start = performance.now();
  shadowRoot.querySelector("[name=period]:not(:checked)").click();
  await drawn;
  shadowRoot.querySelector("[part=plans]").getBoundingClientRect();
  return performance.now() - start;
}

async function periodSwitch(browser, url) {
  const { page } = await openSlowly(browser, url);
  await event(page, "plans-load");
  const times = [];
  while (times.length < SWITCHES) times.push(await page.evaluate(timeSwitch));
  await page.context().close();
  return median(times);
}

export default async function measure() {
  const [proxy, site, browser] = await Promise.all([proxyOf({ four: many(4), twelve: many(12) }), serveStatic(), launchBrowser()]);
  const script = `<script type="module" src="${proxy.url}/plancompare.js"></script>`;
  const element = (name) => shopPage(script, `<plan-compare id="table" src="${proxy.url}/v1/tables/${name}"></plan-compare>`);
  const rendered = await (await fetch(`${proxy.url}/v1/tables/four/html?locale=en&region=US`)).text();
  const declarative = element("four").replace("</plan-compare>", (end) => `<template shadowrootmode="open">${rendered}</template>${end}`);
  const compressed = brotliCompressSync(declarative);
  Object.assign(site.routes, {
    "/declarative": (_, response) => response.writeHead(200, { "content-type": "text/html", "content-encoding": "br" }).end(compressed),
    "/four": element("four"),
    "/twelve": element("twelve"),
    "/by-hand": shopPage("", byHand(`${proxy.url}/v1/tables/four`)),
  });
  try {
    const [ours, theirs, included] = [[], [], []];
    while (ours.length < LOADS) {
      ours.push(await load(browser, `${site.url}/four`, { isElement: true }));
      theirs.push(await load(browser, `${site.url}/by-hand`, { isElement: false }));
      included.push(await load(browser, `${site.url}/declarative`, { isElement: false }));
    }
    const [ms, handMs, includedMs] = [ours, theirs, included].map((loads) => median(loads.map((each) => each.ms)));
    const bytes = median(ours.map((each) => each.bytes));
    const shift = Math.max(...ours.map((each) => each.shift));
    const switchMs = await periodSwitch(browser, `${site.url}/twelve`);
    return [
      { measure: "Transferred before the first price", value: kilobytes(bytes), ...atMost(bytes, kilobytes, 12_000) },
      {
        measure: "First price, throttled",
        ms,
        value: milliseconds(ms),
        peer: `The same HTML inserted by hand: ${milliseconds(handMs)}`,
        ...ratio(ms, handMs, 1.5),
      },
      {
        measure: "First price, throttled, as declarative shadow DOM",
        value: milliseconds(includedMs),
        peer: `The same HTML inserted by hand: ${milliseconds(handMs)}`,
        ...ratio(includedMs, handMs),
      },
      { measure: "Layout shift, until the wasm has taken over", value: shift.toFixed(4), target: "< 0.01", ok: shift < 0.01 },
      { measure: "Period switch, 12 plans, CPU slowed four times", value: milliseconds(switchMs), ...atMost(switchMs, milliseconds, 50, 16) },
    ];
  } finally {
    await Promise.all([proxy.stop(), site.stop(), browser.close()]);
  }
}
