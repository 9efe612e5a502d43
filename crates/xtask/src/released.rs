//! The last release, which later versions must stay compatible with.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::process::{Run, step};
use crate::project::{Project, copy_folder, remove_folder, unless_fresh};
use crate::tools;

const COMMIT: &str = "a69c5ca2bd078fa28e02b33fbf9ee46bc12eb0a0";
const SEMVER_CHECKS_VERSION: &str = "0.51.0";
/// The frozen Rust program's crate.
const PROGRAM: &str = "tests/released/rust";

/// The release's source, taken from git history into `target/released`.
fn source(project: &Project) -> Result<PathBuf> {
    let (folder, archive) = (project.target.join("released"), project.target.join("released.tar"));
    unless_fresh(&folder.join("stamp"), COMMIT, || {
        remove_folder(&folder)?;
        std::fs::create_dir_all(&folder)?;
        let exported = project.command("git").args(["archive", COMMIT, "--output"]).arg(&archive).run();
        exported.context("the released commit is needed; in a shallow clone, run `git fetch --unshallow`")?;
        project.command("tar").arg("-xf").arg(&archive).arg("-C").arg(&folder).run()?;
        Ok(std::fs::remove_file(&archive)?)
    })?;
    Ok(folder)
}

/// Builds the release's npm package with its own xtask, and checks that the frozen Rust program is valid for it.
pub(crate) fn build(project: &Project) -> Result<()> {
    let folder = source(project)?;
    let cargo = |arguments: &[&str]| {
        let mut cargo = project.cargo();
        cargo.current_dir(&folder).env("CARGO_TARGET_DIR", folder.join("target")).args(arguments).run()
    };
    step("Building the released npm package");
    cargo(&["xtask", "package"])?;

    step("Running the frozen Rust program against the released crate");
    copy_folder(&project.root.join(PROGRAM), &folder.join("crates/released"))?;
    cargo(&["test", "--package", "plancompare-released"])
}

/// `cargo xtask semver`
pub(crate) fn check_api(project: &Project) -> Result<()> {
    let tool = tools::cargo_tool(project, "cargo-semver-checks", SEMVER_CHECKS_VERSION)?;
    let baseline = source(project)?.join("crates/core");
    step("Checking plancompare-core's API against the release");
    let mut check = project.command(tool);
    check.args(["semver-checks", "--package", "plancompare-core", "--all-features"]);
    // Whatever the version numbers allow, nothing may break.
    check.args(["--release-type", "minor", "--baseline-root"]).arg(baseline).run()
}
