//! The project's chores, behind `cargo xtask`.

mod bench;
mod demo;
mod dist;
mod npm;
mod process;
mod project;
mod released;
mod test;
mod tools;
mod trunk;
mod web;

use std::process::ExitCode;

use anyhow::Result;

use crate::project::Project;

const USAGE: &str = "\
Usage: cargo xtask <COMMAND>

Commands:
  demo [--listen ADDR]    Build everything and run the demo
  test [SUITE...]         Run the tests: rust, node (wasm and browser)
  setup                   Install what the tests need, which they also do themselves
  dist                    Build the release binary and the npm package into target/dist
  bench [PART...]         Measure beside peers: sizes, native, node, element, explorer, proxy, server
        [--record]        Also write the figures into docs/performance.md
  web [--dev] [PART...]   Build target/web: element, normalizer, explorer; by name also server
  package [--in-place]    Build the npm package into target/npm, or into ./dist for a git install
  types                   Regenerate the npm package's types from the Rust model
  trunk [ARG...]          Run Trunk, as in `cargo xtask trunk serve`
  test-installs [WAY...]  Install from outside the checkout: tarball, server, wordpress, crate, npm-git,
                          cargo-git; or `released`, the last release given today's catalogs
  semver                  Check plancompare-core's API against the last release

With no SUITE, PART or WAY, a command does them all.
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

/// The `choices` that `arguments` name, or all of them if there are no arguments.
fn select<'a>(arguments: &[&'a str], choices: &[&'a str]) -> Result<Vec<&'a str>> {
    match arguments.iter().find(|argument| !choices.contains(argument)) {
        Some(unknown) => Err(unexpected(unknown)),
        None => Ok(if arguments.is_empty() { choices } else { arguments }.to_vec()),
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    if trunk::is_called_as_bindgen() {
        return trunk::bindgen(arguments);
    }
    let project = Project::locate()?;
    match arguments {
        ["trunk", rest @ ..] => trunk::run(&project, rest),
        [] | ["help"] | [.., "--help" | "-h"] => {
            print!("{USAGE}");
            Ok(())
        }
        ["demo", rest @ ..] => demo::run(&project, rest),
        ["test", rest @ ..] => test::run(&project, rest),
        ["test-installs", rest @ ..] => test::installs(&project, rest),
        ["semver"] => released::check_api(&project),
        ["setup"] => test::set_up(&project),
        ["dist"] => dist::run(&project),
        ["bench", rest @ ..] => bench::run(&project, rest),
        ["package"] => npm::run(&project),
        ["package", "--in-place"] => npm::run_in_place(&project),
        ["types"] => npm::regenerate_types(&project),
        ["web", rest @ ..] => web::run(&project, rest),
        ["dist" | "package" | "semver" | "setup" | "types", .., unknown] | [unknown, ..] => {
            Err(unexpected(unknown))
        }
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
