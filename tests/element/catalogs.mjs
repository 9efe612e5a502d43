export const MONTH = { count: 1, unit: "month" };
export const YEAR = { count: 1, unit: "year" };

export const flat = (amount) => ({ model: "flat", amount });

export const phase = (price, period = MONTH, rest = {}) => ({
  kind: "regular",
  period,
  cycles: null,
  price: typeof price === "string" ? flat(price) : price,
  ...rest,
});

export const offer = (phases, rest = {}) => ({
  currency: "USD",
  countries: [],
  tax: "unknown",
  setupFee: null,
  phases: [phases].flat(),
  ...rest,
});

export const plan = (id, offers, rest = {}) => ({
  id,
  source: "shop",
  vendor: "custom",
  group: id,
  name: id,
  description: null,
  status: "active",
  availableFrom: null,
  availableUntil: null,
  checkoutUrl: `https://pay.example/${id}`,
  features: [],
  offers: [offers].flat(),
  ...rest,
});

export const catalog = (plans, rest = {}) => ({ schemaVersion: 1, plans, diagnostics: [], ...rest });

const feature = (label, value, section) => ({ key: label.toLowerCase(), label, value, section });
const trial = (price, count = 14) => phase(price, { count, unit: "day" }, { kind: "trial", cycles: 1 });

function pair(name, [monthly, yearly], { storage, sso, before = [] }) {
  const group = name.toLowerCase();
  const features = [
    feature("Storage", storage, "Basics"),
    feature("Backups", true, "Basics"),
    feature("Single sign-on", sso, "Security"),
  ];
  const offers = (amounts, period) =>
    Object.entries(amounts).map(([currency, amount]) => offer([...before, phase(amount, period)], { currency }));
  return [
    plan(`${group}-m`, offers(monthly, MONTH), { group, name: `${name} Monthly`, features }),
    plan(`${group}-y`, offers(yearly, YEAR), { group, name: `${name} Yearly`, features }),
  ];
}

/** Two plans sold by month or year, and one by the year only and in dollars only. */
export const saas = catalog([
  ...pair("Starter", [{ USD: "14", EUR: "13" }, { USD: "96", EUR: "130" }], { storage: "5 GB", sso: false }),
  ...pair("Pro", [{ USD: "24.50", EUR: "1234.50" }, { USD: "245", EUR: "12000" }], {
    storage: "50 GB",
    sso: true,
    before: [trial("0")],
  }),
  plan("scale-y", offer(phase("1200", YEAR)), {
    name: "Scale",
    features: [feature("Storage", "1 TB", "Basics"), feature("Backups", true, "Basics")],
  }),
]);

const tiers = (model) => ({
  model,
  tiers: [
    { upTo: 5, unitAmount: "5", flatAmount: "0" },
    { upTo: null, unitAmount: "4", flatAmount: "0" },
  ],
});

export const seats = catalog([
  plan("each", offer(phase({ model: "perUnit", amount: "12.50" }))),
  plan("graduated", offer(phase(tiers("graduated")))),
  plan("volume", offer(phase(tiers("volume")))),
  plan("package", offer(phase({ model: "package", amount: "10", size: 5, round: "up" }))),
]);

export const countries = catalog([
  plan("films", [
    offer(phase("9")),
    offer(phase("399"), { currency: "INR", countries: ["IN"] }),
    offer(phase("8"), { currency: "EUR", countries: ["DE", "FR"] }),
  ]),
]);

