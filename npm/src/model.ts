// Generated from the Rust model by `cargo xtask types`. Do not edit.
// Later releases add members to these unions, so give each `switch` a `default` branch.

/** Something that a buyer may add to a plan. Each plan lists those that it can have. */
export interface AddOn {
  /** The same on every plan that can have it. */
  id: string;
  /** Plain text. */
  name: string;
  /** The one with the plan's currency and period applies; failing that, a one-time or a metered one. */
  prices: AddOnPrice[];
  /** The add-ons that must all be bought with it. */
  dependsOn?: string[];
  /** Plain text. */
  description?: string;
  /** The add-ons that cannot be bought with it. One side saying so is enough. */
  excludes?: string[];
  /** What it grants or raises, under the keys of the plans' features. */
  features?: Feature[];
  /** The quantities that can be bought. */
  quantity?: QuantityRange;
  /** What one unit is called. Where it is the plan's own unit, the add-on follows the plan's quantity. */
  unitLabel?: string;
}

/** An add-on across the columns. */
export interface AddOnChoice {
  /** As the first plan that can have it lists it. */
  addOn: AddOn;
  /** Whether it is chosen. */
  chosen: boolean;
  /** The quantities to ask for; `null` where it is yes or no, or follows the plan's quantity. */
  range: QuantityRange | null;
  /** Why it cannot be chosen as things stand. */
  conflict: Conflict | null;
  /** For each column, what it costs or would cost; `null` where that plan cannot have it. */
  columns: (AddOnTerms | null)[];
}

/** The query parameters in which a checkout link takes add-ons.  Names that hold `{index}` are repeated for each add-on. Others take one list, with commas. */
export interface AddOnParameters {
  /** Takes the id of the add-on's price, or else the add-on's own. */
  id: string;
  /** Takes its quantity. */
  quantity: string;
  /** The first add-on's `{index}`. */
  firstIndex: number;
}

/** What an add-on costs in one currency and period. */
export interface AddOnPrice {
  /** `null` where nothing says, which is taken for the plan's. */
  currency: Currency | null;
  /** The time that one charge pays for; `null` where it is paid once. */
  period: Period | null;
  /** What each charge costs. A `metered` price's meter has the add-on's id. */
  price: Price;
  /** Where it applies; empty means everywhere else. */
  countries?: Country[];
  /** The number of charges, where it stops before the plan does. */
  cycles?: number;
  /** What the vendor's checkout takes, where that is not the add-on's id. */
  id?: string;
}

/** What an add-on costs with one plan. */
export interface AddOnTerms {
  /** The add-on's id. */
  id: string;
  /** The units bought. */
  quantity: number;
  /** The time that one payment buys; `null` where it is paid once. */
  period: Period | null;
  /** How many payments, where it stops before the plan does. */
  cycles: number | null;
  /** Before any promotion, with any usage that it bills. */
  price: Price;
  /** The first payment of its fee, which is nothing where it is all usage. */
  cost: ItemCost;
}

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
  /** The vendors' coupons, which are private: a table publishes only the one that it names. */
  coupons?: Coupon[];
  /** Set where prices may be out of date: the day on which they were last confirmed. */
  staleSince?: Day;
  /** By language, a merchant's wording for any text of the table, or for an interface message by its key. */
  translations?: Record<string, Record<string, string>>;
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
  /** Which way the price went, where the old and the new buy the same and no quantity goes the other way. */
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
  | "checkout"
  /** A meter's allowance, rate or cap, or whether it is billed. */
  | "usage"
  /** The usage that the price covers. */
  | "covers"
  /** An add-on, or its price, rules or features. */
  | "add-on"
  /** The promotion. */
  | "promotion"
  /** The rounding of each charge. */
  | "rounding"
  /** The day of the month on which payments fall. */
  | "billing-day"
  /** Whether tables show the plan, as where a newer price supersedes it. */
  | "listing";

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
  | "grant"
  /** Creates the vendor's checkout for a whole selection and returns its link; a grant is optional. */
  | "session";

