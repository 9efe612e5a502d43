// The wasm and the native binary give the same results, and the same errors.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { needsShared, root, sharedDir } from "../support/paths.mjs";
import { binary } from "../support/plancompare.mjs";
import { NODE_ENTRY, freshModule } from "./fixtures.mjs";

const { default: init, normalize, compare, quote } = await freshModule(NODE_ENTRY);
await init();

const EXAMPLES = join(root, "www/explorer/examples");
const SAMPLES = join(sharedDir, "samples");
const ODD_VALUES = ["null", '""', "0", "-1", "0.000000001", "4294967296", "12345678901234567890", "1e30", '"1,5"', '"é😀"', "[]", "{}"];

function assertAgree(input, args, inWasm) {
  const native = spawnSync(binary, [...args, "-"], { input, encoding: "utf8" });
  assert.ifError(native.error);
  if (native.status === 0) return assert.deepEqual(inWasm(), JSON.parse(native.stdout));
  assert.equal(native.status, 1, native.stderr);
  // The command line names the input before the same message.
  return assert.throws(inWasm, (error) => native.stderr.includes(error.message) || assert.fail(`${error}\n${native.stderr}`));
}

/** Whole numbers below a bound, the same on every run. */
function seeded(seed) {
  return (bound) => (seed = (seed * 48_271) % 2_147_483_647) % bound;
}

const jsonFiles = (folder) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".json")).sort();

// The package reads no YAML.
const vendors = readdirSync(EXAMPLES).filter((name) => name !== "pricing2yaml");

for (const [index, vendor] of vendors.entries()) {
  const text = jsonFiles(join(EXAMPLES, vendor)).map((name) => readFileSync(join(EXAMPLES, vendor, name), "utf8")).join("\n");

  test(`${vendor}: catalog, comparison and quotes`, () => {
    const random = seeded(index + 1);
    const { plans } = normalize(text);
    assert.ok(plans.length > 0);
    assertAgree(text, ["normalize"], () => normalize(text));
    assertAgree(text, ["compare", "--json", "--quantity", "12"], () => compare(text, { quantity: 12 }));
    for (const { id } of plans) {
      const options = { plan: id, months: 1 + random(40), quantity: 1 + random(70), start: `2028-01-${28 + random(4)}` };
      const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
      assertAgree(text, ["quote", "--json", ...flags], () => quote(text, options));
    }
  });

  test(`${vendor}: with odd values in place of good ones`, () => {
    const random = seeded(index + 101);
    for (let round = 0; round < 12; round++) {
      const spoil = (field) => (random(25) === 0 ? `": ${ODD_VALUES[random(ODD_VALUES.length)]}` : field);
      const spoiled = text.replace(/": ("(\\.|[^"\\])*"|[\d.]+|true|false|null)/g, spoil);
      assertAgree(spoiled, ["normalize"], () => normalize(spoiled));
    }
  });
}

test("the vendors' published samples", needsShared, () => {
  for (const name of jsonFiles(SAMPLES)) {
    const bytes = readFileSync(join(SAMPLES, name));
    assertAgree(bytes, ["normalize"], () => normalize(bytes));
  }
});
