/** The attributes that change what is drawn. A test holds this to `ATTRIBUTES` in crates/ui. */
export const SETTINGS = [
  "period",
  "currency",
  "country",
  "quantity",
  "add-ons",
  "usage",
  "tab",
  "variant",
  "frequency",
  "layout",
  "rows",
  "versus",
  "locale",
  "highlight",
  "current",
  "theme",
];

/** `add-ons` is the property `addOns`. */
export function propertyOf(attribute: string) {
  return attribute.replace(/-(.)/, (_, letter: string) => letter.toUpperCase());
}
