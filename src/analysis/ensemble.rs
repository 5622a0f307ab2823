//! Runs that differ only in their seed, taken together. One run alone is an ensemble of one.

use super::checks::{CHECKS, Finding, allowed_row_heights};
use super::development::Development;
use super::transition::{Criterion, Interval};
use super::{Curve, Estimate, Event, Run, Sample, Weights};
use crate::case::{Flow, Settings};
use crate::grid::Grid;
use crate::statistics::{History, Profiles, Quantity};

pub(crate) struct Ensemble {
    pub runs: Vec<Run>,
    /// The times that all runs have a record at, each with every run's index of it.
    common: Vec<(f64, Vec<usize>)>,
}

fn without_seed(run: &Run) -> ((Settings, String), Option<u32>) {
    let mut case = run.case().without_pauses();
    // A spatial plate's blocks of time cannot be cut to fit a shorter run's.
    case.run.end_time = if case.flow.has_open_sides() { run.last_time() } else { case.run.end_time };
    let at_start =
        case.start.noise.as_mut().filter(|noise| noise.amplitude > 0.0).map(|noise| std::mem::take(&mut noise.seed));
    let at_inflow = case.inflow.as_mut().and_then(|inflow| inflow.noise.as_mut()).filter(|noise| noise.amplitude > 0.0);
    // Runs with the same inflow are not independent, however they began.
    let seed = at_inflow.map(|noise| std::mem::take(&mut noise.seed)).or(at_start);
    ((case, run.statistics.disturbance()), seed)
}

/// Two runs with the same seed are not independent, so they are never averaged.
pub(super) fn differ_in_seed_alone(one: &Run, other: &Run) -> bool {
    let [one, other] = [one, other].map(without_seed);
    one.0 == other.0 && one.1 != other.1
}

