// `plancompare/server` in Node, over the demo's stand-ins. The proxy's own behaviour tests run against it too: see host.mjs.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { packageDir, root, temporaryFolder, webDir } from "../support/paths.mjs";
import { memoryStore, startRelay, startStandIns } from "../support/stand-ins.mjs";

const { createHandler, PlanCompareError } = await import(join(packageDir, "dist/server.js"));

let demo;
before(async () => (demo = await startStandIns()));
after(() => demo.stop());

const get = (plans, path, init, context) => plans.fetch(new Request(`https://shop.example${path}`, init), context);

async function shop(t, { source = "", table = 'checkout = "event"', ...options } = {}) {
  const relay = await startRelay(demo.stripe.baseUrl);
  t.after(relay.stop);
  const config = `[sources.shop]\nvendor = "stripe"\napi_key = { env = "KEY" }\nbase_url = "${relay.url}"\n${source}
    [tables.main]\nsources = ["shop"]\n${table}`;
  const start = () => createHandler({ config, env: { KEY: demo.stripe.key }, ...options });
  return { relay, start, plans: start() };
}

/** Moves both of the handler's clocks on. */
function wait(t, minutes) {
  for (const clock of [Date, performance]) {
    const now = clock.now.bind(clock);
    t.mock.method(clock, "now", () => now() + minutes * 60_000);
  }
}

test("every table of the demo is the same on both hosts, as a catalog and as HTML", async () => {
  const plans = createHandler({ config: demo.config, files: demo.files, store: memoryStore() });
  const tables = [...demo.config.matchAll(/^\[tables\.([\w-]+)\]/gm)].map(([, name]) => name);
  assert.ok(tables.length > 3);
  for (const table of tables) {
    for (const route of ["", "/html", "/html?locale=de&period=year&quantity=7", "/html?locale=ar&layout=matrix", "/html?lang=hi&periods=all"]) {
      const path = `/v1/tables/${table}${route}`;
      const [ours, native] = await Promise.all([plans.fetch(new Request(demo.url + path)), fetch(demo.url + path)]);
      assert.equal(ours.status, 200, path);
      assert.equal(await ours.text(), await native.text(), path);
    }
  }
  const failing = Object.entries(plans.status().sources).filter(([, source]) => source.error);
  assert.deepEqual(failing, []);
});

