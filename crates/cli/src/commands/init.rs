//! `plancompare init`

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use plancompare_clients::{self as clients, Checkout, Profile};
use plancompare_core::Vendor;

use crate::terminal;

const EXAMPLE_SITE: &str = "https://shop.example";

/// Write a commented config for a vendor
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where your plans are billed
    #[arg(ignore_case = true, value_parser = vendors())]
    vendor: Vendor,
    /// Your site, whose pages may start a checkout and to which buyers return
    #[arg(long, value_name = "URL", value_parser = site)]
    site: Option<String>,
    /// The file to write; `-` prints the config
    #[arg(long, short, value_name = "FILE", default_value = "plancompare.toml")]
    output: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

fn vendors() -> impl TypedValueParser<Value = Vendor> {
    PossibleValuesParser::new(Vendor::ALL.iter().map(|vendor| vendor.as_str()))
        .try_map(|name| name.parse::<Vendor>())
}

/// The origin of a web address.
fn site(text: &str) -> Result<String, &'static str> {
    let url = url::Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.map(|url| url.origin().ascii_serialization()).ok_or("write it like https://shop.example")
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let profile = clients::profile(args.vendor).context("this vendor has no API to read")?;
    let config = template(profile, args.site.as_deref());
    if args.output.as_os_str() == "-" {
        terminal::print(&config)?;
        return Ok(ExitCode::SUCCESS);
    }
    let path = args.output.display();
    let file = if args.force { File::create(&args.output) } else { File::create_new(&args.output) };
    match file.and_then(|mut file| file.write_all(config.as_bytes())) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{path} exists already; replace it with --force, or choose another --output")
        }
        written => written.with_context(|| format!("cannot write {path}"))?,
    }
    let variables: Vec<_> = profile.credentials[0].iter().map(|key| variable(profile, key)).collect();
    let required =
        profile.settings.iter().filter(|setting| setting.is_required()).map(|setting| setting.name);
    let keys: Vec<_> =
        profile.default_base_url.is_none().then_some("base_url").into_iter().chain(required).collect();
    let edit = (!keys.is_empty()).then(|| format!("put your {} in it, ", keys.join(" and ")));
    let set =
        (!variables.is_empty()).then(|| format!("set {} in the environment, ", variables.join(" and ")));
    eprintln!("Wrote {path}. Next, {}and run:", String::from_iter(edit.into_iter().chain(set)));
    for command in ["check", "preview", "serve"] {
        eprintln!("  plancompare {command} --config {path}");
    }
    if let Some(permissions) = clients::setup(profile.vendor).permissions {
        eprintln!("The key needs {permissions}.");
    }
    if args.site.is_none() && config.lines().any(|line| !line.starts_with('#') && line.contains(EXAMPLE_SITE))
    {
        eprintln!("Before shoppers use it, put your own site in place of {EXAMPLE_SITE}.");
    }
    Ok(ExitCode::SUCCESS)
}

fn variable(profile: &Profile, key: &str) -> String {
    format!("{}_{key}", profile.vendor.as_str()).to_uppercase()
}

fn template(profile: &Profile, site: Option<&str>) -> String {
    let (title, source) = (profile.title(), source_lines(profile));
    let table = checkout_lines(profile, site.unwrap_or(EXAMPLE_SITE));
    let origins = match site {
        Some(site) => format!("allow_origins = [{site:?}]"),
        None if matches!(profile.checkout, Checkout::Session | Checkout::Order) => {
            format!("# Any page may, for now. List your own, as [{EXAMPLE_SITE:?}].\nallow_origins = [\"*\"]")
        }
        None => format!("# allow_origins = [{EXAMPLE_SITE:?}]"),
    };
    format!(
        r#"# plancompare's proxy, reading plans from {title}. Paths start at this file's folder.
# Once it runs, embed the table with:
#   <script type="module" src="http://127.0.0.1:8080/plancompare.js"></script>
#   <plan-compare src="http://127.0.0.1:8080/v1/tables/main"></plan-compare>

# Keeps the last good prices and used grants across restarts.
state_dir = "state"
# Pages that may read tables and start a checkout. Unless set, any page may read, and none may post.
{origins}
# Status, metrics and refresh. Keep this address private.
# operator_listen = "127.0.0.1:9090"

[sources.shop]
{source}
[tables.main]
sources = ["shop"]
# Only these plans, in this order; `plancompare fetch` shows their ids. Unless set, every plan on sale.
# plans = ["first-id", "second-id"]
# highlight = "second-id"
{table}
# Names, badges and features, for all billing periods of one product.
# [tables.main.group.pro]
# badge = "Most popular"
# features = ["Priority support", {{ label = "Storage", value = "50 GB" }}]
"#
    )
}

