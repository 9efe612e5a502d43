//! `cargo xtask dist`: everything that a release needs.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::npm;
use crate::process::{Run, step};
use crate::project::{Project, copy_folder, remove_folder};
use crate::web::{self, Mode, Part};

pub(crate) fn run(project: &Project) -> Result<()> {
    web::build(project, Mode::Release, &Part::ALL)?;
    let binary = release_binary(project)?;
    let tarball = npm::pack(project)?;

    let dist = project.target.join("dist");
    remove_folder(&dist)?;
    copy_folder(&project.web(), &dist.join("web"))?;
    fs::copy(binary, dist.join("plancompare"))?;
    fs::copy(tarball, dist.join("plancompare.tgz"))?;
    step(&format!("Built plancompare, plancompare.tgz and web/ in {}", dist.display()));
    Ok(())
}

/// Builds the optimized binary around the web files as they are, and returns its path.
pub(crate) fn release_binary(project: &Project) -> Result<PathBuf> {
    step("Building the release binary");
    release_build(project, "plancompare")
}

/// All share their flags, or each would have the others' dependencies compiled again.
pub(crate) fn release_build(project: &Project, package: &str) -> Result<PathBuf> {
    let mut cargo = project.cargo();
    cargo.args(["build", "--release", "--package", package]).env("PLANCOMPARE_WEB", project.web());
    cargo.env("CARGO_ENCODED_RUSTFLAGS", web::path_hiding_flags(project, "rustc".as_ref())?).run()?;
    Ok(project.target.join("release").join(package))
}
