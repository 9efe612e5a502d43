// Sets the element's first price beside the time that Schematic's table needs before it can even ask for prices.
import { brotliCompressSync } from "node:zlib";
import { launchBrowser, openPage, serveStatic } from "../tests/support/index.mjs";
import { bundleSchematic } from "./peers/schematic.mjs";
import { median } from "./median.mjs";
import { throttle } from "./shopper.mjs";
import { milliseconds, ratio } from "./table.mjs";

const RUNS = 5;

async function evaluatedAt(browser, url) {
  const page = await openPage(browser);
  await throttle(page);
  await page.goto(url);
  const time = await (await page.waitForFunction(() => globalThis.evaluatedAt)).jsonValue();
  await page.context().close();
  return time;
}

export default async function measure(earlierRows) {
  const ours = earlierRows.find((row) => row.ms !== undefined).ms;
  const bundle = brotliCompressSync(await bundleSchematic());
  const headers = { "content-type": "text/javascript", "content-encoding": "br" };
  const routes = {
    "/": '<!doctype html><script type="module" src="/table.js"></script>',
    "/table.js": (_, response) => response.writeHead(200, headers).end(bundle),
  };
  const [server, browser] = await Promise.all([serveStatic({ routes }), launchBrowser()]);
  const times = [];
  try {
    while (times.length < RUNS) times.push(await evaluatedAt(browser, server.url));
  } finally {
    await Promise.all([server.stop(), browser.close()]);
  }
  const theirs = median(times);
  const peer = `Schematic, download and evaluation alone: ${milliseconds(theirs)}`;
  return [{ measure: "First price: four plans", value: milliseconds(ours), peer, ...ratio(ours, theirs, 0.5, 0.33) }];
}
