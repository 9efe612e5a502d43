// The element's main flows in Firefox and WebKit. tests/element has the rest, in Chromium.
import assert from "node:assert/strict";
import { describe } from "node:test";
import { catalog, hosting, many, MONTH, offer, phase, plan, saas, YEAR } from "../element/catalogs.mjs";
import { ENGINES, KEYS } from "../support/webdriver.mjs";
import { useEngine, useShop } from "./shop.mjs";

function seats(site) {
  const team = (id, amount, period) =>
    plan(id, offer(phase({ model: "perUnit", amount }, period)), {
      group: "team",
      checkoutUrl: null,
      presentation: { checkoutTemplate: `${site}/pay?plan=${id}&seats={quantity}` },
    });
  return catalog([team("monthly", "15", MONTH), team("yearly", "150", YEAR)]);
}

const shop = await useShop((site) => ({ saas, hosting, four: many(4), seats: seats(site) }));
const MONTHLY = ["$14", "$24.50", "$1,200"];
const YEARLY = ["$96", "$245", "$1,200"];
const checkout = (id, count) => `${shop.site.url}/pay?plan=${id}&seats=${count}`;
const drawn = async (path) => (await fetch(`${shop.url}/v1/tables/${path}`)).text();
const policy = (extra) => `default-src 'none'; img-src *; script-src ${shop.site.url} ${shop.url} ${extra}; connect-src ${shop.url}`;
const style = (shopper, selector, name) => shopper.withParts(selector, ([part], key) => getComputedStyle(part)[key], name);

async function open(shopper, body, csp) {
  await shopper.goto(shop.page(body, csp));
  await shopper.event("plans-load");
}

/** Runs `early` while the table is still the proxy's HTML. */
async function openEarly(shopper, body, early) {
  const release = shop.holdWasm();
  try {
    await shopper.goto(shop.page(body));
    await early();
  } finally {
    release();
  }
  await shopper.event("plans-load");
}

async function typeQuantity(shopper, text) {
  await shopper.click("[name=quantity]");
  await shopper.type(KEYS.end + KEYS.backspace + text);
}

