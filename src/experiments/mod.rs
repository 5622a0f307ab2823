//! Published figures with their sources, and the user's own measurements.

pub(crate) mod published;
