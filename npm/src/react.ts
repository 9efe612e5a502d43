// JSX typings for React 19, as `plancompare/react`.
import type { DetailedHTMLProps, HTMLAttributes } from "react";
import type { PlanCompareElement, PlanCompareEventMap } from "./element.ts";

type Settings = Partial<Omit<PlanCompareElement, keyof HTMLElement | "reload">>;

/** React listens for a custom event under its exact name, as in `onplan-select`. */
type Listeners = { [Name in keyof PlanCompareEventMap as `on${Name}`]?: (event: PlanCompareEventMap[Name]) => void };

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
