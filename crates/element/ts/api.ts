import type { Catalog, Offer } from "../../../npm/src/model.ts";

/**
 * A pricing table. Each setting is an attribute and a property, and follows the shopper's controls.
 *
 * @tagname plan-compare
 * @csspart tabs - The switch between audiences.
 * @csspart controls - The row of controls.
 * @csspart period-switch - The switch between billing periods.
 * @csspart layout-switch - The switch between cards and the matrix.
 * @csspart field - The country, currency, quantity and "only differences" controls.
 * @csspart meter - A meter's field and slider. It has `data-meter`.
 * @csspart plans - The grid of cards, or the matrix.
 * @csspart plan - A card, or a column's head in the matrix. It has `data-plan-id`.
 * @csspart highlighted - The plan that stands out.
 * @csspart current - The shopper's own plan.
 * @csspart name - A plan's name.
 * @csspart description - A plan's description.
 * @csspart badge - A plan's badge.
 * @csspart price - The amount billed, or the price of one seat.
 * @csspart options - A card's choice of variant and frequency.
 * @csspart option - One frequency, with its price.
 * @csspart former-price - The price without the promotion, struck out.
 * @csspart period - How often it is billed.
 * @csspart covers - The volume that the price is for.
 * @csspart exceeded - The same, where the shopper's usage is more.
 * @csspart billed - The amount billed, where the price is that of one seat.
 * @csspart promotion - How long a promotion lasts, and what follows it.
 * @csspart equivalent - The monthly equivalent.
 * @csspart saving - What the period saves.
 * @csspart working - How a total comes about, or the rates for use.
 * @csspart estimate - What usage and add-ons cost on top of the fee.
 * @csspart total - Their total with the fee.
 * @csspart cheapest - The mark of the plan that costs least for the usage.
 * @csspart trial - The trial or introductory price, and what follows it.
 * @csspart term - Any other term, such as a setup fee or tax.
 * @csspart cta - A plan's button.
 * @csspart outcome - How a checkout went.
 * @csspart small-print - Under the button: renewal, and what is chosen at checkout.
 * @csspart at-checkout - The small print on a choice that the button cannot carry.
 * @csspart includes - "Everything in Starter, plus".
 * @csspart features - A card's list of features.
 * @csspart feature - A feature in a card, or its row in the matrix.
 * @csspart feature-description - What a feature means.
 * @csspart title - The heading of the add-ons, or of the matrix below the cards.
 * @csspart add-ons - The add-ons, with their heading and totals.
 * @csspart add-on - An add-on. It has `data-add-on-id`.
 * @csspart running-total - Each plan's total with the add-ons chosen.
 * @csspart header - The matrix's sticky header.
 * @csspart section - A heading row in the matrix.
 * @csspart schedule - "What you will pay".
 * @csspart notice - The notice that prices may be out of date.
 * @csspart loading - The placeholder shown while loading.
 * @csspart empty - The message that nothing is on sale.
 * @csspart error - The message that loading failed.
 * @csspart retry - Its button.
 */
export interface PlanCompareElement extends HTMLElement {
  /** The URL of a proxy's table, a catalog file or a vendor's saved reply. */
  src: string | null;
  /** The billing period shown: `month`, `year`, `3-month` and so on. */
  period: string | null;
  /** The currency shown for plans that are sold in it. Defaults to that of the browser's region. */
  currency: string | null;
  /** The two-letter country whose prices are shown. Defaults to the browser's region. */
  country: string | null;
  /** The number of seats or units, for prices that depend on it. */
  quantity: number | null;
  /** The language and number format. Defaults to the page's `lang`, then to the browser's language. */
  locale: string | null;
  /** The add-ons chosen, each with a quantity or without: `sso disk:3`. */
  addOns: string | null;
  /** The use to estimate, in each of the meter's periods: `storage:120 calls:5000`. */
  usage: string | null;
  /** The audience whose plans are shown. Defaults to the first tab. */
  tab: string | null;
  /** On a shop's cards, show the variants of these plans, given as ids. */
  variant: string | null;
  /** On a shop's cards, show the frequencies of these plans, whatever their variants. */
  frequency: string | null;
  /** Cards side by side, a feature matrix, or a page of cards with the matrix below them. */
  layout: "cards" | "matrix" | "page" | null;
  /** The two or four plans that the matrix shows where it is too narrow for all, as ids: `starter pro`. */
  versus: string | null;
  /** Which features the matrix lists. */
  rows: "all" | "differences" | null;
  /** The plan to make stand out, as `id` or `source:id`. */
  highlight: string | null;
  /** The shopper's own plan, as `id` or `source:id`. The others are marked as upgrades or downgrades. */
  current: string | null;
  /** `auto` follows the device. Unset, the table follows the page's `color-scheme`, or else its colours. */
  theme: "light" | "dark" | "auto" | null;
  /** A catalog or a vendor's reply, as an object, text or bytes. Used in place of `src`. Property only. */
  catalog: Catalog | object | string | Uint8Array | null;
  /** Interface text that replaces the built-in text, by key. Property only. */
  messages: Record<string, string> | null;
  /** Gets a grant from your server when the shopper picks a plan. Return null if they back out, or undefined to go on without one. Property only. */
  getGrant: ((selection: PlanSelectDetail) => Grant | null | undefined | Promise<Grant | null | undefined>) | null;
  /** Loads the plans again, along with whatever failed to load before. */
  reload(): void;

