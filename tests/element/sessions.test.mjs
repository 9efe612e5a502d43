// From a card to the vendor's checkout: in the demo, where the stand-in works out the total by itself.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test, { after } from "node:test";
import { startDemo } from "../support/index.mjs";
import { catalog, offer, phase, plan } from "./catalogs.mjs";
import { card, event, read, useShop } from "./shop.mjs";

const bySession = (id, price, presentation) =>
  plan(id, offer(phase(price)), { checkoutUrl: null, presentation: { checkout: "session", ...presentation } });
const plans = catalog([bySession("basic", "5"), bySession("pro", "9")]);
const shop = await useShop({ plans });
const demo = await startDemo();
after(() => demo.stop());

const TEAM = "price_team_monthly";
const CHECKOUT = /\/sandbox\/checkout\//;
// Five seats at $79 less 25%, and single sign-on at $60. The usage is within the plan's allowance.
const TOTAL = "$356.25";

async function assertSameTotal(page, table = page) {
  assert.ok((await read(card(table, TEAM).locator("[part~=estimate]")))[0].includes(TOTAL));
  await card(table, TEAM).locator("[part=cta]").click();
  await page.waitForURL(CHECKOUT);
  assert.deepEqual(await read(page.locator("#today td")), [TOTAL]);
  assert.equal(await page.locator("[data-metered]").count(), 3);
}

async function chooseSeatsAndAddOn(table) {
  await table.locator("input[name=quantity][type=text]").fill("5");
  await table.locator("[data-add-on-id=sso] input").check();
  await card(table, TEAM).locator("[part~=estimate]", { hasText: TOTAL }).waitFor();
}

test("a shopper sets seats and an add-on, and Stripe's checkout has the card's total", async (t) => {
  const page = await shop.open(t, "", { head: "", until: null });
  await page.goto(`${demo.url}/demo/kilnworks/`);
  await event(page, "plans-load");
  await chooseSeatsAndAddOn(page);
  await assertSameTotal(page);
});

test("from a frame, the checkout takes the whole window", async (t) => {
  const frame = `<iframe title="Plans" src="${demo.url}/demo/kilnworks/" width="1100" height="2000"></iframe>`;
  const page = await shop.open(t, frame, { head: "", until: null });
  await event(page.frames()[1], "plans-load");
  await chooseSeatsAndAddOn(page.frames()[1]);
  await assertSameTotal(page, page.frames()[1]);
});

test("with no script the button is a form, which leaves a frame too", async (t) => {
  const drawn = `${demo.url}/v1/tables/kilnworks/html?quantity=5&add-ons=sso`;
  const options = { head: "", until: null, javaScriptEnabled: false };
  const page = await shop.open(t, `<iframe title="Plans" src="${drawn}" width="1100" height="2000"></iframe>`, options);
  await assertSameTotal(page, page.frames()[1]);
  await page.goto(drawn);
  await assertSameTotal(page);
});

test("with no script, a refusal is a sentence in the table's language", async (t) => {
  const markup = await (await fetch(`${demo.url}/v1/tables/kilnworks/html?locale=de`)).text();
  // This site is not among the demo's allow_origins.
  const body = `<plan-compare><template shadowrootmode="open">${markup}</template></plan-compare>`;
  const page = await shop.open(t, body, { head: "", until: null, javaScriptEnabled: false, expectConsole: [/403/] });
  await card(page, TEAM).locator("[part=cta]").click();
  await page.waitForURL(`${demo.url}/v1/tables/kilnworks/subscriptions?lang=de`);
  assert.match(await page.locator("main").innerText(), /kann auf dieser Seite nicht gekauft werden/);
});

/** Opens a table whose route answers with each of `replies` in turn; `null` drops the connection. */
async function openMocked(t, table, attributes, replies = []) {
  const bodies = [];
  shop.site.routes["/table"] = table;
  const prepare = (page) =>
    page.route("**/table/subscriptions", (route) => {
      const reply = replies[bodies.push(route.request().postDataJSON()) - 1];
      return reply ? route.fulfill({ status: reply[0], json: { code: reply[1] } }) : route.abort();
    });
  const element = `<plan-compare src="/table" ${attributes}></plan-compare>`;
  return { bodies, page: await shop.open(t, element, { prepare, expectConsole: [/Failed to load/] }) };
}

test("a refusal shows under the button, and only a retry of a lost request keeps its key", async (t) => {
  const cases = [
    [null, "Please try again"],
    [[503, "busy"], "Too many attempts"],
    [[504, "outcome-unknown"], "Please try again"],
    [[422, "not-offered"], "Please reload the page"],
  ];
  const { page, bodies } = await openMocked(t, plans, "", cases.map(([reply]) => reply));
  for (const [, text] of cases) {
    await card(page, "pro").getByRole("button").click();
    await card(page, "pro").locator("[part=outcome][data-state=failed]", { hasText: text }).waitFor();
  }
  const keys = bodies.map((body) => body.idempotencyKey);
  assert.deepEqual(keys.map((key) => keys.indexOf(key)), [0, 0, 2, 3]);
  assert.deepEqual(Object.keys(bodies[0]), ["planId", "quantity", "currency", "country", "addOns", "idempotencyKey"]);
});

test("a subscriber gets the link for changing plans or the event, and no second subscription", async (t) => {
  const linked = plan("linked", offer(phase("7")), { checkoutUrl: "https://pay.example/linked" });
  const changed = bySession("max", "20", { changeUrl: "/account?to=max&n={quantity}" });
  const { page, bodies } = await openMocked(t, catalog([...plans.plans, linked, changed]), "current=basic");
  assert.equal(await card(page, "max").getByRole("link").getAttribute("href"), "/account?to=max&n=1");
  for (const [index, id] of ["pro", "linked"].entries()) {
    await card(page, id).getByRole("button").click();
    await card(page, id).getByText("To change your plan").waitFor();
    const { changesPlan, checkoutUrl } = await event(page, "plan-select", index + 1);
    assert.deepEqual([changesPlan, checkoutUrl], [true, null]);
  }
  assert.deepEqual(bodies, []);
});

test("the example of Paddle's page starts Paddle.js for a transaction, and says when it cannot", async (t) => {
  shop.site.routes["/pay"] = readFileSync(new URL("../../examples/paddle/index.html", import.meta.url), "utf8");
  shop.site.routes["/pricing"] = "Plans";
  let paddle = "Paddle = { Environment: { set: (it) => (Paddle.environment = it) }, Initialize: (it) => (Paddle.options = it) }";
  const prepare = (page) =>
    page.route("https://cdn.paddle.com/**", (route) => route.fulfill({ contentType: "text/javascript", body: paddle }));
  const page = await shop.open(t, "", { head: "", until: null, prepare });
  await page.goto(`${shop.site.url}/pay?_ptxn=txn_1`);
  const started = await page.evaluate("[Paddle.environment, Paddle.options.checkout.settings.successUrl]");
  assert.deepEqual(started, ["sandbox", `${shop.site.url}/thanks`]);
  await page.evaluate("setTimeout(Paddle.options.eventCallback, 0, { name: 'checkout.closed' })");
  await page.waitForURL("**/pricing");

  paddle = "";
  await page.goto(`${shop.site.url}/pay?_ptxn=txn_1`);
  assert.match(await page.getByRole("status").innerText(), /could not be loaded/);
});
