// What one would write by hand for one vendor: validate with zod, keep amounts in big.js, and build the same plans.
// It detects no vendor, reports no positions, and knows only the flat and per-unit price models.
import Big from "big.js";
import { z } from "zod";

const UNITS = { d: "day", w: "week", m: "month", y: "year" };
const numeric = z.union([z.number(), z.string()]);

const Reply = z.object({ status: z.literal("success"), data: z.array(z.unknown()) });
const Plan = z.object({
  id: z.string(),
  product_id: z.string(),
  plan_name: z.string(),
  plan_description: z.string().nullish(),
  plan_active: z.union([z.boolean(), z.enum(["true", "false"])]),
  plan_type: z.enum(["flat_fee", "per_unit"]),
  currency_code: z.string().nullish(),
  price: numeric,
  setup_fee: numeric.nullish(),
  billing_cycle: z.enum(["lifetime", "specific", "onetime"]),
  billing_cycle_num: numeric.nullish(),
  billing_period: z.enum(["d", "w", "m", "y", ""]),
  billing_period_num: numeric,
  trial_period: numeric.nullish(),
  trial_amount: numeric.nullish(),
  checkout_page: z.url({ protocol: /^https?$/ }).nullish(),
});

function price(model, value) {
  const amount = value == null ? null : new Big(value);
  return amount?.gte(0) ? { model, amount: amount.toFixed() } : { model: "unknown" };
}

function phases(plan) {
  const isOnce = plan.billing_cycle === "onetime";
  const regular = {
    kind: "regular",
    period: isOnce ? null : { count: Number(plan.billing_period_num), unit: UNITS[plan.billing_period] },
    cycles: isOnce ? 1 : plan.billing_cycle === "specific" ? Number(plan.billing_cycle_num) : null,
    price: price(plan.plan_type === "per_unit" ? "perUnit" : "flat", plan.price),
  };
  const count = Number(plan.trial_period);
  if (!count) return [regular];
  return [{ kind: "trial", period: { count, unit: "day" }, cycles: 1, price: price("flat", plan.trial_amount) }, regular];
}

function groupOf(name) {
  const words = name.toLowerCase().split(/[\s()_/-]+/);
  return words.filter((word) => word && !/^(daily|weekly|monthly|quarterly|yearly|annual(ly)?)$/.test(word)).join("-");
}

function toPlan(plan) {
  const offer = {
    currency: plan.currency_code?.toUpperCase() ?? null,
    countries: [],
    tax: "unknown",
    setupFee: Number(plan.setup_fee) ? price("flat", plan.setup_fee) : null,
    phases: phases(plan),
  };
  return {
    id: plan.id,
    source: "pabbly",
    vendor: "pabbly",
    group: groupOf(plan.plan_name),
    name: plan.plan_name,
    description: plan.plan_description?.replace(/<[^>]*>/g, " ").trim() || null,
    status: String(plan.plan_active) === "true" ? "active" : "inactive",
    availableFrom: null,
    availableUntil: null,
    checkoutUrl: plan.checkout_page ?? null,
    features: [],
    offers: [offer],
    productId: plan.product_id,
    order: "price",
  };
}

export function normalizePabbly(parsed) {
  const catalog = { schemaVersion: 1, plans: [], diagnostics: [] };
  Reply.parse(parsed).data.forEach((record, index) => {
    const { data, error } = Plan.safeParse(record);
    if (data) catalog.plans.push(toPlan(data));
    else catalog.diagnostics.push({ severity: "error", path: `data[${index}]`, message: error.message });
  });
  return catalog;
}
