// Runs the named parts of the benchmark and prints one Markdown table. `cargo xtask bench` builds what they measure.
//
// A part is a module here whose default export resolves to rows of `{ measure, value, peer?, ratio?, target?, ok? }`.
import { cpus, loadavg } from "node:os";
import { printTable } from "./table.mjs";

/** Some rows of the table come from a module of their own. */
const MODULES = { element: ["element", "rival"] };

const load = loadavg()[0];
const rows = [];
for (const name of process.argv.slice(2).flatMap((part) => MODULES[part] ?? part)) {
  console.error(`Measuring: ${name}`);
  try {
    const { default: measure } = await import(`./${name}.mjs`);
    rows.push(...(await measure(rows)));
  } catch (error) {
    console.error(error);
    rows.push({ measure: name, value: "could not be measured", ok: false });
  }
}

console.log(`\n${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, load ${load.toFixed(1)} at the start\n`);
printTable(rows);
process.exit(rows.some((row) => row.ok === false) ? 1 : 0);
