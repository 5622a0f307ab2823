//! One run of any flow: its samples, and their means over time.

use super::checks::Examined;
use super::development::Development;
use super::layer::{Layer, layer_history};
use super::steady::INTERVALS;
use super::transition::{Criterion, Event, Interval};
use super::{Curve, Derived, Estimate, Sample, Usage, Weights};
use crate::case::{Flow, Settings};
use crate::grid::Grid;
use crate::numerics::{durations, greatest, within};
use crate::statistics::{Profiles, Quantity, Statistics};
use std::cell::OnceCell;
use std::ops::{Range, RangeInclusive};

/// A variance below this is round-off.
const LEAST_VARIANCE: f64 = 1e-10;

pub(crate) struct Run {
    /// The user's name for it.
    pub name: String,
    pub statistics: Statistics,
    derived: Vec<Derived>,
    /// Those inherited from the run that this one was started from, and then its own.
    layers: Vec<Layer>,
    transitions: [OnceCell<Interval>; Criterion::ALL.len()],
    /// The records whose profiles are shown: those averaged or, if none is, the last one up to the window's end.
    pub shown: Vec<usize>,
    /// The mean over those.
    pub profiles: Profiles,
    /// Whether it ends steady, and the shown records are all of that state.
    pub is_steady: bool,
    /// Whether the shown records are of turbulent flow, by the rule of its family.
    pub is_turbulent: bool,
    /// Whether they lie in the overshoot that follows breakdown, likewise.
    pub is_in_overshoot: bool,
    /// The records whose checks bear on its results, likewise.
    pub checked: Range<usize>,
    /// Of a layer that grows along x: its means over the shown records, station by station.
    pub development: Option<Development>,
}

impl Run {
    /// Nothing is averaged until [`Self::average_over`].
    pub(super) fn new(name: String, statistics: Statistics) -> Self {
        let (layers, times) = (layer_history(&statistics.history, &statistics.case.0.flow), statistics.times());
        let own = layers[layers.len() - times.len()..].iter().zip(durations(&times)).enumerate();
        Self {
            name,
            derived: own
                .map(|(record, (layer, duration))| Derived::new(&statistics, record, *layer, duration))
                .collect(),
            layers,
            transitions: Default::default(),
            shown: Vec::new(),
            profiles: Profiles::filled(0, 0.0),
            is_steady: false,
            is_turbulent: false,
            is_in_overshoot: false,
            checked: 0..0,
            development: None,
            statistics,
        }
    }

    /// `usage` says which of the window's records count.
    pub(super) fn average_over(&mut self, window: &RangeInclusive<f64>, usage: fn(&Self, &Sample) -> Usage) {
        self.development = Development::over(&self.statistics, window);
        // Its means are kept in blocks of time, which set the window's ends.
        let window = &self.development.as_ref().map_or(window.clone(), Development::window);
        let inside = within(&self.statistics.times(), window);
        for record in inside.clone() {
            self.derived[record].usage = usage(self, &self.at(record));
        }
        self.shown = inside.clone().filter(|&record| self.at(record).is_averaged()).collect();
        if self.shown.is_empty() {
            self.shown.push(inside.end.saturating_sub(1));
        }
        let mut profiles = Profiles::filled(self.grid().rows(), 0.0);
        for (record, weight) in self.weights() {
            for &quantity in Quantity::ALL {
                let values = &self.at(record).profiles[quantity];
                profiles[quantity].iter_mut().zip(values).for_each(|(mean, value)| *mean += weight * value);
            }
        }
        self.profiles = profiles;
        self.is_steady = self.statistics.is_steady() && self.shown[0] + INTERVALS >= self.records() - 1;
    }

    pub fn case(&self) -> &Settings {
        &self.statistics.case.0
    }

    pub fn flow(&self) -> &Flow {
        &self.case().flow
    }

    pub fn grid(&self) -> &Grid {
        &self.statistics.history.grid
    }

    pub fn is_finished(&self) -> bool {
        self.statistics.provenance.status == "finished"
    }

    pub fn records(&self) -> usize {
        self.derived.len()
    }

