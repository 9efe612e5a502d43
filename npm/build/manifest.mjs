// The custom elements manifest, from the doc comments of the element's public types.
import { readFileSync, readdirSync } from "node:fs";

const API = "crates/element/ts/api.ts";
const STYLES = "crates/ui/styles";

function declaration(source, name) {
  const found = new RegExp(String.raw`/\*\*((?:(?!\*/)[^])*)\*/\s*export interface ${name}\b[^{]*\{([^]*?)\n\}`).exec(source);
  if (!found) throw new Error(`${API} has no documented interface ${name}`);
  return { comment: found[1], body: found[2] };
}

const prose = (comment) => comment.replace(/^\s*\* ?/gm, "").split(/^@/m)[0].replace(/\s+/g, " ").trim();

const attributeOf = (property) => property.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** The documented members of an interface. */
function members({ body }) {
  const pattern = /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*"?([\w-]+)"?(\(\))?:([^;]+);/g;
  return [...body.matchAll(pattern)].map(([, comment, name, call, type]) => ({
    name,
    description: prose(comment),
    type: { text: type.replace(/\s+/g, " ").trim() },
    isMethod: Boolean(call),
  }));
}

function tagged({ comment }, tag) {
  const lines = comment.matchAll(new RegExp(String.raw`@${tag} (\S+)(?: - (.*))?`, "g"));
  return [...lines].map(([, name, description]) => ({ name, description }));
}

export function customElementsManifest() {
  const source = readFileSync(API, "utf8");
  const element = declaration(source, "PlanCompareElement");
  const isAttribute = ({ isMethod, description }) => !isMethod && !description.includes("Property only");
  const describeMember = (member) => {
    const { name, description, type } = member;
    if (member.isMethod) return { kind: "method", name, description, return: { type } };
    return { kind: "field", name, description, type, ...(isAttribute(member) && { attribute: attributeOf(name), reflects: true }) };
  };
  const [{ name: tagName }] = tagged(element, "tagname");
  const styles = readdirSync(STYLES).map((file) => readFileSync(`${STYLES}/${file}`, "utf8"));
  const properties = new Set(styles.join("").match(/--plan-compare-[\w-]+/g));

  const definition = {
    kind: "class",
    name: "PlanCompareElement",
    description: prose(element.comment),
    customElement: true,
    tagName,
    superclass: { name: "HTMLElement", package: "global:" },
    attributes: members(element).filter(isAttribute).map(({ name, description, type }) => ({ name: attributeOf(name), description, type, fieldName: name })),
    members: members(element).map(describeMember),
    events: members(declaration(source, "PlanCompareEventMap")).map(({ name, description, type }) => ({ name, description, type })),
    cssParts: tagged(element, "csspart"),
    cssProperties: [...properties].sort().map((name) => ({ name })),
  };
  const exports = [{ kind: "custom-element-definition", name: tagName, declaration: { name: definition.name } }];
  return {
    schemaVersion: "2.1.0",
    modules: [{ kind: "javascript-module", path: "dist/element.js", declarations: [definition], exports }],
  };
}
