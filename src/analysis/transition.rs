//! Where transition starts and ends, by each criterion. Along a spatial plate, x takes the place of
//! time.

use super::layer::Layer;
use crate::case::Flow;
use crate::numerics::{Line, index_of_greatest, linear, thinned, vertex};

/// A minimum or a maximum counts once the series has moved back from it by this share of its value.
const TURN: f64 = 0.03;
/// The intensities at which growth counts as begun: about a fifth of the measured peaks.
const TEMPERATURE_THRESHOLD: f64 = 0.05;
const VELOCITY_THRESHOLD: f64 = 0.1;
/// On the usual wall in air, v_rms/U_max has about the first value where the heat transfer is least.
/// It passes the second only if the waves break down.
const NORMAL_THRESHOLDS: [f64; 2] = [0.05, 0.1];
/// Eddies count as growing once θ_rms is this many times its least value so far. If they last to
/// the end, the second factor is enough, since a strong disturbance leaves little room to grow.
const GROWN: [f64; 2] = [2.0, 1.2];
/// Velocity fluctuations below this intensity, like a θ_rms that is no eddy, change no mean.
const FAINT_VELOCITY: f64 = 0.02;
/// An intensity has settled once it changes by less than this share over a quarter of the time that
/// it took to grow. The heat transfer has settled once its trend changes by less than this share
/// over the rest of the run.
const SETTLED: f64 = 0.05;
/// A settled layer counts only if the run goes on until the layer is this many times as old.
const LEAST_SETTLED_AGE: f64 = 1.25;
/// In air, the overshoot is under 5 % once the layer is this many times as old as at its onset. That
/// was measured for onsets from the second time on: see docs/analysis.md.
const OVERSHOOT_IN_AIR: (f64, f64) = (2.4, 62.0);
/// A mean profile has left the laminar one when they differ by this share of the laminar peak.
const DEPARTED: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Criterion {
    HeatFlux,
    WallShear,
    TemperatureIntensity,
    VelocityIntensity,
    TemperatureProfile,
    VelocityProfile,
    NormalIntensity,
}

/// The start and the end of transition. By default they are times, with `None` for what the run did
/// not reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition<T = Option<f64>> {
    pub start: T,
    pub end: T,
}

impl Transition {
    pub const NONE: Self = Self {
        start: None,
        end: None,
    };
}

/// A time, and the layer's Grashof numbers at that time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event<T = f64> {
    pub time: T,
    pub grashof_delta: T,
    pub grashof_x: T,
}

impl Event {
    pub(super) fn among(layers: &[Layer], time: f64) -> Self {
        let times: Vec<f64> = layers.iter().map(|layer| layer.time).collect();
        // The cube root of a Grashof number is a length, which is nearly linear between records.
        let at = |grashof: fn(&Layer) -> f64| {
            linear(
                &times,
                &layers
                    .iter()
                    .map(|layer| grashof(layer).cbrt())
                    .collect::<Vec<_>>(),
                time,
            )
            .powi(3)
        };
        Self {
            time,
            grashof_delta: at(|layer| layer.grashof_delta),
            grashof_x: at(|layer| layer.grashof_x),
        }
    }
}

impl Criterion {
    pub const COUNT: usize = Self::USUAL.len() + 1;
    pub const USUAL: [Self; 6] = [
        Self::HeatFlux,
        Self::WallShear,
        Self::TemperatureIntensity,
        Self::VelocityIntensity,
        Self::TemperatureProfile,
        Self::VelocityProfile,
    ];