fn source_lines(profile: &Profile) -> String {
    let mut lines = vec![format!("vendor = {:?}", profile.vendor.as_str())];
    lines.push(match profile.default_base_url {
        Some(url) => format!(
            "# Your credentials are sent to this address; set it if yours is another.\n# base_url = {url:?}"
        ),
        None => {
            format!("# Replace this with your own site's address.\nbase_url = {:?}", profile.example_base_url)
        }
    });
    lines
        .push(r#"# A secret is { env = "NAME" } or { file = "path" }, and never stands here itself."#.into());
    let setup = clients::setup(profile.vendor);
    lines.extend(setup.permissions.map(|permissions| format!("# The key needs {permissions}.")));
    for (index, keys) in profile.credentials.iter().enumerate() {
        let comment = if index == 0 { "" } else { "# " };
        let lead = if profile.credentials[0].is_empty() {
            "# None is needed, but it takes:"
        } else {
            "# Or, in place of that:"
        };
        lines.extend((index > 0).then(|| lead.into()));
        lines.extend(
            keys.iter().map(|key| format!("{comment}{key} = {{ env = {:?} }}", variable(profile, key))),
        );
    }
    if profile.checkout == Checkout::Session {
        lines.push(
            "# A button creates a checkout for all that its card shows.\ncheckout = \"session\"".into(),
        );
    }
    if let Some((secret, events)) = setup.webhook {
        let variable = variable(profile, "webhook_secret");
        lines.push(format!(
            "# For new prices within seconds, send these events to /v1/sources/shop/webhook: {events}.\n\
             # The secret is {secret}.\n# webhook_secret = {{ env = {variable:?} }}"
        ));
    }
    if profile.filters_by_product && profile.settings.iter().all(|setting| setting.name != "product") {
        lines.push("# Only this product's plans.\n# product = \"product-id\"".into());
    }
    lines.extend(profile.settings.iter().map(|setting| {
        let comment = if setting.is_required() { "" } else { "# " };
        format!("# {}\n{comment}{} = {}", setting.help, setting.name, setting.example)
    }));
    lines.push("# Used only where the vendor states no currency.\n# assume_currency = \"USD\"".into());
    lines.push(format!("# How often to read the plans. Quota: {}.\n# refresh = \"5m\"\n", profile.quota));
    lines.join("\n")
}

fn checkout_lines(profile: &Profile, site: &str) -> String {
    let link = format!(r#"checkout_url = "{site}/checkout?plan={{id}}""#);
    let subscribers = format!(
        "# Where the buttons lead a shopper whom your page marks as subscribed, with `current`.\n\
         # change_plan_url = \"{site}/account?plan={{id}}\"\n"
    );
    let lines = match profile.checkout {
        Checkout::Link => {
            format!("# Your own page, for the plans to which the vendor gives no link.\n{link}\n")
        }
        Checkout::Session | Checkout::Order => format!(
            "# Where buyers return to once they have paid.\nreturn_url = \"{site}/thanks\"\n\
             # Lets your server tie a checkout to its user, with a grant. 32 bytes or more.\n\
             # grant_secret = {{ env = \"GRANT_SECRET\" }}\n"
        ),
        Checkout::Subscription => format!(
            "# The vendor takes no payment, so buyers go to your own payment page.\n{link}\n\
             # Or remove that, and have your server sign a grant once it is paid, with a secret of 32 bytes or more.\n\
             # grant_secret = {{ env = \"GRANT_SECRET\" }}\n"
        ),
    };
    lines + &subscribers
}
