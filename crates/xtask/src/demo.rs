//! `cargo xtask demo`

use anyhow::Result;

use crate::process::{Run, step};
use crate::project::Project;
use crate::web::{self, Mode, Part};

/// The web files are the shipped ones. The binary is a debug build, which takes a third of the time.
pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    web::build(project, Mode::Release, &Part::ALL)?;
    step("Building the plancompare command");
    project.cargo().args(["build", "--package", "plancompare"]).run()?;
    step("Starting the demo; Ctrl-C stops it");
    project.command(project.target.join("debug/plancompare")).arg("demo").args(arguments).become_it()
}
