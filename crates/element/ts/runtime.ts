// Loaded once per page, after the first paint: fetches the plans and the wasm, and hands the drawing to Yew.
import { View } from "#element-wasm";
import base from "#styles/base.css";
import cards from "#styles/cards.css";
import controls from "#styles/controls.css";
import matrix from "#styles/matrix.css";
import plan from "#styles/plan.css";
import type { PlansErrorDetail, PlanSelectDetail } from "./api.ts";
import { Checkout } from "./runtime/checkout.ts";
import { type Cause, detailOf } from "./runtime/failure.ts";
import { english, loadMessages, type Messages } from "./runtime/language.ts";
import { loadPlans, type Plans } from "./runtime/plans.ts";
import { loadWasm } from "./runtime/wasm.ts";
import type { Driver } from "./shell/driver.ts";
import { create } from "./shell/screen.ts";
import { ownTable } from "./shell/server.ts";

const CSS = base + controls + plan + cards + matrix;

/** One element's plans, and its share of the wasm's memory. */
export class Table {
  /** Whether the wasm can draw at once, so that the proxy need not be asked. */
  ready = false;
  readonly #driver: Driver;
  readonly #checkout: Checkout;
  #loading: Promise<Plans | undefined> | undefined;
  /** Set once the host page has been told of them. */
  #loaded: Plans | undefined;
  #lastReport = "";
  #live: { view: View; mount: Element; translation?: unknown[] } | undefined;
  #builtIn = english;
  #waiting: AbortController | undefined;

  constructor(driver: Driver) {
    const { host } = driver;
    this.#driver = driver;
    this.#checkout = new Checkout(driver, () => this.#messages());
    new MutationObserver(() => {
      if (!host.src && !host.catalog) host.reload();
    }).observe(host, { childList: true, characterData: true, subtree: true });
    // The wasm draws a schedule's charges only once it is open.
    driver.screen.root.addEventListener("toggle", () => this.ready && driver.changed(), true);
  }

  /** `drawn` says that the screen already shows these settings, as the proxy rendered them. */
  async update(outdated: () => boolean, drawn: boolean) {
    const driver = this.#driver;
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
    if (wasm.status === "rejected") return this.#fail(detailOf(wasm.reason, "wasm-unsupported"), drawn, outdated);
    if (plans.value === undefined) return;

    try {
      await this.#draw(plans.value.json, query, outdated);
    } catch (error) {
      return this.#fail(detailOf(error, "invalid-catalog"), drawn, outdated);
    }
    if (outdated()) return;
    this.#checkout.draw();
    if (this.#loaded) return;
    this.#loaded = plans.value;
    this.#warn(this.#live?.view.skipped().trim(), "plans-skipped");
    driver.emit("plans-load", { catalog: structuredClone(plans.value.catalog) });
  }

  offer(source: string, id: string, index: number) {
    // A catalog written by hand may have a number for an id, and no source.
    const fitting = this.#loaded?.catalog.plans.filter((each) => `${each?.id}`.trim() === id) ?? [];
    return structuredClone((fitting.find((each) => each.source === source) ?? fitting[0])?.offers[index]);
  }

  checkout(button: HTMLElement, selection: PlanSelectDetail) {
    return this.#checkout.start(button, selection);
  }

  /** Frees what the garbage collector cannot. The plans stay, for when the element is attached again. */
  release() {
    this.#live?.view.free();
    this.#live = undefined;
    this.#waiting?.abort();
  }

  forget() {
    this.release();
    this.#loading = undefined;
    this.#loaded = undefined;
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
    return { ...this.#builtIn, ...this.#driver.host.messages };
  }

  async #draw(json: string, query: URLSearchParams, outdated: () => boolean) {
    const live = (this.#live ??= { view: new View(json), mount: create("div") });
    this.ready = true;
    const locale = query.get("locale") ?? query.get("lang") ?? "";
    const translation = [locale, this.#builtIn, JSON.stringify(this.#driver.host.messages)];
    if (translation.some((part, index) => part !== live.translation?.[index])) {
      live.view.translate(locale, Object.entries(this.#messages()).flat().map(String));
    }
    live.translation = translation;
    const open = Array.from(this.#driver.screen.root.querySelectorAll("details[open]"), ({ id }) => id);
    await new Promise<void>((drawn) => {
      this.#warn(live.view.draw(live.mount, [...query].flat(), open, Date.now(), drawn), "ambiguous-plan");
    });
    // Once a shopper has used a menu, it no longer follows its options' attributes.
    for (const option of live.mount.querySelectorAll<HTMLOptionElement>("option[selected]")) option.selected = true;
    await this.#driver.screen.show(live.mount, CSS, outdated);
  }

  async #fail(detail: PlansErrorDetail, drawn: boolean, outdated: () => boolean) {
    const { host, screen } = this.#driver;
    // Only a proxy can redraw without the wasm. Any other table keeps its prices, and loses its controls.
    const isFrozen = !ownTable(host);
    if (drawn || (isFrozen && screen.data)) {
      this.#checkout.draw();
      screen.root.querySelector(".controls")?.toggleAttribute("inert", isFrozen);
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
