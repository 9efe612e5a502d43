import init, { normalize } from "plancompare";
import "plancompare/element";
import prices from "../prices.json";

await init();
const table = document.querySelector("plan-compare");
table.catalog = normalize(prices);
table.addEventListener("plan-select", (event) => {
  event.preventDefault();
  document.querySelector("output").value = `Picked ${event.detail.planId}`;
});
