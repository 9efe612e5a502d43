// A server's HTML can end in a <template> for each other period, so that a switch needs no request.

/** Takes those templates out of `holder`. Gives the table at each period, under the query that asks for it. */
export function takePeriods(holder: ParentNode, query: URLSearchParams) {
  const templates = [...holder.querySelectorAll("template")];
  const tables = new Map<string, Element>();
  for (const template of templates) template.remove();
  for (const parent of templates.length ? [holder, ...templates.map(({ content }) => content)] : []) {
    const period = parent.querySelector<HTMLInputElement>("[name=period][checked]")?.value;
    const table = parent.querySelector(".root");
    if (table) tables.set(keyOf(query, period), parent === holder ? (table.cloneNode(true) as Element) : table);
  }
  return tables;
}

export function keyOf(query: URLSearchParams, period = query.get("period") ?? "") {
  const others = new URLSearchParams(query);
  others.delete("period");
  return `${others} ${period}`;
}

/** Makes `old` like `next`, and leaves alone what is alike: a long matrix takes most of the time to lay out. */
export function patch(old: ChildNode, next: Node) {
  if (old.isEqualNode(next)) return;
  const children = [...old.childNodes];
  if (!children.length || old.nodeName !== next.nodeName || children.length !== next.childNodes.length) {
    return old.replaceWith(next.cloneNode(true));
  }
  const [target, source] = [old, next] as [Element, Element];
  for (const name of target.getAttributeNames()) if (!source.hasAttribute(name)) target.removeAttribute(name);
  for (const { name, value } of source.attributes) if (target.getAttribute(name) !== value) target.setAttribute(name, value);
  children.forEach((child, index) => patch(child, next.childNodes[index] as Node));
}
