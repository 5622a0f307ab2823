//! Published figures with their sources, and the user's own measurements.

mod columns;
mod conditions;
pub(crate) mod enclosed;
pub(crate) mod forced;
mod measured;
mod numbers;
pub(crate) mod published;
pub(crate) mod semenov;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use columns::{Measured, Unit};
pub(crate) use conditions::{Conditions, Station};
pub(crate) use measured::{Experiment, Profile};
