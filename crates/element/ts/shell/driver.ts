import type { PlanCompareElement, PlanCompareEventMap, PlanSelectDetail } from "../api.ts";
import type { Table } from "../runtime.ts";
import { SETTINGS } from "./attributes.ts";
import { listen } from "./controls.ts";
import { keyOf, takePeriods } from "./periods.ts";
import { create, Screen } from "./screen.ts";
import { fetchRendered } from "./server.ts";

type Runtime = typeof import("../runtime.ts");

let runtime: Promise<Runtime> | undefined;
let failures = 0;

function loadRuntime(): Promise<Runtime> {
  // Browsers remember a failed import, so a retry needs a URL of its own.
  // It is joined, since bundlers take a template for a pattern of files.
  runtime ??= (
    failures
      ? import(/* @vite-ignore */ /* webpackIgnore: true */ [RUNTIME_JS, failures].join("?retry="))
      : import(RUNTIME_JS)
  ).catch((error: unknown) => {
    runtime = undefined;
    failures++;
    throw error;
  });
  return runtime;
}

/** Lets the prices reach the screen before anything else is fetched. A hidden tab has no frames to wait for. */
function painted() {
  return new Promise((resume) => {
    requestAnimationFrame(() => setTimeout(resume));
    setTimeout(resume, 500);
  });
}

/** The browser's region, else the language's likeliest. `Intl` is slow to start, so it is asked last. */
function regionOf(locale: string | null) {
  const { language } = navigator;
  try {
    return /-([A-Z]{2})$/i.exec(language)?.[1] ?? new Intl.Locale(locale || language).maximize().region ?? "";
  } catch {
    return "";
  }
}

/** Decides, after each change to one element, whether the proxy or the wasm draws it. */
export class Driver {
  readonly host: PlanCompareElement;
  screen!: Screen;
  table?: Table;
  /** The server's latest table at each of its periods. */
  #periods?: Map<string, Element>;
  #queued = false;
  #reload = false;
  #turn = 0;

  constructor(host: HTMLElement) {
    this.host = host as PlanCompareElement;
  }

  /** Changes made in one task are drawn together. `reload` says that the plans themselves may differ. */
  changed(reload = false) {
    this.#reload ||= reload;
    if (!this.#queued) queueMicrotask(() => void this.#update());
    this.#queued = true;
  }

  /** The settings as the renderer takes them, on the server and in the wasm alike. */
  query() {
    const { host } = this;
    const lang = host.closest("[lang]")?.getAttribute("lang") || navigator.language;
    const query = new URLSearchParams({ lang, region: regionOf(host.locale) });
    for (const name of SETTINGS) {
      const value = host.getAttribute(name);
      if (value) query.set(name, value);
    }
    return query;
  }

  emit<Name extends keyof PlanCompareEventMap>(name: Name, detail: PlanCompareEventMap[Name]["detail"]) {
    const cancelable = name === "plan-select";
    return this.host.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true, cancelable }));
  }

  async checkout(button: HTMLElement, selection: PlanSelectDetail) {
    const table = await this.#start();
    if (table) await table.checkout(button, selection);
    else button.nextElementSibling?.replaceChildren(this.screen.data?.failed ?? "");
  }

  async #update() {
    const { host } = this;
    const reload = this.#reload;
    const turn = ++this.#turn;
    const outdated = () => turn !== this.#turn;
    this.#queued = false;
    if (!host.isConnected) return this.table?.release();
    this.#reload = false;
    if (reload) this.table?.forget();

    const first = !this.screen;
    if (first) {
      this.screen = new Screen(host);
      listen(this);
    }
    const { screen } = this;
    // A declarative shadow root is the first paint already.
    let drawn = first && !!screen.data;
    if (drawn) this.#periods = takePeriods(screen.root, this.query());
    else if (!this.table?.ready) drawn = await this.#showRendered(reload || first, outdated);
    if (drawn) await painted();
    if (outdated()) return;

    const table = await this.#start();
    if (outdated()) return;
    if (table) return table.update(outdated, drawn);
    if (!drawn) {
      const retry = create("button", "Try again");
      const failure = create("p", "Prices could not be loaded. ", retry);
      retry.onclick = () => host.reload();
      failure.part = "error";
      failure.role = "alert";
      await screen.show(failure, "", outdated);
    }
  }

  /** Shows the server's HTML for the settings, if there is any. */
  async #showRendered(isNew: boolean, outdated: () => boolean) {
    const { host, screen } = this;
    const query = this.query();
    if (isNew) this.#periods?.clear();
    const carried = screen.data && this.#periods?.get(keyOf(query));
    if (carried) {
      await screen.show(carried, undefined, outdated);
      return true;
    }
    const rendering = fetchRendered(host, query);
    if (isNew) screen.showLoading();
    else screen.setBusy(true);
    const rendered = await rendering;
    if (!rendered || outdated()) return false;
    this.#periods = takePeriods(rendered[0], query);
    await screen.show(...rendered, outdated);
    return true;
  }

  async #start() {
    try {
      const { Table } = await loadRuntime();
      return (this.table ??= new Table(this));
    } catch (error) {
      this.emit("plans-error", {
        code: "script-missing",
        message: `${error}`,
        advice: "Serve the files that came with the script, with CORS, and allow them in script-src.",
      });
      return undefined;
    }
  }
}