    /// Those that apply to a flow. A formula that varies along the wall or in time makes minima of
    /// the wall's fluxes and variances of θ and u by itself, so only v then shows the eddies.
    pub fn all_for(flow: &Flow) -> &'static [Self] {
        match flow.formulas.vary_along_wall_or_in_time() {
            true => &[Self::NormalIntensity],
            false => &Self::USUAL,
        }
    }

    /// The one that gives the onset.
    pub fn leading(flow: &Flow) -> Self {
        Self::all_for(flow)[0]
    }

    /// The name in summary.json.
    pub fn key(self) -> &'static str {
        [
            "wall_heat_flux",
            "wall_shear",
            "temperature_intensity",
            "velocity_intensity",
            "temperature_profile",
            "velocity_profile",
            "normal_intensity",
        ][self as usize]
    }

    /// What marks the start and the end, in words.
    pub fn rules(self) -> Transition<String> {
        let words = |start: &str, end: &str| Transition {
            start: start.to_owned(),
            end: end.to_owned(),
        };
        let grows = |name: &str, threshold: f64| Transition {
            start: format!("the largest {name} rises above {threshold}"),
            end: format!("the largest {name} has passed its peak and settled"),
        };
        let departs = |name: &str| Transition {
            start: format!(
                "the mean {name} differs from the laminar profile by {} %",
                100.0 * DEPARTED
            ),
            end: format!("the mean {name} has almost stopped moving away from the laminar profile"),
        };
        match self {
            Self::HeatFlux => words(
                "the wall heat flux has its minimum",
                "the wall heat flux has its maximum",
            ),
            Self::WallShear => words(
                "the wall shear has its maximum",
                "the wall shear has its minimum",
            ),
            Self::TemperatureIntensity => grows("θ_{rms}", TEMPERATURE_THRESHOLD),
            Self::VelocityIntensity => grows("u_{rms}/U_{max}", VELOCITY_THRESHOLD),
            Self::TemperatureProfile => departs("temperature"),
            Self::VelocityProfile => departs("velocity"),
            Self::NormalIntensity => words(
                &format!(
                    "the largest v_{{rms}}/U_{{max}} rises above {}",
                    NORMAL_THRESHOLDS[0]
                ),
                "the largest v_{rms}/U_{max} has its maximum",
            ),
        }
    }

    pub fn detect(self, layers: &[Layer]) -> Transition {
        self.detect_above_noise(layers, 0.0)
    }

    /// The first extreme of the wall's heat flux or shear must also stand out by more than `noise`,
    /// as a share of its value.
    pub fn detect_above_noise(self, layers: &[Layer], noise: f64) -> Transition {
        let series = |value: fn(&Layer) -> f64| layers.iter().map(value).collect::<Vec<_>>();
        let times = series(|layer| layer.time);
        let eddies = Eddies::among(layers);
        let turns = |value| {
            let from = eddies.as_ref()?.acting_from;
            let Some(own) = after_unknown_fluxes(layers) else {
                return Some(reversal(&times, &series(value), from, noise));
            };
            let found = reversal(&times, &series(value), from.max(own), noise);
            let [has_begun, has_broken] =
                NORMAL_THRESHOLDS.map(|level| layers[own].normal_intensity > level);
            Some(Transition {
                start: found.start.filter(|_| !has_begun),
                end: found.end.filter(|_| !has_broken),
            })
        };
        let grows = |value, threshold| {
            let from = eddies.as_ref()?.growing_from;
            Some(growth(&times[from..], &series(value)[from..], threshold))
        };
        let departs = |value| {
            let from = eddies.as_ref()?.growing_from;
            Some(departure(&times, &series(value), from))
        };
        let found = match self {
            Self::HeatFlux => turns(|layer| layer.heat_flux),
            Self::WallShear => turns(|layer| -layer.wall_shear),
            Self::TemperatureIntensity => {
                grows(|layer| layer.temperature_intensity, TEMPERATURE_THRESHOLD)
            }
            Self::VelocityIntensity => grows(|layer| layer.velocity_intensity, VELOCITY_THRESHOLD),
            Self::TemperatureProfile => departs(|layer| layer.temperature_departure),
            Self::VelocityProfile => departs(|layer| layer.velocity_departure),
            Self::NormalIntensity => breakdown(&times, &series(|layer| layer.normal_intensity)),
        };
        found.unwrap_or(Transition::NONE)
    }
}

/// The index of the run's first own layer, if it started from one whose formulas hid the extremes of
/// the wall's fluxes.
fn after_unknown_fluxes(layers: &[Layer]) -> Option<usize> {
    let own = layers
        .iter()
        .position(|layer| !layer.normal_intensity.is_nan())?;
    layers[..own]
        .iter()
        .any(|layer| layer.heat_flux.is_nan())
        .then_some(own)
}

