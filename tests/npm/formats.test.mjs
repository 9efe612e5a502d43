import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.mjs";
import { freshModule } from "./fixtures.mjs";

const { default: init, normalize, quote } = await freshModule();
await init();

const kept = (name) => readFileSync(join(root, "crates/core/tests/it/kept", name));

test("Pricing2Yaml is read as a YAML library gives it, with its infinity", () => {
  const pricing = {
    saasName: "Acme",
    createdAt: new Date("2027-01-01"),
    currency: "EUR",
    billing: { monthly: 1, annual: 0.8 },
    usageLimits: { sites: { valueType: "NUMERIC", defaultValue: 3, unit: "site" } },
    plans: { SOLO: { price: 4.99 }, TEAM_PLUS: { price: 12.5, unit: "user/month", usageLimits: { sites: { value: Infinity } } } },
    addOns: { backups: { price: 2, unit: "user/month" } },
  };
  const { plans } = normalize(pricing);
  assert.deepEqual(
    plans.map(({ id, name, features }) => `${id} ${name} ${features[0].value}`),
    ["SOLO/monthly Solo 3 sites", "SOLO/annual Solo 3 sites", "TEAM_PLUS/monthly Team Plus Unlimited", "TEAM_PLUS/annual Team Plus Unlimited"],
  );
  // (12.50 + 2) × 0.8 × 12 months × 5 users
  const { total } = quote(pricing, { plan: "TEAM_PLUS/annual", months: 12, quantity: 5, addOns: { backups: 5 } });
  assert.equal(Number(total), 696);
});

test("YAML and CSV are refused by name", () => {
  assert.throws(() => normalize(kept("paste-example.yaml")), { code: "unsupported-format", message: /YAML/ });
  assert.throws(() => normalize(kept("dashboard.csv")), { code: "unsupported-format", message: /CSV/ });
});

test("an SDK's objects, database rows and pasted text are read", () => {
  const amounts = (input) => normalize(input).plans.map((plan) => Number(plan.offers[0].phases[0].price.amount));
  assert.deepEqual(amounts(JSON.parse(kept("paddle-node-sdk.json"))), [14, 140]);
  assert.deepEqual(amounts(JSON.parse(kept("supabase-nested.json"))), [13, 130]);
  assert.deepEqual(amounts(kept("python-repr.txt")), [23]);
});
