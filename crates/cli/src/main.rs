//! The `plancompare` command.

mod buyer;
mod commands;
mod findings;
mod inputs;
mod live;
mod signals;
mod terminal;
mod web;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(
    name = "plancompare",
    version,
    about = "Reads subscription plans from billing vendors, and compares, quotes and serves them",
    after_help = "Exit status: 0 with a result, 1 where the input cannot be used, 2 for wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Normalize(commands::normalize::Args),
    Compare(commands::compare::Args),
    Quote(commands::quote::Args),
    Diff(commands::diff::Args),
    Check(commands::check::Args),
    Init(commands::init::Args),
    Preview(commands::preview::Args),
    Fetch(commands::fetch::Args),
    Serve(commands::serve::Args),
    Demo(commands::demo::Args),
    Export(commands::export::Args),
    Subscribe(commands::subscribe::Args),
    /// Print the catalog's JSON Schema, for writing a catalog by hand or from a script
    Schema,
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Normalize(args) => commands::normalize::run(args),
        Command::Compare(args) => commands::compare::run(args),
        Command::Quote(args) => commands::quote::run(args),
        Command::Diff(args) => commands::diff::run(args),
        Command::Check(args) => commands::check::run(args),
        Command::Init(args) => commands::init::run(args),
        Command::Preview(args) => commands::preview::run(args),
        Command::Fetch(args) => commands::fetch::run(args),
        Command::Serve(args) => commands::serve::run(args),
        Command::Demo(args) => commands::demo::run(args),
        Command::Export(args) => commands::export::run(args),
        Command::Subscribe(args) => commands::subscribe::run(args),
        Command::Schema => {
            terminal::print_json(&plancompare_core::catalog_schema()).map(|()| ExitCode::SUCCESS)
        }
        Command::Completions(args) => commands::completions::run(args),
    };
    result.unwrap_or_else(|error| {
        terminal::report(&error);
        ExitCode::FAILURE
    })
}
