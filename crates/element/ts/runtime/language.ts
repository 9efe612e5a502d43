import locales from "#locales";
import type { Catalog } from "../../../../npm/src/model.ts";
import english from "../../../ui/locales/en.json" with { type: "json" };
import { download, shared } from "./download.ts";

export type Messages = typeof english;

export { english };

const loaders = new Map(
  Object.entries(locales)
    .filter(([language]) => language !== "en")
    .map(([language, url]) => [
      language,
      shared(async () => {
        const { bytes } = await download(url, "language-missing");
        return { ...english, ...(JSON.parse(new TextDecoder().decode(bytes)) as Messages) };
      }),
    ]),
);

/** The built-in text for a language tag: English, where there is none in that language. */
export async function loadMessages(locale: string): Promise<Messages> {
  return (await loaders.get(locale.toLowerCase().split(/[-_]/)[0] ?? "")?.()) ?? english;
}

/** The merchant's wording for a language, and over it that for the very tag. */
export function translationsOf(catalog: Catalog | undefined, locale: string): Record<string, string> {
  const tag = locale.toLowerCase().replaceAll("_", "-");
  const fitting = Object.entries(catalog?.translations ?? {})
    .filter(([name]) => `${tag}-`.startsWith(`${name.toLowerCase()}-`))
    .toSorted(([one], [other]) => one.length - other.length);
  return Object.assign({}, ...fitting.map(([, texts]) => texts)) as Record<string, string>;
}

/** Calls `listener` when `lang` is set on the element or around it, until the returned function is called. */
export function onLangChange(element: Element, listener: () => void) {
  const observer = new MutationObserver((records) => {
    if (records.some(({ target }) => target.contains(element))) listener();
  });
  observer.observe(element.getRootNode(), { attributeFilter: ["lang"], subtree: true });
  return () => observer.disconnect();
}
