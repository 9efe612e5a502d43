// Usage, add-ons, volumes, tabs and the narrow matrix: by keyboard, drawn by the wasm and, before it, by the proxy.
import assert from "node:assert/strict";
import test from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { audiences, hosting, ladder } from "./catalogs.mjs";
import { card, event, hold, read, reads, shows, useShop } from "./shop.mjs";

const shop = await useShop({ hosting, audiences, ladder });
const totals = (page, amounts) => reads(page.locator("[part=total]"), amounts.map((it) => `Estimate ${it} per month`));
const attribute = (page, name) => page.locator("plan-compare").getAttribute(name);

for (const [drawer, early] of [["the wasm", false], ["the proxy", true]]) {
  async function open(t, table, attributes, options) {
    const before = early ? { prepare: (page) => hold(page, "**/*.wasm"), until: null } : {};
    const page = await shop.open(t, shop.table(table, attributes), { ...before, ...options });
    await page.locator("[part=price]").first().waitFor();
    return page;
  }

  test(`a slider and its field move every estimate, as ${drawer} draws`, async (t) => {
    const page = await open(t, "hosting");
    const [slider, field] = ["slider", "textbox"].map((role) => page.getByRole(role, { name: "Storage" }));
    const cheapest = () => page.locator("[part~=plan]:has([part=cheapest])").getAttribute("data-plan-id");
    await totals(page, ["$10", "$50", "$300"]);
    assert.equal(await cheapest(), "solo");

    await slider.press("ArrowRight");
    // 400 GB past Solo's allowance, at $0.25.
    await totals(page, ["$110", "$50", "$300"]);
    assert.equal(await cheapest(), "team");
    assert.equal(await field.inputValue(), "500");
    assert.equal((await event(page, "plans-change")).usage, "storage:500");
    assert.equal(await page.locator("input:focus").getAttribute("type"), "range");

    await field.selectText();
    await page.keyboard.type("1,200", { delay: 60 });
    await totals(page, ["$285", "$70", "$300"]);
    assert.equal(await field.inputValue(), "1,200");
    assert.equal(await slider.inputValue(), "3");
    assert.equal(await attribute(page, "usage"), "storage:1200");
  });

  test(`add-ons keep their rules, and reach the total, the link and the event, as ${drawer} draws`, async (t) => {
    const page = await open(t, "hosting");
    const [sso, scim] = ["Single sign-on", "SCIM"].map((name) => page.getByRole("checkbox", { name }));
    const running = (...lines) => reads(page.locator("[part=running-total] li"), lines);
    assert.equal(await scim.isDisabled(), true);
    await sso.press("Space");
    await running("team $80 per month", "scale $322.50 per month $430 without the promotion");
    await scim.press("Space");
    await running("team $95 per month", "scale $333.75 per month $445 without the promotion");
    // It is sold from two upwards.
    await page.getByRole("button", { name: "More: Extra disk" }).press("Enter");
    await running(
      "solo $18 per month Cannot be added: SCIM, Single sign-on",
      "team $103 per month",
      "scale $339.75 per month $453 without the promotion",
    );
    assert.equal(await attribute(page, "add-ons"), "disk:2 sso scim");

    await page.evaluate(() => document.addEventListener("plan-select", (select) => select.preventDefault()));
    await card(page, "scale").locator("[part=cta]").press("Enter");
    const { offer: _, ...selection } = await event(page, "plan-select");
    assert.deepEqual(selection, {
      planId: "scale",
      source: "hosting",
      quantity: 1,
      currency: "USD",
      country: "US",
      addOns: { disk: 2, scim: 1, sso: 1 },
      usage: { storage: 100 },
      coupon: { id: "c1", code: "SPRING" },
      checkoutUrl: "https://pay.example/scale?extras=disk%3A2%20sso%3A1%20scim%3A1",
    });

    await sso.press("Space");
    await running("solo $18 per month", "team $58 per month", "scale $306 per month $408 without the promotion");
    assert.equal(await scim.isChecked(), false);
    await page.getByRole("button", { name: "Fewer: Extra disk" }).press("Enter");
    await running();
  });

  test(`a volume picks the price and its link, and a tab the audience, as ${drawer} draws`, async (t) => {
    const page = await open(t, "audiences");
    await shows(page, ["$9"]);
    await page.getByRole("slider").press("End");
    await shows(page, ["$19"]);
    assert.equal(await page.locator("[part=cta]").getAttribute("href"), "https://pay.example/site-100000");

    await page.getByRole("radio", { name: "Personal" }).press("ArrowRight");
    await shows(page, ["$12"]);
    await page.getByLabel("Seats").fill("1 000");
    await reads(page.locator("[part=billed], [part~=at-checkout]"), ["Total for 1,000: $144,000 per year", "Choose at checkout: quantity"]);
  });

  test(`a phone's matrix shows two chosen plans and does not scroll, as ${drawer} draws`, async (t) => {
    const page = await open(t, "hosting", 'layout="page"', { viewport: { width: 375, height: 700 }, hasTouch: true });
    const names = page.locator("thead [part=name]:visible");
    await reads(names, ["solo", "team"]);
    await page.getByLabel("Second plan to compare").press("ArrowDown");
    await reads(names, ["solo", "scale"]);
    await reads(page.locator("tr[part=feature]").last(), ["Single sign-on Not included Add-on"]);
    const overflow = await page.locator("#matrix").evaluate((box) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight]);
    assert.deepEqual(overflow, [0, 0]);

    const description = page.locator("[part=feature-description]");
    await page.locator("tr summary").tap();
    assert.deepEqual(await read(description), ["Taken every night."]);
    await page.locator("tr summary").press("Enter");
    assert.equal(await description.isVisible(), false);
  });

  test(`of ten plans a desktop compares four, and "only differences" those in sight, as ${drawer} draws`, async (t) => {
    const page = await open(t, "ladder", 'layout="matrix" rows="differences"', { viewport: { width: 1280, height: 700 } });
    const [names, rows] = ["thead [part=name]", "tr[part=feature] th"].map((it) => page.locator(`${it}:visible`));
    await reads(names, ["p0", "p1", "p2", "p3"]);
    await reads(rows, ["f1", "f2", "f3"]);
    await page.getByLabel("Fourth plan to compare").selectOption({ label: "p5" });
    await reads(rows, ["f1", "f2", "f3", "f4", "f5"]);
    const overflow = await page.locator("#matrix").evaluate((box) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight]);
    assert.deepEqual(overflow, [0, 0]);
    await assertAccessible(page);
    await page.setViewportSize({ width: 375, height: 700 });
    await reads(names, ["p0", "p1"]);
    await reads(rows, ["f1"]);
  });

  test(`an add-on stays under the pointer while the cards above it grow, as ${drawer} draws`, async (t) => {
    const page = await open(t, "hosting", "", { viewport: { width: 1280, height: 700 } });
    const sso = page.getByRole("checkbox", { name: "Single sign-on" });
    await page.evaluate(() => Object.assign(document.body.style, { paddingBottom: "100vh", overflowAnchor: "none" }));
    await sso.scrollIntoViewIfNeeded();
    const [before, scrolled] = [await sso.boundingBox(), await page.evaluate(() => scrollY)];
    await page.mouse.click(before.x + 5, before.y + 5);
    await page.locator("[part=running-total]").waitFor();
    assert.ok(Math.abs((await sso.boundingBox()).y - before.y) <= 1);
    assert.ok((await page.evaluate(() => scrollY)) > scrolled + 10, "the cards did not grow");
  });

  test(`the merchant's translations apply, as ${drawer} draws`, async (t) => {
    const page = await open(t, "audiences", 'locale="de"');
    assert.deepEqual(await read(page.locator("[part=tabs] label, [part=cta]")), ["Privat", "Business", "Loslegen"]);
  });
}

