// Frozen: a user's program, written against every export of the npm package at a69c5ca.
// Where it fails to compile or to run, mend the package and leave this as it is.
import init, { PlanCompareError, compare, diff, normalize, quote } from "plancompare";
import type * as pc from "plancompare";
import "plancompare/element";
import type * as element from "plancompare/element";
import type { PlanCompareProps } from "plancompare/react";

/** The released shape of each result. Later ones may have more fields, and their unions more members. */
interface Released {
  Catalog: { schemaVersion: 1; plans: pc.Plan[]; diagnostics: pc.Diagnostic[]; staleSince?: pc.Day };
  Plan: {
    id: string; source: string; vendor: pc.Vendor; group: string; name: string; description: string | null;
    status: pc.Status; availableFrom: pc.Day | null; availableUntil: pc.Day | null; checkoutUrl: string | null;
    features: pc.Feature[]; offers: pc.Offer[]; presentation?: pc.Presentation; quantity?: pc.QuantityRange;
    unitLabel?: string;
  };
  Feature: { key: string; label: string; value: boolean | string; section: string | null };
  Presentation: { badge?: string; buttonText?: string; checkout?: pc.Checkout; checkoutTemplate?: string; highlighted?: boolean };
  QuantityRange: { min: number; max: number | null };
  Offer: {
    currency: pc.Currency | null; countries: pc.Country[]; tax: pc.Tax; setupFee: pc.Price | null; phases: pc.Phase[];
    endsOn?: pc.Day; taxRate?: pc.Amount;
  };
  Phase: { kind: pc.PhaseKind; period: pc.Period | null; cycles: number | null; price: pc.Price; currency?: string; minimumCycles?: number };
  Period: { count: number; unit: pc.Unit };
  Tier: { upTo: number | null; unitAmount: string | null; flatAmount: string | null; packageSize?: number };
  Diagnostic: { severity: pc.Severity; code: string; path: string; planId: string | null; message: string; input?: string };
  Comparison: {
    periods: pc.Period[]; period: pc.Period | null; currencies: string[]; countries: string[]; columns: pc.Column[];
    lowest: pc.Lowest[];
  };
  Column: { title: string; entries: pc.Entry[]; shown: number; highlighted: boolean; relation: pc.Relation | null };
  Entry: {
    planId: string; source: string; name: string; offer: pc.Offer | null; period: pc.Period | null; quantity: number;
    amount: string | null; perMonth: string | null; saving: pc.Saving | null; current: boolean;
  };
  Saving: { percent: number; amount: string; against: pc.Period };
  Lowest: { currency: string; planId: string; source: string; name: string; perMonth: string };
  Quote: { currency: string | null; total: string; exact: boolean; charges: pc.Charge[]; endsOn?: string; tax?: pc.Tax; taxRate?: string };
  Charge: { date: string; amount: string | null; currency?: string };
  Diff: { changes: pc.Change[] };
  Change: {
    kind: pc.ChangeKind; source: string; planId: string; name: string; currency: string | null; countries: string[];
    before: string | null; after: string | null; message: string; direction?: pc.Direction; newAmount?: string;
    oldAmount?: string; percent?: number;
  };
}

interface Current {
  Catalog: pc.Catalog; Plan: pc.Plan; Feature: pc.Feature; Presentation: pc.Presentation; QuantityRange: pc.QuantityRange;
  Offer: pc.Offer; Phase: pc.Phase; Period: pc.Period; Tier: pc.Tier; Diagnostic: pc.Diagnostic; Comparison: pc.Comparison;
  Column: pc.Column; Entry: pc.Entry; Saving: pc.Saving; Lowest: pc.Lowest; Quote: pc.Quote; Charge: pc.Charge;
  Diff: pc.Diff; Change: pc.Change;
}

type Whole<Shapes> = { [Name in keyof Shapes]: Required<Shapes[Name]> };
/** Every released field can still be read, the optional ones included. */
export const readable = (now: Current, whole: Whole<Current>): [Released, Whole<Released>] => [now, whole];
/** A catalog that was written as a literal needs no new field. */
type Written = "Catalog" | "Plan" | "Feature" | "Presentation" | "QuantityRange" | "Offer" | "Phase" | "Period" | "Tier" | "Diagnostic";
export const writable = (then: Pick<Released, Written>): Pick<Current, Written> => then;

