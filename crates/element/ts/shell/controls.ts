// The markup carries no listeners: a control is named after the attribute that it sets, and a button holds
// its plan. Shells cached by browsers rely on this, so later releases must keep it.
import type { PlansChangeDetail, PlanSelectDetail } from "../api.ts";
import type { Driver } from "./driver.ts";

export function listen(driver: Driver) {
  const { host, screen } = driver;
  const { root } = screen;
  const settings = () => JSON.parse(screen.data?.settings ?? "{}") as PlansChangeDetail;

  function commit(control: HTMLInputElement) {
    const changed = control.name as PlansChangeDetail["changed"];
    const text = control.type === "checkbox" && !control.checked ? "all" : control.value;
    const value = changed === "quantity" ? Number(text) : text;
    if (host[changed] === value) return;
    // The country decides the currency until the shopper picks one.
    if (changed === "country") host.currency = null;
    host.setAttribute(changed, `${value}`);
    screen.announce = true;
    driver.emit("plans-change", { ...settings(), [changed]: value, changed });
  }

  function commitQuantity(field: HTMLInputElement, step = 0) {
    field.value = `${Math.min(Math.max(Math.floor(Number(field.value)) + step, 1), Number(field.max))}`;
    commit(field);
  }

  root.addEventListener("input", ({ target }) => {
    const control = target as HTMLInputElement;
    if (control.validity.valid) commit(control);
  });

  root.addEventListener("change", ({ target }) => {
    const control = target as HTMLInputElement;
    if (control.type === "number") commitQuantity(control);
    else commit(control);
  });

  root.addEventListener("click", (event) => {
    const button = (event.target as Element).closest<HTMLElement>("a,button");
    const { step, plan, source = "", quantity, offer = "null" } = button?.dataset ?? {};
    if (step) commitQuantity(root.getElementById("quantity") as HTMLInputElement, Number(step));
    if (!button || !plan || button.ariaDisabled) return;
    // The proxy writes the offer out; the wasm gives its index.
    const written = JSON.parse(offer) as PlanSelectDetail["offer"] | number;
    const detail: PlanSelectDetail = {
      planId: plan,
      source,
      offer: typeof written === "number" ? (driver.table?.offer(source, plan, written) ?? null) : written,
      quantity: Number(quantity),
      checkoutUrl: button.getAttribute("href"),
    };
    if (!driver.emit("plan-select", detail)) event.preventDefault();
    else if (!detail.checkoutUrl) void driver.checkout(button, detail);
  });
}
