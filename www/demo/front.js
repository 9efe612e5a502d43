import { ask, fetchGrant } from "./till.js";

const table = document.querySelector("plan-compare");

table.getGrant = async ({ source, planId }) => {
  // A GatePay order needs no grant.
  if (source !== "ascendott") return undefined;
  return (await ask(document.querySelector("#pay"))) ? fetchGrant("main", planId) : null;
};

table.addEventListener("plan-select", (event) => {
  if (event.detail.source !== "openpay") return;
  event.preventDefault();
  document.querySelector("#own output").value = event.detail.planId;
  void ask(document.querySelector("#own"));
});

for (const slot of document.querySelectorAll("[data-origin]")) slot.textContent = location.origin;
