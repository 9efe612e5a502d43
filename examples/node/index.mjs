import { readFile } from "node:fs/promises";
import init, { normalize, quote } from "plancompare";

await init();
const catalog = normalize(await readFile(new URL("../prices.json", import.meta.url)));
const { total, currency } = quote(catalog, { plan: "price_team_monthly", months: 12 });
console.log(`A year of Team costs ${total} ${currency}`);
