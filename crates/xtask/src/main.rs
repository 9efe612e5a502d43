//! The project's chores, behind `cargo xtask`.

mod demo;
mod process;
mod project;
mod tools;
mod web;

use std::process::ExitCode;

use anyhow::Result;

use crate::project::Project;

const USAGE: &str = "\
Usage: cargo xtask <COMMAND>

Commands:
  demo [--listen ADDR]     Build everything and run the demo
  web [--dev] [PART...]    Build target/web; a PART is element, normalizer or explorer
";

/// A mistake on the command line, as opposed to a chore that failed.
#[derive(Debug)]
struct UsageError(String);

impl std::fmt::Display for UsageError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

fn unexpected(argument: &str) -> anyhow::Error {
    UsageError(format!("unexpected argument `{argument}`")).into()
}

fn run(arguments: &[&str]) -> Result<()> {
    let project = Project::locate()?;
    match arguments {
        [] | ["help"] | [.., "--help" | "-h"] => {
            print!("{USAGE}");
            Ok(())
        }
        ["demo", rest @ ..] => demo::run(&project, rest),
        ["web", rest @ ..] => web::run(&project, rest),
        [.., last] => Err(unexpected(last)),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<UsageError>() => {
            eprint!("error: {error}\n\n{USAGE}");
            ExitCode::from(2)
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
