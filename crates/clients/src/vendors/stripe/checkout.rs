//! Stripe's Checkout Sessions, and its signed events.

use crate::checkout::{AddOns, Carries, CheckoutApi, Line, Units};
use crate::json::Json;
use crate::request::Form;
use crate::webhook::{TimedSignature, WebhookApi};
use crate::{Client, Created, Error, Purchase, Refusal};

pub(super) const API: CheckoutApi = CheckoutApi {
    needs_return_url: true,
    is_idempotent: true,
    carries: Carries {
        trial: true,
        add_ons: AddOns::AnyPrice,
        usage: true,
        tax_setting: Some("automatic_tax"),
        ..Carries::NOTHING
    },
    check,
    ..CheckoutApi::new(
        "read on Products, Prices, Meters, Coupons and Promotion Codes, and write on Checkout Sessions",
        |client, purchase| Box::pin(create(client, purchase)),
    )
};

pub(super) const WEBHOOK: WebhookApi = WebhookApi {
    secret: "the endpoint's signing secret, whsec_…",
    is_secret: |secret| !secret.is_empty(),
    events: "price.*, product.*, coupon.* and promotion_code.*",
    verify: |delivery| {
        delivery.check_signature(&TimedSignature {
            header: "stripe-signature",
            between_fields: ',',
            time_field: "t",
            signature_field: "v1",
            between_time_and_body: ".",
        })
    },
};

/// Of recurring prices, and again of one-time prices.
const MAX_LINES: usize = 20;
const MAX_TRIAL_DAYS: i64 = 730;

fn lines(purchase: &Purchase) -> impl Iterator<Item = Line> {
    purchase.lines().chain(purchase.cart.usage.iter().cloned())
}

fn check(purchase: &Purchase) -> Result<(), Refusal> {
    let (recurring, once): (Vec<_>, Vec<_>) = lines(purchase).partition(|line| line.period.is_some());
    if recurring.len().max(once.len()) > MAX_LINES {
        return Err(Refusal::Invalid(format!("a checkout holds at most {MAX_LINES} prices of a kind")));
    }
    if purchase.cart.trial.is_some_and(|trial| trial.days > MAX_TRIAL_DAYS) {
        return Err(Refusal::Invalid(format!("a trial lasts at most {MAX_TRIAL_DAYS} days")));
    }
    purchase.check_user_length(200)
}

async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let account = &client.http.account;
    let mut form = form(purchase);
    form.add_if("automatic_tax[enabled]", account.flag("automatic_tax").then_some(true));
    let request =
        account.post_form(&["checkout", "sessions"], form).header("idempotency-key", &purchase.reference);
    let bytes = client.write(&request).await?;
    Created::pending(Json::of(&bytes).at("url"), &request)
}

fn form(purchase: &Purchase) -> Form {
    let cart = &purchase.cart;
    let is_subscription = cart.period.is_some();
    let mut form = Form::default();
    form.add("mode", if is_subscription { "subscription" } else { "payment" });
    for (index, line) in lines(purchase).enumerate() {
        form.add(format!("line_items[{index}][price]"), line.price_id);
        let quantity = (line.units != Units::Metered).then(|| line.units.quantity());
        form.add_if(format!("line_items[{index}][quantity]"), quantity);
    }
    form.add_if("currency", cart.currency.map(|currency| currency.as_str().to_ascii_lowercase()));
    if let Some(coupon) = &cart.coupon {
        let kind =
            if coupon.code.is_some() && is_promotion_code(&coupon.id) { "promotion_code" } else { "coupon" };
        form.add(format!("discounts[0][{kind}]"), &coupon.id);
    }
    form.add_if("client_reference_id", purchase.user.as_ref());
    if is_subscription {
        // A session ignores the price's own trial.
        form.add_if("subscription_data[trial_period_days]", cart.trial.map(|trial| trial.days));
        form.add_if("subscription_data[metadata][user]", purchase.user.as_ref());
    }
    form.add_if("success_url", purchase.return_url.as_ref());
    form.add_if("cancel_url", purchase.cancel_url.as_ref());
    form
}

/// A merchant chooses a coupon's id, so `promo_spring` may be one. Stripe's own ids are long.
fn is_promotion_code(id: &str) -> bool {
    let is_random = |rest: &str| rest.len() >= 14 && rest.bytes().all(|byte| byte.is_ascii_alphanumeric());
    id.strip_prefix("promo_").is_some_and(is_random)
}
