import prices from "../prices.json";

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
worker.addEventListener("message", ({ data: catalog }) => {
  document.querySelector("output").value = `${catalog.plans.length} plans`;
});
worker.postMessage(prices);