    pub fn at(&self, record: usize) -> Sample<'_> {
        self.derived[record].sample(&self.statistics, record)
    }

    pub fn samples(&self) -> impl DoubleEndedIterator<Item = Sample<'_>> + Clone {
        (0..self.records()).map(|record| self.at(record))
    }

    pub fn series(&self, value: impl Fn(&Sample) -> f64) -> Vec<f64> {
        self.samples().map(|sample| value(&sample)).collect()
    }

    /// The layer at each of its own records.
    pub fn layers(&self) -> &[Layer] {
        &self.layers[self.layers.len() - self.records()..]
    }

    /// The layer in the run that this one was started from.
    pub fn inherited_layers(&self) -> &[Layer] {
        &self.layers[..self.layers.len() - self.records()]
    }

    pub fn first_time(&self) -> f64 {
        self.layers()[0].time
    }

    pub fn last_time(&self) -> f64 {
        self.layers[self.layers.len() - 1].time
    }

    pub fn last_shown(&self) -> usize {
        self.shown[self.shown.len() - 1]
    }

    /// The first and last time of the shown records.
    pub fn shown_times(&self) -> (f64, f64) {
        (self.layers()[self.shown[0]].time, self.layers()[self.last_shown()].time)
    }

    /// The shown records, each with its share of their time.
    pub fn weights(&self) -> Weights {
        let total: f64 = self.shown.iter().map(|&record| self.at(record).duration).sum();
        self.shown.iter().map(|&record| (record, self.at(record).duration / total)).collect()
    }

    pub fn has_means(&self) -> bool {
        self.at(self.shown[0]).is_averaged()
    }

    /// The mean in time over the records that are chosen and have the value.
    pub fn mean_where(&self, chosen: impl Fn(&Sample) -> bool, value: impl Fn(&Sample) -> f64) -> f64 {
        let terms = self.samples().filter(chosen).map(|sample| (sample.duration, value(&sample)));
        let (sum, time) = terms
            .filter(|(_, value)| value.is_finite())
            .fold((0.0, 0.0), |(sum, time), (duration, value)| (sum + duration * value, time + duration));
        sum / time
    }

    /// The mean over the shown records, with an interval from their correlation in time.
    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> Estimate {
        self.curve(&self.weights(), |sample| vec![value(sample)])[0]
    }

    /// The same for several values, over any records.
    pub fn curve(&self, weights: &Weights, values: impl Fn(&Sample) -> Vec<f64>) -> Curve {
        let rows: Vec<_> = weights.iter().map(|&(record, weight)| (weight, values(&self.at(record)))).collect();
        // The overshoot is a single event, so its records cannot show how another seed's would differ.
        let margin = |at: Estimate| if self.is_in_overshoot { f64::NAN } else { at.margin };
        Estimate::of_weighted_rows(&rows).into_iter().map(|at| Estimate { margin: margin(at), ..at }).collect()
    }

    /// A mean profile or, for a variance, its root. Between two walls the plane mean's own variance in time is part of
    /// that. On a plate it is not: there the mean changes because the layer grows.
    pub fn profile(&self, weights: &Weights, quantity: Quantity) -> Curve {
        let plain = || self.curve(weights, |sample| sample.folded(quantity));
        let mean = match quantity {
            Quantity::Uu => Some(Quantity::UMean),
            Quantity::Vv => None,
            Quantity::Ww => Some(Quantity::WMean),
            Quantity::Tt => Some(Quantity::ThetaMean),
            _ => return plain(),
        };
        let variances = mean.filter(|_| self.flow().has_two_walls()).map_or_else(plain, |mean| {
            let overall = self.curve(weights, |sample| sample.profiles[mean].clone());
            self.curve(weights, |sample| {
                let in_time = sample.profiles[mean].iter().zip(&overall).map(|(now, all)| (now - all.mean).powi(2));
                let total: Vec<f64> = sample.profiles[quantity].iter().zip(in_time).map(|(a, b)| a + b).collect();
                sample.fold(quantity, &total)
            })
        });
        variances.into_iter().map(Estimate::root).collect()
    }

    /// Whether this variance is more than round-off in the shown records.
    pub fn fluctuates(&self, variance: Quantity) -> bool {
        greatest(self.profiles[variance].iter().copied()) > LEAST_VARIANCE
    }

    /// The records and the stations whose checks bear on its results.
    pub(super) fn examined(&self) -> impl Iterator<Item = Examined<'_>> + Clone {
        let of_record = |record: usize| Examined {
            measures: self.at(record).checks,
            statistics: &self.statistics,
            record,
            x: None,
        };
        self.checked.clone().map(of_record).chain(self.development.iter().flat_map(Development::examined))
    }

    /// When a record first failed a check, in this run or in one that it was started from. NaN if none did.
    pub fn first_failure(&self) -> f64 {
        let own = self.samples().find(Sample::failed).map_or(f64::NAN, |sample| sample.layer.time);
        own.min(self.inherited_failure())
    }

    /// The same, before this run began.
    pub fn inherited_failure(&self) -> f64 {
        self.statistics.history.inherited.as_ref().map_or(f64::NAN, |inherited| inherited.first_failure)
    }

    /// Over the layer's whole history, the inherited part included.
    pub fn transition(&self, criterion: Criterion) -> Interval {
        *self.transitions[criterion as usize].get_or_init(|| criterion.detect(&self.layers))
    }

    pub fn event(&self, time: f64) -> Event {
        Event::among(&self.layers, time)
    }

    /// The first and last time at which the conventional x stalls or runs back, if it does.
    pub fn x_stalls(&self) -> Option<(f64, f64)> {
        let mut stalls = self.layers().windows(2).filter(|pair| pair[1].x <= pair[0].x);
        let first = stalls.next()?;
        Some((first[0].time, stalls.next_back().unwrap_or(first)[1].time))
    }
}
