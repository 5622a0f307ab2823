//! Runs that differ only in their seed, taken together. One run alone is an ensemble of one.

use super::checks::{CHECK_COUNT, Check, Finding, Remedy, allowed_row_heights, checks};
use super::development::Development;
use super::transition::{Criterion, Transition};
use super::{Curve, Estimate, Event, Run, Sample, Weights, Window};
use crate::case::{Flow, Settings};
use crate::grid::Grid;
use crate::numerics::within;
use crate::record::{History, Profiles, Quantity};
use std::ops::RangeInclusive;

pub(crate) struct Ensemble {
    pub runs: Vec<Run>,
    /// The times at which every run has a record.
    common: Vec<CommonTime>,
}

struct CommonTime {
    time: f64,
    /// The index of that record in each run.
    records: Vec<usize>,
}

/// What a run was asked to do, with its seed kept separately.
struct Recipe {
    case: Settings,
    disturbance: String,
    seed: Option<u32>,
}

fn recipe(run: &Run) -> Recipe {
    let mut case = run.case().without_pauses();
    // Means that are stored in blocks of time cannot be cut to fit a shorter run, so such runs must
    // end together.
    if !run.statistics.history.span_means.is_empty() {
        case.run.end_time = run.last_time();
    }
    let at_start = case
        .start
        .noise
        .as_mut()
        .filter(|noise| noise.amplitude > 0.0)
        .map(|noise| std::mem::take(&mut noise.seed));
    let at_inflow = case
        .inflow
        .as_mut()
        .and_then(|inflow| inflow.noise.as_mut())
        .filter(|noise| noise.amplitude > 0.0);
    // Runs with the same inflow are not independent, however they began.
    let seed = at_inflow
        .map(|noise| std::mem::take(&mut noise.seed))
        .or(at_start);
    Recipe {
        case,
        disturbance: run.statistics.disturbance(),
        seed,
    }
}

/// Two runs with the same seed are not independent, so they are never averaged.
pub(super) fn differ_in_seed_alone(one: &Run, other: &Run) -> bool {
    let [one, other] = [one, other].map(recipe);
    one.case == other.case && one.disturbance == other.disturbance && one.seed != other.seed
}

