//! `cargo xtask bench`: builds what the chosen parts measure, and hands over to `benches/run.mjs`.

use anyhow::Result;

use crate::process::{Run, step};
use crate::project::Project;
use crate::tools::{self, CHROMIUM, NGINX, WRK};
use crate::web::{self, Mode, Part};
use crate::{dist, npm, select};

pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let (flags, names): (Vec<_>, Vec<_>) = arguments.iter().partition(|&&argument| argument == "--record");
    let parts = select(&names, &["sizes", "native", "node", "element", "explorer", "proxy", "server"])?;
    let any_of = |names: &[&str]| names.iter().any(|name| parts.contains(name));
    let mut node = project.command("node");

    if any_of(&["element", "explorer"]) {
        tools::system_packages(project, &[CHROMIUM])?;
    }
    if any_of(&["proxy", "server"]) {
        tools::system_packages(project, &[NGINX, WRK])?;
    }
    tools::npm_packages(project, &project.root)?;
    tools::npm_packages(project, &project.root.join("benches"))?;
    if any_of(&["sizes", "node", "element", "explorer", "proxy", "server"]) {
        web::build(project, Mode::Release, &Part::ALL)?;
    }
    if any_of(&["node", "server"]) {
        npm::pack(project)?;
    }
    if any_of(&["native", "node"]) {
        step("Building the native benchmark");
        dist::release_build(project, "plancompare-bench")?;
    }
    if any_of(&["element", "proxy"]) {
        node.env("PLANCOMPARE_BIN", dist::release_binary(project)?);
    }
    step("Measuring");
    node.args(["--expose-gc", "benches/run.mjs"]).args(flags).args(&parts).run()
}
