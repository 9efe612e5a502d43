// The server's HTML carries its other periods, so the switch works before the wasm, with no request.
import assert from "node:assert/strict";
import test from "node:test";
import { saas } from "./catalogs.mjs";
import { card, hold, shows, useShop } from "./shop.mjs";

const shop = await useShop({ saas });
const MONTHLY = ["$14", "$24.50", "$1,200"];
const YEARLY = ["$96", "$245", "$1,200"];

/** Opens a page whose wasm never arrives. `requests` holds those for HTML. */
async function openEarly(t, body) {
  const requests = [];
  const prepare = (page) => {
    page.on("request", (request) => request.url().includes("/html?") && requests.push(request.url()));
    return hold(page, "**/*.wasm");
  };
  const page = await shop.open(t, body, { prepare, until: null });
  await page.locator("[part=price]").first().waitFor();
  return { page, requests };
}

const choose = (page, name) => page.getByRole("radio", { name }).check();
const markup = (page) => page.locator(".root").evaluate((root) => root.outerHTML);

test("the period switches back and forth with no request, and the links and the focus follow", async (t) => {
  const { page, requests } = await openEarly(t, shop.table("saas"));
  for (const [name, id, expected] of [["Yearly", "pro-y", YEARLY], ["Monthly", "pro-m", MONTHLY], ["Yearly", "pro-y", YEARLY]]) {
    await choose(page, name);
    await shows(page, expected);
    assert.equal(await card(page, id).getByRole("link").getAttribute("href"), `https://pay.example/${id}`);
    assert.ok(await page.getByRole("radio", { name }).evaluate((radio) => radio.checked && radio.matches(":focus")));
  }
  assert.match(await page.getByRole("status").last().textContent(), /Pro: \$245/);
  await page.locator("plan-compare").evaluate((table) => (table.period = "month"));
  await shows(page, MONTHLY);
  assert.ok(await page.getByRole("radio", { name: "Monthly" }).isChecked());
  assert.equal(requests.length, 1);
});

for (const layout of ["cards", "matrix", "page"]) {
  test(`a switched ${layout} layout is what the proxy draws for that period`, async (t) => {
    const { page } = await openEarly(t, shop.table("saas", `layout="${layout}"`));
    const { page: yearly } = await openEarly(t, shop.table("saas", `layout="${layout}" period="year"`));
    await choose(page, "Yearly");
    await card(page, "pro-y").first().waitFor();
    const isSame = await page.locator(".root").evaluate((root, html) => {
      return root.isEqualNode(Object.assign(document.createElement("div"), { innerHTML: html }).firstChild);
    }, await markup(yearly));
    assert.ok(isSame);
  });
}

test("a switch leaves the features' rows in place, and mends text that a translator replaced", async (t) => {
  const { page } = await openEarly(t, shop.table("saas", 'layout="page"'));
  const row = await page.locator("tr[part=feature]").first().elementHandle();
  await page.locator("[part=price] span").evaluateAll((figures) => {
    for (const figure of figures) figure.innerHTML = `<font>${figure.textContent}</font>`;
  });
  await choose(page, "Yearly");
  await shows(page, [...YEARLY, ...YEARLY]);
  assert.ok(await row.evaluate((element) => element.isConnected));
});

test("the periods that came with one currency are not used for another", async (t) => {
  const { page, requests } = await openEarly(t, shop.table("saas"));
  await page.getByLabel("Currency").selectOption("EUR");
  await card(page, "pro-m").getByText("€").first().waitFor();
  await choose(page, "Yearly");
  assert.match(await card(page, "pro-y").locator("[part=price]").innerText(), /^€/);
  assert.equal(requests.length, 2);
});

test("a declarative shadow root switches by itself too", async (t) => {
  shop.site.routes["/saas.json"] = saas;
  const html = await (await fetch(`${shop.proxy.url}/v1/tables/saas/html?periods=all`)).text();
  const { page } = await openEarly(t, `<plan-compare src="/saas.json"><template shadowrootmode="open">${html}</template></plan-compare>`);
  await page.waitForFunction(() => customElements.get("plan-compare"));
  await choose(page, "Yearly");
  await shows(page, YEARLY);
});

test("a saving that appears in the wasm leaves the names in place, with any selection in them", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  const name = await card(page, "pro-m").locator("[part=name]").elementHandle();
  await choose(page, "Yearly");
  await card(page, "pro-y").locator("[part=saving]").waitFor();
  assert.equal(await name.evaluate((node) => node.isConnected), true);
});
