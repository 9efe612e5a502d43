// Loaded once per page, after the first paint: fetches the plans and the wasm, and hands the drawing to Yew.
import addOns from "#styles/add-ons.css";
import purchaseOptions from "#styles/options.css";
import base from "#styles/base.css";
import cards from "#styles/cards.css";
import controls from "#styles/controls.css";
import features from "#styles/features.css";
import matrix from "#styles/matrix.css";
import plan from "#styles/plan.css";
import print from "#styles/print.css";
import usage from "#styles/usage.css";
import versus from "#styles/versus.css";
import type { PlansErrorDetail, PlanSelectDetail } from "./api.ts";
import { Canvas } from "./runtime/canvas.ts";
import { Checkout } from "./runtime/checkout.ts";
import { type Cause, detailOf } from "./runtime/failure.ts";
import { english, loadMessages, type Messages, onLangChange, translationsOf } from "./runtime/language.ts";
import { loadPlans, type Plans } from "./runtime/plans.ts";
import { loadWasm } from "./runtime/wasm.ts";
import type { Driver } from "./shell/driver.ts";
import { create } from "./shell/screen.ts";
import { ownTable } from "./shell/server.ts";

const CSS = base + controls + plan + usage + features + cards + purchaseOptions + addOns + matrix + versus + print;

/** One element's plans, and its share of the wasm's memory. */
export class Table {
  /** Whether the wasm can draw at once, so that the proxy need not be asked. */
  ready = false;
  readonly #driver: Driver;
  readonly #checkout: Checkout;
  #loading: Promise<Plans | undefined> | undefined;
  /** Whether the host page has been told of the plans. */
  #loaded = false;
  #lastReport = "";
  #canvas: Canvas | undefined;
  /** The one that is still on screen, while a new one is drawn to replace it. */
  #retired: Canvas | undefined;
  #builtIn = english;
  /** The catalog's own wording for the language. */
  #translated: Record<string, string> = {};
  #waiting: AbortController | undefined;
  #stopWatchingLang: (() => void) | undefined;

  constructor(driver: Driver) {
    const { host } = driver;
    this.#driver = driver;
    this.#checkout = new Checkout(driver, () => this.#messages());
    new MutationObserver(() => {
      if (!host.src && !host.catalog) host.reload();
    }).observe(host, { childList: true, characterData: true, subtree: true });
    // The wasm draws a schedule's charges only once it is open.
    driver.screen.root.addEventListener(
      "toggle",
      ({ target }) => this.ready && (target as Element).matches(".schedule") && driver.changed(),
      true,
    );
  }

  /** `drawn` says that the screen already shows these settings, as the proxy rendered them. */
  async update(outdated: () => boolean, drawn: boolean) {
    const driver = this.#driver;
    this.#stopWatchingLang ??= onLangChange(driver.host, () => driver.changed());
    const query = driver.query();
    const locale = query.get("locale") ?? query.get("lang") ?? "";
    const [plans, wasm, builtIn] = await Promise.allSettled([
      (this.#loading ??= loadPlans(driver.host)),
      loadWasm(),
      loadMessages(locale),
    ]);
    if (outdated()) return;
    this.#builtIn = builtIn.status === "fulfilled" ? builtIn.value : english;
    if (builtIn.status === "rejected") this.#warn(builtIn.reason, "language-missing");
    if (plans.status === "rejected") {
      this.#loading = undefined;
      return this.#fail(detailOf(plans.reason, "invalid-catalog"), drawn, outdated);
    }
    this.#translated = translationsOf(plans.value?.catalog, locale);
    if (wasm.status === "rejected") return this.#fail(detailOf(wasm.reason, "wasm-unsupported"), drawn, outdated);
    if (plans.value === undefined) return;

    if (plans.value.country) query.set("located", plans.value.country);
    try {
      await this.#draw(plans.value.json, locale, query, outdated);
    } catch (error) {
      return this.#fail(detailOf(error, "invalid-catalog"), drawn, outdated);
    }
    if (outdated()) return;
    this.#checkout.draw();
    if (this.#loaded || !this.#canvas) return;
    this.#loaded = true;
    const { skipped, catalog } = this.#canvas.checked();
    this.#warn(skipped, "plans-skipped");
    driver.emit("plans-load", { catalog });
  }

  checkout(button: HTMLElement, selection: PlanSelectDetail) {
    return this.#checkout.start(button, selection);
  }

  /** Frees what the garbage collector cannot. The plans stay, for when the element is attached again. */
  release() {
    this.#canvas?.free();
    this.#retired?.free();
    this.#canvas = this.#retired = undefined;
    this.#waiting?.abort();
    this.#stopWatchingLang?.();
    this.#stopWatchingLang = undefined;
  }

  forget() {
    this.release();
    this.#loading = undefined;
    this.#loaded = false;
    this.#lastReport = "";
    this.ready = false;
  }

  /** Reports a fault that leaves the table standing, but not again on each redrawing. */
  #warn(fault: unknown, cause: Cause) {
    if (!fault || `${fault}` === this.#lastReport) return;
    this.#lastReport = `${fault}`;
    this.#driver.emit("plans-error", detailOf(fault, cause));
  }

  #messages(): Messages {
    return { ...this.#builtIn, ...this.#translated, ...this.#driver.host.messages };
  }

  async #draw(json: string, locale: string, query: URLSearchParams, outdated: () => boolean) {
    const { host, screen } = this.#driver;
    if (this.#canvas?.isAltered) {
      this.#retired?.free();
      [this.#retired, this.#canvas] = [this.#canvas, undefined];
    }
    const canvas = (this.#canvas ??= new Canvas(json));
    this.ready = true;
    canvas.translate(locale, this.#builtIn, host.messages ?? {});
    const open = Array.from(screen.root.querySelectorAll(".schedule[open]"), ({ id }) => id);
    this.#warn(await canvas.draw(query, open), "ambiguous-plan");
    if (outdated()) return;
    canvas.resetControls(screen.announce ? screen.root.activeElement : null);
    await screen.show(canvas.mount, CSS, outdated);
    if (this.#retired?.mount.isConnected) return;
    this.#retired?.free();
    this.#retired = undefined;
  }

  async #fail(detail: PlansErrorDetail, drawn: boolean, outdated: () => boolean) {
    const { host, screen } = this.#driver;
    // Only a proxy can redraw without the wasm. Any other table keeps its prices, and loses its controls.
    const isFrozen = !ownTable(host);
    if (drawn || (isFrozen && screen.data)) {
      screen.setBusy(false);
      this.#checkout.draw();
      for (const controls of screen.root.querySelectorAll(".live, .controls")) controls.toggleAttribute("inert", isFrozen);
    } else {
      await screen.show(this.#failureView(), CSS, outdated);
    }
    if (detail.code === "offline") {
      this.#waiting?.abort();
      this.#waiting = new AbortController();
      addEventListener("online", () => host.reload(), { signal: this.#waiting.signal });
    }
    this.#driver.emit("plans-error", detail);
  }

  #failureView() {
    const { host } = this.#driver;
    const messages = this.#messages();
    const text = Object.assign(create("p", messages.error), { role: "alert", dir: "auto" });
    const retry = Object.assign(create("button", messages.retry), { className: "cta", part: "retry" });
    const state = Object.assign(create("div", text, retry), { className: "state", part: "error" });
    const view = Object.assign(create("div", state), { className: "root" });
    view.dataset.theme = host.theme ?? "";
    retry.onclick = () => host.reload();
    return view;
  }
}
