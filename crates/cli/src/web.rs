//! The element, the explorer and the demo pages, as `cargo xtask web` built them.

#[cfg(not(embedded_web))]
mod list;

use std::borrow::Cow;

/// Each web file's URL path, with no leading slash, and its content.
#[cfg(embedded_web)]
pub(crate) fn files() -> anyhow::Result<Vec<(String, Cow<'static, [u8]>)>> {
    const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/web_files.rs"));
    Ok(FILES.iter().map(|&(name, content)| (name.to_owned(), Cow::Borrowed(content))).collect())
}

/// Each web file's URL path, with no leading slash, and its content.
#[cfg(not(embedded_web))]
pub(crate) fn files() -> anyhow::Result<Vec<(String, Cow<'static, [u8]>)>> {
    use anyhow::Context;

    let folder = std::path::Path::new(env!("PLANCOMPARE_WEB_ON_DISK"));
    if !folder.exists() {
        eprintln!("warning: this debug build has no element or explorer until you run `cargo xtask web`");
        return Ok(Vec::new());
    }
    let read = |(name, file)| std::fs::read(file).map(|content| (name, Cow::Owned(content)));
    let files = list::files_under(folder).and_then(|files| files.into_iter().map(read).collect());
    files.with_context(|| format!("cannot read the web files in {}", folder.display()))
}
