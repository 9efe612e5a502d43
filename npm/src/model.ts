// Generated from the Rust model by `cargo xtask types`. Do not edit.

/** An exact decimal in major units, such as "24.50". */
export type Amount = string;

/** Subscription plans from any vendors, in one exact form. */
export interface Catalog {
  /** The version of this format. */
  schemaVersion: 1;
  /** In the order to show them. */
  plans: Plan[];
  /** Everything guessed, skipped or not understood. */
  diagnostics: Diagnostic[];
  /** Set where prices may be out of date: the day on which they were last confirmed. */
  staleSince?: Day;
}

/** One difference in one plan. */
export interface Change {
  /** What changed. */
  kind: ChangeKind;
  /** The plan's source. */
  source: string;
  /** The plan's id; the new one, where it was replaced. */
  planId: string;
  /** The plan's name. */
  name: string;
  /** The currency of the offer concerned, if the change is to one. */
  currency: Currency | null;
  /** The countries concerned; empty for everywhere else. */
  countries: Country[];
  /** What held before, for people; `null` for nothing. */
  before: string | null;
  /** What holds now, for people; `null` for nothing. */
  after: string | null;
  /** The change in a line, without the plan's name. */
  message: string;
  /** Which way the price went, where the old and the new buy the same. */
  direction?: Direction;
  /** For a changed price that is one amount, the new amount. */
  newAmount?: Amount;
  /** For a changed price that is one amount, the old amount. */
  oldAmount?: Amount;
  /** By how much, rounded down; absent below 1 and for a plan that was free. */
  percent?: number;
}

/** What a change concerns. */
export type ChangeKind =
  /** A plan came on sale. */
  | "added"
  /** A plan is no longer on sale. */
  | "withdrawn"
  /** A plan with another id took a plan's place, as where a vendor's prices cannot be edited. */
  | "replaced"
  /** A price in a further currency or country. */
  | "offer-added"
  /** A currency or country lost its price. */
  | "offer-withdrawn"
  /** The regular price. */
  | "price"
  /** The currency charged, or the one shown first. */
  | "currency"
  /** The billing period, or whether the plan renews. */
  | "period"
  /** The trial's length or price. */
  | "trial"
  /** The introductory price. */
  | "intro"
  /** The setup fee. */
  | "setup-fee"
  /** The number of payments, a commitment or an end date. */
  | "term"
  /** The tax rate, or whether prices hold it. */
  | "tax"
  /** The quantities that can be bought. */
  | "quantity"
  /** A feature. */
  | "feature"
  /** The name. */
  | "name"
  /** The last day on sale. */
  | "availability"
  /** Whether there is a way to check out. */
  | "checkout";

/** One payment. */
export interface Charge {
  /** The day it falls due. */
  date: Day;
  /** `null` where it is unknown. */
  amount: Amount | null;
  /** Present only where it differs from the quote's. */
  currency?: Currency;
}

/** What the proxy's subscriptions route does for a plan. */
export type Checkout =
  /** Creates an order and returns its link; a grant is optional. */
  | "order"
  /** Starts the subscription at once, and only with a grant. */
  | "grant";

/** One product, at each period that it is sold for. */
export interface Column {
  /** The plans' name, without its period word where there are several. */
  title: string;
  /** Shortest period first; never empty. */
  entries: Entry[];
  /** The index of the entry to show: the one nearest to the chosen period and currency. */
  shown: number;
  /** Whether it stands out. */
  highlighted: boolean;
  /** How it stands to the shopper's present plan, where that can be told. */
  relation: Relation | null;
}

/** The plans on sale, arranged for a table. */
export interface Comparison {
  /** The periods to switch between, shortest first. */
  periods: Period[];
  /** The one of them that is shown. */
  period: Period | null;
  /** Every currency on offer, in alphabetical order. */
  currencies: Currency[];
  /** Every country with a price of its own, in alphabetical order. */
  countries: Country[];
  /** In the catalog's order. */
  columns: Column[];
  /** The cheapest plan of known cost in each currency; currencies are never ranked against each other. */
  lowest: Lowest[];
}

/** A country's ISO 3166-1 code, such as "DE". */
export type Country = string;

/** A currency's code, such as "EUR" or "USDT". */
export type Currency = string;

/** A day in UTC, such as "2027-01-31". */
export type Day = string;

/** Something in the input that was guessed, skipped or not understood. */
export interface Diagnostic {
  /** How much it matters. */
  severity: Severity;
  /** Stable and documented. */
  code: string;
  /** The place in the input, such as `plans[3].interval`; empty for the whole of it. */
  path: string;
  /** The plan that it concerns. */
  planId: string | null;
  /** For people. */
  message: string;
  /** The input's name, where there were several. */
  input?: string;
}

/** The differences between two catalogs. */
export interface Diff {
  /** In the new catalog's order, then the plans withdrawn. Empty where a buyer would notice nothing. */
  changes: Change[];
}

/** Which way a price went. */
export type Direction =
  /** Dearer. */
  | "up"
  /** Cheaper. */
  | "down";