  addEventListener<Name extends keyof PlanCompareEventMap>(
    type: Name,
    listener: (this: PlanCompareElement, event: PlanCompareEventMap[Name]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(
    type: string,
    listener: EventListenerOrEventListenerObject,
    options?: boolean | AddEventListenerOptions,
  ): void;
}

/** A grant signed by your server, alone or with the AscendOTT `device` that it is for. */
export type Grant = string | { grant: string; device?: string };

/** Every event bubbles and is composed. */
export interface PlanCompareEventMap {
  /** The plans are loaded and drawn. */
  "plans-load": CustomEvent<PlansLoadDetail>;
  /** Loading or checkout failed. */
  "plans-error": CustomEvent<PlansErrorDetail>;
  /** The shopper moved a control. */
  "plans-change": CustomEvent<PlansChangeDetail>;
  /** The shopper picked a plan. Cancel it to run your own checkout. */
  "plan-select": CustomEvent<PlanSelectDetail>;
  /** The proxy created a subscription or an order. */
  "plan-subscribe": CustomEvent<PlanSubscribeDetail>;
}

export interface PlansLoadDetail {
  /** As it was checked and drawn: without bad plans or unsafe links. */
  catalog: Catalog;
}

export interface PlansErrorDetail {
  /** Stable, and listed in the manual. */
  code: string;
  /** What went wrong, for the site's developer. */
  message: string;
  /** What to do about it. */
  advice: string;
}

export interface PlansChangeDetail {
  /** The setting that the shopper changed. */
  changed: "period" | "currency" | "country" | "quantity" | "addOns" | "usage" | "tab" | "layout" | "rows" | "versus"
    | "variant" | "frequency";
  period: string | null;
  currency: string | null;
  country: string | null;
  quantity: number;
  /** As the attribute has them, such as `sso disk:3`. */
  addOns: string;
  /** As the attribute has it, such as `storage:120`. */
  usage: string;
  tab: string | null;
  layout: "cards" | "matrix" | "page";
  rows: "all" | "differences";
  /** Present where it is what changed. */
  versus?: string;
  /** Present where it is what changed. */
  variant?: string;
  /** Present where it is what changed. */
  frequency?: string;
}

export interface PlanSelectDetail {
  planId: string;
  source: string;
  /** The offer on screen. Null for a "contact us" column. */
  offer: Offer | null;
  quantity: number;
  currency: string | null;
  /** The shopper's country, where it is known. */
  country: string | null;
  /** The quantity of each add-on that the card counts, by id. */
  addOns: Record<string, number>;
  /** The use that the card's estimate is for, by meter. */
  usage: Record<string, number>;
  /** The promotion that the card's price counts: the vendor's id, and the code that a shopper would type. */
  coupon: { id: string; code: string | null } | null;
  /** Set where the plan would replace the shopper's `current` subscription, so that no checkout opens. */
  changesPlan?: true;
  /** Where the shopper is about to go, if checkout is a link. */
  checkoutUrl: string | null;
}

export interface PlanSubscribeDetail {
  planId: string;
  source: string;
  /** Only `completed` means that the shopper has access. */
  status: string;
  subscriptionId?: string;
  startDate?: string;
  endDate?: string;
  checkoutUrl?: string;
}