/** One product, at each period and volume that it is sold for. */
export interface Column {
  /** The plans' name, without its period word where there are several. */
  title: string;
  /** Shortest period first, but purchase options in the catalog's order; never empty. */
  entries: Entry[];
  /** The index of the entry to show: the one nearest to the chosen period, currency and usage. */
  shown: number;
  /** Whether it stands out. */
  highlighted: boolean;
  /** How it stands to the shopper's present plan, where that can be told. */
  relation: Relation | null;
}

/** Payments that are owed even after cancelling. */
export interface Commitment {
  /** How many, across all stages. */
  payments: number;
  /** Their sum, without usage or a setup fee; `null` where it is unknown. */
  total: Amount | null;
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
  /** In the catalog's order, or by each plan's `order` where it has one. */
  columns: Column[];
  /** The cheapest plan of known cost in each currency, unless tax that is not stated could change that. */
  lowest: Lowest[];
  /** The add-ons that any plan shown can have. */
  addOns?: AddOnChoice[];
  /** The index of the column that costs least for the usage given, where that can be told. */
  cheapest?: number;
  /** The meters that change a price here. */
  meters?: MeterChoice[];
  /** The quantity to ask for, where any plan is sold by it. */
  quantity?: QuantityChoice;
  /** The one of them that is shown. */
  tab?: string;
  /** The audiences to switch between. */
  tabs?: string[];
}

/** Why an add-on cannot join those that are chosen. */
export type Conflict =
  /** It needs the add-on with this id. */
  | {
      needs: string;
    }
  /** It cannot be bought with the add-on with this id. */
  | {
      excludes: string;
    };

/** A country's ISO 3166-1 code, such as "DE". */
export type Country = string;

/** A vendor's discount. Only the one that a table names is ever published, as its plans' `promotion`. */
export interface Coupon {
  /** The vendor's id for it. */
  id: string;
  /** The source whose plans it can apply to. */
  source: string;
  /** What it takes off each payment. */
  discount: Discount;
  /** Which payments it lowers. */
  duration: CouponDuration;
  /** The ids of the plans, products, add-ons and prices that it lowers; absent for all. */
  appliesTo?: string[];
  /** The first day on which it can be redeemed. */
  availableFrom?: Day;
  /** The last whole day on which it can be redeemed. */
  availableUntil?: Day;
  /** What a shopper types at checkout, where there is such a code. */
  code?: string;
  /** Set where it is used up, expired or switched off. */
  ended?: boolean;
  /** Set where it leaves a setup fee as it is. */
  excludesSetupFee?: boolean;
  /** The query parameter in which the plan's checkout link takes the code. */
  linkParameter?: string;
  /** Set where it lowers the plan's own fee and setup fee, and neither add-ons nor usage. */
  planOnly?: boolean;
}

/** Which payments a coupon lowers. */
export type CouponDuration =
  /** The first ones; a free trial uses up none. */
  | {
      kind: "payments";
      /** At least 1. */
      count: number;
    }
  /** Those that fall within a time from signing up, which runs during a trial too. */
  | {
      kind: "time";
      /** How long. */
      period: Period;
    }
  /** Those that fall within a time from the first payment that it lowers. */
  | {
      kind: "timeFromFirstPayment";
      /** How long. */
      period: Period;
    }
  /** All of them. */
  | {
      kind: "forever";
    };

/** A currency's code, such as "EUR" or "USDT". */
export type Currency = string;

/** A day in UTC, such as "2027-01-31". */
export type Day = string;

/** The deliveries that one payment buys, where it buys several. */
export interface Deliveries {
  /** How many. */
  count: number;
  /** The time between two; `null` where it is unknown. */
  period: Period | null;
  /** The headline for one of them; `null` where it is unknown. */
  amount: Amount | null;
  /** False where `amount` was rounded, so that it does not multiply up to what is billed. */
  exact: boolean;
}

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

