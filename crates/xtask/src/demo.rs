//! `cargo xtask demo`

use std::process::Stdio;

use anyhow::Result;

use crate::process::{Run, step};
use crate::project::Project;
use crate::web::{self, Mode, Part};

/// The web files are the shipped ones. The binary is a debug build, which takes a third of the time.
pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let build_binary = || {
        let mut cargo = project.cargo();
        cargo.args(["build", "--package", "plancompare"]);
        cargo
    };
    // A head start, in the time that downloads and link-time optimization leave idle. The second run reports any fault.
    let mut head_start = build_binary().stderr(Stdio::null()).spawn()?;
    // At an equal priority it would finish first, and leave a core idle for the rest. Without `renice` it is only slower.
    project.command("renice").args(["-n", "19", "-p", &head_start.id().to_string()]).succeeds();
    let web = web::build(project, Mode::Release, &Part::ALL);
    if web.is_err() {
        head_start.kill()?;
    } else {
        step("Building the plancompare command");
    }
    head_start.wait()?;
    web?;
    build_binary().run()?;
    step("Starting the demo; Ctrl-C stops it");
    project.command(project.target.join("debug/plancompare")).arg("demo").args(arguments).become_it()
}
