import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { webDir } from "../tests/support/paths.mjs";
import { generate } from "./native.mjs";
import { normalizePabbly } from "./peers/zod.mjs";
import { milliseconds, ratio } from "./table.mjs";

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
  const script = readdirSync(join(webDir, "assets")).find((file) => /^normalizer-\w+\.js$/.test(file));
  const { default: init, normalize } = await import(pathToFileURL(join(webDir, "assets", script)));
  await init();

  return [[100, 1000], [10_000, 20]].flatMap(([count, rounds]) => {
    const bytes = readFileSync(generate("pabbly", count));
    const parse = () => JSON.parse(new TextDecoder().decode(bytes));
    assert.deepEqual(normalize(bytes).plans, normalizePabbly(parse()).plans, "the peer must do the same job");

    const [ours, parsing, zod] = race(rounds, [() => normalize(bytes), parse, () => normalizePabbly(parse())]);
    const row = { measure: `Node normalize, ${count.toLocaleString("en")} plans`, value: milliseconds(ours) };
    return [
      { ...row, peer: `JSON.parse: ${milliseconds(parsing)}`, ...ratio(ours, parsing, 3.5) },
      { ...row, peer: `zod and big.js: ${milliseconds(zod)}`, ...(count === 10_000 ? ratio(ours, zod, 1) : ratio(ours, zod, undefined, 1)) },
    ];
  });
}
