//! Arguments, progress and exit codes.

mod bench;
mod check;
mod completions;
mod figures;
mod list;
mod march;
mod options;
mod output;
mod ranks;
mod report;
mod run;
mod selftest;
mod signals;
mod stability;
mod terminal;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use output::{say, tell};
use std::ffi::OsString;
use std::process::ExitCode;

/// Direct numerical simulation of natural convection on plates and in cavities, on any consumer GPU
#[derive(Parser)]
#[command(name = "updraft", version, after_help = "Start with:  updraft run rig")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a case, and write its statistics and report
    Run(run::Options),
    /// Analyse runs again, alone or together. Needs no GPU
    Report(report::Options),
    /// List the shipped cases, or print one
    Cases {
        /// The case to print
        name: Option<String>,
    },
    /// Show a case's plan, grid, memory and cost, without running it
    Check(check::Options),
    /// List the devices that Updraft can use, best first
    Devices,
    /// Check a device against exact solutions and an independent code, in a few minutes
    Selftest(options::Trial),
    /// Run the selftest and a benchmark, and write one small file to send to the developers
    DeviceReport(selftest::ReportOptions),
    /// Measure the speed of a device, and where the time goes
    Bench(bench::BenchOptions),
    /// Find when and how the laminar layer becomes unstable. Needs no GPU
    Stability(stability::Options),
    /// Solve the steady laminar layer on a vertical cylinder or plate, from forced to free
    /// convection. Needs no GPU
    March(march::Options),
    /// Draw the manual's figures from the runs of scripts/validate
    #[command(hide = true)]
    ManualFigures(figures::Options),
    /// Print a script that makes a shell complete these commands
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// Runs the `updraft` command with this process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os()).into()
}

/// The same with these arguments, of which the first is the program's name. Gives the exit status.
pub fn main_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = Arguments::parse_from(arguments).command;
    let device = match &command {
        Command::Run(run::Options { device, .. })
        | Command::Check(check::Options { device, .. }) => device,
        Command::Selftest(trial)
        | Command::DeviceReport(selftest::ReportOptions { trial, .. })
        | Command::Bench(bench::BenchOptions { trial, .. }) => &trial.device,
        _ => return execute(&command),
    };
    finish(ranks::run_on_ranks(
        || device.choice().own_adapter(),
        || execute(&command),
    ))
}

fn execute(command: &Command) -> u8 {
    let outcome = match command {
        Command::Run(options) => return finish(run::run(options)),
        Command::Completions { shell } => {
            say!("{}", completions::script(*shell, Arguments::command()));
            Ok(())
        }
        Command::Report(options) => report::report(options),
        Command::Cases { name } => list::cases(name.as_deref()),
        Command::Check(options) => check::check(options),
        Command::ManualFigures(options) => figures::draw(options),
        Command::Stability(options) => stability::stability(options),
        Command::March(options) => march::march(options),
        Command::Devices => list::devices(),
        Command::Selftest(trial) => selftest::selftest(trial),
        Command::DeviceReport(options) => selftest::device_report(options),
        Command::Bench(options) => bench::bench(options),
    };
    finish(outcome.map(|()| 0))
}

fn finish(outcome: Result<u8>) -> u8 {
    outcome.unwrap_or_else(|error| {
        tell!("error: {}", crate::text::abridge(&format!("{error:#}")));
        1
    })
}
