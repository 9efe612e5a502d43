// Each call runs in a Node of its own, whose heap and wasm memory are capped.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

const CAPS = ["--max-old-space-size=512", `--wasm-max-mem-pages=${(384 * 1024) / 64}`];
/** Only against a hang: each takes a second or two. */
const DEADLINE_MS = 120_000;

const CALLS = {
  "bytes past 64 MiB": "normalize(new Uint8Array(2 ** 26 + 1).fill(32))",
  "a gigabyte": "normalize(new Uint8Array(2 ** 30))",
  "text past 64 MiB": "normalize(' '.repeat(2 ** 28))",
  "replies that are too large together": "normalize(Array(40).fill(new Uint8Array(2 ** 24).fill(32)))",
  "too many values": "normalize(`[${'0,'.repeat(8e6)}0]`)",
  "nesting of 129": "normalize(nested(128))",
  "nesting too deep for JSON.stringify": "normalize(nested(100_000))",
  "100,001 plans": "normalize(Array.from({ length: 100_001 }, (_, id) => ({ ...monthly, id })))",
  "a horizon past 100 years": "quote(reply, { plan: 'pro-m', months: 1201 })",
  "a quantity that would wrap": "compare(reply, { quantity: 2 ** 32 + 1 })",
};

for (const [name, call] of Object.entries(CALLS)) {
  test(`${name}: refused, and the next call works`, () => {
    const program = `
      import { freshModule, monthly, reply } from "${import.meta.resolve("./fixtures.mjs")}";
      const { default: init, normalize, compare, quote } = await freshModule();
      await init();
      const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], []);
      try { ${call}; } catch (error) { console.log(error.code ?? error); }
      console.log(normalize(reply).plans.length);`;
    const options = { input: program, encoding: "utf8", timeout: DEADLINE_MS };
    assert.equal(execFileSync(process.execPath, [...CAPS, "--input-type=module"], options), "limit-exceeded\n2\n");
  });
}