/** One plan, priced for the shopper. */
export interface Entry {
  /** The plan's id. */
  planId: string;
  /** The plan's source. */
  source: string;
  /** The plan's name. */
  name: string;
  /** The offer for the shopper's currency and country; `null` in a "contact us" column. */
  offer: Offer | null;
  /** The regular period in its largest whole unit; `null` for a purchase for good. */
  period: Period | null;
  /** The quantity priced: the nearest to the one wanted that the plan allows. */
  quantity: number;
  /** One regular charge, which is the headline; `null` where it is unknown. */
  amount: Amount | null;
  /** The regular charge as a rounded monthly equivalent; `null` for a monthly plan and one paid once. */
  perMonth: Amount | null;
  /** What it saves against the same product's shortest period. */
  saving: Saving | null;
  /** Whether it is the shopper's present plan. */
  current: boolean;
}

/** One line of what a buyer gets. */
export interface Feature {
  /** Lines up a row across plans. */
  key: string;
  /** Plain text. */
  label: string;
  /** Whether, or how much. */
  value: FeatureValue;
  /** The heading that it stands under in a matrix. */
  section: string | null;
}

/** `true`, `false` or text such as "50 GB". */
export type FeatureValue =
  /** Included or not. */
  | boolean
  /** How much. */
  | string;

/** The cheapest plan in a currency. */
export interface Lowest {
  /** The currency. */
  currency: Currency;
  /** The plan's id. */
  planId: string;
  /** The plan's source. */
  source: string;
  /** The plan's name. */
  name: string;
  /** Its whole cost, fees and trials included, per month of the horizon that it covers; rounded. */
  perMonth: Amount;
}

/** A plan's terms in one currency or set of countries. */
export interface Offer {
  /** `null` where nothing says. */
  currency: Currency | null;
  /** Where it applies; empty means everywhere else. */
  countries: Country[];
  /** Whether the amounts hold tax. */
  tax: Tax;
  /** Charged once, at the start; `null` where none is stated. */
  setupFee: Price | null;
  /** In billing order. */
  phases: Phase[];
  /** The last day of every subscription, whenever it began. */
  endsOn?: Day;
  /** The tax as a percentage, where one is stated. */
  taxRate?: Amount;
}

/** What becomes of a part-filled package. */
export type PackageRounding =
  /** It is paid in full. */
  | "up"
  /** It is not charged. */
  | "down";

/** The time between two charges. As text it is `month`, `year` or `3-month`. */
export interface Period {
  /** How many units. */
  count: number;
  /** Of what. */
  unit: Unit;
}

/** A stretch of a subscription with one price and one period. */
export interface Phase {
  /** Its part in the subscription. */
  kind: PhaseKind;
  /** The time that one charge pays for; `null` for a purchase for good. */
  period: Period | null;
  /** The number of charges; `null` renews with no stated end. */
  cycles: number | null;
  /** What each charge costs. */
  price: Price;
  /** Present only where it differs from the offer's. */
  currency?: Currency;
  /** The charges that the buyer commits to. */
  minimumCycles?: number;
}

/** A phase's part in a subscription. */
export type PhaseKind =
  /** A time to try the plan, free or paid. */
  | "trial"
  /** A price that holds for the first charges only. */
  | "intro"
  /** The lasting price. */
  | "regular";

/** One thing that a buyer can subscribe to. */
export interface Plan {
  /** What the vendor's checkout takes; unique within a source. */
  id: string;
  /** The source's name in the proxy's config; elsewhere the vendor's name. */
  source: string;
  /** Where it is billed. */
  vendor: Vendor;
  /** Shared, within a source, by plans that are one product billed at different periods. */
  group: string;
  /** Plain text. */
  name: string;
  /** Plain text. */
  description: string | null;
  /** Whether the vendor offers it. */
  status: Status;
  /** The first day on sale. */
  availableFrom: Day | null;
  /** The last day on sale. */
  availableUntil: Day | null;
  /** Always http(s). */
  checkoutUrl: string | null;
  /** What the buyer gets. */
  features: Feature[];
  /** One per currency or set of countries; the first is the default. A "contact us" column has none. */
  offers: Offer[];
  /** What the merchant set for a table. */
  presentation?: Presentation;
  /** The quantities that can be bought, where the vendor sells by quantity. */
  quantity?: QuantityRange;
  /** What one unit is called, such as "seat". */
  unitLabel?: string;
}

/** How a merchant shows a plan in a table. */
export interface Presentation {
  /** A short label such as "Most popular". */
  badge?: string;
  /** In place of the button's usual text. */
  buttonText?: string;
  /** Set where checkout goes through the proxy's subscriptions route. */
  checkout?: Checkout;
  /** The checkout link with `{quantity}`, `{currency}` or `{country}` still to be filled in. */
  checkoutTemplate?: string;
  /** Whether its column stands out. */
  highlighted?: boolean;
}

