//! Pure functions from stored statistics to results. Never sees a GPU.

pub(crate) mod layer;
pub(crate) mod numerics;
pub(crate) mod spectra;
