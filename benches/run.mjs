// Runs the named parts of the benchmark and prints a Markdown table for each. `cargo xtask bench` builds what they measure.
// With `--record`, each table also replaces its predecessor in the manual, without the targets and aims.
//
// A part is a module here whose default export resolves to rows of
// `{ measure, value, peer?, ratio?, target?, ok?, aim?, isAimMet? }`.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { table } from "./table.mjs";

/** Some rows of a part come from a module of their own. */
const MODULES = { element: ["element", "rival"], proxy: ["proxy", "html"] };
const MANUAL = new URL("../docs/performance.md", import.meta.url);

async function measure(part) {
  const rows = [];
  for (const name of MODULES[part] ?? [part]) rows.push(...(await (await import(`./${name}.mjs`)).default(rows)));
  return rows;
}

function record(part, report) {
  const manual = readFileSync(MANUAL, "utf8");
  const place = new RegExp(`(?<=<!-- bench ${part} -->\n)[^]*?(?=<!-- end -->)`);
  if (!place.test(manual)) throw new Error(`the manual has no place for ${part}`);
  writeFileSync(MANUAL, manual.replace(place, () => `${report}\n`));
}

let hasFailed = false;
for (const part of process.argv.slice(2).filter((argument) => argument !== "--record")) {
  console.log(`\n## ${part}\n`);
  try {
    const machine = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)} at the start`;
    const rows = await measure(part);
    const footnote = part === "sizes" ? "" : `\n\nMeasured on ${machine}.`;
    console.log(table(rows) + footnote);
    if (process.argv.includes("--record")) record(part, table(rows, { verdicts: false }) + footnote);
    hasFailed ||= rows.some((row) => row.ok === false);
  } catch (error) {
    console.error(error);
    hasFailed = true;
  }
}
process.exit(hasFailed ? 1 : 0);
