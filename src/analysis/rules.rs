//! All that the analysis needs to know of a family of flows. `flows` has one of these for each.

use super::matching::Matching;
use super::verdict::Doubt;
use super::{Comparison, Diagnostic, Ensemble, Measure, Run, Sample, Usage};
use crate::theory::neutral_curve::Stability;
use std::ops::Range;

pub(crate) struct Rules {
    /// The results that head its summary, in groups that families share.
    pub diagnostics: &'static [&'static [Diagnostic]],
    /// Two names and values for the progress line.
    pub progress: [(&'static str, Measure); 2],
    /// Whether its results are free of how it began, so that early warnings may be left out.
    pub forgets_its_start: bool,
    /// Whether runs that differ only in their seed are averaged, or stand side by side.
    pub(super) pools_seeds: bool,
    /// When the means begin, unless the user says or the run ends steady. NaN if there are to be none.
    pub(super) means_from: fn(&Ensemble) -> f64,
    /// Whether a record within the window counts in them.
    pub(super) usage: fn(&Run, &Sample) -> Usage,
    /// Whether the shown records are of turbulent flow.
    pub(super) is_turbulent: fn(&Run) -> bool,
    /// Whether they lie in the overshoot that follows breakdown.
    pub(super) is_in_overshoot: fn(&Ensemble) -> bool,
    /// The records whose checks bear on its results.
    pub(super) checked: fn(&Run) -> Range<usize>,
    pub(super) doubts: &'static [Doubt],
    pub(super) comparisons: fn(&Ensemble) -> Vec<Comparison>,
    /// The laminar flow's linear stability when it first turns unstable, and at the onset of transition.
    pub(super) stability: fn(&Ensemble) -> Option<[Stability; 2]>,
    pub(super) matching: Matching,
}