/** What a coupon takes off. */
export type Discount =
  /** A share of the price. */
  | {
      kind: "percent";
      /** Up to 100. */
      percent: Amount;
    }
  /** An amount off each payment. It does not apply in other currencies. */
  | {
      kind: "fixed";
      /** One for each currency. */
      amounts: Money[];
    }
  /** An amount off for each unit of the plan. */
  | {
      kind: "perUnit";
      /** One for each currency. */
      amounts: Money[];
    };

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
  /** The regular period in its largest whole unit; `null` for a one-time purchase. */
  period: Period | null;
  /** The quantity priced: the nearest to the one wanted that the plan allows, where that applies to it. */
  quantity: number;
  /** One regular charge, with chosen add-ons and usage, before any added tax; `null` where any of it is unknown. */
  amount: Amount | null;
  /** The regular charge as a rounded monthly equivalent; `null` for a monthly plan and one paid once. */
  perMonth: Amount | null;
  /** What it saves against the same product's shortest period. */
  saving: Saving | null;
  /** Whether it is the shopper's present plan. */
  current: boolean;
  /** What the buyer must know, with the headline; `null` in a "contact us" column. */
  terms: Terms | null;
  /** Set where it would take the place of the shopper's subscription, so that its button must open no checkout. */
  changesPlan?: boolean;
  /** The meters whose usage is more than this plan covers or has a price for. */
  exceeded?: string[];
  /** The ids of the chosen add-ons that this plan cannot have. */
  missingAddOns?: string[];
}

/** The running total: one period of the headline, with add-ons and usage. */
export interface Estimate {
  /** The parts that are known, for one `period`. */
  amount: Amount;
  /** The same without the promotion. */
  former: Amount | null;
  /** The headline's period. */
  period: Period | null;
  /** One-time add-ons, on top of a plan that has a period. */
  once: Amount | null;
  /** False where it leaves something out. */
  exact: boolean;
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
  /** What it means, as plain text. */
  description?: string;
  /** Set where the value was not understood, so that `value` says nothing. */
  unknown?: boolean;
}

/** `true`, `false` or text such as "50 GB". */
export type FeatureValue =
  /** Included or not. */
  | boolean
  /** How much. */
  | string;

/** What one line of a bill comes to. */
export interface ItemCost {
  /** What is paid: `list`, less `discount`, plus `tax`. `null` where it is unknown. */
  amount: Amount | null;
  /** By the price alone. */
  list: Amount | null;
  /** What a promotion takes off. */
  discount?: Amount;
  /** What would be paid without the promotion, or else outside the sale. */
  former?: Amount;
  /** The tax that is added, where its rate is known. */
  tax?: Amount;
}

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
  /** Its whole cost, with fees, trials and any commitment, per month of the horizon that it covers; rounded. */
  perMonth: Amount;
}

/** A named quantity that a buyer uses up, such as storage or page views. */
export interface Meter {
  /** Plans that share it are set by one control. */
  id: string;
  /** The usage that a table starts with. */
  default?: number;
  /** What shoppers call it, such as "Storage". */
  label?: string;
  /** The stops of its slider, rising. */
  steps?: number[];
  /** What it is counted in, such as "GB". */
  unit?: string;
}

/** A meter that the shopper can set. */
export interface MeterChoice {
  /** The key in `usage`. */
  id: string;
  /** What shoppers call it, where anyone says. */
  label: string | null;
  /** What it is counted in, where anyone says. */
  unit: string | null;
  /** The stops of its slider, rising: the merchant's, the volumes that plans cover, or round numbers. */
  steps: number[];
  /** The usage that the prices are for; `null` where none is set. */
  value: number | null;
  /** Whether it picks among plans by what they cover, so that only its steps tell prices apart. */
  stepped: boolean;
}