export const members = {
  vendors: [
    "ascendott", "pabbly", "gatepay", "openpay", "stripe", "paddle", "chargebee", "recurly", "paypal", "razorpay",
    "lemonsqueezy", "paystack", "custom",
  ] satisfies pc.Vendor[],
  changes: [
    "added", "withdrawn", "replaced", "offer-added", "offer-withdrawn", "price", "currency", "period", "trial", "intro",
    "setup-fee", "term", "tax", "quantity", "feature", "name", "availability", "checkout",
  ] satisfies pc.ChangeKind[],
  checkouts: ["order", "grant"] satisfies pc.Checkout[],
  directions: ["up", "down"] satisfies pc.Direction[] & pc.PackageRounding[],
  phases: ["trial", "intro", "regular"] satisfies pc.PhaseKind[],
  relations: ["current", "upgrade", "downgrade"] satisfies pc.Relation[],
  severities: ["info", "warning", "error"] satisfies pc.Severity[],
  statuses: ["active", "inactive", "unknown"] satisfies pc.Status[],
  taxes: ["inclusive", "exclusive", "unknown"] satisfies pc.Tax[],
  units: ["hour", "day", "week", "month", "year", "unknown"] satisfies pc.Unit[],
  values: [true, "50 GB"] satisfies pc.FeatureValue[],
  prices: [
    { model: "flat", amount: "1" },
    { model: "perUnit", amount: "1" },
    { model: "graduated", tiers: [] },
    { model: "volume", tiers: [] },
    { model: "graduatedPackage", tiers: [] },
    { model: "volumePackage", tiers: [] },
    { model: "package", amount: "1", size: 10, round: "up" },
    { model: "includedUnits", units: 3, price: { model: "unknown" } },
    { model: "metered", price: { model: "unknown" } },
    { model: "payWhatYouWant", minimum: null, maximum: null, suggested: "5" },
    { model: "variable", startingAmount: "1" },
  ] satisfies pc.Price[],
};

/** Compiled and not run: it needs a browser. */
export function setUp(catalog: pc.Catalog): PlanCompareProps {
  const table: element.PlanCompareElement = document.querySelector("plan-compare")!;
  const settings = {
    src: "/plans.json", period: "year", currency: "EUR", country: "DE", quantity: 3, locale: "de", layout: "matrix",
    rows: "differences", highlight: "team", current: null, theme: "auto", catalog, messages: { subscribe: "Buy" },
  } as const satisfies Partial<element.PlanCompareElement>;
  Object.assign(table, settings);
  table.getGrant = async ({ planId }: element.PlanSelectDetail): Promise<element.Grant> => ({ grant: planId, device: "tv" });
  table.reload();

  const log: (string | number | null | undefined)[] = [table.src, table.quantity, table.layout, table.rows, table.theme];
  const onLoad = (detail: element.PlansLoadDetail) => log.push(detail.catalog.plans.length);
  const onError = ({ code, message, advice }: element.PlansErrorDetail) => log.push(code, message, advice);
  const onChange = (to: element.PlansChangeDetail) => log.push(to.changed, to.period, to.currency, to.country, to.quantity, to.layout, to.rows);
  const onSubscribe = (it: element.PlanSubscribeDetail) =>
    log.push(it.planId, it.source, it.status, it.subscriptionId, it.startDate, it.endDate, it.checkoutUrl);
  const onSelect = ({ detail }: element.PlanCompareEventMap["plan-select"]) =>
    log.push(detail.planId, detail.source, detail.offer?.currency, detail.quantity, detail.checkoutUrl);
  table.addEventListener("plans-load", (event) => onLoad(event.detail));
  table.addEventListener("plans-error", (event) => onError(event.detail));
  table.addEventListener("plans-change", (event) => onChange(event.detail));
  document.addEventListener("plan-subscribe", (event) => onSubscribe(event.detail));
  return { ...settings, "onplan-select": onSelect };
}

function expect(actual: unknown, expected: unknown): void {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) {
    throw new Error(`expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual)}`);
  }
}

const plan = (id: string, name: string, amount: string, intervalType: string) =>
  ({ id, name, amount, currency: "USD", intervalType, intervalCount: 1, trialDays: 0, status: "ACTIVE" });
const reply = (yearly: string): pc.Input => ({
  data: [plan("solo", "Solo Monthly", "10.00", "MONTHLY"), plan("solo-y", "Solo Yearly", yearly, "YEARLY")],
});

const source: pc.WasmSource | undefined = undefined;
await init(source);

const reading: pc.NormalizeOptions = { vendor: "openpay", source: "shop", assumeCurrency: "EUR" };
const catalog = normalize(reply("96.00"), reading);
expect(catalog.plans.map(({ source, id }) => `${source}:${id}`), ["shop:solo", "shop:solo-y"]);
expect(normalize([new TextEncoder().encode(JSON.stringify(catalog))]), catalog);

// 96 against 12 × 10.
const buyer: pc.BuyerOptions = { currency: "USD", country: "US", quantity: 1 };
const comparing: pc.CompareOptions = { ...buyer, period: "year", months: 24, current: "solo", highlight: "solo", today: "2027-01-31" };
const [column] = compare(catalog, comparing).columns;
const entry = column?.entries[column.shown];
expect([column?.title, column?.relation, entry?.perMonth, entry?.saving?.percent], ["Solo", "current", "8.00", 20]);

const quoting: pc.QuoteOptions = { ...buyer, plan: "shop:solo", months: 2, start: "2027-01-31" };
const { total, exact, charges } = quote(catalog, quoting);
expect([total, exact, charges.map(({ date }) => date)], ["20.00", true, ["2027-01-31", "2027-02-28"]]);

const diffing: pc.DiffOptions = { today: "2027-01-31" };
const [change] = diff(reply("96.00"), reply("144.00"), diffing).changes;
expect([change?.kind, change?.direction, change?.percent], ["price", "up", 50]);

let thrown: unknown;
try {
  normalize('{"data":');
} catch (error) {
  thrown = error instanceof PlanCompareError && [error.code, error.path, error.input, error.line, error.column];
}
expect(thrown, ["truncated-json", "", null, 1, 9]);

console.log("the released TypeScript program ran");