/** One plan for each kind of term. */
export const terms = catalog([
  plan("free", offer(phase("0"))),
  plan("paid-trial", offer([trial("1", 7), phase("20")], { setupFee: flat("49") })),
  plan("vague-trial", offer([trial({ model: "unknown" }), phase("20")])),
  plan("intro", offer([phase("5", MONTH, { kind: "intro", cycles: 3 }), phase("15")], { tax: "inclusive" })),
  plan("instalments", offer(phase("100", MONTH, { cycles: 6 }), { tax: "exclusive" })),
  plan("commitment", offer(phase("30", MONTH, { minimumCycles: 12 }))),
  plan("pass", offer(phase("7", { count: 3, unit: "day" }, { cycles: 1 }))),
  plan("forever", offer(phase("499", null, { cycles: 1 }))),
  plan("unknown", offer(phase({ model: "from-the-future", amount: "3" }))),
  plan("odd-period", offer(phase("11", { count: 1, unit: "unknown" }))),
  plan("crypto", offer(phase("1234.000000000000000001"), { currency: "USDT" })),
  plan("no-currency", offer(phase("41.94", { count: 6, unit: "month" }), { currency: null })),
]);

/** `count` plans, each sold by month or year. */
export function many(count) {
  const names = Array.from({ length: count }, (_, index) => `Tier${String.fromCodePoint(65 + index)}`);
  const amounts = (index) => [{ USD: `${10 * (index + 1)}.50` }, { USD: `${100 * (index + 1)}` }];
  return catalog(names.flatMap((name, index) => pair(name, amounts(index), { storage: `${index + 1} GB`, sso: index > 1 })));
}

const perUnit = (amount) => ({ model: "perUnit", amount });
const addOn = (id, name, price, rest = {}) => ({ id, name, prices: [{ currency: "USD", period: MONTH, price }], ...rest });
const disk = addOn("disk", "Extra disk", perUnit("4"), { unitLabel: "TB", quantity: { min: 2, max: 10 } });
const sso = addOn("sso", "Single sign-on", flat("30"), { features: [feature("Single sign-on", true, "Security")] });
const scim = addOn("scim", "SCIM", flat("15"), { dependsOn: ["sso"], description: "Accounts follow your directory." });
const STORAGE = { id: "storage", label: "Storage", unit: "GB", steps: [0, 100, 500, 2000], default: 100 };

function hosted(id, fee, units, rate, rest) {
  const usage = [{ meter: "storage", price: { model: "includedUnits", units, price: perUnit(rate) } }];
  const features = [
    { ...feature("Backups", true, "Basics"), description: "Taken every night." },
    feature("Single sign-on", false, "Security"),
  ];
  const presentation = { checkoutTemplate: `https://pay.example/${id}?extras={add_ons}`, termsUrl: "/terms" };
  return plan(id, offer(phase({ model: "withUsage", base: flat(fee), usage })), { meters: [STORAGE], features, presentation, ...rest });
}

/** Fees with usage on top, add-ons with rules, and a promotion on the largest plan. */
export const hosting = catalog([
  hosted("solo", "10", 100, "0.25", { addOns: [disk] }),
  hosted("team", "50", 1000, "0.10", { addOns: [disk, sso, scim] }),
  hosted("scale", "400", 5000, "0.05", {
    addOns: [disk, sso, scim],
    promotion: { id: "c1", code: "SPRING", discount: { kind: "percent", percent: "25" }, duration: { kind: "payments", count: 3 } },
  }),
]);

const step = (pageviews, amount) =>
  plan(`site-${pageviews}`, offer(phase(amount)), {
    group: "site",
    name: "Site",
    covers: { pageviews },
    meters: [{ id: "pageviews", label: "Pageviews" }],
    presentation: { tab: "Personal" },
  });

/** One audience has a price for each volume, and the other a price for each seat. */
export const audiences = catalog(
  [
    step(10_000, "9"),
    step(100_000, "19"),
    plan("agency", offer(phase(perUnit("144"), YEAR)), { unitLabel: "seat", presentation: { tab: "Business" } }),
  ],
  { translations: { de: { Personal: "Privat", "cta.subscribe": "Loslegen" } } },
);

/** Ten plans, each with one feature more than the one before. */
export const ladder = catalog(
  Array.from({ length: 10 }, (_, rung) => {
    const features = Array.from({ length: rung + 1 }, (__, index) => feature(`f${index}`, true));
    return plan(`p${rung}`, offer(phase(`${10 * (rung + 1)}`)), { features });
  }),
);
