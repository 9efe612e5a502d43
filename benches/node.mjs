import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageDir } from "../tests/support/paths.mjs";
import { generate } from "./native.mjs";
import { normalizePabbly } from "./peers/zod.mjs";
import { milliseconds, ratio } from "./table.mjs";

const VENDORS = ["stripe", "paddle", "chargebee", "recurly", "pabbly"];
/** How many plans, and how many rounds to give them. */
const SIZES = [[100, 500], [10_000, 12]];

/** Each task's best time. They take turns, so that a busy moment costs them all alike. */
function race(rounds, tasks) {
  const best = tasks.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    tasks.forEach((task, index) => {
      const start = performance.now();
      task();
      best[index] = Math.min(best[index], performance.now() - start);
    });
  }
  return best;
}

export default async function measure() {
  const { default: init, normalize } = await import(pathToFileURL(join(packageDir, "dist/inline/node.js")));
  await init();

  function rows(vendor, count, rounds) {
    const bytes = readFileSync(generate(vendor, count));
    const parse = () => JSON.parse(new TextDecoder().decode(bytes));
    const tasks = [() => normalize(bytes), parse];
    assert.equal(normalize(bytes).plans.length, count, `${vendor}'s plans were not all read`);
    if (vendor === "pabbly") {
      assert.deepEqual(normalize(bytes).plans, normalizePabbly(parse()).plans, "the peer must do the same job");
      tasks.push(() => normalizePabbly(parse()));
    }
    const [ours, parsing, zod] = race(rounds, tasks);
    const row = { measure: `Node normalize, ${count.toLocaleString("en")} plans, ${vendor}`, value: milliseconds(ours) };
    const besideParse = { ...row, peer: `JSON.parse: ${milliseconds(parsing)}`, ...ratio(ours, parsing, 3.5) };
    if (zod === undefined) return [besideParse];
    const bounds = count === 10_000 ? ratio(ours, zod, 1) : ratio(ours, zod, undefined, 1);
    return [besideParse, { ...row, peer: `zod and big.js: ${milliseconds(zod)}`, ...bounds }];
  }

  return SIZES.flatMap(([count, rounds]) => VENDORS.flatMap((vendor) => rows(vendor, count, rounds)));
}
