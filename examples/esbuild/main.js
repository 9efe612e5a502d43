import "plancompare/element";
import prices from "../prices.json";

const table = document.querySelector("plan-compare");
table.catalog = prices;
table.addEventListener("plan-select", (event) => {
  event.preventDefault();
  document.querySelector("output").value = `Picked ${event.detail.planId}`;
});
