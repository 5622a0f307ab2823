//! Everything that follows from one run's statistics.

use super::layer::{Layer, whole_life};
use super::numerics::linear;
use super::structure::Structure;
use super::transition::{Criterion, Span};
use super::trust::{self, Measures, Verdict};
use crate::statistics::{Profiles, Quantity, Statistics};
use std::ops::RangeInclusive;

/// The results at one record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub layer: Layer,
    pub structure: Structure,
    pub trust: Measures,
    /// Whether it lies in the turbulent part, or in the window that the user chose.
    pub in_window: bool,
    /// A laminar profile could be fitted too, but the fit would describe no buoyant layer.
    pub past_onset: bool,
}

impl Sample {
    pub fn failed(&self) -> bool {
        trust::verdict(&self.trust) == Verdict::Failed
    }

    pub fn is_fitted(&self) -> bool {
        self.in_window && self.past_onset && !self.failed()
    }
}

/// A time, by each of its measures. All NaN if the run did not reach it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event<T = f64> {
    pub time: T,
    pub grashof_delta: T,
    pub grashof_x: T,
}

pub(crate) struct Run {
    /// The user's name for it.
    pub name: String,
    pub statistics: Statistics,
    pub samples: Vec<Sample>,
    /// Those of the samples, after any that were inherited.
    layers: Vec<Layer>,
    /// In the order of [`Criterion::ALL`].
    pub transition: [Span; 6],
    /// The records whose profiles are shown: those fitted or, failing any, the last in reach.
    pub shown: Vec<usize>,
    /// The mean over those.
    pub profiles: Profiles,
}

/// Turbulence starts when the wall heat flux has peaked and, if the run shows it, θ's intensity has
/// settled. NaN if it has not started.
fn turbulent_from(layers: &[Layer]) -> f64 {
    let peaked = Criterion::HeatFlux.detect(layers).end;
    if peaked.is_nan() { peaked } else { peaked.max(Criterion::TemperatureIntensity.detect(layers).end) }
}

impl Run {
    /// Means and fits cover `window`, or by default the turbulent part.
    pub fn analyse(name: String, statistics: Statistics, window: Option<RangeInclusive<f64>>) -> Self {
        let (history, prandtl) = (&statistics.history, statistics.case.0.flow.prandtl);
        let layers = whole_life(history, prandtl);
        let window = window.unwrap_or(turbulent_from(&layers)..=f64::INFINITY);
        let onset = Criterion::HeatFlux.detect(&layers);
        let sample = |(index, layer): (usize, &Layer)| {
            let profiles = &history.records[index].profiles;
            Sample {
                layer: *layer,
                structure: Structure::of(
                    &history.grid.centres,
                    &profiles[Quantity::UMean],
                    &profiles[Quantity::ThetaMean],
                    layer,
                    prandtl,
                ),
                trust: trust::measure(history, index, prandtl),
                past_onset: layer.time >= onset.start || layer.time >= onset.end,
                // An output time may be a rounding error away from the number that the user typed.
                in_window: layer.time * (1.0 + 1e-12) >= *window.start() && layer.time * (1.0 - 1e-12) <= *window.end(),
            }
        };
        let samples: Vec<Sample> =
            layers[layers.len() - history.records.len()..].iter().enumerate().map(sample).collect();
        let mut shown: Vec<usize> = (0..samples.len()).filter(|&index| samples[index].is_fitted()).collect();
        if shown.is_empty() {
            shown.push(samples.iter().rposition(|sample| sample.in_window).unwrap_or(samples.len() - 1));
        }
        let mut profiles = Profiles::filled(history.grid.rows(), 0.0);
        for (&index, &quantity) in
            shown.iter().flat_map(|index| Quantity::ALL.iter().map(move |quantity| (index, quantity)))
        {
            let terms = &history.records[index].profiles[quantity];
            profiles[quantity].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term / shown.len() as f64);
        }
        Self {
            name,
            transition: Criterion::ALL.map(|criterion| criterion.detect(&layers)),
            samples,
            layers,
            shown,
            profiles,
            statistics,
        }
    }

    pub fn series(&self, value: impl Fn(&Sample) -> f64) -> Vec<f64> {
        self.samples.iter().map(value).collect()
    }

    pub fn fitted(&self) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(|sample| sample.is_fitted())
    }

    /// Whether the shown profiles hold more than round-off.
    pub fn fluctuates(&self) -> bool {
        super::numerics::greatest(self.profiles[Quantity::Tt].iter().copied()) > 1e-10
    }

    pub fn event(&self, time: f64) -> Event {
        let times: Vec<f64> = self.layers.iter().map(|layer| layer.time).collect();
        // The cube roots are lengths, and nearly straight between records.
        let at = |grashof: fn(&Layer) -> f64| {
            linear(&times, &self.layers.iter().map(|layer| grashof(layer).cbrt()).collect::<Vec<_>>(), time).powi(3)
        };
        Event { time, grashof_delta: at(|layer| layer.grashof_delta), grashof_x: at(|layer| layer.grashof_x) }
    }

    /// The first and last time at which the conventional x stalls or runs back, if it does.
    pub fn x_stalls(&self) -> Option<(f64, f64)> {
        let mut stalls = self.samples.windows(2).filter(|pair| pair[1].layer.x <= pair[0].layer.x);
        let first = stalls.next()?;
        Some((first[0].layer.time, stalls.next_back().unwrap_or(first)[1].layer.time))
    }
}
