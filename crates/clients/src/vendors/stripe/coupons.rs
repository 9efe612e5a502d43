//! Stripe's coupons, which a table names by their id or by a promotion code.

use super::list;
use crate::coupons::refusal;
use crate::json::Json;
use crate::list::rows;
use crate::run::Run;
use crate::{Error, Fetched, Reply};

const PERMISSION: &str = "give it read access to Coupons and Promotion Codes";

pub(super) async fn fetch(run: &Run<'_>, fetched: &mut Fetched, name: &str) -> Result<(), Error> {
    let coupon = by_id(run, name).await?;
    if !coupon.is_empty() {
        fetched.replies.extend(coupon);
        match codes_of(run, name).await {
            Ok(codes) => fetched.replies.extend(codes),
            // The discount is known without its code.
            Err(error) if error.status == Some(403) => {
                fetched.go_without("the coupon's code is unknown; let the key read Promotion Codes", &error);
            }
            Err(error) => return Err(error),
        }
        return Ok(());
    }
    let request = run.account.get(&["promotion_codes"]).query("code", name);
    let codes = run.list(&list(request)).await.map_err(|error| refusal(error, PERMISSION))?;
    // A code can be used again once it is inactive, and by each customer it is made for.
    let open = rows(&codes, "data").filter(|code| code.at("customer").is_null());
    let Some(code) = open.max_by_key(|code| code.at("active").is("true")) else { return Ok(()) };
    if let Some(id) = code.at("promotion.coupon").text().or_else(|| code.at("coupon.id").text()) {
        fetched.replies.extend(by_id(run, &id).await?);
        fetched.replies.push(Reply { name: "GET /v1/promotion_codes".into(), bytes: code.raw().into() });
    }
    Ok(())
}

async fn by_id(run: &Run<'_>, id: &str) -> Result<Vec<Reply>, Error> {
    let request = run.account.get(&["coupons", id]);
    run.coupon(&request.query("expand[]", "applies_to").query("expand[]", "currency_options"), PERMISSION)
        .await
}

/// A coupon may have thousands of codes, and then only one that is spelt as its id is surely public.
async fn codes_of(run: &Run<'_>, id: &str) -> Result<Vec<Reply>, Error> {
    let request = run.account.get(&["promotion_codes"]).query("coupon", id);
    let page = run.one(&request.clone().query("limit", 100)).await?;
    if page.iter().all(|reply| !Json::of(&reply.bytes).at("has_more").is("true")) {
        return Ok(page);
    }
    run.discard(&page);
    run.list(&list(request.query("code", id))).await
}
