import { brotliSize, measureBudgets } from "./budgets.mjs";
import { bundleSchematic } from "./peers/schematic.mjs";
import { kilobytes, ratio } from "./table.mjs";

export default async function measure() {
  const rows = measureBudgets();
  const schematic = brotliSize(await bundleSchematic());
  Object.assign(rows.element, { peer: `Schematic with React: ${kilobytes(schematic)}` }, ratio(rows.element.bytes, schematic, 0.8));
  return Object.values(rows);
}
