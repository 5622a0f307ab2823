//! The commands `selftest` and `device-report`.

use super::options::Trial;
use super::output::{say, tell};
use crate::bench;
use crate::gpu::{DeviceKind, Gpu, shaders_are_checked};
use crate::selftest::Outcome;
use crate::solver::Tuning;
use crate::store::DeviceReportFile;
use crate::text::number;
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Shows each outcome, and adds it to `outcomes`. Fails unless all checks ran and passed.
fn check(gpu: &Gpu, tuning: Tuning, outcomes: &mut Vec<Outcome>) -> Result<()> {
    let checks = if shaders_are_checked() {
        ", with bounds checks in the shaders"
    } else {
        ""
    };
    say!("{}, {}{checks}", gpu.adapter.name, gpu.precision.name());
    crate::selftest::run(gpu, tuning, |outcome| {
        let verdict = if outcome.passed() { "pass" } else { "FAIL" };
        say!(
            "{verdict}  {:48} error {:>8}, limit {}",
            outcome.name,
            number(outcome.error, 2),
            number(outcome.limit, 2)
        );
        outcomes.push(outcome);
    })?;
    let (failures, count) = (
        outcomes.iter().filter(|each| !each.passed()).count(),
        outcomes.len(),
    );
    ensure!(
        failures == 0,
        "{failures} of {count} checks failed. Do not trust this device: update its driver, or try \
         another with --device"
    );
    say!("All {count} checks passed.");
    Ok(())
}

pub(super) fn selftest(trial: &Trial) -> Result<()> {
    check(&trial.open()?, trial.device.tuning(), &mut Vec::new())
}

#[derive(clap::Args)]
pub(super) struct ReportOptions {
    /// The folder to write updraft-device.json into
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    #[command(flatten)]
    pub trial: Trial,
}

fn speed(gpu: &Gpu, tuning: Tuning) -> Result<Value> {
    let sides: &[usize] = match gpu.adapter.kind {
        DeviceKind::Software => &[32],
        _ => &[64, 128, 256],
    };
    let mut cases = bench::cubes_that_fit(sides, 2, gpu, tuning)?;
    cases.extend(bench::at_fourth_order(&cases));
    tell!("timing {} grids ...", cases.len());
    let bandwidth = gpu.copy_bandwidth(bench::COPY_BYTES)?;
    let grids = bench::measure(&cases, gpu, tuning, 3, &[], bandwidth)?;
    if let Some(last) = grids.last() {
        say!(
            "At order {}, a step takes {} ns for each cell. It reaches {} % of the {} GB/s of a plain copy.",
            last.order as u8,
            number(last.ns_per_cell_step, 3),
            number(100.0 * last.bandwidth_fraction, 2),
            number(bandwidth / 1e9, 3)
        );
    }
    Ok(json!({ "copy_bytes_per_second": bandwidth, "grids": grids }))
}

/// The only path that a message can hold is that of the temporary folder, which may name the user.
fn in_words<T>(result: &Result<T>) -> Option<String> {
    let words = format!("{:#}", result.as_ref().err()?);
    let folder = std::env::temp_dir().display().to_string();
    Some(words.replace(
        folder.trim_end_matches(['/', '\\']),
        "(the temporary folder)",
    ))
}

/// The file is written whatever fails, since a failure is what we most need to hear of.
pub(super) fn device_report(options: &ReportOptions) -> Result<()> {
    let (file, trial) = (DeviceReportFile::new(&options.out)?, &options.trial);
    let (adapter, tuning, mut outcomes) =
        (trial.device.adapter()?, trial.device.tuning(), Vec::new());
    // Each part opens the device anew, so that a loss in the first does not spoil the second.
    let open = || Gpu::open(adapter.clone(), trial.precision);
    let checked = open().and_then(|gpu| check(&gpu, tuning, &mut outcomes));
    let timed = open().and_then(|gpu| speed(&gpu, tuning));
    let report = json!({
        "format": "updraft-device-report",
        "format_version": 1,
        "program_version": env!("CARGO_PKG_VERSION"),
        "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        "device": adapter.name,
        "kind": adapter.kind.description(),
        "memory_bytes": adapter.memory(),
        "precision": trial.precision,
        "shader_checks": shaders_are_checked(),
        "selftest": { "passed": checked.is_ok(), "error": in_words(&checked), "checks": outcomes },
        "bench": timed.as_ref().ok(),
        "bench_error": in_words(&timed),
    });
    file.write(&format!("{report:#}\n"))?;
    say!(
        "Please attach {} to a new issue of the project.",
        file.path.display()
    );
    checked.and(timed.map(drop))
}
