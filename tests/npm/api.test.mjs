// The package's functions, running as wasm in Node.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { freshModule, monthly, reply, yearly } from "./fixtures.mjs";

const { default: init, normalize, compare, quote, diff, PlanCompareError } = await freshModule();
await init();
const text = JSON.stringify(reply);

function assertFails(call, expected) {
  assert.throws(call, (error) => error instanceof PlanCompareError && error instanceof Error);
  assert.throws(call, expected);
}

test("a reply becomes a catalog of plain objects", () => {
  const phase = { kind: "regular", period: { count: 1, unit: "month" }, cycles: null, price: { model: "flat", amount: "24.50" } };
  const plan = {
    id: "pro-m",
    source: "openpay",
    vendor: "openpay",
    group: "pro",
    name: "Pro Monthly",
    description: null,
    status: "active",
    availableFrom: null,
    availableUntil: null,
    checkoutUrl: null,
    features: [],
    offers: [{ currency: "USD", countries: [], tax: "unknown", setupFee: null, phases: [phase] }],
    order: "price",
  };
  assert.deepEqual(normalize({ data: [monthly] }), { schemaVersion: 1, plans: [plan], diagnostics: [] });
});

test("every form of input gives the same catalog", () => {
  const bytes = new TextEncoder().encode(text);
  const padded = new TextEncoder().encode(`!!${text}!!`);
  const forms = {
    text,
    bytes,
    arrayBuffer: bytes.buffer,
    view: new DataView(padded.buffer, 2, bytes.length),
    utf16: Buffer.from(`\ufeff${text}`, "utf16le"),
    bom: `\ufeff${text}`,
    headers: `HTTP/1.1 200 OK\r\ncontent-type: application/json\r\n\r\n${text}`,
    crlf: JSON.stringify(reply, null, 2).replaceAll("\n", "\r\n"),
    fenced: `\`\`\`json\n${text}\n\`\`\`\n`,
    jsonLines: `${JSON.stringify(monthly)}\n${JSON.stringify(yearly)}\n`,
    concatenated: JSON.stringify({ data: [monthly] }) + JSON.stringify({ data: [yearly] }),
    repeated: [text, JSON.stringify(yearly)],
    loose: { data: [{ ...monthly, intervalCount: "1", intervalType: " Monthly", currency: "usd " }, yearly] },
    otherRealm: runInNewContext("new Uint8Array(bytes).buffer", { bytes }),
    list: reply.data,
    pages: [JSON.stringify({ data: [monthly] }), Buffer.from(JSON.stringify({ data: [yearly] }))],
    catalog: normalize(reply),
  };
  for (const [form, input] of Object.entries(forms)) assert.deepEqual(normalize(input), normalize(reply), form);
});

test("Windows-1252 is read, with a warning", () => {
  const { plans, diagnostics } = normalize(Buffer.from(JSON.stringify({ ...monthly, name: "Caf\xe9 \x80" }), "latin1"));
  assert.deepEqual([plans[0].name, diagnostics.map(({ code }) => code)], ["Café €", ["legacy-encoding"]]);
});

test("an ambiguous amount is unknown, and says why", () => {
  const { plans, diagnostics } = normalize({ ...monthly, amount: "1,299" });
  assert.deepEqual(plans[0].offers[0].phases[0].price, { model: "unknown" });
  assert.deepEqual(diagnostics.map(({ code, path }) => [code, path]), [["ambiguous-number", "amount"]]);
});

test("text outside ASCII leaves the fields after it intact", () => {
  const names = ["Café ☕", "家族プラン", "👩‍👩‍👧 Family", "باقة", "a\ufeffb"];
  const { plans } = normalize({ data: names.map((name, index) => ({ ...monthly, id: `p${index}`, name })) });
  assert.deepEqual(
    plans.map(({ id, name, offers }) => [id, name, offers[0].phases[0].price.amount]),
    names.map((name, index) => [`p${index}`, name, "24.50"]),
  );
});

test("large tier bounds stay numbers", () => {
  const tiers = [2 ** 29 - 1, 2 ** 29, 2 ** 53 - 1, null].map((upTo) => ({ upTo, unitAmount: "1", flatAmount: null }));
  const catalog = normalize({ data: [monthly] });
  catalog.plans[0].offers[0].phases[0].price = { model: "volume", tiers };
  assert.deepEqual(normalize(catalog), catalog);
});

test("options name the source and fill in a missing currency", () => {
  const { plans } = normalize({ data: [{ ...monthly, currency: null }, yearly] }, { vendor: "openpay", source: "shop", assumeCurrency: "EUR" });
  assert.deepEqual(plans.map((plan) => `${plan.source} ${plan.offers[0].currency}`), ["shop EUR", "shop USD"]);
});

test("an id that JSON.parse has rounded is refused, and the text is not", () => {
  const exact = JSON.stringify({ data: [monthly] }).replace('"pro-m"', "70778338049917025");
  assert.equal(normalize(exact).plans[0].id, "70778338049917025");
  assert.equal(normalize({ data: [{ ...monthly, id: 70778338049917025n }] }).plans[0].id, "70778338049917025");
  assertFails(() => normalize(JSON.parse(exact)), { code: "invalid-argument", message: /lost digits/ });
  assertFails(() => compare(JSON.parse(exact)), { code: "invalid-argument", message: /lost digits/ });
  assert.equal(normalize({ data: [{ ...monthly, merchantId: 2 ** 60 }] }).plans.length, 1);
});