for (const engine of Object.keys(ENGINES)) {
  describe(engine, () => {
    const test = useEngine(engine);

    test("prices paint and switch before the wasm, and the choice outlives the takeover", async (shopper) => {
      await openEarly(shopper, shop.table("saas"), async () => {
        await shopper.shows(MONTHLY);
        await shopper.click("#period-year");
        await shopper.shows(YEARLY);
      });
      await shopper.shows(YEARLY);
      await shopper.click("#period-month");
      await shopper.shows(MONTHLY);
    });

    test("a typed 1,000 is a thousand, on the card and at the checkout", async (shopper) => {
      await open(shopper, shop.table("seats"));
      await typeQuantity(shopper, "1,000");
      await shopper.shows(["$15,000"]);
      await shopper.click("[part~=cta]");
      await shopper.sees(() => shopper.evaluate(() => location.href), checkout("monthly", 1000));
    });

    test("typing goes on across the takeover", async (shopper) => {
      await openEarly(shopper, shop.table("seats"), async () => {
        await typeQuantity(shopper, "2,0");
        await shopper.shows(["$30"]);
      });
      await shopper.type("00");
      await shopper.shows(["$30,000"]);
      assert.deepEqual(await shopper.links(), [checkout("monthly", 2000)]);
    });

    test("the price and the link agree after a translator has replaced the text", async (shopper) => {
      await open(shopper, shop.table("seats"));
      const translate = ([root]) => {
        const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
        const nodes = [];
        while (walker.nextNode()) nodes.push(walker.currentNode);
        for (const node of nodes) node.replaceWith(Object.assign(document.createElement("font"), { textContent: node.data }));
      };
      for (const [control, price, link] of [
        ['[data-step="+1"]', "$30", checkout("monthly", 2)],
        ["#period-year", "$300", checkout("yearly", 2)],
      ]) {
        await shopper.withParts(".root", translate);
        await shopper.click(control);
        await shopper.shows([price]);
        assert.deepEqual(await shopper.links(), [link]);
      }
    });

    test("the slider and an add-on change each total", async (shopper) => {
      await open(shopper, shop.table("hosting"));
      await shopper.click("[type=range]");
      await shopper.type(KEYS.end);
      await shopper.click("[data-add-on-id=sso] [type=checkbox]");
      // 10 + 1,900 × 0.25; 50 + 1,000 × 0.10 + 30; (400 + 30) less a quarter.
      await shopper.sees(() => shopper.read("[part~=total] > :last-child"), ["$485", "$180", "$322.50"].map((sum) => `${sum} per month`));
    });

    test("the page can take the checkout over", async (shopper) => {
      await open(shopper, `${shop.table("seats", 'quantity="3"')}<script>addEventListener("plan-select", (it) => it.preventDefault())</script>`);
      await shopper.click("[part~=cta]");
      const { planId, quantity, checkoutUrl } = await shopper.event("plan-select");
      assert.deepEqual([planId, quantity, checkoutUrl], ["monthly", 3, checkout("monthly", 3)]);
      await shopper.click("#period-year");
      await shopper.shows(["$450"]);
    });

    test("a button creates a checkout, and leads to it", async (shopper) => {
      const sold = plan("pro", offer(phase("5")), { checkoutUrl: null, presentation: { checkout: "session" } });
      shop.site.routes["/sold"] = catalog([sold]);
      shop.site.routes["/sold/subscriptions"] = { status: "pending", checkoutUrl: checkout("pro", 1) };
      await open(shopper, '<plan-compare src="/sold"></plan-compare>');
      await shopper.click("[part~=cta]");
      await shopper.sees(() => shopper.evaluate(() => location.href), checkout("pro", 1));
    });

    test("server-drawn markup is taken over from a file", async (shopper) => {
      shop.site.routes["/saas.json"] = saas;
      const body = `<plan-compare src="/saas.json"><template shadowrootmode="open">${await drawn("saas/html")}</template></plan-compare>`;
      await openEarly(shopper, body, () => shopper.shows(MONTHLY));
      await shopper.click("#period-year");
      await shopper.shows(YEARLY);
    });

    test("on a phone every plan of four can be seen whole, as a card or in the matrix", async (shopper) => {
      const inSight = (plans) => plans.filter((it) => it.getBoundingClientRect().right <= 375 && it.offsetWidth > 150).map((it) => it.dataset.planId);
      const sight = () => shopper.withParts("[part~=plan]", inSight);
      await open(shopper, `<body style="width: 359px">${shop.table("four")}`);
      assert.deepEqual(await sight(), ["tiera-m", "tierb-m", "tierc-m", "tierd-m"]);
      await shopper.click("#layout-matrix");
      await shopper.sees(sight, ["tiera-m", "tierb-m"]);
      await shopper.withParts(".versus .field:nth-of-type(2) select", ([menu]) => menu.focus());
      await shopper.type(KEYS.end);
      await shopper.sees(sight, ["tiera-m", "tierd-m"]);
      assert.equal(await shopper.withParts("#matrix", ([box]) => box.scrollWidth - box.clientWidth), 0);
    });

    test("a strict policy leaves the table styled and working", async (shopper) => {
      await open(shopper, shop.table("saas"), policy("'wasm-unsafe-eval'"));
      assert.equal(await style(shopper, "[part~=plan]", "borderRadius"), "16px");
    });

    test(
      "a policy that blocks wasm is named as the cause, and the controls still work",
      async (shopper) => {
        await shopper.goto(shop.page(shop.table("saas"), policy("")));
        assert.equal((await shopper.event("plans-error")).code, "wasm-blocked");
        await shopper.click("#period-year");
        await shopper.shows(YEARLY);
      },
      /the policy refused (wasm-)?eval/,
    );

    test("digits and separators are the same before the takeover and after", async (shopper) => {
      const figures = async () => (await shopper.read("[part=price]")).map((price) => /\p{Nd}(.*\p{Nd})?/u.exec(price)[0]);
      for (const [locale, expected] of [
        ["ar", ["14", "24.50", "1,200"]],
        ["ar-EG", ["١٤", "٢٤٫٥٠", "١٬٢٠٠"]],
        ["de", ["14", "24,50", "1.200"]],
      ]) {
        await openEarly(shopper, shop.table("saas", `locale="${locale}" currency="USD"`), () => shopper.sees(figures, expected));
        assert.deepEqual(await figures(), expected, locale);
      }
      await open(shopper, shop.table("seats", 'locale="ar"'));
      await typeQuantity(shopper, `1000${KEYS.enter}`);
      await shopper.sees(() => shopper.withParts("[name=quantity]", ([field]) => field.value), "1,000");
    });

    test("the table follows a page that goes dark and changes its language, on a 10 px root", async (shopper) => {
      await open(shopper, `<style>html { font-size: 62.5% } .dark { background: #111; color: #eee }</style>${shop.table("saas")}`);
      assert.equal(await style(shopper, ".root", "fontSize"), "16px");
      assert.equal(await style(shopper, "[part~=plan]", "backgroundColor"), "rgb(255, 255, 255)");
      await shopper.evaluate(() => void Object.assign(document.documentElement, { className: "dark", lang: "de" }));
      await shopper.sees(() => style(shopper, "[part~=plan]", "backgroundColor"), "rgb(23, 24, 29)");
      await shopper.sees(async () => (await shopper.read("[part=period]"))[0], "pro Monat");
    });
  });
}
