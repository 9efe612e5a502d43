// Paints the proxy's HTML at once, then loads the runtime. It also answers the controls by itself, so
// the table works before the wasm arrives, where the wasm is blocked, and with a later release's proxy.
import { propertyOf, SETTINGS } from "./shell/attributes.ts";
import { Driver } from "./shell/driver.ts";

const TAG = "plan-compare";
const ATTRIBUTES = ["src", ...SETTINGS];
const PROPERTIES = ["catalog", "messages", "getGrant"];

if (typeof customElements !== "undefined" && !customElements.get(TAG)) {
  class PlanCompare extends HTMLElement {
    static observedAttributes = ATTRIBUTES;

    #driver = new Driver(this);
    #values: Record<string, unknown> = {};

    static {
      for (const name of ATTRIBUTES) {
        Object.defineProperty(this.prototype, propertyOf(name), {
          get(this: PlanCompare) {
            const value = this.getAttribute(name);
            return value && name === "quantity" ? Number(value) : value;
          },
          set(this: PlanCompare, value?: string | null) {
            if (value === null || value === undefined) this.removeAttribute(name);
            else this.setAttribute(name, value);
          },
        });
      }
      for (const name of PROPERTIES) {
        Object.defineProperty(this.prototype, name, {
          get(this: PlanCompare) {
            return this.#values[name] ?? null;
          },
          set(this: PlanCompare, value: unknown) {
            this.#values[name] = value;
            this.#driver.changed(name === "catalog");
          },
        });
      }
    }

    connectedCallback() {
      // A property set before the definition hides the accessor.
      for (const name of [...ATTRIBUTES.map(propertyOf), ...PROPERTIES]) {
        if (Object.hasOwn(this, name)) {
          const value: unknown = Reflect.get(this, name);
          Reflect.deleteProperty(this, name);
          Reflect.set(this, name, value);
        }
      }
      this.#driver.changed();
    }

    disconnectedCallback() {
      this.#driver.changed();
    }

    attributeChangedCallback(name: string, before: string | null, after: string | null) {
      if (before !== after) this.#driver.changed(name === "src");
    }

    reload() {
      this.#driver.changed(true);
    }
  }
  customElements.define(TAG, PlanCompare);
}
