import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { serveStatic } from "../support/static-server.mjs";
import { NODE_ENTRY, freshModule, packageFile, reply } from "./fixtures.mjs";

const file = packageFile("dist/normalizer.wasm");
const bytes = readFileSync(file);

async function host(t) {
  // With no extension, the wasm is served as HTML.
  const server = await serveStatic({ routes: { "/wasm": bytes, "/page": "<!doctype html>" } });
  t.after(server.stop);
  return server;
}

test("a call before init says what to do", async () => {
  const { normalize } = await freshModule();
  assert.throws(() => normalize(reply), { code: "not-initialized", message: /await init\(\)/ });
});

test("init takes the wasm in any usual form", async (t) => {
  const url = `${(await host(t)).url}/wasm`;
  for (const source of [undefined, file, file.href, url, fetch(url), bytes, new WebAssembly.Module(bytes)]) {
    const { default: init, normalize } = await freshModule();
    await init(source);
    assert.equal(normalize(reply).plans.length, 2);
  }
});

test("the copy that Node imports needs no file", async (t) => {
  const reads = t.mock.method(process, "getBuiltinModule");
  const { default: init, normalize } = await freshModule(NODE_ENTRY);
  await init();
  assert.deepEqual([normalize(reply).plans.length, reads.mock.callCount()], [2, 0]);
});

test("that copy also takes the browsers' wasm, and gives the same results and errors with it", async () => {
  const [own, given] = await Promise.all([freshModule(NODE_ENTRY), freshModule(NODE_ENTRY)]);
  await Promise.all([own.default(), given.default(bytes)]);
  assert.deepEqual(given.normalize(reply), own.normalize(reply));
  assert.throws(() => given.normalize("{"), { code: "truncated-json" });
});

test("callers share one download", async (t) => {
  const server = await host(t);
  const { default: init } = await freshModule();
  await Promise.all([init(`${server.url}/wasm`), init(`${server.url}/wasm`)]);
  await init(`${server.url}/wasm`);
  assert.deepEqual(server.requests, ["/wasm"]);
});

test("a failed load names its cause, and can be tried again", async (t) => {
  const { url } = await host(t);
  const { default: init, normalize } = await freshModule();
  await assert.rejects(init(`${url}/missing`), { code: "wasm-load-failed", message: /HTTP 404/ });
  await assert.rejects(init(`${url}/page`), { code: "wasm-load-failed", message: /not WebAssembly/ });
  await assert.rejects(init(bytes.subarray(0, 100)), { code: "wasm-load-failed" });
  await init();
  assert.equal(normalize(reply).plans.length, 2);
});

test("results and errors leave nothing behind in wasm memory", async (t) => {
  const instantiate = t.mock.method(WebAssembly, "instantiate");
  const { default: init, normalize, compare, quote } = await freshModule();
  await init();
  const { memory } = (await instantiate.mock.calls[0].result).instance.exports;
  const sizeAfter = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      compare(normalize(reply));
      quote(reply, { plan: "pro-m", months: 12 });
      assert.throws(() => normalize("{"));
    }
    return memory.buffer.byteLength;
  };
  assert.equal(sizeAfter(100), sizeAfter(5000));
});
