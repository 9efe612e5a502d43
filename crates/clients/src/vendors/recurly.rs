//! Recurly, API v3.

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::fetched::LinkChoices;
use crate::list::List;
use crate::profile::SettingKind;
use crate::request::{Request, url_under};
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, Fetched, Profile, Quota, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Recurly,
    default_base_url: Some("https://v3.recurly.com"),
    example_base_url: "https://v3.recurly.com",
    credentials: &[&["api_key"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://your-site.recurly.com""#,
        help: "Where the Hosted Payment Pages are; without it, plans have no link.",
        kind: SettingKind::Url,
    }],
    filters_by_product: false,
    quota: Quota::per_minute(400),
    checkout: Checkout::Link,
};

pub(super) static API: Api =
    Api::new(&PROFILE, "", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)));

fn sign(account: &Account, request: Request) -> Request {
    request.basic(account.credential("api_key"), "").header("accept", VERSION)
}

const VERSION: &str = "application/vnd.recurly.v2021-02-25";

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let list = |resource| {
        let request = run.account.get(&[resource]).query("state", "active").query("limit", 200);
        List::by_cursor(request, "data", "id", "cursor", |page| {
            page.has_more("has_more")?.then(|| page.cursor_in_link("next", "cursor")).transpose()
        })
    };
    fetched.replies = run.list(&list("plans")).await?;
    if let Some(base) = run.account.checkout_base() {
        fetched.link_rows("data", "code", |code| url_under(&base, ["subscribe", code]));
        fetched.link_choices = LinkChoices { quantity: Some("quantity"), currency: Some("currency") };
    }
    // A required add-on raises the price. The site's list has every plan's.
    if fetched.has_rows("data") {
        fetched.replies.extend(run.list(&list("add_ons")).await?);
    }
    Ok(())
}
