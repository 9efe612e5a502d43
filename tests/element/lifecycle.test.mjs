import assert from "node:assert/strict";
import test from "node:test";
import { saas } from "./catalogs.mjs";
import { event, shows, useShop } from "./shop.mjs";

const shop = await useShop({ saas });
const MONTHLY = ["$14", "$24.50", "$1,200"];
const YEARLY = ["$96", "$245", "$1,200"];

test("tables on one page are independent, and share one wasm, even with the script loaded twice", async (t) => {
  const head = shop.script + shop.script.replace(".js", ".js?again");
  const page = await shop.open(t, shop.table("saas").repeat(3), { head });
  await event(page, "plans-load", 3);
  await page.getByRole("radio", { name: "Yearly" }).nth(1).check();
  await shows(page, [...MONTHLY, ...YEARLY, ...MONTHLY]);
  const names = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  assert.equal(names.filter((name) => name.endsWith(".wasm")).length, 1);
});

test("a table that is removed and attached again keeps its choices, and works", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  await page.getByRole("radio", { name: "Yearly" }).check();
  const table = await page.locator("plan-compare").elementHandle();
  await table.evaluate((element) => element.remove());
  await table.evaluate((element) => document.body.append(element));
  await shows(page, YEARLY);
  await page.getByRole("radio", { name: "Monthly" }).check();
  await shows(page, MONTHLY);
});

function exposeWasmMemory() {
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = async (...given) => {
    const instance = await instantiate(...given);
    globalThis.wasmMemory = instance.exports.memory;
    return instance;
  };
}

/** Attaches and removes a table `times` times: the same one and a new one in turn. */
async function churn([times, catalog]) {
  const make = () => Object.assign(document.createElement("plan-compare"), { catalog });
  globalThis.kept ??= make();
  const pause = () => scheduler.postTask(() => {}, { priority: "background" });
  for (let turn = 0; turn < times; turn++) {
    const table = turn % 2 ? globalThis.kept : make();
    document.body.append(table);
    do await pause();
    while (!table.shadowRoot?.querySelector("[part=price]"));
    table.remove();
    await pause();
  }
  globalThis.events.length = 0;
}

test("500 attachments leak neither JavaScript nor wasm memory", async (t) => {
  const page = await shop.open(t, shop.table("saas"), { prepare: (it) => it.addInitScript(exposeWasmMemory) });
  const devtools = await page.context().newCDPSession(page);
  async function usageAfter(times) {
    await page.evaluate(churn, [times, saas]);
    // What one collection frees can hold on to more until the next.
    for (let round = 0; round < 3; round++) await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize: heap } = await devtools.send("Runtime.getHeapUsage");
    const { nodes, jsEventListeners: listeners } = await devtools.send("Memory.getDOMCounters");
    return { heap, nodes, listeners, wasm: await page.evaluate(() => globalThis.wasmMemory.buffer.byteLength) };
  }
  const before = await usageAfter(100);
  const after = await usageAfter(500);
  t.diagnostic(JSON.stringify({ before, after }));
  assert.equal(after.wasm, before.wasm);
  // One table has hundreds of nodes, and its catalog alone is over 4 KB.
  assert.ok(after.nodes - before.nodes < 250);
  assert.ok(after.listeners - before.listeners < 20);
  assert.ok(after.heap - before.heap < 500 * 600);
});
