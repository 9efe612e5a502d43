// The released package, built from git history, against what this checkout writes.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { runProgram } from "../released/run.mjs";
import { serveStatic, useBrowser } from "../support/index.mjs";
import { packageDir, root, targetDir } from "../support/paths.mjs";

const releasedDir = join(targetDir, "released/target/npm/package");
const browser = useBrowser();

async function load(folder) {
  const module = await import(pathToFileURL(join(folder, "dist/normalizer.js")));
  await module.default();
  return module;
}

const [released, current] = await Promise.all([releasedDir, packageDir].map(load));
const frozen = readFileSync(join(root, "tests/released/grown-catalog.json"), "utf8");
const grown = current.normalize(frozen);
const YEAR = { months: 12, start: "2027-01-01" };

test("the frozen TypeScript program is valid for the released package", () => {
  assert.equal(runProgram(releasedDir), "the released TypeScript program ran\n");
});

test("the frozen example is a grown catalog", () => {
  assert.deepEqual(grown.diagnostics, []);
  const models = grown.plans.map((plan) => plan.offers[0].phases.at(-1).price.model);
  assert.deepEqual(models, ["withUsage", "withUsage", "withUsage", "flat"]);
});

for (const [name, catalog] of Object.entries({ frozen, "as written today": grown })) {
  test(`a fee with usage is unknown, and what a buyer may decline changes nothing: ${name}`, () => {
    const { columns, lowest } = released.compare(catalog, { today: YEAR.start });
    const amounts = Object.fromEntries(columns.map(({ entries: [entry] }) => [entry.planId, entry.amount]));
    assert.deepEqual(amounts, { starter: null, team: null, crew: null, studio: "120" });
    assert.ok(lowest.every(({ planId }) => planId === "studio"));
    for (const plan of ["starter", "team", "crew"]) {
      const { exact, charges } = released.quote(catalog, { plan, ...YEAR });
      assert.ok(!exact && charges.every(({ amount }) => amount === null), plan);
    }
    assert.equal(released.quote(catalog, { plan: "studio", ...YEAR }).total, "1440");
  });
}

test("no vendor's plan is quoted as exact for less than it costs", () => {
  const folders = ["www/explorer/examples", "crates/core/tests/it"].map((folder) => join(root, folder));
  const files = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)));
  const seen = { exact: 0, withUsage: 0 };
  for (const file of files.filter((name) => name.endsWith(".json"))) {
    let catalog;
    try {
      catalog = current.normalize(readFileSync(file));
    } catch {
      continue; // Some are errors on purpose, or only part of a vendor's replies.
    }
    for (const { id, source, offers } of catalog.plans.filter((plan) => plan.offers.length > 0)) {
      const [then, now] = [released, current].map(({ quote }) => quote(catalog, { plan: `${source}:${id}`, ...YEAR }));
      seen.withUsage += offers[0].phases.some(({ price }) => price.model === "withUsage");
      if (!then.exact) continue;
      seen.exact++;
      // The released package does not round each charge to a cent.
      const rounding = offers[0].chargeDecimals === undefined ? 0 : now.charges.length / 100;
      assert.ok(now.exact && Number(then.total) >= Number(now.total) - rounding, `${id} in ${file}`);
    }
  }
  assert.ok(seen.exact > 50 && seen.withUsage > 2, JSON.stringify(seen));
});

test("its element shows no fee without its usage", async (t) => {
  const html = '<!doctype html><script type="module" src="/dist/element.js"></script><plan-compare src="/grown.json"></plan-compare>';
  const server = await serveStatic({ folder: releasedDir, routes: { "/index.html": html, "/grown.json": JSON.stringify(grown) } });
  t.after(server.stop);
  const page = await browser.page(t);
  await page.goto(`${server.url}/index.html`);
  const card = (id) => page.locator(`[part~="plan"][data-plan-id="${id}"]`).innerText();
  assert.match(await card("studio"), /\$120/);
  for (const id of ["starter", "team", "crew"]) assert.doesNotMatch(await card(id), /\$|free/i, id);
});
