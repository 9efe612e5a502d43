//! The explorer's page, from the same `www/index.html` that Trunk reads.
//!
//! Trunk takes minutes to install, and starts the application with an inline script, which a strict
//! Content Security Policy refuses.

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::bundle::{Assets, Bundle, transform};
use super::{Mode, Part};
use crate::project::{Project, copy_folder, read, read_text, write};

const START: &str = "import init from './module.js';
await init({ module_or_path: await (await fetch(new URL(EXPLORER_WASM, import.meta.url))).arrayBuffer() });";

pub(super) fn lay_out(project: &Project, mode: Mode, out: &Path) -> Result<()> {
    let www = project.root.join("www");
    let assets = Assets::hashed(out);
    let page = replace_trunk_tags(&read_text(&www.join("index.html"))?, |tag| {
        let source = || {
            let path = attribute(tag, "href").or(attribute(tag, "src")).context("it names no file")?;
            anyhow::Ok((www.join(path), path.trim_end_matches('/').rsplit('/').next().unwrap_or(path)))
        };
        Ok(match attribute(tag, "rel") {
            Some("rust") => application(project, mode, &assets)?,
            Some("css") => {
                let (file, name) = source()?;
                let sheet = assets.add(name, transform(project, mode, &file)?.as_bytes())?;
                format!(r#"<link rel="stylesheet" href="assets/{sheet}">"#)
            }
            Some("icon") => {
                let (file, name) = source()?;
                format!(r#"<link rel="icon" href="assets/{}">"#, assets.add(name, &read(&file)?)?)
            }
            Some("copy-file") => {
                let (file, name) = source()?;
                write(&out.join(name), read(&file)?)?;
                String::new()
            }
            Some("copy-dir") => {
                let (folder, name) = source()?;
                copy_folder(&folder, &out.join(attribute(tag, "data-target-path").unwrap_or(name)))?;
                String::new()
            }
            None if tag.starts_with("<script") => {
                let (file, name) = source()?;
                let script = assets.add(name, transform(project, mode, &file)?.as_bytes())?;
                let kind =
                    attribute(tag, "type").map(|kind| format!(r#" type="{kind}""#)).unwrap_or_default();
                format!(r#"<script{kind} src="assets/{script}">"#)
            }
            _ => bail!("xtask does not know this kind of Trunk asset"),
        })
    })?;
    write(&out.join("index.html"), page)
}

fn application(project: &Project, mode: Mode, assets: &Assets) -> Result<String> {
    let wasm = assets.add("explorer.wasm", &read(&Part::Explorer.wasm(project))?)?;
    let entry = Part::Explorer.bindings(project).join("start.js");
    write(&entry, START)?;
    let script = Bundle::new(project, mode, &entry).asset("EXPLORER_WASM", &format!("./{wasm}")).finish()?;
    let script = assets.add("explorer.js", script.as_bytes())?;
    Ok(format!(
        r#"<link rel="preload" href="assets/{wasm}" as="fetch" crossorigin><script type="module" src="assets/{script}"></script>"#
    ))
}

/// Replaces each opening tag that has a `data-trunk` attribute.
fn replace_trunk_tags(html: &str, mut replace: impl FnMut(&str) -> Result<String>) -> Result<String> {
    let mut page = String::new();
    let mut rest = html;
    while let Some(start) = rest.find('<') {
        let (before, from_tag) = rest.split_at(start);
        let is_comment = from_tag.starts_with("<!--");
        let close = if is_comment { "-->" } else { ">" };
        let end = from_tag.find(close).context("www/index.html ends inside a tag")? + close.len();
        let (tag, after) = from_tag.split_at(end);
        page.push_str(before);
        if !is_comment && tag.split([' ', '\n', '\t', '/', '>']).any(|word| word == "data-trunk") {
            page.push_str(&replace(tag).with_context(|| format!("in www/index.html, at {tag}"))?);
        } else {
            page.push_str(tag);
        }
        rest = after;
    }
    Ok(page + rest)
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let opening = format!("{name}=\"");
    let (at, _) = tag.match_indices(&opening).find(|(at, _)| tag[..*at].ends_with(char::is_whitespace))?;
    tag[at + opening.len()..].split('"').next()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_live_trunk_tags_are_replaced() {
        let html = "<!-- <link data-trunk rel=\"a\"> --><link rel=\"b\"><link\n data-trunk rel=\"c\" />text";
        let page = replace_trunk_tags(html, |tag| Ok(format!("[{}]", attribute(tag, "rel").unwrap())));
        assert_eq!(page.unwrap(), "<!-- <link data-trunk rel=\"a\"> --><link rel=\"b\">[c]text");
    }

    #[test]
    fn an_attribute_is_not_the_end_of_a_longer_one() {
        assert_eq!(attribute(r#"<link data-href="no" href="yes">"#, "href"), Some("yes"));
        assert_eq!(attribute(r#"<link data-href="no">"#, "href"), None);
    }
}