test("a promotion strikes out the former price, and says what follows and what to type", async (t) => {
  const page = await shop.open(t, shop.table("hosting"));
  const parts = card(page, "scale").locator("[part=former-price], [part=price], [part=promotion], [part~=small-print]");
  assert.deepEqual(await read(parts), [
    "$400",
    "$300",
    "For 3 months, then $400 per month, plus usage",
    "Enter the code SPRING at checkout",
    "Renews until cancelled · Terms",
  ]);
  assert.equal(await card(page, "scale").getByRole("link", { name: "Terms" }).getAttribute("href"), "/terms");
});

test("a number is read with any locale's separators and digits", async (t) => {
  const page = await shop.open(t, shop.table("audiences", 'tab="Business"'));
  for (const [typed, quantity] of [["1.200", "1200"], ["1,00,000", "100000"], ["٣٬٠٠٠", "3000"], ["४२", "42"], ["2.5", "2"], ["x", "2"], ["", "2"]]) {
    await page.getByLabel("Seats").fill(typed);
    await page.keyboard.press("Enter");
    assert.equal(await attribute(page, "quantity"), quantity, typed);
  }
});

test("the page's own choices move the controls", async (t) => {
  const page = await shop.open(t, shop.table("hosting"));
  await page.getByRole("slider").press("Home");
  await page.getByRole("status").getByText("Estimate").waitFor();
  await page.locator("plan-compare").evaluate((table) => void Object.assign(table, { usage: "storage:2000", addOns: "sso" }));
  await totals(page, ["$485", "$180", "$322.50"]);
  assert.equal(await page.getByRole("textbox", { name: "Storage" }).inputValue(), "2,000");
  assert.equal(await page.getByRole("slider").inputValue(), "3");
  assert.equal(await page.getByRole("checkbox", { name: "Single sign-on" }).isChecked(), true);
});