/** An amount in a currency. */
export interface Money {
  /** In major units. */
  amount: Amount;
  /** `null` where nothing says, which is taken for the plan's. */
  currency: Currency | null;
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
  /** The decimal places to which the vendor rounds each line of a charge, where its rates have more. */
  chargeDecimals?: number;
  /** The deliveries that one charge pays for, where it pays for several. */
  deliveries?: number;
  /** The last day of every subscription, whenever it began. */
  endsOn?: Day;
  /** Set where the subscription ends with its trial, unless the buyer chooses to go on. */
  endsWithTrial?: boolean;
  /** After a start later in the month than this day, monthly charges fall on it. */
  latestBillingDay?: number;
  /** Set where the vendor or the merchant says that a one-time purchase lasts for good. */
  lifetime?: boolean;
  /** What the goods of one charge cost for each unit, where they are also sold with no subscription. */
  oneTimePrice?: Amount;
  /** Set where renewals fall on a fixed day. The first paid phase is the time until then, whose length and price are unknown. */
  prorated?: boolean;
  /** Present where the lasting price is a reduced one. */
  sale?: Sale;
  /** Set where the setup fee falls due when the trial ends. */
  setupFeeAfterTrial?: boolean;
  /** The tax as a percentage, where one is stated. */
  taxRate?: Amount;
}

/** Where a plan's column goes among those that have an order too. */
export type Order =
  /** Cheapest first, since the vendor has no order of its own. */
  | "price"
  /** The vendor's own position, least first; equal ones go by price. */
  | number;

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
  /** The time that one charge pays for; `null` for a one-time purchase. */
  period: Period | null;
  /** The number of charges; `null` renews with no stated end. */
  cycles: number | null;
  /** What each charge costs. */
  price: Price;
  /** Set on a trial that applies only where the checkout asks for it. Tables do not promise it. */
  conditional?: boolean;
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

/** One thing that a buyer can subscribe to.  ``` use plancompare_core::{Offer, Period, Phase, Plan, Price, QuoteOptions, quote};  let monthly = Phase::regular(Period::MONTH, None, Price::PerUnit { amount: "12".parse()? }); let mut plan = Plan::new("team", "Team Monthly", vec![Offer::new(Some("EUR".parse()?), vec![monthly])]); plan.unit_label = Some("seat".into()); assert_eq!(plan.group, "team");  let mut options = QuoteOptions::new("2027-01-01".parse()?, 6); options.quantity = Some(3); assert_eq!(quote(&plan, &options)?.total.to_string(), "216"); # Ok::<(), plancompare_core::Error>(()) ``` */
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
  /** An http(s) address. A merchant's own link may also be relative, or `mailto:`. */
  checkoutUrl: string | null;
  /** What the buyer gets. */
  features: Feature[];
  /** One per currency or set of countries; the first is the default. A "contact us" column has none. */
  offers: Offer[];
  /** What the buyer may add. */
  addOns?: AddOn[];
  /** The most usage that its price covers, by meter. Plans of a group that differ in this share a card. */
  covers?: Record<string, number>;
  /** The most that the vendor's checkout takes, where that is only its default and no sign of selling by quantity. */
  maxQuantity?: number;
  /** The names of the meters that its usage and `covers` refer to. */
  meters?: Meter[];
  /** Present where it is one of a product's variants or frequencies. */
  option?: PurchaseOption;
  /** Where its column goes; absent, it keeps its place in the catalog. */
  order?: Order;
  /** What the merchant set for a table. */
  presentation?: Presentation;
  /** The vendor's id for its product, which survives a rename. */
  productId?: string;
  /** The table's coupon, where it applies to this plan. */
  promotion?: Coupon;
  /** The quantities that can be bought, where the vendor sells by quantity. */
  quantity?: QuantityRange;
  /** What one unit is called, such as "seat". */
  unitLabel?: string;
  /** Why tables leave it out, though the vendor would sell it. It can still be quoted. */
  unlisted?: Unlisted;
  /** Set where it is another kind of purchase, such as a rental, and so is never the lowest cost. */
  unranked?: boolean;
}