test("a crowd on a cold or a stale instance makes one read, and a stale one answers at once", async (t) => {
  const { relay, plans } = await shop(t);
  assert.equal(relay.reads, 0);
  const crowd = (context) => Promise.all(Array.from({ length: 40 }, async () => (await get(plans, "/v1/tables/main", {}, context)).text()));
  const [first, ...others] = await crowd();
  assert.deepEqual([relay.reads, new Set([first, ...others]).size], [1, 1]);

  relay.edit = (text) => text.replaceAll(/"name": ?"/g, "$&New ");
  wait(t, 6);
  const context = { work: [], waitUntil(work) { this.work.push(work); } };
  assert.deepEqual(new Set(await crowd(context)), new Set([first]));
  await Promise.all(context.work);
  assert.deepEqual([relay.reads, context.work.length], [2, 1]);
  assert.match((await plans.catalog("main")).plans[0].name, /^New /);
});

test("a failed read keeps the last catalog, backs off, and is logged without the key", async (t) => {
  const logged = [];
  for (const level of ["warn", "error"]) t.mock.method(console, level, (line) => logged.push(line));
  const { relay, plans } = await shop(t);
  const catalog = await plans.catalog("main");
  relay.status = 401;
  await plans.refresh();
  for (let visit = 0; visit < 10; visit++) assert.deepEqual(await plans.catalog("main"), catalog);
  assert.equal(relay.reads, 2);
  assert.match(logged.join("\n"), /shop.*401/);
  assert.match(JSON.stringify(plans.status()), /401/);
  assert.ok(!JSON.stringify([logged, plans.status()]).includes(demo.stripe.key));
});

test("with nothing to serve, a route answers 503 and a call rejects", async (t) => {
  for (const level of ["warn", "error"]) t.mock.method(console, level, () => {});
  const { relay, plans } = await shop(t);
  relay.stop();
  assert.equal((await get(plans, "/v1/tables/main")).status, 503);
  await assert.rejects(plans.html("main"), (error) => error instanceof PlanCompareError && error.code === "not-ready");
  assert.match(JSON.stringify(plans.status()), /ECONNREFUSED/);
});

test("a new instance answers from the store, and a store that fails costs no prices", async (t) => {
  const store = memoryStore();
  const { relay, plans, start } = await shop(t, { store });
  const work = [];
  const catalog = await plans.catalog("main", { waitUntil: (promise) => work.push(promise) });
  await Promise.all(work);
  assert.deepEqual([await start().catalog("main"), relay.reads], [catalog, 1]);
  assert.ok(![...store.values].flat().join().includes(demo.stripe.key));

  t.mock.method(console, "error", () => {});
  store.get = store.put = () => Promise.reject(new Error("down"));
  assert.deepEqual(await start().catalog("main"), catalog);
});

test("the element's files are served under the base, and left for the host to compress", async (t) => {
  const { fetch: unbound } = (await shop(t, { base: "/plans" })).plans;
  const shell = readFileSync(join(webDir, "plancompare.js"), "utf8");
  const request = (path, init) => unbound(new Request(`https://shop.example/plans/${path}`, init), { params: {} });
  assert.equal(await (await request("plancompare.js")).text(), shell);
  const [runtime] = /assets\/runtime-\w+\.js/.exec(shell);
  const reply = await request(runtime, { headers: { "accept-encoding": "br" } });
  assert.deepEqual(Buffer.from(await reply.arrayBuffer()), readFileSync(join(webDir, runtime)));
  assert.equal((await request(runtime, { headers: { "if-none-match": reply.headers.get("etag") } })).status, 304);
  assert.equal((await request(runtime, { method: "HEAD" })).body, null);
});

test("html() gives the element with its table drawn", async (t) => {
  const { plans } = await shop(t, { base: "/plans" });
  const markup = await plans.html("main", { locale: "de", quantity: 3, addOns: "", current: undefined });
  assert.match(markup, /^<plan-compare src="\/plans\/v1\/tables\/main" locale="de" quantity="3" add-ons=""><template shadowrootmode="open">.*Monat/s);
  assert.match(markup, /<template>.*id="period-year".*<\/template><\/template>/s);
  await assert.rejects(plans.html("main", { onclick: "x" }), { code: "bad-request", message: /locale/ });
  await assert.rejects(plans.catalog("other"), { name: "PlanCompareError" });
});

test("buttons that lead nowhere are in the log and the status, with the fix", async (t) => {
  const logged = [];
  t.mock.method(console, "warn", (line) => logged.push(line));
  const files = { "prices.json": readFileSync(join(root, "www/explorer/examples/stripe/prices.json")) };
  for (const [table, isDead] of [["", true], ['checkout = "event"', false], ['checkout_url = "/buy/{id}"', false]]) {
    const plans = createHandler({ config: `[sources.shop]\nfile = "prices.json"\n[tables.main]\nsources = ["shop"]\n${table}`, files });
    await plans.catalog("main");
    for (const said of [logged.splice(0), plans.status().tables.main.warnings]) {
      assert.equal(/cannot be bought.*checkout_url/.test(said.join("\n")), isDead, table);
    }
  }
});

test("files are text, bytes or parsed JSON", async () => {
  const reply = readFileSync(join(root, "examples/prices.json"));
  const config = '[sources.shop]\nfile = "./prices.json"\n[tables.main]\nsources = ["shop"]\ncheckout = "event"';
  for (const content of [reply, String(reply), JSON.parse(reply), new Uint8Array(reply).buffer]) {
    assert.equal((await createHandler({ config, files: { "prices.json": content } }).catalog("main")).plans.length, 3);
  }
});

test("what cannot work is refused at once, with the fix", () => {
  const config = (table = "") => `[sources.shop]\nvendor = "stripe"\napi_key = { env = "KEY" }\n[tables.main]\nsources = ["shop"]\n${table}`;
  const env = { KEY: "sk_test_x", GRANT: "g".repeat(32) };
  const { get: read, put } = memoryStore();
  for (const [options, code, message] of [
    [undefined, "invalid-argument", /config must be/],
    [{ config: config(), env, basePath: "/x" }, "invalid-argument", /basePath is no option/],
    [{ config: config(), env, base: "plans" }, "invalid-argument", /"\/plans"/],
    [{ config: config(), env, store: new Map() }, "invalid-argument", /put\(key, value\)/],
    [{ config: config() }, "invalid-config", /line 3: .*KEY is not set/],
    [{ config: config('features = "features.csv"'), env }, "invalid-config", /`files`/],
    [{ config: config('grant_secret = { env = "GRANT" }'), env, store: { get: read, put } }, "invalid-config", /putIfAbsent/],
  ]) {
    assert.throws(() => createHandler(options), { name: "PlanCompareError", code, message });
  }
});

test("the wasm is at most 1.5 MB gzipped", () => {
  assert.ok(gzipSync(readFileSync(join(packageDir, "dist/server.wasm")), { level: 9 }).length <= 1_500_000);
});

function bundle(source, ...flags) {
  const folder = temporaryFolder({ "page.js": source });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packageDir, join(folder, "node_modules/plancompare"));
  return spawnSync(join(root, "node_modules/.bin/esbuild"), ["page.js", "--bundle", "--format=esm", ...flags], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 26 });
}

test("a browser bundle that imports it fails to build, and says why", () => {
  const { status, stderr } = bundle('import { createHandler } from "plancompare/server"; createHandler({});');
  assert.equal(status, 1);
  assert.match(stderr, /must stay out of the browser/);
});

test("a page that uses the element or normalize gets none of it", () => {
  const { status, stdout } = bundle('import "plancompare/element"; export { normalize } from "plancompare";');
  assert.equal(status, 0);
  assert.doesNotMatch(stdout, /createHandler|server\.wasm/);
});