test("the price and the link agree after a translator has replaced the text", async (t) => {
  const page = await shop.open(t, shop.table("audiences"));
  await page.locator("plan-compare").evaluate(({ shadowRoot }) => {
    const walker = document.createTreeWalker(shadowRoot, NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    for (const node of nodes) node.replaceWith(Object.assign(document.createElement("font"), { textContent: node.data }));
  });
  await page.getByRole("slider").press("End");
  await shows(page, ["$19"]);
  assert.equal(await page.locator("[part=cta]").getAttribute("href"), "https://pay.example/site-100000");
  await page.keyboard.press("Home");
  await shows(page, ["$9"]);
});

test("the proxy's HTML and the wasm's DOM have the same elements, attributes and text", async (t) => {
  const attributes = { layout: "page", "add-ons": "sso disk:3", usage: "storage:1200", country: "US" };
  const page = await shop.open(t, shop.table("hosting", Object.entries(attributes).map(([name, value]) => `${name}="${value}"`).join(" ")));
  const html = await (await fetch(`${shop.proxy.url}/v1/tables/hosting/html?${new URLSearchParams(attributes)}`)).text();
  const [server, browser] = await page.locator("plan-compare").evaluate((table, served) => {
    // The wasm draws a schedule only once it is open, and sets a box's or an option's state as a property.
    const drawn = (tree) => tree.querySelectorAll(".root *:not(.schedule > :not(summary), .schedule > ul *)");
    const describe = (it) => {
      const names = it.getAttributeNames().filter((name) => !["checked", "value"].includes(name)).toSorted();
      const text = it.childElementCount ? "" : it.textContent;
      return [it.localName, it.checked, it.value, text, ...names.map((name) => `${name}=${it.getAttribute(name)}`)].join();
    };
    return [new DOMParser().parseFromString(served, "text/html"), table.shadowRoot].map((tree) => Array.from(drawn(tree), describe));
  }, html);
  assert.ok(server.length > 200);
  assert.deepEqual(browser, server);
});

for (const theme of ["light", "dark"]) {
  test(`axe finds nothing on a whole ${theme} page`, async (t) => {
    const style = `<style>:root { color-scheme: ${theme}; background: Canvas }</style>`;
    const page = await shop.open(t, style + shop.table("hosting", 'layout="page" add-ons="disk:2"'));
    await page.locator("tr summary").click();
    await assertAccessible(page);
    await page.setViewportSize({ width: 320, height: 640 });
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    await assertAccessible(await shop.open(t, style + shop.table("audiences")));
  });
}

test("with no script to pick them, the matrix has every plan", async (t) => {
  const html = await (await fetch(`${shop.proxy.url}/v1/tables/ladder/html?layout=matrix`)).text();
  const body = `<plan-compare><template shadowrootmode="open">${html}</template></plan-compare>`;
  const page = await shop.open(t, body, { javaScriptEnabled: false, until: null, viewport: { width: 375, height: 700 } });
  assert.equal(await page.locator("thead [part=name]:visible").count(), 10);
  assert.equal(await page.locator("tr[part=feature]:visible").count(), 10);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
});

test("a button waits while the proxy draws a new quantity, and then sells that one", async (t) => {
  const page = await shop.open(t, shop.table("audiences", 'tab="Business"'), { prepare: (it) => hold(it, "**/*.wasm"), until: null });
  await page.locator("[part=price]").waitFor();
  await page.evaluate(() => {
    globalThis.sold = [];
    addEventListener("plan-select", (selected) => (selected.preventDefault(), globalThis.sold.push(selected.detail.quantity)));
  });
  const release = await hold(page, "**/html?*");
  await page.getByLabel("Seats").fill("5");
  await page.locator("[aria-busy=true]").waitFor();
  await page.locator("[part=cta]").press("Enter");
  assert.deepEqual(await page.evaluate(() => globalThis.sold), []);

  release();
  await page.locator("[part=cta]").click();
  assert.deepEqual(await page.evaluate(() => globalThis.sold), [5]);
});

test("on a phone, the totals do not cover the add-on that is being tapped", async (t) => {
  const page = await shop.open(t, shop.table("hosting"), { viewport: { width: 375, height: 667 }, hasTouch: true });
  const more = page.locator("[part=add-on] [data-step='+1']");
  await more.evaluate((button) => scrollBy(0, button.getBoundingClientRect().bottom - innerHeight + 30));
  const { x, y } = await more.boundingBox();
  for (const count of [2, 3, 4]) {
    await page.touchscreen.tap(x + 5, y + 5);
    await page.locator(`plan-compare[add-ons="disk:${count}"]`).waitFor();
  }
});
