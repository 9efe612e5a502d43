//! Razorpay's subscription links. A plan has no trial or setup fee, so the subscription is given them.

use plancompare_core::{Period, Unit};
use serde_json::json;

use crate::checkout::{Carries, CheckoutApi};
use crate::json::Json;
use crate::{Client, Created, Error, Purchase};

pub(super) const API: CheckoutApi = CheckoutApi {
    carries: Carries { trial: true, setup_fee: true, ..Carries::NOTHING },
    check: |purchase| purchase.check_user_length(255),
    ..CheckoutApi::new("an account with Subscriptions switched on", |client, purchase| {
        Box::pin(create(client, purchase))
    })
};

/// A subscription must have an end. This keeps it, with any trial, inside the 30 years of a UPI mandate.
const YEARS: u32 = 25;
/// The trial's end is fixed when the link is made, so an old link would give a shorter one.
const LINK_SECONDS: i64 = 12 * 3600;

async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let (account, cart) = (&client.http.account, &purchase.cart);
    let mut body = json!({
        "plan_id": purchase.plan_id,
        "total_count": cart.period.map_or(1, charges),
        "quantity": cart.units.quantity(),
        "expire_by": account.clock.now().timestamp() + LINK_SECONDS,
    });
    if let Some(trial) = cart.trial {
        body["start_at"] = json!(trial.ends_at);
    }
    if let Some((fee, currency)) = cart.setup_fee.zip(cart.currency) {
        let minor = fee.checked_mul(10_u64.pow(currency.usual_decimals()));
        let amount = minor.and_then(|minor| minor.trimmed().to_string().parse::<u64>().ok());
        let amount =
            amount.ok_or_else(|| Error::invalid("`setup_fee` has more decimals than its currency"))?;
        body["addons"] =
            json!([{ "item": { "name": "Setup fee", "amount": amount, "currency": currency.as_str() } }]);
    }
    if let Some(user) = &purchase.user {
        body["notes"] = json!({ "user": user });
    }
    let request = account.post(&["subscriptions"], "application/json", body);
    let bytes = client.write(&request).await?;
    let reply = Json::of(&bytes);
    Ok(Created {
        subscription_id: reply.at("id").text(),
        ..Created::pending(reply.at("short_url"), &request)?
    })
}

fn charges(period: Period) -> u32 {
    let in_a_year = match period.unit {
        Unit::Day => 365,
        Unit::Week => 52,
        Unit::Month => 12,
        _ => 1,
    };
    (YEARS * in_a_year / period.count.max(1)).max(1)
}