/** How a merchant shows a plan in a table. */
export interface Presentation {
  /** How the vendor's link takes add-ons, where it does. */
  addOnParameters?: AddOnParameters;
  /** A short label such as "Most popular". */
  badge?: string;
  /** In place of the button's usual text. */
  buttonText?: string;
  /** Where a subscriber changes to this plan. It may hold the placeholders of `selectionTemplate`. */
  changeUrl?: string;
  /** Set where checkout goes through the proxy's subscriptions route. */
  checkout?: Checkout;
  /** The checkout link with `{quantity}`, `{currency}` or `{country}` still to be filled in. */
  checkoutTemplate?: string;
  /** Whether its column stands out. */
  highlighted?: boolean;
  /** The card's short list, in place of what the plan adds to the one before. */
  highlights?: string[];
  /** The group whose features it has too, for "Everything in Starter, plus". */
  includes?: string;
  /** Set where a subscriber may buy it beside the plan that they have. */
  multipleSubscriptions?: boolean;
  /** The same with `{add_ons}` or `{coupon}` too. It is apart because older readers cannot fill those in. */
  selectionTemplate?: string;
  /** Set where the vendor's link sells one unit, and its page does not ask how many. */
  singleUnitLink?: boolean;
  /** The audience that it is shown to; a plan with none is on every tab. */
  tab?: string;
  /** Percentages by country. There, a price that excludes tax is shown with it. */
  taxRates?: Record<string, Amount>;
  /** Where the terms of the subscription are. */
  termsUrl?: string;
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
    }
  /** A fee with usage billed on top. */
  | {
      model: "withUsage";
      /** The fee, which is never the whole charge. */
      base: Price;
      /** One for each meter. */
      usage: UsageCharge[];
    }
  /** Goods to which a checkout may add shipping, so that no charge is known beforehand. */
  | {
      model: "plusShipping";
      /** The price of the goods. */
      base: Price;
    };

/** A promotion that lowers the bill. The stages tell by how much, and what follows. */
export interface PromotionTerms {
  /** What the shopper types at checkout, where there is such a code. */
  code: string | null;
  /** How many of the plan's payments it reaches; `null` for all. */
  payments: number | null;
  /** The last day on which it can be redeemed. */
  availableUntil: Day | null;
}

/** Marks a plan as one way to buy a product. Such plans whose groups are the same up to a `/` share a card, on which the shopper picks among them. */
export interface PurchaseOption {
  /** The merchant's name for it. It can promise more than the terms do, so it is shown only where they cannot tell two options apart. */
  label?: string;
  /** Which of the product's variants it is for, such as "500 g". */
  variant?: string;
}

/** The quantity of the plans that are sold by it. */
export interface QuantityChoice {
  /** The units wanted. */
  value: number;
  /** From the least that any plan takes to the most. */
  range: QuantityRange;
  /** What a unit is called, where all that name theirs agree. */
  unit: string | null;
  /** The stops of a slider, where every such plan has one price for each band of quantities. */
  steps: number[];
}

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
  /** The sum of what is known and in this currency. Of a charge with unknown shipping, the goods count. */
  total: Amount;
  /** False where the total leaves something out. */
  exact: boolean;
  /** In order of date. A free trial is not a charge. */
  charges: Charge[];
  /** What is owed in all, even past the horizon, where the buyer commits to several payments. */
  commitment?: Commitment;
  /** Present where the price holds in these countries only. */
  countries?: Country[];
  /** The last day covered, where the plan runs out before the horizon. */
  endsOn?: Day;
  /** Present where the vendor says whether the amounts hold tax. The total and the charges never have it added. */
  tax?: Tax;
  /** The tax as a percentage, where one is stated. */
  taxRate?: Amount;
  /** Present where tax comes on top at a known rate. */
  totalWithTax?: Amount;
}

