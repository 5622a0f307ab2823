//! Pure functions from stored statistics to results. Never sees a GPU.

mod ensemble;
mod estimate;
pub(crate) mod flows;
pub(crate) mod layer;
pub(crate) mod matching;
pub(crate) mod numerics;
mod run;
pub(crate) mod spectra;
mod steady;
pub(crate) mod structure;
#[cfg(test)]
pub(crate) mod synthetic;
pub(crate) mod transition;
pub(crate) mod trust;
pub(crate) mod turbulence;

pub(crate) use ensemble::{Curve, Ensemble, Finding};
pub(crate) use estimate::Estimate;
pub(crate) use run::{Event, Run, Sample};
