// The types of `plancompare/element`. Its code is the element's shell.
import type { PlanCompareElement, PlanCompareEventMap } from "../../crates/element/ts/api.ts";

export type * from "../../crates/element/ts/api.ts";

declare global {
  interface HTMLElementTagNameMap {
    "plan-compare": PlanCompareElement;
  }
  // The events bubble, so any element, the document and the window can hear them.
  interface GlobalEventHandlersEventMap extends PlanCompareEventMap {}
}
