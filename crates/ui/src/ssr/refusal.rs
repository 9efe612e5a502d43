//! What a shopper with no script sees when a button's form is refused.

use yew::html;

use super::markup;
use crate::Locale;

const STYLE: &str = "display:grid;place-content:center;box-sizing:border-box;min-height:100vh;margin:0;\
    padding:2rem;font:1.25rem/1.5 system-ui,sans-serif;text-align:center";

/// A whole page with the sentence for one of the route's problem codes.
pub fn refusal_page(code: &str, language: &str) -> String {
    let locale = Locale::on_server(language);
    let sentence = locale.say(match code {
        "no-checkout" | "origin-not-allowed" => "checkout.unavailable",
        "plan-not-on-sale" => "checkout.withdrawn",
        "not-offered" => "checkout.reload",
        "already-subscribed" => "checkout.duplicate",
        "bad-request" | "vendor-rejected-request" => "checkout.rejected",
        "vendor-auth" => "checkout.misconfigured",
        "vendor-declined" => "checkout.declined",
        "rate-limited" | "busy" => "checkout.busy",
        _ => "checkout.failed",
    });
    let page = html! {
        <html lang={locale.tag()} dir="auto">
            <head>
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <meta name="color-scheme" content="light dark" />
                <title>{&sentence}</title>
            </head>
            <body style={STYLE}><main>{&sentence}</main></body>
        </html>
    };
    format!("<!doctype html>{}", markup(page))
}
