import * as wasm from "#normalizer-wasm";
import { PlanCompareError } from "./error.ts";
import { type Input, encode } from "./input.ts";
import { type WasmSource, isLoaded, load } from "./load.ts";
import type { Catalog, Comparison, Diff, Quote, Vendor } from "./model.ts";

export type * from "./model.ts";
export { type Input, PlanCompareError, type WasmSource };

export interface NormalizeOptions {
  /** Unless set, it is detected. */
  vendor?: Exclude<Vendor, "custom"> | undefined;
  /** The plans' `source`; unless set, the vendor's name. */
  source?: string | undefined;
  /** Fills in only where the vendor states no currency: `EUR`, `IN=INR` for one country, or several with commas. */
  assumeCurrency?: string | undefined;
}

/** Who is buying. */
export interface BuyerOptions {
  /** Picks among a plan's offers, and never relabels one. */
  currency?: string | undefined;
  /** Two letters. Picks among a plan's offers. */
  country?: string | undefined;
  /** Seats or units. */
  quantity?: number | undefined;
  /**
   * By id, the quantity to buy, as in `{ sso: 1, disk: 3 }`. With `true`, an add-on priced in the plan's own unit follows the
   * plan's quantity, and any other takes its least. `false` leaves it out.
   */
  addOns?: Readonly<Record<string, number | boolean | undefined>> | undefined;
  /** By meter, the units used in each of its periods, as in `{ storage: 120 }`. A meter left out costs an unknown amount. */
  usage?: Readonly<Record<string, number | undefined>> | undefined;
}

export interface CompareOptions extends BuyerOptions {
  /** `month`, `year`, `3-month` and so on; unless set, the one that most columns have. */
  period?: string | undefined;
  /** The horizon over which the lowest cost is found; 12 unless set. */
  months?: number | undefined;
  /** The shopper's present plan, as `id` or `source:id`. */
  current?: string | undefined;
  /** The plan whose column stands out, as `id` or `source:id`. */
  highlight?: string | undefined;
  /** Only this audience's plans, and those for every audience; unless set, all plans. */
  tab?: string | undefined;
  /** The day, as `2027-01-31`, that decides which plans are on sale; today in UTC unless set. */
  today?: string | undefined;
}

export interface QuoteOptions extends BuyerOptions {
  /** `id` or `source:id`. */
  plan: string;
  /** Charges count up to, not including, this many months after the start. */
  months: number;
  /** The day of signing up, as `2027-01-31`; today in UTC unless set. */
  start?: string | undefined;
}

export interface DiffOptions {
  /** The day, as `2027-01-31`, that decides which plans are on sale; today in UTC unless set. */
  today?: string | undefined;
}

/** Loads the wasm, which the other functions need. It is safe to call any number of times. */
export default function init(source?: WasmSource | Promise<WasmSource>): Promise<void> {
  return load(source);
}

/** Reads a vendor's reply, or a catalog, into a catalog. One bad plan leaves a diagnostic; unusable input throws. */
export function normalize(input: Input, options?: NormalizeOptions): Catalog {
  const { files, rounded } = encode(input);
  const catalog = call((settings) => wasm.normalize(files, settings), options);
  const damaged = rounded.size > 0 && catalog.plans.find((plan) => rounded.has(plan.id));
  if (damaged) {
    const message = `the id ${damaged.id} may have lost digits as a JavaScript number: pass the reply as text or bytes`;
    throw new PlanCompareError({ code: "invalid-argument", message });
  }
  return catalog;
}

/** Arranges the plans on sale in columns, with monthly equivalents, savings and the lowest cost in each currency. */
export function compare(catalog: Input, options?: CompareOptions): Comparison {
  return call((settings) => wasm.compare(exactly(catalog), settings), options);
}

/** Lists what a buyer of one plan pays, and when. */
export function quote(catalog: Input, options: QuoteOptions): Quote {
  return call((settings) => wasm.quote(exactly(catalog), settings), options);
}

/** Lists what changed for a buyer. Order, descriptions and spelling (`10` or `10.00`) are not changes. */
export function diff(before: Input, after: Input, options?: DiffOptions): Diff {
  return call((settings) => wasm.diff(exactly(before), exactly(after), settings), options);
}

/** The input's bytes, unless one of its ids was rounded. */
function exactly(input: Input): Uint8Array[] {
  const { files, rounded } = encode(input);
  if (rounded.size > 0) normalize(input);
  return files;
}

function call<Result>(run: (options: object) => Result, options: unknown): Result {
  if (!isLoaded) throw new PlanCompareError({ code: "not-initialized", message: "call `await init()` first" });
  options ??= {};
  if (typeof options !== "object") {
    throw new PlanCompareError({ code: "invalid-argument", message: "options must be an object", path: "options" });
  }
  try {
    return run({ ...options });
  } catch (thrown) {
    // The wasm throws its failures as plain objects.
    throw thrown instanceof Error ? thrown : new PlanCompareError(thrown as PlanCompareError);
  }
}
