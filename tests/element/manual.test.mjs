// The snippets of docs/element.md, run as they are printed.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { root } from "../support/index.mjs";
import { catalog, offer, phase, plan, saas } from "./catalogs.mjs";
import { card, event, prices, read, useShop } from "./shop.mjs";

const shop = await useShop({ main: saas });
const manual = readFileSync(join(root, "docs/element.md"), "utf8").replaceAll("https://plans.shop.example", shop.proxy.url);
const blocks = Array.from(manual.matchAll(/^```\w*\n([^]*?)^```/gm), ([, code]) => code.trim());
const snippet = (telling) => blocks.find((code) => code.includes(telling)) ?? assert.fail(`no snippet has ${telling}`);
const script = (code) => `<script type="module">const table = document.querySelector("plan-compare"); ${code}</script>`;

test("the first snippet works under the policy", async (t) => {
  const page = await shop.open(t, snippet("<script"), { head: "", csp: snippet("script-src") });
  assert.deepEqual(await prices(page), ["$14", "$24.50", "$1,200"]);
});

test("the styles, the messages and the page's own checkout apply", async (t) => {
  const page = await shop.open(
    t,
    `${shop.table("main")}<style>${snippet("min-height")}${snippet("::part")}</style>${script(snippet("table.messages"))}
    <script type="module">const openMyCheckout = (...given) => (globalThis.opened = given); ${snippet("openMyCheckout")}</script>`,
  );
  assert.deepEqual(await read(page.locator("[part=name]")), ["STARTER", "PRO", "SCALE"]);
  assert.deepEqual(await read(page.locator("[part=trial]")), ["14 days on us, then $24.50 per month"]);
  assert.equal(await page.locator("[part=layout-switch]").isVisible(), false);
  await page.getByRole("link", { name: "Join: Starter" }).click();
  assert.deepEqual(await page.evaluate(() => globalThis.opened), ["starter-m", 1]);
});

test("a grant leads to the plan being marked", async (t) => {
  shop.site.routes["/films"] = catalog([plan("films", offer(phase("5")), { checkoutUrl: null, presentation: { checkout: "grant" } })]);
  shop.site.routes["/films/subscriptions"] = { status: "completed" };
  const code = `const takePayment = async () => ({ grant: "signed" }); ${snippet("getGrant")}`;
  const page = await shop.open(t, `<plan-compare src="/films"></plan-compare>${script(code)}`);
  await card(page, "films").getByRole("button").click();
  await card(page, "films").getByText("Current plan").waitFor();
  assert.deepEqual(await read(page.locator("[part=outcome]")), ["You are subscribed."]);
});

test("the declarative markup is taken over without asking for HTML", async (t) => {
  const html = await (await fetch(`${shop.proxy.url}/v1/tables/main/html`)).text();
  const page = await shop.open(t, snippet("shadowrootmode").replace(/<!--.*-->/, () => html), { until: null });
  await event(page, "plans-load");
  const names = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  assert.deepEqual(names.filter((name) => name.includes("/html")), []);
});
