"use client";
// `plancompare/react`: the `PlanCompare` component, and the JSX typings of the bare tag.
import { createElement, useImperativeHandle, useLayoutEffect, useMemo, useRef, useSyncExternalStore } from "react";
import type { DetailedHTMLProps, HTMLAttributes, ReactElement, RefObject } from "react";
import type { PlanCompareElement, PlanCompareEventMap } from "./element.ts";
import { attachDrawnTable, splitMarkup } from "./markup.ts";

type Settings = Partial<Omit<PlanCompareElement, keyof HTMLElement | "reload">>;
type EventName = keyof PlanCompareEventMap;
type Listener<Name extends EventName> = (event: PlanCompareEventMap[Name]) => void;

/** React listens for a custom event under its exact name, as in `onplan-select`. */
type Listeners = { [Name in EventName as `on${Name}`]?: Listener<Name> };

export type PlanCompareProps = DetailedHTMLProps<HTMLAttributes<PlanCompareElement>, PlanCompareElement> &
  Settings &
  Listeners;

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "plan-compare": PlanCompareProps;
    }
  }
}

export interface PlanCompareComponentProps extends PlanCompareProps {
  /** The table as a server drew it: the result of `plans.html()`, or the body of the proxy's HTML route. It is not sanitized. */
  markup?: string | undefined;
  onPlansLoad?: Listener<"plans-load"> | undefined;
  onPlansError?: Listener<"plans-error"> | undefined;
  onPlansChange?: Listener<"plans-change"> | undefined;
  onPlanSelect?: Listener<"plan-select"> | undefined;
  onPlanSubscribe?: Listener<"plan-subscribe"> | undefined;
}

const EVENT_PROPS = {
  "plans-load": "onPlansLoad",
  "plans-error": "onPlansError",
  "plans-change": "onPlansChange",
  "plan-select": "onPlanSelect",
  "plan-subscribe": "onPlanSubscribe",
} as const satisfies Record<EventName, keyof PlanCompareComponentProps>;

type ElementRef = RefObject<PlanCompareElement | null>;

/** `<plan-compare>` for React 19. When React hydrates the bare tag it sets no properties or listeners, so this does. */
export function PlanCompare(props: PlanCompareComponentProps): ReactElement {
  const { markup, catalog, messages, getGrant, addOns, ref, ...rest } = props;
  const element = useRef<PlanCompareElement>(null);
  const isPageHtml = useIsServerOrHydrating();
  const drawn = useMemo(() => (markup ? splitMarkup(markup, isPageHtml) : undefined), [markup, isPageHtml]);
  const attributes: Record<string, unknown> = { ...drawn?.attributes };
  for (const [name, value] of Object.entries({ ...rest, "add-ons": addOns })) {
    if (value !== undefined) attributes[name] = value;
  }

  useImperativeHandle(ref, () => element.current as PlanCompareElement, []);
  useProperty(element, "catalog", catalog);
  useProperty(element, "messages", messages);
  useProperty(element, "getGrant", getGrant);
  const listeners: [string, EventListener][] = [];
  for (const [type, reactName] of Object.entries(EVENT_PROPS)) {
    for (const name of [reactName, `on${type}`]) {
      if (attributes[name]) listeners.push([type, attributes[name] as EventListener]);
      delete attributes[name];
    }
  }
  useLayoutEffect(() => {
    const table = element.current;
    for (const [type, listener] of listeners) table?.addEventListener(type, listener);
    return () => listeners.forEach(([type, listener]) => table?.removeEventListener(type, listener));
  });
  useLayoutEffect(() => {
    if (element.current) attachDrawnTable(element.current);
    // Only now, so that no event comes before its listener, and the element never starts on half-parsed markup.
    if (!customElements.get("plan-compare")) void import("plancompare/element");
  }, []);

  return createElement("plan-compare", {
    ...attributes,
    ...(drawn && { dangerouslySetInnerHTML: drawn.content }),
    ref: element,
    // The browser has turned the template into a shadow root, and the shopper may have moved a control.
    suppressHydrationWarning: true,
  });
}

const subscribeToNothing = () => () => {};

function useIsServerOrHydrating() {
  return useSyncExternalStore(subscribeToNothing, () => false, () => true);
}

function useProperty<Name extends keyof Settings>(element: ElementRef, name: Name, value: Settings[Name]) {
  useLayoutEffect(() => {
    const table = element.current;
    // Setting `catalog` loads the plans again, even where it was null already.
    if (table && (table[name] ?? null) !== (value ?? null)) Reflect.set(table, name, value ?? null);
  }, [element, name, value]);
}