/// Whether such a run had already broken down, so that no criterion shows its transition.
pub(crate) fn broke_down_unseen(layers: &[Layer]) -> bool {
    after_unknown_fluxes(layers)
        .is_some_and(|own| layers[own].normal_intensity > NORMAL_THRESHOLDS[1])
}

/// Where the eddies that cause transition begin, as indices of layers.
struct Eddies {
    /// From here on they grow, and are not faint.
    growing_from: usize,
    /// The same, or earlier if a disturbance was already strong enough to turn the wall's fluxes.
    acting_from: usize,
}

impl Eddies {
    /// `None` unless fluctuations grow until they are strong. A disturbance that only decays causes
    /// no transition, whatever the mean profiles do: a coarse grid also departs from the exact
    /// profile, and in stratified surroundings the laminar heat transfer has a minimum of its own.
    fn among(layers: &[Layer]) -> Option<Self> {
        let is_strong = |layer: &Layer| {
            layer.temperature_intensity > TEMPERATURE_THRESHOLD
                || (layer.has_eddies() && layer.velocity_intensity > VELOCITY_THRESHOLD)
        };
        let is_faint =
            |layer: &Layer| !layer.has_eddies() && layer.velocity_intensity < FAINT_VELOCITY;
        let size = |index: usize| layers[index].temperature_intensity;
        let factor = GROWN[usize::from(is_strong(layers.last()?))];
        let mut least = 0;
        let grown = (0..layers.len()).find(|&index| {
            if size(index) < size(least) {
                least = index;
            }
            is_strong(&layers[index]) && size(index) > factor * size(least)
        })?;
        let before = &layers[..grown];
        let growing_from = least.max(before.iter().rposition(is_faint).unwrap_or(0));
        let last_weak = before.iter().rposition(|layer| !is_strong(layer));
        Some(Self {
            growing_from,
            acting_from: growing_from.min(last_weak.unwrap_or(0)),
        })
    }
}

/// The time when the heat transfer has passed its peak and, if the run shows it, θ's intensity has
/// levelled off.
pub(crate) fn turbulent_from(heat_transfer: Transition, intensity: Transition) -> Option<f64> {
    let peak = heat_transfer.end?;
    Some(intensity.end.map_or(peak, |level| peak.max(level)))
}

/// The time when the heat transfer has come down from the overshoot that follows breakdown, if the
/// run shows that. `rise` has the times of its minimum and its peak. The fall takes at least as
/// long as that rise. A trend counts only if it covers a quarter of the layer's age.
pub(crate) fn settled_from(times: &[f64], heat_transfer: &[f64], rise: Transition) -> Option<f64> {
    let (earliest, last) = (rise.end? + (rise.end? - rise.start?), *times.last()?);
    let is_level = |&first: &usize| {
        let trend = Line::trend(&times[first..], &heat_transfer[first..]);
        (trend.at(times[first]) / trend.at(last) - 1.0).abs() < SETTLED
    };
    // Trying at most a hundred times keeps the cost proportional to the number of records.
    let trials = thinned(times, |&time| time, 100).into_iter();
    let mut candidates = trials
        .filter(|&first| times[first] >= earliest && LEAST_SETTLED_AGE * times[first] <= last);
    candidates.find(is_level).map(|first| times[first])
}

/// The time when the overshoot on an isothermal plate in air is known to be over. This serves a run
/// whose heat transfer wanders too much for [`settled_from`].
pub(crate) fn past_overshoot_in_air(times: &[f64], rise: Transition) -> Option<f64> {
    let (factor, earliest_onset) = OVERSHOOT_IN_AIR;
    let (onset, peak) = (rise.start?, rise.end?);
    let over = (factor * onset.max(earliest_onset)).max(peak + (peak - onset));
    let first = times.iter().copied().find(|&time| time >= over)?;
    (LEAST_SETTLED_AGE * first <= *times.last()?).then_some(first)
}

