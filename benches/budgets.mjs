// The size budgets, in bytes after Brotli. Run by itself, as CI does, it fails when a file is over its
// budget and its ceiling.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliCompressSync } from "node:zlib";
import { webDir } from "../tests/support/paths.mjs";
import { atMost, kilobytes, table } from "./table.mjs";

/**
 * These three are over their budgets, which `cargo xtask bench sizes` fails on. Meanwhile CI keeps them from growing.
 * A ceiling is 5% over the size, since compilers differ. Lower it as its file shrinks, and remove it once the budget is met.
 */
const CEILINGS = { element: 276_000, normalizer: 316_000, explorer: 591_000 };

export const brotliSize = (content) => brotliCompressSync(content).length;

function sizes(pattern) {
  const files = readdirSync(webDir, { recursive: true }).filter((file) => pattern.test(file));
  if (files.length === 0) throw new Error(`no file in ${webDir} matches ${pattern}: run \`cargo xtask web\``);
  return files.map((file) => brotliSize(readFileSync(join(webDir, file))));
}

const total = (...patterns) => patterns.flatMap(sizes).reduce((sum, size) => sum + size);

export function measureBudgets() {
  const shell = total(/^plancompare\.js$/);
  const language = Math.max(...sizes(/^assets\/.*\.json$/));
  const element = shell + total(/^assets\/runtime-\w+\.js$/, /^assets\/element-\w+\.wasm$/) + language;
  const normalizer = total(/^assets\/normalizer-\w+\.js$/, /^assets\/normalizer-\w+\.wasm$/);
  const explorer = total(/^explorer\/.*\.(css|html|js)$/, /^explorer\/.*\.wasm$/);
  const row = (measure, bytes, budget, aim) => ({
    measure: `${measure}, Brotli`,
    bytes,
    value: kilobytes(bytes),
    ...atMost(bytes, (bound) => `${bound / 1000} KB`, budget, aim),
  });
  return {
    shell: row("Element's shell", shell, 4_000),
    // 0.8 of the 188 KB of Schematic's table.
    element: row("Element, everything loaded", element, 150_500),
    normalizer: row("Normalizer, wasm and glue", normalizer, 200_000),
    explorer: row("Explorer", explorer, 500_000),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const rows = measureBudgets();
  console.log(table(Object.values(rows)));
  process.exitCode = Object.entries(rows).every(([name, row]) => row.ok || row.bytes <= CEILINGS[name]) ? 0 : 1;
}
