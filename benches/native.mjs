import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { targetDir, temporaryFolder } from "../tests/support/paths.mjs";
import { median } from "./median.mjs";
import { megabytes, milliseconds, ratio } from "./table.mjs";

const TURNS = 15;
const folder = temporaryFolder();

const worst = (items, score) => items.reduce((a, b) => (score(b) > score(a) ? b : a));

function bench(...args) {
  return JSON.parse(execFileSync(join(targetDir, "release/plancompare-bench"), args.map(String), { encoding: "utf8" }));
}

/** The path of a vendor's reply with `count` plans, as its stand-in writes it. */
export function generate(vendor, count) {
  const file = join(folder, `${vendor}-${count}.json`);
  bench("generate", vendor, count, file);
  return file;
}

/** The two commands' results in the turn of median ratio. A machine's speed drifts, so only neighbouring runs compare. */
function race(first, second) {
  const turns = Array.from({ length: TURNS }, () => [bench(...first), bench(...second)]);
  return median(turns, ([a, b]) => a.ms / b.ms);
}

function besideValue(vendor) {
  const file = generate(vendor, 10_000);
  const { plans, peak } = bench("once", file);
  assert.equal(plans, 10_000, `${vendor}'s plans were not all read`);
  const [ours, value] = race(["time", "normalize", file], ["time", "value", file]);
  return { vendor, ms: ours.ms, valueMs: value.ms, peak, input: statSync(file).size };
}

/** First calls, since on later ones the smaller input alone finds its memory mapped already. */
function atTwoSizes(vendor) {
  const files = [5_000, 50_000].map((count) => generate(vendor, count));
  const pair = race(...files.map((file) => ["once", file]));
  files.forEach((file) => rmSync(file));
  assert.deepEqual(pair.map(({ plans }) => plans), [5_000, 50_000], `${vendor}'s plans were not all read`);
  return pair.map((result) => ({ vendor, ...result }));
}

export default function measure() {
  const runs = bench("vendors").map(besideValue);
  const hungriest = worst(runs, ({ peak, input }) => peak / input);
  const pairs = bench("vendors").map(atTwoSizes);
  const growth = (what, key, format) => {
    const [small, large] = worst(pairs, ([a, b]) => b[key] / a[key]);
    return {
      measure: `Native ${what}, 50,000 plans, worst vendor (${large.vendor})`,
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