/// The first minimum from index `from` on, or the first maximum if `sign` is −1. It counts only
/// once the series has moved back from it by the share `turn`.
fn first_turn(values: &[f64], from: usize, sign: f64, turn: f64) -> Option<usize> {
    let mut best = from;
    for index in from..values.len() {
        if sign * values[index] < sign * values[best] {
            best = index;
        } else if sign * (values[index] - values[best]) > turn * values[best].abs() {
            return Some(best);
        }
    }
    None
}

/// The first minimum from index `from` on, and the maximum after it. A series that is already
/// rising there has no such minimum.
fn reversal(times: &[f64], values: &[f64], from: usize, noise: f64) -> Transition {
    let low = first_turn(values, from, 1.0, TURN.max(noise));
    let high = low.and_then(|low| first_turn(values, low, -1.0, TURN));
    let is_minimum = |&index: &usize| index > 0 && values[index - 1] >= values[index];
    let time = |index: usize| vertex(times, values, index).0;
    Transition {
        start: low.filter(is_minimum).map(time),
        end: high.map(time),
    }
}

/// When the series last rose through `level` before the record `until`.
fn last_rise(times: &[f64], values: &[f64], until: usize, level: f64) -> Option<f64> {
    let below = values[..until]
        .iter()
        .rposition(|&value| value < level)
        .filter(|_| values[until] >= level);
    below.map(|index| linear(&values[index..index + 2], &times[index..index + 2], level))
}

fn growth(times: &[f64], values: &[f64], threshold: f64) -> Transition {
    // The disturbance may first die down; what counts is the growth after that.
    let Some(low) = first_turn(values, 0, 1.0, TURN) else {
        return Transition::NONE;
    };
    let top = low + index_of_greatest(&values[low..]);
    let start = last_rise(times, values, top, threshold);
    let look_ahead = 0.25 * (times[top] - start.unwrap_or(times[low]));
    let settled = |&index: &usize| {
        let until = times[index] + look_ahead;
        let mut ahead = (index..times.len())
            .take_while(|&later| times[later] < until)
            .map(|later| values[later])
            .chain([linear(times, values, until)]);
        ahead.all(|value| (value / values[index] - 1.0).abs() < SETTLED)
    };
    // A bump that barely passes the threshold is no breakdown.
    let end = (top..times.len())
        .find(settled)
        .filter(|_| values[top] > 2.0 * threshold);
    Transition {
        start,
        end: end.map(|index| times[index]),
    }
}

/// From v_rms/U_max, which is NaN in inherited layers. In a layer that starts from rest the ratio
/// begins high, so only a rise from below the first threshold counts, unless the past is inherited.
fn breakdown(times: &[f64], values: &[f64]) -> Option<Transition> {
    let [begun, broken] = NORMAL_THRESHOLDS;
    let is_weak = |&value: &f64| value > 0.0 && (value < begun || values[0].is_nan());
    let weak = values.iter().position(is_weak)?;
    let strong = weak + values[weak..].iter().position(|&value| value > broken)?;
    Some(Transition {
        start: last_rise(times, values, strong, begun),
        end: first_turn(values, strong, -1.0, TURN).map(|peak| times[peak]),
    })
}

/// Ends when the departure grows at a quarter of its greatest rate.
fn departure(times: &[f64], values: &[f64], from: usize) -> Transition {
    let top = from + index_of_greatest(&values[from..]);
    // The rate is taken over a tenth of the layer's age, so that noise and the interval between
    // records do not affect it.
    let rate = |time: f64| {
        (linear(times, values, 1.05 * time) - linear(times, values, 0.95 * time)) / (0.1 * time)
    };
    let rates: Vec<f64> = times.iter().map(|&time| rate(time)).collect();
    let fastest = from + index_of_greatest(&rates[from..]);
    let slowed = (fastest..times.len()).find(|&index| rates[index] < 0.25 * rates[fastest]);
    let end = slowed
        .filter(|&index| values[index] > 5.0 * DEPARTED)
        .map(|index| times[index]);
    Transition {
        start: last_rise(&times[from..], &values[from..], top - from, DEPARTED),
        end,
    }
}

#[cfg(test)]
mod tests;