/** How a column stands to the shopper's present plan. */
export type Relation =
  /** It holds the present plan, perhaps at another period than the one shown. */
  | "current"
  /** It costs more for the same time. */
  | "upgrade"
  /** It costs less for the same time. */
  | "downgrade";

/** What happens at the end of a period. */
export type Renewal =
  /** It renews until it is cancelled. */
  | "untilCancelled"
  /** It ends after its payments, or on its date. */
  | "ends"
  /** One payment buys one period. */
  | "pass"
  /** It is paid once, and nothing says how long it lasts. */
  | "oneTime"
  /** It is paid once, and lasts for good. */
  | "lifetime"
  /** It ends with the trial, unless the buyer chooses to go on. */
  | "endsWithTrial";

/** Says that an offer's lasting price is a reduced one. Whoever signs up within its dates keeps that price. */
export interface Sale {
  /** The fee outside the sale. */
  former: Price;
  /** Its first day. */
  availableFrom?: Day;
  /** Its last day. */
  availableUntil?: Day;
}

/** What a longer period saves. */
export interface Saving {
  /** Rounded down; at least 1. */
  percent: number;
  /** Over one of the longer periods, rounded down. */
  amount: Amount;
  /** The period that it is measured against. */
  against: Period;
}

/** A fee for setting up. */
export interface SetupFee {
  /** Before any promotion. */
  price: Price;
  /** What it comes to. */
  cost: ItemCost;
  /** Whether it falls due when the trial ends, and not at the start. */
  afterTrial: boolean;
}

/** How much a diagnostic matters. */
export type Severity =
  /** Worth knowing. */
  | "info"
  /** Something is assumed or unknown. */
  | "warning"
  /** A plan was left out. */
  | "error";

/** A run of equal payments of the plan's own fee. */
export interface Stage {
  /** Its part in the subscription. */
  kind: PhaseKind;
  /** The time that one payment buys; `null` for a one-time purchase. */
  period: Period | null;
  /** How many payments; `null` where it has no end. */
  cycles: number | null;
  /** Its own currency, or else the offer's. */
  currency: Currency | null;
  /** The fee before any promotion, without the usage on top. `metered` where the plan is all usage. */
  price: Price;
  /** One payment. */
  cost: ItemCost;
}

/** Whether a vendor offers a plan. */
export type Status =
  /** On sale within its dates. */
  | "active"
  /** Archived, deleted or a draft. */
  | "inactive"
  /** A value that is not recognised; such a plan is not shown. */
  | "unknown";

/** What subscribing saves on buying the same goods with no subscription. */
export interface SubscriptionSaving {
  /** What the goods of one payment cost when they are bought singly. */
  oneTimeAmount: Amount;
  /** The least that any payment saves, rounded down; at least 1. */
  percent: number;
}

/** Whether amounts hold tax. */
export type Tax =
  /** Tax is in the price. */
  | "inclusive"
  /** Tax comes on top. */
  | "exclusive"
  /** The vendor does not say. */
  | "unknown";

/** What is said of tax. */
export interface TaxTerms {
  /** Whether the amounts in these terms hold tax. */
  treatment: Tax;
  /** The percentage, where it is known. */
  rate: Amount | null;
  /** Set where the vendor's prices exclude tax, and it has been added here. */
  added: boolean;
}

