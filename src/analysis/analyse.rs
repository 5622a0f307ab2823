//! The one path from stored runs to their results, for every flow.

use super::ensemble::{differ_in_seed_alone, groups};
use super::matching::{Match, match_all};
use super::rules::Rules;
use super::verdict::Trust;
use super::{Comparison, Diagnostic, Ensemble, Estimate, Run, Usage, flows};
use crate::experiments::Experiment;
use crate::numerics::within;
use crate::statistics::Statistics;
use crate::theory::neutral_curve::Stability;
use anyhow::{Result, bail};
use std::ops::RangeInclusive;

/// The results of one ensemble. They depend on its own runs alone.
pub(crate) struct Analysis {
    pub ensemble: Ensemble,
    /// The mean of each of its family's diagnostics.
    pub results: Vec<(Diagnostic, Estimate)>,
    pub trust: Trust,
    pub comparisons: Vec<Comparison>,
    pub stability: Option<[Stability; 2]>,
    /// One for each measured profile.
    pub matches: Vec<Match>,
}

/// Each run comes with the user's name for it. Means cover `window`, or by default what suits the flow.
pub(crate) fn analyse(
    runs: Vec<(String, Statistics)>,
    window: Option<RangeInclusive<f64>>,
    experiments: &[Experiment],
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Analysis>> {
    let runs: Vec<Run> = runs.into_iter().map(|(name, statistics)| Run::new(name, statistics)).collect();
    if let Some((from, to)) = window.clone().map(RangeInclusive::into_inner).filter(|(from, to)| from > to) {
        bail!("--window {from} {to} holds no record, since it ends before it begins. Give the earlier time first");
    }
    if let Some(window) = &window
        && let Some(run) = runs.iter().find(|run| within(&run.statistics.times(), window).is_empty())
    {
        let (from, to, first, last) = (window.start(), window.end(), run.first_time(), run.last_time());
        bail!("{}: --window {from} {to} holds no record. They run from t = {first} to {last}", run.name);
    }
    let mut analyses = Vec::new();
    for mut ensemble in Ensemble::group(runs, |run| flows::rules(run.flow()).pools_seeds) {
        let rules = flows::rules(ensemble.flow());
        average(&mut ensemble, rules, window.clone());
        for run in ensemble.runs.iter().filter(|run| window.is_some() && ends_before_transition(run)) {
            warn(format!("{}: --window lies before any transition, so nothing is averaged or fitted", run.name));
        }
        let differs = |(from, to): &(f64, f64)| window.as_ref().is_some_and(|window| *window != (*from..=*to));
        if let Some((from, to)) = ensemble.window().filter(differs).filter(|_| ensemble.first().development.is_some()) {
            warn(format!(
                "{}: its means are kept in blocks of time, so they cover t = {from} to {to}",
                ensemble.name()
            ));
        }
        analyses.push(Analysis {
            results: rules.diagnostics.concat().into_iter().map(|each| (each, result(&ensemble, each))).collect(),
            trust: Trust::of(&ensemble, rules.doubts),
            comparisons: (rules.comparisons)(&ensemble),
            stability: (rules.stability)(&ensemble),
            matches: match_all(&ensemble, &rules.matching, experiments)?,
            ensemble,
        });
    }
    Ok(analyses)
}

/// Makes every run's means cover the same times: a layer grows, so means over different ones differ.
fn average(ensemble: &mut Ensemble, rules: &Rules, chosen: Option<RangeInclusive<f64>>) {
    let last = ensemble.times().last().copied().unwrap_or(f64::NAN);
    let (from, to) = match chosen {
        Some(window) => window.into_inner(),
        None if ensemble.runs.iter().all(|run| run.statistics.is_steady()) => (last, last),
        None => ((rules.means_from)(ensemble), f64::INFINITY),
    };
    for run in &mut ensemble.runs {
        run.average_over(&(from..=to.min(last)), rules.usage);
        run.is_turbulent = (rules.is_turbulent)(run);
        run.checked = (rules.checked)(run);
    }
    let is_in_overshoot = (rules.is_in_overshoot)(ensemble);
    ensemble.runs.iter_mut().for_each(|run| run.is_in_overshoot = is_in_overshoot);
}

fn ends_before_transition(run: &Run) -> bool {
    run.at(run.last_shown()).usage == Usage::BeforeTransition
}

/// With nothing to average, it is the value at the shown record, if that is sound.
fn result(ensemble: &Ensemble, Diagnostic { measure, .. }: Diagnostic) -> Estimate {
    let at_shown =
        |run: &Run| Some(run.at(run.last_shown())).filter(|at| !at.failed()).map_or(f64::NAN, |at| measure(&at));
    if ensemble.window().is_some() { ensemble.mean(measure) } else { ensemble.across(at_shown) }
}

/// The places of those that stand side by side and differ only in their seed, for each case that has several.
pub(crate) fn seeds_side_by_side(analyses: &[&Analysis]) -> Vec<Vec<usize>> {
    let joins = |&one: &usize, &other: &usize| match [one, other].map(|index| &analyses[index].ensemble.runs[..]) {
        [[one], [other]] => differ_in_seed_alone(one, other),
        _ => false,
    };
    groups(0..analyses.len(), joins).into_iter().filter(|seeds| seeds.len() > 1).collect()
}

impl Analysis {
    /// NaN if this flow has no such diagnostic.
    pub fn result(&self, diagnostic: Diagnostic) -> Estimate {
        let found = self.results.iter().find(|(known, _)| known.key == diagnostic.key);
        found.map_or(Estimate::of_independent([]), |(_, value)| *value)
    }
}
