// The markup carries no listeners: a control is named after the attribute that it sets, and a button holds
// its plan. Shells cached by browsers rely on this, so later releases must keep it.
import type { PlansChangeDetail, PlanSelectDetail } from "../api.ts";
import { propertyOf } from "./attributes.ts";
import type { Driver } from "./driver.ts";

/** The whole number in a field, with any locale's digits and separators: "1,000", "1 000", "1,00,000" or "١٬٠٠٠". */
function numberIn({ value }: { value: string }) {
  const latin = value.replace(/\p{Nd}/gu, (digit) => {
    const code = digit.charCodeAt(0);
    // Digits start at a multiple of 16, and in India's scripts 6 after one.
    return `${(code > 0x900 && code < 0xe00 ? code - 6 : code) % 16}`;
  });
  return parseInt(latin.replace(/[\s,.'’٬](?=\d{3}|\d\d,)/g, ""));
}

/** An item of a list can also be left out, as 0. */
function clamp(field: HTMLInputElement, count: number) {
  if (field.dataset.item && !count) return 0;
  return Math.min(Math.max(count || 0, Number(field.min)), Number(field.max));
}

/** What a control adds to its attribute. Several controls share an attribute that is a list. */
function itemOf(control: HTMLInputElement) {
  if (control.type !== "text") return control.type === "select-one" || control.checked ? control.value : "";
  const { item } = control.dataset;
  const count = clamp(control, numberIn(control));
  if (!item) return count;
  return (control.name === "usage" ? control.value : count) ? `${item.replaceAll(" ", "%20")}:${count}` : "";
}

export function listen(driver: Driver) {
  const { host, screen } = driver;
  const { root } = screen;

  function commit({ id, name }: HTMLInputElement) {
    const controls = root.querySelectorAll<HTMLInputElement>(`[name=${name}]`);
    const text = Array.from(controls, itemOf).filter(Boolean).join(" ") || (name === "rows" ? "all" : "");
    if (host.getAttribute(name) === text) return;
    if (name === "add-ons") screen.hold(id);
    // The country decides the currency until the shopper picks one.
    if (name === "country") host.currency = null;
    host.setAttribute(name, text);
    screen.announce = true;
    const changed = propertyOf(name) as PlansChangeDetail["changed"];
    const settings = JSON.parse(screen.data?.settings ?? "{}") as PlansChangeDetail;
    driver.emit("plans-change", { ...settings, [changed]: host[changed], changed });
  }

  function setNumber(field: HTMLInputElement, count: number) {
    field.value = clamp(field, count).toLocaleString([screen.data?.locale ?? "en", "en"]);
    commit(field);
  }

  root.addEventListener("input", ({ target }) => {
    const control = target as HTMLInputElement;
    const steps = control.dataset.steps?.split(" ");
    if (steps) setNumber(fieldBeside(control), Number(steps[control.valueAsNumber]));
    else if (control.type !== "text" || numberIn(control) >= Number(control.min)) commit(control);
  });

  root.addEventListener("change", ({ target }) => {
    const control = target as HTMLInputElement;
    // An emptied quantity goes back to the one that the cards show, and does not change under a click.
    const shown = { value: control.dataset.item ? "0" : control.defaultValue };
    if (control.type === "text") setNumber(control, numberIn(control) || numberIn(shown));
    else if (control.name) commit(control);
  });

  root.addEventListener("click", (event) => {
    const button = (event.target as Element).closest<HTMLElement>("a,button");
    if (!button) return;
    const { step, plan, source = "", quantity, offer = "null", selection = "{}" } = button.dataset;
    if (step) {
      const field = fieldBeside(button);
      const count = numberIn(field) || 0;
      setNumber(field, step === "-1" && count <= Number(field.min) ? 0 : count + Number(step));
    }
    const isStale = button.closest("[aria-busy]");
    // A button's form is for a page with no script.
    if (button.hasAttribute("form") || (plan && isStale)) event.preventDefault();
    if (!plan || isStale || button.ariaDisabled) return;
    const detail: PlanSelectDetail = {
      ...(JSON.parse(selection) as PlanSelectDetail),
      planId: plan,
      source,
      offer: JSON.parse(offer) as PlanSelectDetail["offer"],
      quantity: Number(quantity),
      checkoutUrl: button.getAttribute("href"),
    };
    if (!driver.emit("plan-select", detail)) event.preventDefault();
    else if (!detail.checkoutUrl) void driver.checkout(button, detail);
  });
}

/** The field that a slider or a stepper's button sets. */
function fieldBeside(control: Element) {
  return control.parentElement?.querySelector("[type=text]") as HTMLInputElement;
}
