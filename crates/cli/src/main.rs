//! The `plancompare` command.

mod commands;
mod inputs;
mod terminal;
mod wording;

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
    /// Print the catalog's JSON Schema, for writing a catalog by hand or from a script
    Schema,
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Normalize(args) => commands::normalize::run(args),
        Command::Compare(args) => commands::compare::run(args),
        Command::Quote(args) => commands::quote::run(args),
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