/// Puts each item in the first group where `joins` holds between it and every member, or else in a
/// new group.
pub(super) fn groups<T>(
    items: impl IntoIterator<Item = T>,
    joins: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups
            .iter_mut()
            .find(|group| group.iter().all(|member| joins(&item, member)))
        {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

impl Ensemble {
    /// Runs that differ only in their seed form one ensemble, if `pools_seeds` allows it.
    pub(super) fn group(runs: Vec<Run>, pools_seeds: impl Fn(&Run) -> bool) -> Vec<Self> {
        let joins = |one: &Run, other: &Run| pools_seeds(one) && differ_in_seed_alone(one, other);
        groups(runs, joins).into_iter().map(Self::new).collect()
    }

    fn new(mut runs: Vec<Run>) -> Self {
        // Seeds that designed their own grids end on different ones.
        let grid = runs[0].grid().clone();
        for Run { statistics, .. } in runs
            .iter_mut()
            .filter(|run| run.case().designs_its_grids() && *run.grid() != grid)
        {
            statistics
                .history
                .move_to(&statistics.case.settings, grid.clone());
        }
        let record_at = |run: &Run, time: f64| {
            let record = run
                .layers()
                .partition_point(|layer| layer.time < time * (1.0 - 1e-12));
            run.layers()
                .get(record)
                .filter(|layer| layer.time <= time * (1.0 + 1e-12))
                .map(|_| record)
        };
        let shared = |time: f64| {
            Some(CommonTime {
                time,
                records: runs
                    .iter()
                    .map(|run| record_at(run, time))
                    .collect::<Option<_>>()?,
            })
        };
        Self {
            common: runs[0]
                .statistics
                .times()
                .into_iter()
                .filter_map(shared)
                .collect(),
            runs,
        }
    }

    /// The first run. Use it for what all the runs share, such as the case and the grid.
    pub fn first(&self) -> &Run {
        &self.runs[0]
    }

    pub fn case(&self) -> &Settings {
        self.first().case()
    }

    pub fn flow(&self) -> &Flow {
        self.first().flow()
    }

    pub fn grid(&self) -> &Grid {
        self.first().grid()
    }

    pub fn history(&self) -> &History {
        &self.first().statistics.history
    }

    pub fn disturbance(&self) -> String {
        self.first().statistics.disturbance()
    }

    /// The run's name or, for the seeds of one command, that of their common folder.
    pub fn name(&self) -> &str {
        let name = &self.first().name;
        folder_of_seed(name)
            .filter(|_| self.runs.len() > 1)
            .unwrap_or(name)
    }

    pub fn times(&self) -> Vec<f64> {
        self.common.iter().map(|common| common.time).collect()
    }

    pub fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        self.runs.iter().flat_map(Run::samples)
    }

    /// The mean of one value from each run. Runs that do not have the value are left out.
    pub fn across<T: Into<Option<f64>>>(&self, value: impl Fn(&Run) -> T) -> Estimate {
        Estimate::of_independent(self.runs.iter().filter_map(|run| value(run).into()))
    }

    pub fn across_each(&self, values: impl Fn(&Run) -> Vec<f64>) -> Curve {
        Estimate::of_independent_rows(&self.runs.iter().map(values).collect::<Vec<_>>())
    }

    /// The first and last time of the averaged records.
    pub fn window(&self) -> Option<Window> {
        let each = self
            .runs
            .iter()
            .filter(|run| run.has_means())
            .map(Run::shown_times);
        each.reduce(Window::union)
    }

    /// The part of a window that the records of every run cover. Seeds have different record times
    /// if their interval was changed when they had reached different times.
    pub(super) fn shared_part(&self, window: RangeInclusive<f64>) -> RangeInclusive<f64> {
        let each: Vec<Vec<f64>> = self.runs.iter().map(|run| run.statistics.times()).collect();
        let narrowed = each.iter().try_fold(window.clone(), |part, times| {
            let inside = times.get(within(times, &window))?;
            Some(part.start().max(*inside.first()?)..=part.end().min(*inside.last()?))
        });
        narrowed
            .filter(|part| each.iter().all(|times| !within(times, part).is_empty()))
            .unwrap_or(window)
    }

    /// The runs whose profiles are shown. A run whose records all failed is left out, unless that
    /// is true of every run.
    pub fn shown_runs(&self) -> impl Iterator<Item = &Run> {
        let any_has_means = self.window().is_some();
        self.runs
            .iter()
            .filter(move |run| run.has_means() || !any_has_means)
    }

    /// The mean over the averaged records. With several runs, the interval comes from the scatter
    /// between their means, which are independent. With one run, it comes from the correlation
    /// between the records in time.
    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> Estimate {
        self.curve(|run| {
            vec![run.mean(|sample| {
                if sample.is_averaged() {
                    value(sample)
                } else {
                    f64::NAN
                }
            })]
        })[0]
    }

    /// Several means in time, with their intervals as in [`Self::mean`].
    pub fn curve(&self, of_run: impl Fn(&Run) -> Curve) -> Curve {
        Estimate::pool(self.shown_runs().map(of_run).collect())
    }

    /// The same for a profile. If the profile changes as the layer grows, one run alone gives it no
    /// interval.
    pub fn profile_of(&self, of_run: impl Fn(&Run) -> Curve) -> Curve {
        let keeps_interval = self.first().has_stationary_profiles;
        let point = |at: Estimate| {
            if keeps_interval {
                at
            } else {
                at.without_interval()
            }
        };
        self.curve(|run| of_run(run).into_iter().map(point).collect())
    }

    /// A mean profile or, for a variance, its root.
    pub fn profile(&self, quantity: Quantity) -> Curve {
        self.profile_of(|run| run.profile(&run.weights(), quantity))
    }

    /// A function of each run's mean profiles.
    pub fn derived_profile(&self, values: impl Fn(&Profiles) -> Vec<f64>) -> Curve {
        Estimate::of_independent_rows(
            &self
                .shown_runs()
                .map(|run| values(&run.profiles))
                .collect::<Vec<_>>(),
        )
    }

    /// At each of [`Self::times`].
    pub fn in_time(&self, value: impl Fn(&Sample) -> f64) -> Curve {
        let at = |records: &[usize]| {
            Estimate::of_independent(
                self.runs
                    .iter()
                    .zip(records)
                    .map(|(run, &record)| value(&run.at(record))),
            )
        };
        self.common
            .iter()
            .map(|common| at(&common.records))
            .collect()
    }

    /// The x of a spatial plate's stations. Other flows have none.
    pub fn heights(&self) -> Vec<f64> {
        self.first()
            .development
            .iter()
            .flat_map(Development::samples)
            .map(|at| at.layer.x)
            .collect()
    }

    /// At each of [`Self::heights`].
    pub fn along_x(&self, value: impl Fn(&Sample) -> f64) -> Curve {
        (0..self.heights().len())
            .map(|station| self.over_stations(&vec![(station, 1.0)], &value))
            .collect()
    }

    /// The mean over some stations, with its interval as in [`Self::mean`]. It is unknown if there
    /// are none.
    pub fn over_stations(&self, weights: &Weights, value: impl Fn(&Sample) -> f64) -> Estimate {
        let curve =
            self.of_developments(|development| development.curve(weights, |at| vec![value(at)]));
        curve.first().copied().unwrap_or(Estimate::UNKNOWN)
    }

    pub fn of_developments(&self, curve: impl Fn(&Development) -> Curve) -> Curve {
        Estimate::pool(
            self.runs
                .iter()
                .flat_map(|run| &run.development)
                .map(curve)
                .collect(),
        )
    }

    /// A stored profile at one of [`Self::times`].
    pub fn profile_at(&self, time: usize, quantity: Quantity) -> Curve {
        let each = self.runs.iter().zip(&self.common[time].records);
        Estimate::of_independent_rows(
            &each
                .map(|(run, &record)| run.at(record).profiles[quantity].clone())
                .collect::<Vec<_>>(),
        )
    }

    /// The start and the end of transition. Along a spatial plate their `time` is an x.
    pub fn transition(&self, criterion: Criterion) -> Transition<Event<Estimate>> {
        let event = |pick: fn(Transition) -> Option<f64>| {
            self.mean_event(|run| match &run.development {
                _ if !Criterion::all_for(run.flow()).contains(&criterion) => None,
                Some(development) => {
                    Some(development.event(pick(development.transition(criterion))?))
                }
                None => Some(run.event(pick(run.transition(criterion))?)),
            })
        };
        Transition {
            start: event(|found| found.start),
            end: event(|found| found.end),
        }
    }

    /// By the criterion that gives this flow's onset.
    pub fn leading_transition(&self) -> Transition<Event<Estimate>> {
        self.transition(Criterion::leading(self.flow()))
    }

    pub fn onset(&self) -> Event<Estimate> {
        self.leading_transition().start
    }

    pub(super) fn mean_event(&self, event: impl Fn(&Run) -> Option<Event>) -> Event<Estimate> {
        // The mean of only those runs that have reached the event would be too early.
        let events: Vec<Event> = self
            .runs
            .iter()
            .map(event)
            .collect::<Option<_>>()
            .unwrap_or_default();
        // Runs that were started from one checkpoint share its past, which is one sample and not
        // several.
        let is_inherited = self
            .runs
            .iter()
            .zip(&events)
            .any(|(run, at)| run.development.is_none() && at.time <= run.first_time());
        let estimate = |measure: fn(&Event) -> f64| {
            let found = Estimate::of_independent(events.iter().map(measure));
            if is_inherited {
                found.without_interval()
            } else {
                found
            }
        };
        Event {
            time: estimate(|at| at.time),
            grashof_delta: estimate(|at| at.grashof_delta),
            grashof_x: estimate(|at| at.grashof_x),
        }
    }

    /// The greatest height at which each row would pass the check of Kolmogorov lengths, in every
    /// checked record.
    pub fn allowed_row_heights(&self) -> Vec<f64> {
        allowed_row_heights(
            self.grid(),
            self.case().run.order,
            self.runs
                .iter()
                .flat_map(Run::check_values)
                .map(|at| (at.statistics, at.record)),
        )
    }

    pub fn checks(&self) -> &'static [Check; CHECK_COUNT] {
        checks(self.case().run.order)
    }

    /// One for each check.
    pub(super) fn findings(&self, remedy: Option<&Remedy>) -> [Finding; CHECK_COUNT] {
        Finding::of_each(
            self.runs.iter().flat_map(Run::check_values),
            self.case().run.order,
            remedy,
        )
    }

    /// The earliest time at which a record of any run failed a check.
    pub fn first_failure(&self) -> Option<f64> {
        self.runs
            .iter()
            .filter_map(Run::first_failure)
            .reduce(f64::min)
    }
}

/// The name may be a path of any system.
fn folder_of_seed(name: &str) -> Option<&str> {
    let (folder, last) = name.rsplit_once(['/', '\\'])?;
    last.starts_with("seed-").then_some(folder)
}

#[cfg(test)]
mod tests {
    #[test]
    fn seeds_are_named_after_their_folder_on_every_system() {
        let names = [
            "runs/air/seed-2",
            r"C:\runs\air\seed-2",
            "seed-1/air",
            "a/seed-1/air",
        ];
        let expected = [Some("runs/air"), Some(r"C:\runs\air"), None, None];
        assert_eq!(names.map(super::folder_of_seed), expected);
    }
}
