//! `updraft run`.

use super::progress::Progress;
use super::{CaseOptions, DeviceOptions, report, tell};
use crate::gpu::Gpu;
use crate::run::{Simulation, advance};
use crate::store::Folder;
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Options {
    #[command(flatten)]
    case: CaseOptions,
    /// The folder for the results [default: results/ and the case's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the results that are already in the folder
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    device: DeviceOptions,
}

pub(super) fn run(options: &Options) -> Result<()> {
    let case = options.case.load()?;
    let out = options
        .out
        .clone()
        .unwrap_or_else(|| Path::new("results").join(options.case.case.file_stem().unwrap_or_default()));
    let gpu = Gpu::open(options.device.adapter()?, case.0.run.precision)?;
    let origin = || options.case.case.display().to_string();
    crate::solver::Layout::new(&gpu.adapter, gpu.precision, &case.0.grid(), options.device.tuning())
        .with_context(origin)?;
    let folder = Folder::claim(&out)?;
    if let Some(result) = folder.existing_result().filter(|_| !options.overwrite) {
        bail!(
            "{} already holds results ({result}). Choose another folder with --out, or replace them with --overwrite",
            out.display()
        );
    }
    tell!("device: {}", gpu.adapter.name);
    let mut simulation = Simulation::start(&case, &gpu, options.device.tuning()).with_context(origin)?;
    folder.remove_results()?;
    let mut progress = Progress::new();
    let outcome = advance(&mut simulation, &folder, |simulation, provenance| progress.update(simulation, provenance));
    drop((progress, simulation));
    // What a failed run recorded is still worth a report, but its own error is the one to show.
    outcome.and(report::report(&report::Options::of(vec![out.clone()], &out)))
}
