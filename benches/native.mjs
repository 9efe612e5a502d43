import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { targetDir, temporaryFolder } from "../tests/support/paths.mjs";
import { megabytes, milliseconds, ratio } from "./table.mjs";

const INPUT_LIMIT = 64 * 1024 * 1024;
const folder = temporaryFolder();

function bench(...args) {
  return JSON.parse(execFileSync(join(targetDir, "release/plancompare-bench"), args.map(String), { encoding: "utf8" }));
}

/** The path of a vendor's reply with `count` plans, as its stand-in writes it. */
export function generate(vendor, count) {
  const file = join(folder, `${vendor}-${count}.json`);
  bench("generate", vendor, count, file);
  return file;
}

function run(vendor, count) {
  const file = generate(vendor, count);
  const { plans, ms } = bench("time", "normalize", file);
  assert.equal(plans, count, `${vendor}'s plans were not all read`);
  return { vendor, file, ms, input: statSync(file).size, ...bench("memory", file) };
}

const worst = (items, score) => items.reduce((a, b) => (score(b) > score(a) ? b : a));

export default function measure() {
  const runs = bench("vendors").map((vendor) => {
    const ours = run(vendor, 10_000);
    return { ...ours, valueMs: bench("time", "value", ours.file).ms };
  });
  const hungriest = worst(runs, ({ peak, input }) => peak / input);
  const scalable = runs.filter(({ input }) => input * 5.1 < INPUT_LIMIT);
  const pairs = scalable.map(({ vendor }) => [run(vendor, 5_000), run(vendor, 50_000)]);
  const growth = (what, key, format) => {
    const [small, large] = worst(pairs, ([a, b]) => b[key] / a[key]);
    return {
      measure: `Native ${what}, 50,000 plans, worst of ${pairs.length} vendors (${large.vendor})`,
      value: format(large[key]),
      peer: `5,000 plans: ${format(small[key])}`,
      ...ratio(large[key], small[key], 12, 10),
    };
  };
  return [
    ...runs.map(({ vendor, ms, valueMs }) => ({
      measure: `Native normalize, 10,000 plans, ${vendor}`,
      value: milliseconds(ms),
      peer: `serde_json::Value: ${milliseconds(valueMs)}`,
      ...ratio(ms, valueMs, 1, 0.5),
    })),
    {
      measure: `Native peak memory, 10,000 plans, worst vendor (${hungriest.vendor})`,
      value: megabytes(hungriest.peak),
      peer: `input: ${megabytes(hungriest.input)}`,
      ...ratio(hungriest.peak, hungriest.input, 5),
    },
    growth("time", "ms", milliseconds),
    growth("peak memory", "peak", megabytes),
  ];
}
