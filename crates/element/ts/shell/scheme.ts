// Many dark pages declare no `color-scheme`, and CSS cannot tell them from light ones. So the live region, which is
// never seen, takes the colours in question, and a script judges them.

/** `color-mix` has the browser give any colour as `lab(LIGHTNESS …)`. The transition tells when one changes. */
export const SCHEME_CSS =
  ":host>[role=status]{transition:color 1ms,background 1ms;" +
  "color:color-mix(in lab,var(--plan-compare-text,currentColor),#0000);" +
  "background:color-mix(in lab,var(--plan-compare-surface),var(--plan-compare-surface))}";

/** A stylesheet that makes the table dark for as long as its page is. The `theme` attribute outranks it. */
export function schemeSheet(status: HTMLElement) {
  const sheet = new CSSStyleSheet();
  function judge() {
    const { color, backgroundColor, colorScheme } = getComputedStyle(status);
    // The merchant's surface colour decides where it is opaque, and otherwise the text's.
    const isDark = /^lab[^/]+$/.test(backgroundColor) ? lightness(backgroundColor) < 50 : lightness(color) > 65;
    if (isDark && colorScheme === "normal") sheet.replaceSync(":host>div{color-scheme:dark}");
    else if (sheet.cssRules[0]) sheet.replaceSync("");
  }
  status.ontransitionend = judge;
  // It calls before the first paint, when the styles are computed already.
  new ResizeObserver(judge).observe(status);
  return sheet;
}

function lightness(lab: string) {
  return parseFloat(lab.slice(4));
}
