//! Short runs that between them use every kernel, and every branch of each. All that they store
//! must agree with what a sound device gave in f64. This checks the device, and not the method.

use super::Outcome;
use crate::case::Case;
use crate::gpu::Gpu;
use crate::numerics::{mean, random};
use crate::run::Simulation;
use crate::solver::Tuning;
use crate::store::Checkpoint;
use anyhow::{Context, Result};
use std::collections::BTreeMap;

/// A line for each dataset, and a column for each trial. A test writes it.
const ANSWERS: &str = include_str!("trials.csv");
/// As a share of a dataset's r.m.s. value. One that is smaller than the second number counts as
/// that large, since it may be rounding alone.
pub(super) const LIMIT: f64 = 1e-3;
const LEAST_SIZE: f64 = 0.01;
/// A probability density may differ this many times more, since rounding moves whole samples from
/// one bin to the next.
const SLACK_OF_DENSITIES: f64 = 50.0;

pub(super) struct Trial {
    pub name: &'static str,
    /// The case's file, without its `run` and `output`,
    case: &'static str,
    /// and these keys of `run`. It takes eight steps of this length from t = 10.
    run: &'static str,
    step: f64,
    /// The least number of slabs. `None` if the flow cannot be split among ranks.
    slabs: Option<usize>,
}

const PLATE: &str = "flow = { kind = 'plate', prandtl = 0.71 }
    domain = { size = [128, 60, 480], cells = [24, 66, 120], wall_spacing = 0.2 }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [16, 128] } }";
const FLUX_WALL: &str = "flow = { kind = 'plate', prandtl = 0.71, stratification = 0.01 }
    wall.heat_flux = '0.2 + 0.05*sin(2*pi*x/80 + t)*cos(2*pi*z/40)'
    source.heat = '0.01*(tanh(u*w) + min(exp(-v), 2)*log(2 + abs(w))/max(cos(y*z), 0.5))'
    source.force_x = '-0.02*u*sqrt(0.1 + theta^2)'
    source.force_y = '0.01*sin(u)'
    source.force_z = '0.05*(2 + theta)^(y/60)*sin(2*pi*x/80)'
    domain = { size = [80, 60, 40], cells = [16, 20, 8], wall_spacing = 0.2 }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [16, 80] } }";
const SPATIAL_PLATE: &str = "flow = { kind = 'spatial-plate', prandtl = 0.71, inflow_at = 400 }
    domain = { size = [320, 80, 64], cells = [40, 20, 8], wall_spacing = 0.4 }
    inflow.noise = { amplitude = 0.3, frequencies = [0.2, 2], wavelengths = [32, 64] }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [32, 128] } }";
const CHANNEL: &str = "flow = { kind = 'channel', prandtl = 0.71, rayleigh = 1e4, tilt = 45 }
    domain = { size = [4, 1, 2], cells = [16, 20, 8], wall_spacing = 0.02 }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [0.5, 2] } }";
const CUBE: &str = "flow = { kind = 'cavity', prandtl = 0.71, rayleigh = 1e4, ends = 'conducting' }
    domain = { size = [2, 1, 1], cells = [48, 22, 35], wall_spacing = 0.024 }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [0.3, 1] } }";
const TALL_CAVITY: &str =
    "flow = { kind = 'cavity', prandtl = 0.71, rayleigh = 1e4, span = 'periodic' }
    domain = { size = [6, 1, 2], cells = [24, 12, 8], wall_spacing = 0.04 }
    start = { time = 10, noise = { amplitude = 0.3, wavelengths = [0.5, 2] } }";

const fn trial(
    name: &'static str,
    case: &'static str,
    run: &'static str,
    step: f64,
    slabs: Option<usize>,
) -> Trial {
    Trial {
        name,
        case,
        run,
        step,
        slabs,
    }
}

pub(super) const TRIALS: [Trial; 8] = [
    trial("plate at order 4", PLATE, "order = 4", 0.25, Some(1)),
    trial("channel at order 2", CHANNEL, "order = 2", 0.05, Some(2)),
    trial(
        "formulas at order 4",
        FLUX_WALL,
        "order = 4",
        0.25,
        Some(10),
    ),
    trial(
        "spatial plate at order 2",
        SPATIAL_PLATE,
        "order = 2",
        0.2,
        Some(1),
    ),
    trial(
        "spatial plate at order 4",
        SPATIAL_PLATE,
        "order = 4",
        0.2,
        Some(2),
    ),
    trial(
        "cavity with FFTs",
        TALL_CAVITY,
        "pressure = 'fft'",
        0.05,
        Some(1),
    ),
    trial("cavity with its own modes", CUBE, "order = 2", 0.005, None),
    trial(
        "cavity with multigrid",
        CUBE,
        "pressure = 'multigrid'",
        0.005,
        None,
    ),
];

/// A sum of a dataset with random weights, which changes with any of its values, and its r.m.s. value.
pub(super) type Digest = [f64; 2];

fn digest(values: &[f64]) -> Digest {
    // What a flow does not define is stored as NaN.
    let known = || {
        values
            .iter()
            .map(|value| if value.is_nan() { 0.0 } else { *value })
    };
    let terms = known()
        .zip(random(1, values.len()))
        .map(|(value, weight)| value * weight);
    [
        mean(terms) * (values.len() as f64).sqrt(),
        mean(known().map(|value| value * value)).sqrt(),
    ]
}

impl Trial {
    pub fn suits(&self, tuning: Tuning) -> bool {
        self.slabs.is_some() || tuning.communicator.is_none()
    }

