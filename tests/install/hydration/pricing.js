import { PlanCompare } from "plancompare/react";
import { createElement, useRef, useState } from "react";
import prices from "../prices.json" with { type: "json" };

const markup =
  '<plan-compare period="year" tab="R&amp;D &quot;&lt;1&quot;"><template shadowrootmode="open">' +
  '<style>p{margin:0}</style><div class="root" data-summary="">Drawn by the server</div></template></plan-compare>';
const messages = { "cta.subscribe": "Join", "cta.trial": "Join" };

export function Pricing() {
  const [picks, setPicks] = useState(0);
  const [loads, setLoads] = useState(0);
  const ref = useRef(null);
  const table = createElement(PlanCompare, {
    markup,
    messages,
    ref,
    catalog: prices,
    period: "month",
    addOns: "sso",
    className: "wide",
    onPlansLoad: () => setLoads(loads + 1),
    "onplan-select"(event) {
      event.preventDefault();
      setPicks(picks + 1);
    },
  });
  return createElement("main", null, table, `${picks} picks, ${loads} loads, ${ref.current?.tagName}`);
}
