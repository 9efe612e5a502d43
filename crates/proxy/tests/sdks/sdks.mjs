// Has the vendors' own SDKs create a checkout at a stand-in, or sign and verify an event.
// It takes an action's name and its input as JSON, and prints the result. Their types check each parameter.

import { createHmac } from "node:crypto";
import { Socket } from "node:net";

// An SDK that ignored its settings would call its vendor.
const connect = Socket.prototype.connect;
Socket.prototype.connect = function (...args) {
  const { host } = args.flat()[0];
  if (host !== "127.0.0.1") throw new Error(`refused to connect to ${host}`);
  return connect.apply(this, args);
};

const RETURN_URL = "https://shop.example/thanks";
const CANCEL_URL = "https://shop.example/";
const USER = "user 4711";

const actions = {
  async stripe({ url, api_key }) {
    const { default: Stripe } = await import("stripe");
    const stripe = new Stripe(api_key, { host: "127.0.0.1", port: new URL(url).port, protocol: "http", telemetry: false });
    const session = await stripe.checkout.sessions.create(
      {
        mode: "subscription",
        line_items: [
          { price: "price_team_monthly", quantity: 3 },
          { price: "price_dedicated_runner_monthly", quantity: 2 },
          { price: "price_team_build_minutes" },
          { price: "price_team_storage" },
          { price: "price_team_transfer" },
        ],
        currency: "usd",
        discounts: [{ coupon: "spring" }],
        client_reference_id: USER,
        subscription_data: { trial_period_days: 14, metadata: { user: USER } },
        success_url: RETURN_URL,
        cancel_url: CANCEL_URL,
        automatic_tax: { enabled: true },
      },
      { idempotencyKey: "sdk" },
    );
    return session.url;
  },

  async paddle({ url, api_key, sent }) {
    const { Paddle } = await import("@paddle/paddle-node-sdk");
    const transaction = await new Paddle(api_key, { environment: url }).transactions.create({
      items: [
        { priceId: "pri_studio_monthly", quantity: 3 },
        { priceId: "pri_sketch_monthly", quantity: 1 },
      ],
      currencyCode: "EUR",
      discountId: sent.discount_id,
      customData: { user: USER },
      checkout: { url: "https://shop.example/pay" },
    });
    return transaction.checkout.url;
  },

  async chargebee({ url, api_key, sent }) {
    const reply = await (await chargebee(url, api_key, "/api/v2")).hostedPage.checkoutNewForItems(
      {
        subscription_items: [
          { item_price_id: "growth-monthly", quantity: 3 },
          { item_price_id: "single-sign-on-monthly" },
          { item_price_id: "phone-number-monthly", quantity: 2 },
        ],
        subscription: { trial_end: Number(sent["subscription[trial_end]"]) },
        coupon_ids: ["SPRING"],
        customer: { id: USER },
        redirect_url: RETURN_URL,
        cancel_url: CANCEL_URL,
      },
      { "chargebee-idempotency-key": "sdk" },
    );
    return reply.hosted_page.url;
  },

  async chargebeeCatalog1({ url, api_key }) {
    const reply = await (await chargebee(url, api_key, "/catalog-1/api/v2")).hostedPage.checkoutNew(
      {
        subscription: { plan_id: "enterprise-monthly", plan_quantity: 3, trial_end: 0 },
        embed: false,
        customer: { id: USER },
        redirect_url: RETURN_URL,
        cancel_url: CANCEL_URL,
      },
      { "chargebee-idempotency-key": "sdk" },
    );
    return reply.hosted_page.url;
  },

  async paypal({ url, client_id, secret, sent }) {
    const { ApplicationContextUserAction, Client, SubscriptionsController } = await import("@paypal/paypal-server-sdk");
    const { default: axios } = await import("axios");
    // This SDK has no setting for its host.
    const adapter = (request) => axios.getAdapter("http")({ ...request, url: url + new URL(request.url).pathname });
    const client = new Client({
      clientCredentialsAuthCredentials: { oAuthClientId: client_id, oAuthClientSecret: secret },
      unstable_httpClientOptions: { adapter, proxy: false },
    });
    const { result } = await new SubscriptionsController(client).createSubscription({
      paypalRequestId: "sdk",
      body: {
        planId: sent.plan_id,
        quantity: "3",
        customId: USER,
        applicationContext: {
          userAction: ApplicationContextUserAction.SubscribeNow,
          returnUrl: RETURN_URL,
          cancelUrl: CANCEL_URL,
        },
      },
    });
    return result.links.find((link) => link.rel === "approve").href;
  },

  async razorpay({ url, api_key, secret, sent }) {
    const { default: Razorpay } = await import("razorpay");
    const razorpay = new Razorpay({ key_id: api_key, key_secret: secret });
    Object.assign(razorpay.api["rq"].defaults, { baseURL: url, proxy: false });
    const subscription = await razorpay.subscriptions.create({
      plan_id: sent.plan_id,
      total_count: 25 * 12,
      quantity: 3,
      start_at: sent.start_at,
      expire_by: sent.expire_by,
      addons: [{ item: { name: "Setup fee", amount: 49_950, currency: "INR" } }],
      notes: { user: USER },
    });
    return subscription.short_url;
  },

  // Each event is its headers, and whether the vendor's SDK takes it for the vendor's.

  async stripeEvents({ secret, body }) {
    const { default: Stripe } = await import("stripe");
    const sign = (key, age) =>
      Stripe.webhooks.generateTestHeaderString({ payload: body, secret: key, timestamp: now() - age });
    const rotating = `${sign("whsec_old", 0).replace(/^t=\d+,/, "")},${sign(secret, 0)}`;
    const headers = [sign(secret, 0), rotating, sign("whsec_other", 0), sign(secret, 600), sign(secret, 0).replace("v1", "v0")];
    return judge("stripe-signature", headers, (header) => Stripe.webhooks.constructEvent(body, header, secret));
  },

  async paddleEvents({ secret, body }) {
    const { Paddle } = await import("@paddle/paddle-node-sdk");
    const { webhooks } = new Paddle("unused");
    // Paddle's SDK only verifies.
    const sign = (key, age, between = ":") => {
      const time = now() - age;
      return `ts=${time};h1=${createHmac("sha256", key).update(`${time}${between}${body}`).digest("hex")}`;
    };
    const headers = [sign(secret, -60), sign("other", 0), sign(secret, 600), sign(secret, 0, ".")];
    return judge("paddle-signature", headers, (header) => webhooks.isSignatureValid(body, secret, header));
  },

  async chargebeeEvents({ secret }) {
    const { basicAuthValidator } = await import("chargebee");
    const verify = basicAuthValidator((user, password) => `${user}:${password}` === secret);
    const headers = [secret, `${secret}x`, secret.split(":")[0]].map((text) => `Basic ${btoa(text)}`);
    return judge("authorization", [...headers, `Bearer ${btoa(secret)}`], (authorization) => verify({ authorization }));
  },
};

async function chargebee(url, apiKey, apiPath) {
  const { default: Chargebee } = await import("chargebee");
  const port = Number(new URL(url).port);
  return new Chargebee(/** @type {*} */ ({ site: "127.0.0.1", hostSuffix: "", protocol: "http", port, apiPath, apiKey }));
}

function now() {
  return Math.floor(Date.now() / 1000);
}

function judge(name, values, verify) {
  const verdict = async (value) => (await verify(value)) !== false;
  return Promise.all(values.map(async (value) => ({ name, value, isGenuine: await verdict(value).catch(() => false) })));
}

const [action, input] = process.argv.slice(2);
console.log(JSON.stringify(await actions[action](JSON.parse(input))));