    /// Those of all the datasets in its last checkpoint.
    pub fn digests(&self, gpu: &Gpu, tuning: Tuning) -> Result<BTreeMap<String, Digest>> {
        let Self {
            case, run, step, ..
        } = self;
        let case = Case::parse(&format!(
            "{case}
             run = {{ {run}, time_step = {step}, end_time = {}, precision = '{}' }}
             output = {{ statistics_every = {}, probes = [[1.3, 0.7, 0.4]] }}",
            10.0 + 8.0 * step,
            gpu.precision.name(),
            4.0 * step
        ))?;
        let slabs = self.slabs.and(tuning.slabs.max(self.slabs));
        let mut simulation = Simulation::run_to_end(&case, gpu, Tuning { slabs, ..tuning })?;
        let folder = tempfile::tempdir()?;
        simulation.save_in(folder.path(), &drop)?;
        let saved =
            Checkpoint::find(folder.path(), &mut drop)?.context("no checkpoint was saved")?;
        let datasets = saved
            .datasets()?
            .into_iter()
            .filter(|(_, values)| !values.is_empty());
        Ok(datasets
            .map(|(name, values)| (name, digest(&values)))
            .collect())
    }

    /// It names the dataset that is furthest from its answer, if that is too far.
    pub fn compare(&self, digests: &BTreeMap<String, Digest>) -> Outcome {
        let mut lines = ANSWERS.lines().filter(|line| !line.starts_with('#'));
        let column = lines
            .next()
            .and_then(|names| names.split(',').position(|name| name == self.name));
        let errors = lines.filter_map(|line| {
            let (dataset, _) = line.split_once(',')?;
            let answer: f64 = line.split(',').nth(column?)?.parse().ok()?;
            let [sum, size] = digests.get(dataset).copied().unwrap_or([f64::NAN; 2]);
            let slack = if dataset.contains("/density_") {
                SLACK_OF_DENSITIES
            } else {
                1.0
            };
            Some((
                ((sum - answer) / (slack * size.max(LEAST_SIZE))).abs(),
                dataset,
            ))
        });
        let (error, dataset) = errors
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((f64::NAN, ""));
        let mut outcome = Outcome {
            name: format!("all kernels, {}", self.name),
            error,
            limit: LIMIT,
        };
        if !outcome.passed() {
            outcome.name += &format!(", in {dataset}");
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Precision;
    use crate::gpu::{SHADERS, branches, name_of};
    use crate::solver::KernelSet;
    use crate::solver::tests::{KERNEL_SETS, open, tuning};
    use crate::testing::measured;
    use std::collections::BTreeSet;

    /// Only ranks use the first, and `selftest` then runs it. Only the benchmark uses the second.
    const OTHER_KERNELS: [&str; 2] = ["halo_message", "copy"];
    /// These are for f64, and `selftest --precision f64` takes them.
    const OTHER_BRANCHES: [&str; 2] = ["if real == \"f64\"", "if is_double"];

    fn write_answers() {
        let gpu = open(Precision::F64);
        let all = TRIALS.map(|trial| trial.digests(&gpu, tuning(KernelSet::Cpu, 1)).unwrap());
        let mut text = format!(
            "# From lavapipe in f64. Make it again after a change to the solver's results: see CONTRIBUTING.md.\n\
             dataset,{}\n",
            TRIALS.map(|trial| trial.name).join(",")
        );
        for dataset in BTreeSet::from_iter(all.iter().flat_map(BTreeMap::keys)) {
            let cells = all.each_ref().map(|digests| match digests.get(dataset) {
                Some([sum, _]) if sum.abs() < 1e-9 => "0".to_owned(),
                Some([sum, _]) => format!("{sum:.5e}"),
                None => String::new(),
            });
            text += &format!("{dataset},{}\n", cells.join(","));
        }
        std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/src/selftest/trials.csv"),
            text,
        )
        .unwrap();
    }

    #[test]
    fn the_trials_pass_and_run_every_kernel_and_every_branch() {
        if std::env::var_os("UPDATE_TRIALS").is_some() {
            return write_answers();
        }
        let (gpu, mut misses) = (open(Precision::F32), Vec::new());
        for (kernels, trial) in KERNEL_SETS
            .into_iter()
            .flat_map(|set| TRIALS.map(|trial| (set, trial)))
        {
            let mut digests = trial.digests(&gpu, tuning(kernels, 1)).unwrap();
            let outcome = trial.compare(&digests);
            measured("trial", [outcome.error]);
            // Another device rounds differently, and needs the rest of the limit.
            if outcome.error.is_nan() || outcome.error > 0.2 * LIMIT {
                misses.push(format!("{kernels:?}: {outcome:?}"));
            }
            let [sum, size] = digests.get_mut("/theta").unwrap();
            *sum += 0.002 * *size;
            assert!(!trial.compare(&digests).passed());
        }
        let launched = gpu.launched_sources().concat();
        let kernels = SHADERS.iter().filter(|(_, text)| text.contains("@compute"));
        let kernels = kernels
            .map(|(path, _)| name_of(path))
            .filter(|name| !OTHER_KERNELS.contains(name));
        let branches = branches()
            .into_iter()
            .filter(|mark| !OTHER_BRANCHES.iter().any(|other| mark.contains(other)));
        let marks = kernels
            .map(|name| format!("// kernel: {name}\n"))
            .chain(branches);
        misses.extend(
            marks
                .filter(|mark| !launched.contains(mark))
                .map(|mark| format!("no trial runs {mark}")),
        );
        assert!(misses.is_empty(), "{misses:#?}");
    }
}
