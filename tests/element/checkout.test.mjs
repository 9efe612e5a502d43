// Each reply of the subscriptions route from a mock of it, and each of AscendOTT's through the real proxy.
import assert from "node:assert/strict";
import { createHmac, randomUUID } from "node:crypto";
import test from "node:test";
import { serveStatic, startProxy } from "../support/index.mjs";
import { catalog, offer, phase, plan } from "./catalogs.mjs";
import { card, event, hold, read, useShop } from "./shop.mjs";

const through = (checkout) => plan(checkout, offer(phase("5")), { checkoutUrl: null, presentation: { checkout } });
const plans = catalog([through("grant"), through("order")]);
const shop = await useShop({ plans });
shop.site.routes["/table"] = plans;

/** Opens the table, with a route that answers as `reply` says and notes each request's body. */
async function open(t, reply, getGrant = "async () => 'signed'") {
  const bodies = [];
  shop.site.routes["/table/subscriptions"] = async (request, response) => {
    bodies.push(JSON.parse(Buffer.concat(await request.toArray())));
    const [status, body] = await reply(request);
    response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body));
  };
  const script = `<script>document.querySelector("plan-compare").getGrant = ${getGrant}</script>`;
  const page = await shop.open(t, `<plan-compare src="/table"></plan-compare>${script}`, { expectConsole: [/Failed to load/] });
  const note = card(page, "grant").locator("[part=outcome]");
  const outcome = async () => {
    await note.and(page.locator("[data-state]:not([data-state=working])")).waitFor();
    return [await note.getAttribute("data-state"), ...(await read(note))];
  };
  return { page, bodies, outcome, button: card(page, "grant").getByRole("button") };
}

test("only a completed subscription is shown as a success, and no two failures read alike", async (t) => {
  let next;
  const { page, button, outcome, bodies } = await open(t, () => next);
  const cases = [
    [201, { status: "completed", endDate: "2027-03-04T10:00:00Z" }, "completed", /subscribed until Mar 4, 2027/],
    [201, { status: "pending" }, "pending", /not active yet/],
    [201, { status: "cancelled" }, "failed", /did not start/],
    [401, { code: "grant-expired" }, "failed", /could not verify/],
    [404, { code: "plan-not-on-sale" }, "failed", /no longer on sale/],
    [409, { code: "already-subscribed" }, "failed", /already have this plan/],
    [422, { code: "vendor-declined" }, "failed", /not available for your account/],
    [429, { code: "rate-limited" }, "failed", /Too many attempts/],
    [502, { code: "vendor-rejected-request" }, "failed", /not accepted/],
    [502, { code: "vendor-auth" }, "failed", /on our side/],
    [502, { code: "vendor-unavailable" }, "failed", /Please try again/],
    [502, { code: "outcome-unknown" }, "failed", /Check your account/],
    [201, '{"status": "comp', "failed", /Check your account/],
    [504, "Gateway Timeout", "failed", /Check your account/],
  ];
  for (const [status, body, state, text] of cases) {
    next = [status, body];
    await button.click();
    const shown = await outcome();
    assert.equal(shown[0], state);
    assert.match(shown[1], text);
  }
  assert.deepEqual(bodies, cases.map(() => ({ planId: "shop:grant", grant: "signed" })));
  assert.equal((await event(page, "plans-error")).code, "grant-expired");
});

test("a second click while one is under way sends nothing", async (t) => {
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const { button, outcome, bodies } = await open(t, () => answered, "() => ({ grant: 'signed', device: 'roku' })");
  await button.dblclick();
  answer([201, { status: "completed" }]);
  assert.deepEqual(await outcome(), ["completed", "You are subscribed."]);
  assert.deepEqual(bodies, [{ planId: "shop:grant", grant: "signed", device: "roku" }]);
});

test("with no way to get a grant, the shopper and the page are told, and nothing is sent", async (t) => {
  const { page, button, outcome, bodies } = await open(t, () => [500], "null");
  await button.click();
  assert.match((await outcome())[1], /cannot be bought on this page/);
  assert.equal((await event(page, "plans-error")).code, "no-grant");
  assert.deepEqual(bodies, []);
});

