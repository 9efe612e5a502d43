//! The npm package.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::process::{Run, step};
use crate::project::{Project, remove_folder};
use crate::web::{self, Mode, Part};

const PARTS: [Part; 2] = [Part::Normalizer, Part::Element];

/// `cargo xtask package`
pub(crate) fn run(project: &Project) -> Result<()> {
    web::build(project, Mode::Release, &PARTS)?;
    step(&format!("Built {}", pack(project)?.display()));
    Ok(())
}

/// Makes the checkout itself the package, which is what npm expects of a git dependency.
pub(crate) fn run_in_place(project: &Project) -> Result<()> {
    web::build(project, Mode::Release, &PARTS)?;
    fill_dist(project, &project.root.join("dist"))
}

/// Packs the server and the web parts as last compiled, and returns the tarball's path.
pub(crate) fn pack(project: &Project) -> Result<PathBuf> {
    step("Packing the npm package");
    let (package, tarball) = (project.target.join("npm/package"), project.target.join("npm/plancompare.tgz"));
    remove_folder(&package)?;
    fill_dist(project, &package.join("dist"))?;
    project.command("node").arg("npm/build/pack.mjs").args([&package, &tarball]).run()?;
    Ok(tarball)
}

fn fill_dist(project: &Project, dist: &Path) -> Result<()> {
    web::compile_for_package(project)?;
    remove_folder(dist)?;
    web::lay_out_package(project, dist)?;
    project.command("node").arg("npm/build/describe.mjs").arg(dist).run()
}

/// `cargo xtask types`: the test that compares the generated files rewrites them instead.
pub(crate) fn regenerate_types(project: &Project) -> Result<()> {
    let mut cargo = project.cargo();
    cargo.args(["test", "--package", "plancompare-wasm", "--test", "generated"]).env("REGENERATE", "1").run()
}
