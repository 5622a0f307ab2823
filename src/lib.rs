//! Direct numerical simulation of natural convection on plates and in cavities, on any consumer GPU.
//!
//! Load a [`Case`], step a [`Simulation`], and read its fields and [`Statistics`]. A [`Job`] and a [`Report`]
//! add files, checkpoints and pages, as the `updraft` command does. This is `examples/laminar.rs`:
//!
//! ```
#![doc = include_str!("../examples/laminar.rs")]
//! ```

#![warn(missing_docs)]

mod analysis;
mod bench;
mod blocks;
mod case;
mod cli;
mod experiments;
mod gpu;
mod grid;
mod library;
mod markup;
#[cfg(test)]
mod measured;
mod numerics;
mod panics;
mod precision;
mod profiles;
mod report;
mod run;
mod section;
mod selftest;
mod solver;
mod span_means;
mod statistics;
mod store;
#[cfg(test)]
mod synthetic;
mod team;
mod temperature;
mod text;
mod theory;

pub use case::Case;
pub use cli::{Job, Outcome, Report};
#[doc(hidden)]
pub use cli::{main, main_with};
pub use run::Simulation;
pub use solver::Field;
pub use statistics::Statistics;