/** What one charge costs. A reader takes a `model` that it does not know for `unknown`. */
export type Price =
  /** The same for any quantity. */
  | {
      model: "flat";
      /** The whole charge. */
      amount: Amount;
    }
  /** Multiplied by the quantity. */
  | {
      model: "perUnit";
      /** The price of one unit. */
      amount: Amount;
    }
  /** Each tier prices its own units. */
  | {
      model: "graduated";
      /** In rising order. */
      tiers: Tier[];
    }
  /** The tier reached prices all units. With flat amounts alone, this is a stairstep. */
  | {
      model: "volume";
      /** In rising order. */
      tiers: Tier[];
    }
  /** As `graduated`, where some tiers sell whole packages. */
  | {
      model: "graduatedPackage";
      /** In rising order. */
      tiers: Tier[];
    }
  /** As `volume`, where some tiers sell whole packages. */
  | {
      model: "volumePackage";
      /** In rising order. */
      tiers: Tier[];
    }
  /** Units are sold in whole packages. */
  | {
      model: "package";
      /** The price of one package. */
      amount: Amount;
      /** The units in a package. */
      size: number;
      /** What becomes of a part-filled package. */
      round: PackageRounding;
    }
  /** The first units cost nothing. */
  | {
      model: "includedUnits";
      /** How many are included. */
      units: number;
      /** The price of the units beyond them, counted from 1. */
      price: Price;
    }
  /** Billed by use, so that no charge is known beforehand. */
  | {
      model: "metered";
      /** The rate for the units used. */
      price: Price;
    }
  /** The buyer chooses the amount. */
  | {
      model: "payWhatYouWant";
      /** The least that is taken. */
      minimum: Amount | null;
      /** The most that is taken. */
      maximum: Amount | null;
      /** What the merchant proposes. */
      suggested: Amount | null;
    }
  /** Changes over time by rules that the vendor does not state. */
  | {
      model: "variable";
      /** The price before any change. */
      startingAmount: Amount;
    }
  /** Missing or not understood; never to be shown as zero. */
  | {
      model: "unknown";
    };

/** The least and most units that can be bought. */
export interface QuantityRange {
  /** At least 1. */
  min: number;
  /** `null` where there is no stated bound. */
  max: number | null;
}

/** Every charge within a horizon. */
export interface Quote {
  /** `null` where nothing says. */
  currency: Currency | null;
  /** The sum of the charges that are known and in this currency. */
  total: Amount;
  /** False where the total leaves something out. */
  exact: boolean;
  /** In order of date. A free trial is not a charge. */
  charges: Charge[];
  /** The last day covered, where the plan runs out before the horizon. */
  endsOn?: Day;
  /** Present where the vendor says whether the amounts hold tax. A quote never adds it. */
  tax?: Tax;
  /** The tax as a percentage, where one is stated. */
  taxRate?: Amount;
}

/** How a column stands to the shopper's present plan. */
export type Relation =
  /** It holds the present plan, perhaps at another period than the one shown. */
  | "current"
  /** It costs more for the same time. */
  | "upgrade"
  /** It costs less for the same time. */
  | "downgrade";

/** What a longer period saves. */
export interface Saving {
  /** Rounded down; at least 1. */
  percent: number;
  /** Over one of the longer periods, rounded down. */
  amount: Amount;
  /** The period that it is measured against. */
  against: Period;
}

/** How much a diagnostic matters. */
export type Severity =
  /** Worth knowing. */
  | "info"
  /** Something is assumed or unknown. */
  | "warning"
  /** A plan was left out. */
  | "error";

/** Whether a vendor offers a plan. */
export type Status =
  /** On sale within its dates. */
  | "active"
  /** Archived, deleted or a draft. */
  | "inactive"
  /** A value that is not recognised; such a plan is not shown. */
  | "unknown";

/** Whether amounts hold tax. */
export type Tax =
  /** Tax is in the price. */
  | "inclusive"
  /** Tax comes on top. */
  | "exclusive"
  /** The vendor does not say. */
  | "unknown";

/** A band of quantities. With neither amount, its price is unknown. */
export interface Tier {
  /** The last unit in the band; `null` where it has no end. */
  upTo: number | null;
  /** Charged for each unit, or each package. */
  unitAmount: Amount | null;
  /** Charged once where the band is used. */
  flatAmount: Amount | null;
  /** In the package models, the units that `unitAmount` buys; a part-filled package is paid in full. */
  packageSize?: number;
}

/** What a period is counted in. */
export type Unit =
  /** 60 minutes. */
  | "hour"
  /** 24 hours. */
  | "day"
  /** 7 days. */
  | "week"
  /** A calendar month. */
  | "month"
  /** 12 months. */
  | "year"
  /** Not stated, or not understood. */
  | "unknown";

/** Where a plan is billed. */
export type Vendor =
  /** AscendOTT */
  | "ascendott"
  /** Pabbly */
  | "pabbly"
  /** GatePay */
  | "gatepay"
  /** OpenPay */
  | "openpay"
  /** Stripe */
  | "stripe"
  /** Paddle */
  | "paddle"
  /** Chargebee */
  | "chargebee"
  /** Recurly */
  | "recurly"
  /** PayPal */
  | "paypal"
  /** Razorpay */
  | "razorpay"
  /** Lemon Squeezy */
  | "lemonsqueezy"
  /** Paystack */
  | "paystack"
  /** A plan written by hand, or from a vendor that this release does not know. */
  | "custom";
