import type { PlanSelectDetail, PlanSubscribeDetail } from "../api.ts";
import type { Driver } from "../shell/driver.ts";
import { problemOf } from "./download.ts";
import { detailOf, Failure, messageOf } from "./failure.ts";
import type { Messages } from "./language.ts";
import { resolve } from "./plans.ts";

type Message = Extract<keyof Messages, `checkout.${string}`>;

interface Outcome {
  state: "working" | "completed" | "pending" | "failed";
  message: Message;
  endDate?: string | undefined;
}

/** What the shopper is told for each of the proxy's problem codes. Any other gets `checkout.failed`. */
const EXPLANATIONS: Record<string, Message> = {
  "no-checkout": "checkout.unavailable",
  "no-grant": "checkout.unavailable",
  "grants-disabled": "checkout.unavailable",
  "origin-not-allowed": "checkout.unavailable",
  "grant-required": "checkout.unauthorized",
  "grant-invalid": "checkout.unauthorized",
  "grant-expired": "checkout.unauthorized",
  "grant-mismatch": "checkout.unauthorized",
  "grant-used": "checkout.unauthorized",
  "plan-not-on-sale": "checkout.withdrawn",
  "not-offered": "checkout.reload",
  "no-change-link": "checkout.change",
  "already-subscribed": "checkout.duplicate",
  "bad-request": "checkout.rejected",
  "vendor-rejected-request": "checkout.rejected",
  "vendor-auth": "checkout.misconfigured",
  "vendor-declined": "checkout.declined",
  "rate-limited": "checkout.busy",
  busy: "checkout.busy",
  "outcome-unknown": "checkout.unconfirmed",
};

/** The choices on the card. The proxy takes amounts, trials and coupons from its own catalog. */
function choicesOf({ offer, quantity, currency, country, addOns }: PlanSelectDetail) {
  // The card may show another country's price, for a currency that only that country has.
  const countries = offer?.countries ?? [];
  return { quantity, currency, country: countries.find((it) => it === country) ?? countries[0] ?? country, addOns };
}

/** Vendors' checkouts refuse to be framed. A sandboxed frame may be unable to leave. */
function leaveFor(url: string) {
  try {
    (top ?? window).location.href = url;
  } catch {
    location.assign(url);
  }
}

/** Subscribes through the proxy, and says how it went under the plan's button. */
export class Checkout {
  readonly #driver: Driver;
  readonly #messages: () => Messages;
  /** By the id of the plan's button, which every rendering keeps. */
  readonly #outcomes = new Map<string, Outcome>();
  #busy = false;
  /** The idempotency key. A second press has the same, and so gets the same checkout, until one is refused. */
  #key: string | undefined;

  constructor(driver: Driver, messages: () => Messages) {
    this.#driver = driver;
    this.#messages = messages;
  }

  async start(button: HTMLElement, selection: PlanSelectDetail) {
    if (this.#busy) return;
    this.#busy = true;
    // Earlier failures are cleared, but for a warning that a subscription may exist.
    for (const [id, { state, message }] of this.#outcomes) {
      if (state === "failed" && message !== "checkout.unconfirmed") this.#outcomes.delete(id);
    }
    this.#outcomes.set(button.id, { state: "working", message: "checkout.working" });
    this.draw();
    try {
      const outcome = await this.#subscribe(button.dataset.checkout, selection);
      if (outcome) this.#outcomes.set(button.id, outcome);
      else this.#outcomes.delete(button.id);
    } catch (error) {
      const detail = detailOf(error, "checkout-failed");
      // A session that nobody was sent to cannot be paid, so it is safe to try again.
      const isHarmless = detail.code === "outcome-unknown" && button.dataset.checkout === "session";
      const message = (!isHarmless && EXPLANATIONS[detail.code]) || "checkout.failed";
      this.#outcomes.set(button.id, { state: "failed", message });
      this.#driver.emit("plans-error", detail);
    }
    this.#busy = false;
    this.draw();
  }

  draw() {
    for (const button of this.#driver.screen.root.querySelectorAll<HTMLElement>("[data-plan]")) {
      const outcome = this.#outcomes.get(button.id);
      const note = button.nextElementSibling as HTMLElement;
      const text = outcome ? this.#word(outcome) : "";
      button.ariaDisabled = this.#busy && !button.hasAttribute("href") ? "true" : null;
      if (note.textContent === text) continue;
      note.textContent = text;
      note.dataset.state = outcome?.state ?? "";
    }
  }

  #word({ message, endDate }: Outcome) {
    const messages = this.#messages();
    const end = new Date(endDate ?? Number.NaN);
    if (Number.isNaN(end.getTime())) return messages[message];
    const locale = this.#driver.screen.data?.locale;
    const day = end.toLocaleDateString(locale, { dateStyle: "medium" }).replaceAll(" ", "\u00a0");
    return messages["checkout.completedUntil"].replace("{date}", day);
  }

  /** Undefined where there is nothing to say: the shopper backed out, or is on the way to the vendor's page. */
  async #subscribe(kind: string | undefined, selection: PlanSelectDetail): Promise<Outcome | undefined> {
    const { host } = this.#driver;
    const { planId, source } = selection;
    if (selection.changesPlan) {
      throw new Failure("no-change-link", `${source}:${planId} would be a second subscription`);
    }
    if (!kind || !host.src) throw new Failure("no-checkout", `${source}:${planId} has no checkout`);
    if (kind === "grant" && !host.getGrant) throw new Failure("no-grant", `${source}:${planId} needs a grant`);
    const url = resolve(host.src);
    url.pathname += "/subscriptions";

    const grant = host.getGrant ? await host.getGrant(selection) : undefined;
    if (grant === null) return undefined;
    const lost = (error: unknown) => {
      // The request may have arrived, and a subscription may exist. An unpaid order does no harm.
      throw new Failure("checkout-failed", messageOf(error), kind === "grant" ? "outcome-unknown" : "network");
    };
    const idempotencyKey = (this.#key ??= crypto.getRandomValues(new Uint32Array(4)).join("-"));
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({
        planId: `${source}:${planId}`,
        ...(kind === "session" && { ...choicesOf(selection), idempotencyKey }),
        ...(typeof grant === "string" ? { grant } : grant),
      }),
      signal: AbortSignal.timeout(60_000),
    }).catch(lost);
    if (!reply.ok) {
      const { code, detail } = await problemOf(reply);
      if (code) this.#key = undefined;
      // With no code, the answer is from a gateway or a static host rather than from the proxy.
      const guess = reply.status >= 500 ? "outcome-unknown" : "no-checkout";
      throw new Failure("checkout-failed", detail ?? `${url.href} answered ${reply.status}`, code ?? guess);
    }

    const created = { ...((await reply.json().catch(lost)) as PlanSubscribeDetail), planId, source };
    this.#driver.emit("plan-subscribe", created);
    if (created.status === "completed") {
      return { state: "completed", message: "checkout.completed", endDate: created.endDate };
    }
    if (created.checkoutUrl && /^https?:\/\//i.test(created.checkoutUrl)) {
      leaveFor(created.checkoutUrl);
      return undefined;
    }
    if (created.status === "pending") return { state: "pending", message: "checkout.pending" };
    return { state: "failed", message: "checkout.inactive" };
  }
}
