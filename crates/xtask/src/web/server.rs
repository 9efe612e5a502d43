//! `plancompare/server`: one module for Node and one for Cloudflare's workerd.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::bundle::Bundle;
use super::{Mode, Part};
use crate::process::Run;
use crate::project::{Project, write};

/// From the server's wasm as last compiled, and the element's files as they are in `target/web`.
pub(super) fn lay_out(project: &Project, out: &Path) -> Result<()> {
    let (wasm, generated) = (Part::Server.wasm(project), Part::Server.bindings(project));
    project.command("node").arg("npm/build/embed.mjs").args([&wasm, &project.web(), &generated]).run()?;
    for (entry, files) in [("server", "files-node.js"), ("server-workerd", "files-workerd.js")] {
        let script = Bundle::new(project, Mode::Release, format!("npm/src/server/{entry}.ts"))
            .alias("#server-wasm", &Part::Server.glue(project))
            .alias("#server-files", &generated.join(files))
            .external("./server.wasm")
            .readable()
            .finish()?;
        write(&out.join(format!("{entry}.js")), script)?;
    }
    fs::copy(wasm, out.join("server.wasm"))?;
    fs::copy(project.root.join("npm/build/server-browser.js"), out.join("server-browser.js"))?;
    Ok(())
}