/** All that a buyer must know of a [`Selection`](super::Selection).  Where [`TaxTerms::added`] is set, prices and amounts hold that tax. */
export interface Terms {
  /** The offer's currency; `null` where nothing says. */
  currency: Currency | null;
  /** Where the price holds; empty for everywhere else. */
  countries: Country[];
  /** The units bought. */
  quantity: number;
  /** Whether nothing can be charged, whatever is used. */
  free: boolean;
  /** What comes before the lasting price: trials, introductory prices and a promotion that ends. */
  opening: Stage[];
  /** The lasting price. */
  regular: Stage;
  /** The headline as a rounded monthly equivalent; `null` for a monthly plan and one paid once. */
  perMonth: Amount | null;
  /** The headline for one unit, where the plan names its unit and all cost the same. */
  unitPrice: UnitPrice | null;
  /** How many payments the plan has in all, across its stages; `null` where it has no end. */
  payments: number | null;
  /** The payments that the buyer cannot get out of, where there are several. */
  commitment: Commitment | null;
  /** Charged once. */
  setupFee: SetupFee | null;
  /** What is billed by use, for the plan and its chosen add-ons. With any, the fee is never the whole. */
  usage: UsageTerms[];
  /** The chosen add-ons. */
  addOns: AddOnTerms[];
  /** The promotion, where it lowers anything. */
  promotion: PromotionTerms | null;
  /** The headline with its add-ons and usage; `null` where there are neither. */
  estimate: Estimate | null;
  /** What is said of tax. */
  tax: TaxTerms;
  /** What happens at the end of a period. */
  renewal: Renewal;
  /** The day on which every subscription ends, whenever it began. */
  endsOn: Day | null;
  /** The decimal places to which each line is rounded. */
  chargeDecimals?: number;
  /** Present where one payment buys several deliveries. */
  deliveries?: Deliveries;
  /** The day of the month to which a later start's payments move. */
  latestBillingDay?: number;
  /** Set where renewals fall on a fixed day. The first stage after any trial is the unknown charge until then. */
  prorated?: boolean;
  /** The last day of the sale that lowers the lasting price, where it has one. */
  saleUntil?: Day;
  /** Set where a checkout may add shipping to each payment. */
  shipping?: boolean;
  /** Present where the same goods cost more with no subscription. */
  subscriptionSaving?: SubscriptionSaving;
}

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

/** What one unit costs, as in "$12 per user per month". */
export interface UnitPrice {
  /** For one unit and one `period`. */
  amount: Amount;
  /** The same without the promotion. */
  former: Amount | null;
  /** A month for a plan that renews in months or years; else the plan's own. */
  period: Period | null;
  /** False where `amount` was rounded, so that it does not multiply up to what is billed. */
  exact: boolean;
}

/** Why tables leave out a plan that the vendor would sell. */
export type Unlisted =
  /** A newer price has taken its place. */
  | "superseded"
  /** A price for some buyers only, such as a reseller's. */
  | "variant"
  /** It is billed on top of another plan, which carries it. */
  | "usage"
  /** It is another plan's add-on. */
  | "addOn";

/** What one meter's usage costs, billed after each period in which it was used. */
export interface UsageCharge {
  /** The meter's id. */
  meter: string;
  /** For the units used in one period. An allowance is `includedUnits`, or a first tier that costs nothing. */
  price: Price;
  /** The most that one period's usage can cost. */
  cap?: Amount;
  /** Present only where usage is counted over another period than the fee's. */
  period?: Period;
  /** What the vendor's checkout takes for it, where it is a price of its own. */
  priceId?: string;
}

/** What one meter costs. */
export interface UsageTerms {
  /** The meter's id; the plan's `meters` name it. */
  meter: string;
  /** The id of the add-on that bills it, where the plan itself does not. */
  addOn: string | null;
  /** The time over which use is counted. */
  period: Period | null;
  /** The units in each period that cost nothing. */
  allowance: number;
  /** The price of the units beyond the allowance, counted from 1. */
  rate: Price;
  /** The most units that have a price, where there is such a bound. */
  limit: number | null;
  /** The most that one period can cost. */
  cap: Amount | null;
  /** The units that the buyer expects to use; `null` where none are given. */
  used: number | null;
  /** The first period at that use. */
  cost: ItemCost;
  /** Set where the rate holds in an opening stage only. */
  opening?: boolean;
}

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
  | "custom"
  /** A plan from a file in the open Pricing2Yaml format. */
  | "pricing2yaml"
  /** Shopify */
  | "shopify"
  /** WooCommerce */
  | "woocommerce"
  /** Polar */
  | "polar";