test("a quote counts from its anchor", () => {
  assert.deepEqual(quote(normalize(reply), { plan: "pro-m", months: 3, start: "2027-01-31" }), {
    currency: "USD",
    total: "73.50",
    exact: true,
    charges: ["2027-01-31", "2027-02-28", "2027-03-31"].map((date) => ({ date, amount: "24.50" })),
  });
});

test("a quote starts today unless told", (t) => {
  t.mock.method(Date, "now", () => Date.parse("2031-05-06T23:59:00Z"));
  assert.equal(quote(reply, { plan: "openpay:pro-y", months: 1 }).charges[0].date, "2031-05-06");
});

test("a comparison rounds its saving down", () => {
  const { columns } = compare(normalize(reply), { period: "year" });
  assert.equal(columns.length, 1);
  const { planId, amount, perMonth, saving } = columns[0].entries[columns[0].shown];
  // 12 × 24.50 − 245 = 49, which is 16.7% of 294.
  assert.deepEqual([planId, amount, perMonth, saving.amount, saving.percent], ["pro-y", "245.00", "20.42", "49.00", 16]);
});

test("a diff names what a buyer would notice", () => {
  assert.deepEqual(diff(reply, { data: [yearly, { ...monthly, amount: "24.5" }] }), { changes: [] });
  const { changes } = diff(reply, { data: [{ ...monthly, amount: "29.40" }] });
  assert.deepEqual(
    changes.map(({ kind, planId, newAmount, percent }) => [kind, planId, newAmount, percent]),
    [["price", "pro-m", "29.40", 20], ["withdrawn", "pro-y", undefined, undefined]],
  );
  assertFails(() => diff(reply, "{"), { code: "truncated-json", input: "after" });
});

test("unusable input gives an error with a code and a place", () => {
  assertFails(() => normalize('{\n  "data": [1,]\n}'), { code: "invalid-json", path: "", line: 2, column: 14 });
  assertFails(() => normalize(text.slice(0, 50)), { code: "truncated-json" });
  assertFails(() => normalize([text, "<html>"]), { code: "invalid-json", input: "[1]" });
  assertFails(() => normalize({ status: "error", message: "Invalid user api" }), { code: "vendor-error" });
  assertFails(() => normalize({ data: [{ ...monthly, id: null }] }), { code: "no-readable-plan", path: "data[0].id" });
  assertFails(() => quote(reply, { plan: "gold", months: 1 }), { code: "plan-not-found" });
});

test("values that are not input are refused by name", () => {
  const circular = {};
  circular.self = circular;
  for (const input of [undefined, null, 7, new Map(), circular]) assertFails(() => normalize(input), { code: "invalid-argument" });
  assertFails(() => normalize(Promise.resolve(text)), { message: /await it/ });
  assertFails(() => normalize(new Response(text)), { message: /response\.text/ });
});

test("a bad option is refused by its path", () => {
  const refused = (call, name) => assertFails(call, { code: "invalid-argument", path: `options.${name}` });
  refused(() => normalize(reply, { assume_currency: "EUR" }), "assume_currency");
  refused(() => normalize(reply, { vendor: "strpe" }), "vendor");
  refused(() => compare(reply, { period: 12 }), "period");
  refused(() => quote(reply, { months: 1 }), "plan");
  refused(() => quote(reply, { plan: "pro-m" }), "months");
  refused(() => quote(reply, { plan: "pro-m", months: 1, start: "2027-02-30" }), "start");
  for (const quantity of [0, -1, 1.5, NaN, "2"]) refused(() => quote(reply, { plan: "pro-m", months: 1, quantity }), "quantity");
  assertFails(() => normalize(reply, "stripe"), { code: "invalid-argument", path: "options" });
});

test("add-ons and usage are chosen by id, and a bad value names its option", () => {
  const catalog = readFileSync(new URL("../../crates/core/tests/it/extras.json", import.meta.url));
  const month = (choices) => quote(catalog, { plan: "team", months: 1, start: "2027-05-01", quantity: 5, ...choices });
  const total = (addOns) => Number(month({ addOns, usage: { builds: 800 } }).total);
  // The setup fee of 40, five seats at 6 and 800 builds at 0.0125; sign-on is 3 a seat, and a disk 5.
  assert.deepEqual([total({ sso: false }), total({ sso: true }), total({ sso: 1, disk: 3 })], [80, 95, 98]);
  assert.equal(month({}).exact, false);
  const lite = compare(catalog, { usage: { storage: 201 } }).columns.find((column) => column.title === "Lite");
  assert.deepEqual(lite.entries[0].exceeded, ["storage"]);

  for (const [choices, path] of [
    [{ addOns: ["sso"] }, "options.addOns"],
    [{ addOns: { disk: 0 } }, "options.addOns.disk"],
    [{ usage: new Map([["builds", 1]]) }, "options.usage"],
    [{ usage: { builds: "800" } }, "options.usage.builds"],
  ]) assertFails(() => month(choices), { code: "invalid-argument", path });
  assertFails(() => month({ usage: { build: 1 } }), { code: "not-offered" });
  assertFails(() => compare(catalog, { tab: "Business" }), { code: "not-offered" });
});
