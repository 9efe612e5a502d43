// A table that a server drew, for a framework that makes the `<plan-compare>` tag itself.

const WHOLE_ELEMENT = /^\s*<plan-compare((?:\s+[\w-]+="[^"]*")*)\s*>(.*)<\/plan-compare>\s*$/s;
const SHADOW_TEMPLATE = '<template shadowrootmode="open">';

/**
 * Takes the whole element, as `plans.html()` writes it, or only what its shadow root holds.
 * Only a page's own HTML can declare a shadow root. Elsewhere the template is a plain one, for `attachDrawnTable`.
 */
export function splitMarkup(markup: string, isPageHtml: boolean): { attributes: Record<string, string>; content: { __html: string } } {
  const [, written = "", content = `${SHADOW_TEMPLATE}${markup}</template>`] = WHOLE_ELEMENT.exec(markup) ?? [];
  const pairs = Array.from(written.matchAll(/([\w-]+)="([^"]*)"/g), ([, name, value = ""]) => [name, unescaped(value)]);
  return {
    attributes: Object.fromEntries(pairs),
    content: { __html: isPageHtml ? content : content.replace(SHADOW_TEMPLATE, "<template data-drawn>") },
  };
}

function unescaped(value: string) {
  return value.replaceAll("&quot;", '"').replaceAll("&lt;", "<").replaceAll("&amp;", "&");
}

export function attachDrawnTable(element: Element): void {
  const template = element.querySelector<HTMLTemplateElement>(":scope > template[data-drawn]");
  if (template && !element.shadowRoot) element.attachShadow({ mode: "open" }).append(template.content);
}
