// Where the package cannot find its own wasm, as in a single-file bundle, hand it the bytes.
import { readFile } from "node:fs/promises";
import init, { normalize } from "plancompare";

await init(await readFile(new URL(import.meta.resolve("plancompare/normalizer.wasm"))));
const catalog = normalize(await readFile(new URL("../prices.json", import.meta.url)));
console.log(`${catalog.plans.length} plans`);
