//! `plancompare export`: a table as files for any static host.

mod drawings;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use plancompare_core::{Catalog, Date};
use plancompare_proxy::Config;
use plancompare_ui::{ATTRIBUTES, Options, ssr};

use crate::{inputs, live, terminal, web};

/// Marks an `index.html` as ours to replace.
const GENERATOR: &str = r#"<meta name="generator" content="plancompare">"#;

/// Write a table, drawn and as a catalog, and the element to a folder, for hosting with no proxy
#[derive(clap::Args)]
#[command(after_help = "Example:
  plancompare export --config plancompare.toml --output public/pricing --base-url /pricing/")]
pub(crate) struct Args {
    /// The proxy's config file
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// The table to export [default: the config's only one]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// The folder to write to
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// Where that folder will be served, such as /pricing/ [default: beside the page that includes the table]
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// An attribute of the element, such as locale=de or layout=matrix; repeat it for more
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = attribute)]
    attributes: Vec<(String, String)>,
    /// Write the table even if it is empty, or seems to have lost plans by accident since the last export
    #[arg(long)]
    force: bool,
}

fn attribute(text: &str) -> Result<(String, String), String> {
    let names: Vec<_> = ATTRIBUTES.iter().map(|attribute| attribute.name).collect();
    match text.split_once('=').filter(|(name, _)| names.contains(name)) {
        Some((name, value)) => Ok((name.into(), value.into())),
        None => Err(format!("write NAME=VALUE, where NAME is one of: {}", names.join(", "))),
    }
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let config = Config::load_for_reading(&args.config)?;
    let table = live::choose_table(&config, args.table.as_deref())?;
    let today = inputs::today()?;
    let live = live::fetch(&config, Some(table)).await?;
    live::report_diagnostics(&live);
    let (catalog, unmatched) = live.table(table, today)?;
    live::report_unmatched(table, &unmatched);
    let catalog_path = args.output.join(format!("{table}.json"));
    let earlier = fs::read(&catalog_path).ok().and_then(|bytes| Catalog::from_json(bytes).ok());
    if !args.force
        && let Some(why) = live.suspected_loss(table, today, &earlier.unwrap_or_default())?
    {
        bail!("nothing is written, because {why}; if that is meant, add --force");
    }
    warn_of_limits(&catalog);

    // A host may be serving the folder, so each file follows those that it refers to.
    let files = web::files()?;
    for (path, content) in
        files.iter().filter(|(path, _)| path.starts_with("assets/") && !path.ends_with(".br"))
    {
        write(&args.output.join(path), content)?;
    }
    write(&catalog_path, &serde_json::to_vec(&catalog)?)?;
    if let Some((_, shell)) = files.iter().find(|(path, _)| path == drawings::SHELL) {
        let drawn = ssr::by_region(&catalog, &options(&args.attributes), today);
        drawings::publish(&args.output, table, &args.attributes, &drawn, shell)?;
    }
    let markup = |base| markup(&catalog, table, base, &args.attributes, today);
    let base = args.base_url.as_deref().map_or(".", |url| url.trim_end_matches('/'));
    let include = args.output.join(format!("{table}.include.html"));
    write(&include, markup(base).as_bytes())?;

    let index = args.output.join("index.html");
    if !index.exists() || fs::read_to_string(&index).is_ok_and(|page| page.contains(GENERATOR)) {
        write(&index, page(&markup("."), &args.attributes).as_bytes())?;
    } else {
        terminal::note(&format!("{} is your own, so it is left as it is", index.display()));
    }
    let (count, folder) = (catalog.plans.len(), args.output.display());
    terminal::note(&format!(
        "Wrote {count} plans to {folder}. Serve it as it is, or put {} in a page.",
        include.display()
    ));
    Ok(ExitCode::SUCCESS)
}

fn options(attributes: &[(String, String)]) -> Options {
    Options::from_pairs(attributes.iter().map(|(name, value)| (name.as_str(), value.as_str())))
}

/// What a running proxy would do, and files cannot.
fn warn_of_limits(catalog: &Catalog) {
    let unlinked = catalog.plans.iter().filter(|plan| plan.checkout_url.is_none()).count();
    if unlinked > 0 {
        let fix = "set checkout_url in the table, or handle plan-select in the page";
        terminal::note(&format!(
            "warning: {unlinked} of {} plans have no checkout link; {fix}",
            catalog.plans.len()
        ));
    }
    if let Some(last_day) = catalog.plans.iter().filter_map(|plan| plan.available_until).min() {
        terminal::note(&format!(
            "warning: a plan is on sale only until {last_day}; export again after that day"
        ));
    }
}

/// The element with its table already drawn, which shows prices with no script, and schema.org data.
fn markup(
    catalog: &Catalog,
    table: &str,
    base: &str,
    attributes: &[(String, String)],
    today: Date,
) -> String {
    let options = options(attributes);
    let attributes: String =
        attributes.iter().map(|(name, value)| format!(r#" {name}="{}""#, escape(value))).collect();
    format!(
        r#"<script type="module" src="{base}/plancompare.js"></script>
<plan-compare src="{base}/{table}.json"{attributes}>{shadow_root}</plan-compare>
<script type="application/ld+json">{json_ld}</script>
"#,
        base = escape(base),
        shadow_root = ssr::shadow_root(catalog, &options, today),
        json_ld = ssr::json_ld(catalog, today),
    )
}

fn page(markup: &str, attributes: &[(String, String)]) -> String {
    let value = |wanted| attributes.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.as_str());
    let lang = escape(value("locale").unwrap_or("en"));
    let scheme = value("theme").filter(|theme| ["light", "dark"].contains(theme)).unwrap_or("light dark");
    format!(
        r#"<!doctype html>
<html lang="{lang}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="{scheme}">
{GENERATOR}
<title>Plans</title>
<link rel="icon" href="data:,">
<style>main {{ max-width: 72rem; margin: 3rem auto; padding: 0 1rem; font-family: system-ui, sans-serif }}</style>
<main>
<h1>Plans</h1>
{markup}</main>
</html>
"#
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;")
}

/// Renames into place, so that no visitor gets half a file.
fn write(path: &Path, content: &[u8]) -> Result<()> {
    let draft = path.with_added_extension("partial");
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(&draft, content))
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}
