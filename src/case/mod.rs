//! What is asked for, validated once.

mod advice;
mod disturbance;
mod fault;
mod flow;
mod fluid;
mod inflow;
mod keys;
mod physics;
mod read;
mod settings;
mod shipped;
#[cfg(test)]
mod tests;
mod validate;
mod values;

pub(crate) use flow::Flow;
pub(crate) use fluid::{Fluid, Scales, Substance, is_air, is_same_prandtl};
pub(crate) use inflow::InflowWave;
pub(crate) use keys::KEYS;
pub(crate) use physics::Family;
#[cfg(test)]
pub(crate) use physics::Heating;
pub use settings::Case;
pub(crate) use settings::Settings;
pub(crate) use shipped::{SHIPPED, shipped};
