import { View } from "#element-wasm";
import type { Catalog } from "../../../../npm/src/model.ts";
import { create } from "../shell/screen.ts";

const flat = (messages: object) => Object.entries(messages).flat().map(String);

/** A catalog in the wasm's memory, and the element that Yew draws it into. */
export class Canvas {
  readonly mount = create("div");
  /**
   * Set once something else has replaced its nodes, as page translators do. Yew would go on writing prices to
   * the old ones while the links changed, so such a canvas must not be drawn on again.
   */
  isAltered = false;
  readonly #view: View;
  readonly #watcher = new MutationObserver((records) => {
    this.isAltered ||= records.some(({ target }) => !(target as Element).closest(".outcome"));
  });
  #translation: unknown[] = [];
  #drawing = 0;

  /** Throws where `json` is not a usable catalog. */
  constructor(json: string) {
    this.#view = new View(json);
  }

  /** The catalog as it is drawn, and why any plans were left out of it. */
  checked() {
    return { catalog: JSON.parse(this.#view.catalog()) as Catalog, skipped: this.#view.skipped().trim() };
  }

  translate(locale: string, builtIn: object, fromPage: object) {
    const translation = [locale, builtIn, JSON.stringify(fromPage)];
    if (translation.every((part, index) => part === this.#translation[index])) return;
    this.#translation = translation;
    this.#view.translate(locale, flat(builtIn), flat(fromPage));
  }

  /** Resolves to why a plan's name in `query` was refused, if one was. */
  async draw(query: URLSearchParams, openSchedules: string[]) {
    let refusal: string | undefined;
    this.#watcher.disconnect();
    this.#drawing++;
    await new Promise<void>((drawn) => {
      refusal = this.#view.draw(this.mount, [...query].flat(), openSchedules, Date.now(), drawn);
    });
    if (--this.#drawing === 0) this.#watcher.observe(this.mount, { childList: true, subtree: true });
    return refusal;
  }

  /** Once a shopper has used a control, it no longer follows its attributes. The one `inUse` is left alone. */
  resetControls(inUse: Element | null) {
    for (const option of this.mount.getElementsByTagName("option")) if (option.defaultSelected) option.selected = true;
    for (const input of this.mount.getElementsByTagName("input")) {
      const holdsNumber = input.type === "text" || input.type === "range";
      if (holdsNumber && input !== inUse && input.value !== input.defaultValue) input.value = input.defaultValue;
    }
  }

  /** Frees what the garbage collector cannot. */
  free() {
    this.#watcher.disconnect();
    this.#view.free();
  }
}
