//! Runs that differ only in their seed, taken together. One run alone is an ensemble of one.

use super::numerics::mean;
use super::transition::Criterion;
use super::trust::{CHECKS, Verdict};
use super::{Estimate, Event, Run, Sample};
use crate::case::Settings;
use crate::statistics::{History, Profiles};

pub(crate) struct Ensemble {
    pub runs: Vec<Run>,
}

/// An estimate at each of some points.
pub(crate) type Curve = Vec<Estimate>;

/// The worst that one check found, in any run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub worst: f64,
    pub time: f64,
    pub failed_records: usize,
}

fn without_seed(run: &Run) -> (Settings, Option<u32>) {
    let mut case = run.statistics.case.0.clone();
    // These two only say when the program saves and pauses.
    (case.output.checkpoint_minutes, case.run.wall_minutes) = (0.0, None);
    let seed =
        case.start.noise.as_mut().filter(|noise| noise.amplitude > 0.0).map(|noise| std::mem::take(&mut noise.seed));
    (case, seed)
}

impl Ensemble {
    /// Two runs with the same seed are not independent, so they are never averaged either.
    pub fn group(runs: Vec<Run>) -> Vec<Self> {
        let mut ensembles: Vec<Self> = Vec::new();
        for run in runs {
            let (case, seed) = without_seed(&run);
            let joins = |ensemble: &&mut Self| {
                ensemble.runs.iter().map(without_seed).all(|other| other.0 == case && other.1 != seed)
            };
            match ensembles.iter_mut().find(joins) {
                Some(ensemble) => ensemble.runs.push(run),
                None => ensembles.push(Self { runs: vec![run] }),
            }
        }
        ensembles
    }

    pub fn case(&self) -> &Settings {
        &self.runs[0].statistics.case.0
    }

    pub fn disturbance(&self) -> String {
        self.runs[0].statistics.disturbance()
    }

    /// The first run's. The grid is that of all.
    pub fn history(&self) -> &History {
        &self.runs[0].statistics.history
    }

    pub fn across(&self, value: impl Fn(&Run) -> f64) -> Estimate {
        Estimate::of_independent(self.runs.iter().map(value))
    }

    pub fn across_each(&self, values: impl Fn(&Run) -> Vec<f64>) -> Curve {
        let all: Vec<Vec<f64>> = self.runs.iter().map(values).collect();
        let common = all.iter().map(Vec::len).min().unwrap_or(0);
        (0..common).map(|index| Estimate::of_independent(all.iter().map(|values| values[index]))).collect()
    }

    /// The mean over the fitted records. Several runs give the interval from the scatter of their own
    /// means, which are independent whatever the correlation in time; one gives it from that correlation.
    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> Estimate {
        let contributing: Vec<&Run> = self.runs.iter().filter(|run| run.fitted().next().is_some()).collect();
        match contributing[..] {
            [only] => Estimate::of_series(only.fitted().map(value)),
            _ => self.across(|run| mean(run.fitted().map(&value).filter(|value| value.is_finite()))),
        }
    }

    /// Against time, for as long as every run lasts.
    pub fn in_time(&self, value: impl Fn(&Sample) -> f64) -> Curve {
        self.across_each(|run| run.series(&value))
    }

    /// A function of each run's shown profiles.
    pub fn profile(&self, values: impl Fn(&Profiles) -> Vec<f64>) -> Curve {
        let any_fitted = self.window().is_some();
        // A run that never became turbulent would spoil the others' mean.
        let counts = |run: &Run| !any_fitted || run.fitted().next().is_some();
        self.across_each(|run| {
            values(&run.profiles).into_iter().map(|value| if counts(run) { value } else { f64::NAN }).collect()
        })
    }

    /// The start and the end of transition.
    pub fn transition(&self, criterion: Criterion) -> [Event<Estimate>; 2] {
        [false, true].map(|end| {
            let event = |run: &Run| {
                let span = run.transition[criterion as usize];
                run.event(if end { span.end } else { span.start })
            };
            Event {
                time: self.across(|run| event(run).time),
                grashof_delta: self.across(|run| event(run).grashof_delta),
                grashof_x: self.across(|run| event(run).grashof_x),
            }
        })
    }

    /// The first and last time of the fitted records.
    pub fn window(&self) -> Option<(f64, f64)> {
        let times = || self.runs.iter().flat_map(Run::fitted).map(|sample| sample.layer.time);
        Some((times().reduce(f64::min)?, times().reduce(f64::max)?))
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.runs.iter().flat_map(|run| &run.samples)
    }

    /// One for each of [`CHECKS`].
    pub fn findings(&self) -> [Finding; CHECKS.len()] {
        std::array::from_fn(|index| {
            let measured = || {
                self.samples()
                    .map(|sample| (sample.trust[index], sample.layer.time))
                    .filter(|(value, _)| !value.is_nan())
            };
            let (worst, time) = measured().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::NAN, f64::NAN));
            let failed_records =
                measured().filter(|(value, _)| CHECKS[index].verdict(*value) == Verdict::Failed).count();
            Finding { verdict: CHECKS[index].verdict(worst), worst, time, failed_records }
        })
    }

    pub fn verdict(&self) -> Verdict {
        self.findings().iter().map(|finding| finding.verdict).max().unwrap_or(Verdict::Good)
    }
}
