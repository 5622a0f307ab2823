//! Direct numerical simulation of the natural-convection boundary layer, on any consumer GPU.

#![warn(missing_docs)]

mod analysis;
mod case;
mod cli;
mod gpu;
mod grid;
mod run;
mod solver;
mod statistics;
mod store;
mod text;
mod theory;

pub use case::Case;
#[doc(hidden)]
pub use cli::main;
pub use run::Simulation;
pub use solver::Field;
pub use statistics::Statistics;