test("a refusal goes once another plan is tried, but a doubt stays", async (t) => {
  let next;
  const { page, button, outcome } = await open(t, () => next);
  for (const [code, left] of [["vendor-declined", 1], ["outcome-unknown", 2]]) {
    next = [502, { code }];
    await button.click();
    await outcome();
    next = [201, { status: "pending" }];
    const answered = page.waitForResponse("**/subscriptions");
    await card(page, "order").getByRole("button").click();
    await answered;
    await card(page, "order").getByText("not active yet").waitFor();
    assert.equal(await page.locator("[part=outcome]:not(:empty)").count(), left);
  }
});

test("an order leads to its link, but never to a script", async (t) => {
  let checkoutUrl = "javascript:document.title=1";
  const { page, bodies } = await open(t, () => [201, { status: "pending", checkoutUrl }], "null");
  await card(page, "order").getByRole("button").click();
  await page.getByText("not active yet").waitFor();
  assert.equal(await page.title(), "Shop");

  checkoutUrl = "https://pay.example/order";
  await card(page, "order").getByRole("button").click();
  await page.waitForURL(checkoutUrl);
  assert.deepEqual(bodies[1], { planId: "shop:order" });
});

test("each of AscendOTT's answers reaches the shopper through the proxy, with no need of the wasm", async (t) => {
  const secret = "a secret of more than thirty-two bytes";
  const listed = {
    planCode: "films",
    planTitle: "Films",
    billingFrequency: { value: "months", multiplier: "1", is_recurring: true },
    noEndDate: true,
    countries: [{ countryCode: "US", costPerBilling: 5 }],
  };
  let status;
  const vendor = await serveStatic({
    routes: {
      "/api/v1/aggregator/plans": [listed],
      "/api/v1/aggregator/subscriptions": (_, response) =>
        response.writeHead(status).end(JSON.stringify(status === 201 ? { subscriptionId: "1", status: "completed" } : { error: "No" })),
    },
  });
  const config = `allow_origins = ["${shop.site.url}"]
    state_dir = "state"
    [sources.ott]
    vendor = "ascendott"
    base_url = "${vendor.url}"
    api_key = { env = "KEY" }
    [tables.main]
    sources = ["ott"]
    grant_secret = { env = "SECRET" }`;
  const proxy = await startProxy(config, { env: { KEY: "key", SECRET: secret } });
  t.after(() => Promise.all([proxy.stop(), vendor.stop()]));

  function sign() {
    const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
    const claims = { sub: "viewer", plan: "films", aud: "main", jti: randomUUID(), exp: Math.floor(Date.now() / 1000) + 300 };
    const signed = `${encode({ alg: "HS256" })}.${encode(claims)}`;
    return `${signed}.${createHmac("sha256", secret).update(signed).digest("base64url")}`;
  }
  const body = `<plan-compare src="${proxy.url}/v1/tables/main"></plan-compare>
    <script>document.querySelector("plan-compare").getGrant = () => sign()</script>`;
  const page = await shop.open(t, body, {
    head: shop.script.replace(shop.proxy.url, proxy.url),
    prepare: (it) => Promise.all([it.exposeFunction("sign", sign), hold(it, "**/*.wasm")]),
    until: null,
    expectConsole: [/Failed to load/],
  });
  const answers = [
    [400, "was not accepted"],
    [403, "out of order on our side"],
    [409, "You already have this plan"],
    [422, "not available for your account"],
    [500, "Check your account before you try again"],
    [201, "You are subscribed"],
  ];
  for (const [answer, text] of answers) {
    status = answer;
    await page.getByRole("button", { name: "Subscribe" }).click();
    await page.locator("[part=outcome]", { hasText: text }).waitFor();
  }
  assert.equal(vendor.requests.filter((path) => path.endsWith("/subscriptions")).length, answers.length);
});