/// Puts each item in the first group with all of whose members it `joins`.
pub(super) fn groups<T>(items: impl IntoIterator<Item = T>, joins: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups.iter_mut().find(|group| group.iter().all(|member| joins(&item, member))) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

impl Ensemble {
    /// Joins the seeds of each case that `pools_seeds`.
    pub(super) fn group(runs: Vec<Run>, pools_seeds: impl Fn(&Run) -> bool) -> Vec<Self> {
        let joins = |one: &Run, other: &Run| pools_seeds(one) && differ_in_seed_alone(one, other);
        groups(runs, joins).into_iter().map(Self::new).collect()
    }

    fn new(runs: Vec<Run>) -> Self {
        let record_at = |run: &Run, time: f64| {
            let record = run.layers().partition_point(|layer| layer.time < time * (1.0 - 1e-12));
            run.layers().get(record).filter(|layer| layer.time <= time * (1.0 + 1e-12)).map(|_| record)
        };
        let shared = |time: f64| Some((time, runs.iter().map(|run| record_at(run, time)).collect::<Option<_>>()?));
        Self { common: runs[0].statistics.times().into_iter().filter_map(shared).collect(), runs }
    }

    /// It stands for all in what they share, such as the case and the grid.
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
        name.rsplit_once("/seed-").filter(|_| self.runs.len() > 1).map_or(name, |(folder, _)| folder)
    }

    pub fn times(&self) -> Vec<f64> {
        self.common.iter().map(|common| common.0).collect()
    }

    pub fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        self.runs.iter().flat_map(Run::samples)
    }

    pub fn across(&self, value: impl Fn(&Run) -> f64) -> Estimate {
        Estimate::of_independent(self.runs.iter().map(value))
    }

    pub fn across_each(&self, values: impl Fn(&Run) -> Vec<f64>) -> Curve {
        Estimate::of_independent_rows(&self.runs.iter().map(values).collect::<Vec<_>>())
    }

    /// The first and last time of the averaged records.
    pub fn window(&self) -> Option<(f64, f64)> {
        let each = self.runs.iter().filter(|run| run.has_means()).map(Run::shown_times);
        each.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The runs whose profiles are shown. One whose records all failed would spoil the others' mean.
    fn shown_runs(&self) -> impl Iterator<Item = &Run> {
        let any_has_means = self.window().is_some();
        self.runs.iter().filter(move |run| run.has_means() || !any_has_means)
    }

    /// The mean over the averaged records. Several runs give the interval from the scatter of their own
    /// means, which are independent whatever the correlation in time; one gives it from that correlation.
    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> Estimate {
        self.curve(|run| vec![run.mean(|sample| if sample.is_averaged() { value(sample) } else { f64::NAN })])[0]
    }

    /// Several means in time, with their intervals as in [`Self::mean`].
    pub fn curve(&self, of_run: impl Fn(&Run) -> Curve) -> Curve {
        Estimate::pool(self.shown_runs().map(of_run).collect())
    }

    /// The same for a profile. A plate's layer grows too fast for one run to give it an interval.
    pub fn profile_of(&self, of_run: impl Fn(&Run) -> Curve) -> Curve {
        let margin = |at: Estimate| if self.flow().has_two_walls() { at.margin } else { f64::NAN };
        self.curve(|run| of_run(run).into_iter().map(|at| Estimate { margin: margin(at), ..at }).collect())
    }

    /// A mean profile or, for a variance, its root.
    pub fn profile(&self, quantity: Quantity) -> Curve {
        self.profile_of(|run| run.profile(&run.weights(), quantity))
    }

    /// A function of each run's mean profiles.
    pub fn derived_profile(&self, values: impl Fn(&Profiles) -> Vec<f64>) -> Curve {
        Estimate::of_independent_rows(&self.shown_runs().map(|run| values(&run.profiles)).collect::<Vec<_>>())
    }

    /// At each of [`Self::times`].
    pub fn in_time(&self, value: impl Fn(&Sample) -> f64) -> Curve {
        let at = |records: &[usize]| {
            Estimate::of_independent(self.runs.iter().zip(records).map(|(run, &record)| value(&run.at(record))))
        };
        self.common.iter().map(|(_, records)| at(records)).collect()
    }

    /// The x of a spatial plate's stations. Other flows have none.
    pub fn heights(&self) -> Vec<f64> {
        self.first().development.iter().flat_map(Development::samples).map(|at| at.layer.x).collect()
    }

    /// At each of [`Self::heights`].
    pub fn along_x(&self, value: impl Fn(&Sample) -> f64) -> Curve {
        (0..self.heights().len()).map(|station| self.over_stations(&vec![(station, 1.0)], &value)).collect()
    }

    /// The mean over some stations, with its interval as in [`Self::mean`]. NaN over none.
    pub fn over_stations(&self, weights: &Weights, value: impl Fn(&Sample) -> f64) -> Estimate {
        let curve = self.of_developments(|development| development.curve(weights, |at| vec![value(at)]));
        curve.first().copied().unwrap_or(Estimate::of_independent([]))
    }

    pub fn of_developments(&self, curve: impl Fn(&Development) -> Curve) -> Curve {
        Estimate::pool(self.runs.iter().flat_map(|run| &run.development).map(curve).collect())
    }

    /// A stored profile at one of [`Self::times`].
    pub fn profile_at(&self, time: usize, quantity: Quantity) -> Curve {
        let each = self.runs.iter().zip(&self.common[time].1);
        Estimate::of_independent_rows(
            &each.map(|(run, &record)| run.at(record).profiles[quantity].clone()).collect::<Vec<_>>(),
        )
    }

    /// The start and the end of transition. Along a spatial plate their `time` is an x.
    pub fn transition(&self, criterion: Criterion) -> [Event<Estimate>; 2] {
        [false, true].map(|is_end| {
            let event = |run: &Run| {
                let end = |interval: Interval| if is_end { interval.end } else { interval.start };
                match &run.development {
                    Some(development) => development.event(end(development.transition(criterion))),
                    None => run.event(end(run.transition(criterion))),
                }
            };
            let estimate = |measure: fn(Event) -> f64| {
                let found = self.across(|run| measure(event(run)));
                // The mean of only those runs that have got there would be too early.
                let all_reached = self.runs.iter().all(|run| event(run).time.is_finite());
                // Runs that were started from one checkpoint share its past, which is one sample and not several.
                let inherited =
                    self.runs.iter().any(|run| run.development.is_none() && event(run).time <= run.first_time());
                Estimate {
                    mean: if all_reached { found.mean } else { f64::NAN },
                    margin: if all_reached && !inherited { found.margin } else { f64::NAN },
                }
            };
            Event {
                time: estimate(|at| at.time),
                grashof_delta: estimate(|at| at.grashof_delta),
                grashof_x: estimate(|at| at.grashof_x),
            }
        })
    }

    /// The rows' heights that every checked record of every run would have needed.
    pub fn allowed_row_heights(&self) -> Vec<f64> {
        allowed_row_heights(self.grid(), self.runs.iter().flat_map(Run::examined).map(|at| (at.statistics, at.record)))
    }

    /// One for each of [`CHECKS`].
    pub(super) fn findings(&self) -> [Finding; CHECKS.len()] {
        Finding::of_each(self.runs.iter().flat_map(Run::examined))
    }

    pub fn first_failure(&self) -> f64 {
        self.runs.iter().map(Run::first_failure).fold(f64::NAN, f64::min)
    }
}
