//! Checkout for a whole selection, by session and by link, and the vendors' events.

mod buttons;
mod charges;
mod refusals;
mod route;
mod sdks;
mod storefronts;
mod webhooks;

use plancompare_core::Catalog;
use plancompare_sandbox::StandIn;
use reqwest::Method;

use crate::harness::{Folder, Proxy, Reply, Visitor};

const TOP: &str =
    "state_dir = 'state'\nallow_origins = ['https://shop.example']\nrate_limit = { burst = 100000 }";
const SESSION: &str = "checkout = 'session'";
const RETURN: &str = "return_url = 'https://shop.example/thanks'";
const ROUTE: &str = "/v1/tables/main/subscriptions";

/// For the stand-in `kilnworks`.
const KILN: &str = r#"
plans = ["price_solo_monthly", "price_team_monthly", "price_scale_monthly"]
coupon = "SPRING"
group.team = { unit_label = "seat", trial = "14d", max_quantity = 50 }
add_on.sso = { plans = ["price_single_sign-on_monthly", "price_single_sign-on_yearly"], available_for = ["team"] }
add_on.runner = { plans = ["price_dedicated_runner_monthly"], max_quantity = 9 }
"#;

struct Shop {
    vendor: StandIn,
    proxy: Proxy,
    _folder: Folder,
}

impl Shop {
    async fn with_sessions(vendor: &str, table: &str) -> Self {
        Self::start(StandIn::start(vendor).unwrap(), SESSION, table).await
    }

    async fn start(vendor: StandIn, source: &str, table: &str) -> Self {
        let folder = Folder::new();
        folder.shop(
            &vendor,
            TOP,
            source,
            &format!("{RETURN}\ngrant_secret = {{ file = 'grant.secret' }}\n{table}"),
        );
        let proxy = folder.start().await;
        vendor.clear_calls();
        Self { vendor, proxy, _folder: folder }
    }

    /// As the element reads it.
    async fn catalog(&self) -> Catalog {
        Catalog::from_json(self.proxy.table().await.body).unwrap()
    }

    async fn post_form(&self, form: &str, headers: &[(&str, &str)]) -> Reply {
        let request = self.proxy.request(Method::POST, ROUTE, headers).body(form.to_owned());
        Reply::to(request.header("content-type", "application/x-www-form-urlencoded")).await
    }

    /// The checkout page at `url`, which must be this shop's stand-in's.
    async fn visit(&self, url: &str) -> String {
        let base_url = self.vendor.base_url();
        let path = url.strip_prefix(&base_url).unwrap_or_else(|| panic!("{url} is not the stand-in's"));
        let page = Visitor::of(base_url["http://".len()..].parse().unwrap()).get(path).await;
        assert_eq!(page.status, 200, "{url}: {}", page.text());
        page.text().into()
    }
}

/// Each as `DATE AMOUNT CURRENCY`, starting with today's.
fn invoices(page: &str) -> Vec<&str> {
    page.split("data-invoice=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[track_caller]
fn checkout_url(reply: &Reply) -> String {
    assert_eq!((reply.status, &reply.json()["status"]), (201, &"pending".into()), "{}", reply.text());
    reply.json()["checkoutUrl"].as_str().unwrap().into()
}
