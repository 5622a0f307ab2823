//! One run of any flow: its samples, and their means over time.

use super::checks::{CheckValues, inherited_failure};
use super::development::Development;
use super::layer::{Layer, layer_history};
use super::transition::{Criterion, Event, Transition};
use super::{Curve, Derived, Estimate, Sample, Usage, Weights, Window};
use crate::case::{Flow, Settings};
use crate::grid::Grid;
use crate::numerics::{durations, greatest, linear, weighted_mean, within};
use crate::record::{Profiles, Quantity, Statistics};
use std::cell::OnceCell;
use std::ops::{Range, RangeInclusive};

/// A variance below this is round-off.
const LEAST_VARIANCE: f64 = 1e-10;

pub(crate) struct Run {
    /// The user's name for it.
    pub name: String,
    pub statistics: Statistics,
    derived: Vec<Derived>,
    /// The layers inherited from the run that this one was started from, and then its own.
    layers: Vec<Layer>,
    transitions: [OnceCell<Transition>; Criterion::COUNT],
    /// The records whose profiles are shown. They are the averaged ones or, if there are none, the
    /// last record up to the window's end.
    pub shown: Vec<usize>,
    /// The mean profiles over the shown records.
    pub profiles: Profiles,
    /// Whether the run ends steady, and all the shown records belong to that steady state.
    pub is_steady: bool,
    // The next four are set from the entries of the same names in its family's `Rules`, which
    // explain them.
    pub(super) has_stationary_profiles: bool,
    pub is_turbulent: bool,
    pub is_in_overshoot: bool,
    pub checked: Range<usize>,
    /// For a layer that grows along x, its means over the shown records at each station.
    pub development: Option<Development>,
}

impl Run {
    /// Nothing is averaged until [`Self::average_over`].
    pub(super) fn new(name: String, statistics: Statistics) -> Self {
        let (layers, times) = (
            layer_history(&statistics.history, &statistics.case.settings.flow),
            statistics.times(),
        );
        let own = layers[layers.len() - times.len()..].iter().enumerate();
        Self {
            name,
            derived: own
                .map(|(record, layer)| Derived::new(&statistics, record, *layer))
                .collect(),
            layers,
            transitions: Default::default(),
            shown: Vec::new(),
            profiles: Profiles::filled(0, 0.0),
            is_steady: false,
            has_stationary_profiles: false,
            is_turbulent: false,
            is_in_overshoot: false,
            checked: 0..0,
            development: None,
            statistics,
        }
    }

    /// `usage` says which of the window's records count.
    pub(super) fn average_over(
        &mut self,
        window: &RangeInclusive<f64>,
        usage: fn(&Self, &Sample) -> Usage,
    ) {
        self.development = Development::over(&self.statistics, window);
        // The means at stations are stored in blocks of time, so the window must begin and end with
        // a block.
        let window = &self
            .development
            .as_ref()
            .map_or(window.clone(), Development::window);
        let inside = within(&self.statistics.times(), window);
        for record in inside.clone() {
            self.derived[record].usage = usage(self, &self.at(record));
        }
        self.shown = inside
            .clone()
            .filter(|&record| self.at(record).is_averaged())
            .collect();
        if self.shown.is_empty() {
            self.shown.push(inside.end.saturating_sub(1));
        }
        let mut profiles = Profiles::filled(self.grid().rows(), 0.0);
        for (record, weight) in self.weights() {
            for &quantity in Quantity::ALL {
                let values = &self.at(record).profiles[quantity];
                profiles[quantity]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(mean, value)| *mean += weight * value);
            }
        }
        self.profiles = profiles;
        self.is_steady = self
            .statistics
            .steady_from()
            .is_some_and(|record| self.shown[0] >= record);
    }

    pub fn case(&self) -> &Settings {
        &self.statistics.case.settings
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
    pub fn shown_times(&self) -> Window {
        Window {
            from: self.layers()[self.shown[0]].time,
            to: self.layers()[self.last_shown()].time,
        }
    }

    /// The shown records, each with its share of their time.
    pub fn weights(&self) -> Weights {
        self.weights_of(&self.shown)
    }

    /// The same for any records, in order of time. The spacing of the records before the first of
    /// them, or after the last, has no effect.
    pub(super) fn weights_of(&self, records: &[usize]) -> Weights {
        let (Some(&first), Some(&last)) = (records.first(), records.last()) else {
            return Vec::new();
        };
        let times: Vec<f64> = self.layers()[first..=last]
            .iter()
            .map(|layer| layer.time)
            .collect();
        let durations = durations(&times);
        let total: f64 = records.iter().map(|record| durations[record - first]).sum();
        records
            .iter()
            .map(|&record| (record, durations[record - first] / total))
            .collect()
    }

    pub fn has_means(&self) -> bool {
        self.at(self.shown[0]).is_averaged()
    }

    /// The mean in time over the records that are chosen and have the value.
    pub fn mean_where(
        &self,
        chosen: impl Fn(&Sample) -> bool,
        value: impl Fn(&Sample) -> f64,
    ) -> f64 {
        let records: Vec<usize> = (0..self.records())
            .filter(|&record| chosen(&self.at(record)))
            .collect();
        let terms = self
            .weights_of(&records)
            .into_iter()
            .map(|(record, weight)| (weight, value(&self.at(record))));
        weighted_mean(terms.filter(|(_, value)| value.is_finite()))
    }

    /// The mean over the shown records, with an interval from their correlation in time.
    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> Estimate {
        self.curve(&self.weights(), |sample| vec![value(sample)])[0]
    }

    /// The same for several values, over any records.
    pub fn curve(&self, weights: &Weights, values: impl Fn(&Sample) -> Vec<f64>) -> Curve {
        let rows: Vec<_> = weights
            .iter()
            .map(|&(record, weight)| (weight, values(&self.at(record))))
            .collect();
        // The overshoot is a single event, so its records cannot show how another seed's would
        // differ.
        let point = |at: Estimate| {
            if self.is_in_overshoot {
                at.without_interval()
            } else {
                at
            }
        };
        Estimate::of_weighted_rows(&rows)
            .into_iter()
            .map(point)
            .collect()
    }

    /// A mean profile or, for a variance, its root. If the profiles are stationary, the variance
    /// includes that of the plane mean in time. Otherwise it does not, because the plane mean then
    /// changes through the layer's growth.
    pub fn profile(&self, weights: &Weights, quantity: Quantity) -> Curve {
        let plain = || self.curve(weights, |sample| sample.folded(quantity));
        let mean = match quantity {
            Quantity::Uu => Some(Quantity::UMean),
            Quantity::Vv => None,
            Quantity::Ww => Some(Quantity::WMean),
            Quantity::Tt => Some(Quantity::ThetaMean),
            _ => return plain(),
        };
        let variances = mean
            .filter(|_| self.has_stationary_profiles)
            .map_or_else(plain, |mean| {
                let overall = self.curve(weights, |sample| sample.profiles[mean].clone());
                self.curve(weights, |sample| {
                    let in_time = sample.profiles[mean]
                        .iter()
                        .zip(&overall)
                        .map(|(now, all)| (now - all.mean).powi(2));
                    let total: Vec<f64> = sample.profiles[quantity]
                        .iter()
                        .zip(in_time)
                        .map(|(a, b)| a + b)
                        .collect();
                    sample.fold(quantity, &total)
                })
            });
        variances.into_iter().map(Estimate::root).collect()
    }

    /// Whether this variance is more than round-off in the shown records.
    pub fn fluctuates(&self, variance: Quantity) -> bool {
        greatest(self.profiles[variance].iter().copied()) > LEAST_VARIANCE
    }

    /// The records and the stations whose checks count towards the verdict.
    pub(super) fn check_values(&self) -> impl Iterator<Item = CheckValues<'_>> + Clone {
        let of_record = |record: usize| CheckValues {
            measures: self.at(record).checks,
            statistics: &self.statistics,
            record,
            x: None,
        };
        self.checked
            .clone()
            .map(of_record)
            .chain(self.development.iter().flat_map(Development::check_values))
    }

    /// The time at which a record first failed a check, in this run or in one that it was started
    /// from.
    pub fn first_failure(&self) -> Option<f64> {
        let own = self
            .samples()
            .find(Sample::failed)
            .map(|sample| sample.layer.time);
        own.into_iter()
            .chain(inherited_failure(&self.statistics))
            .reduce(f64::min)
    }

    /// It is looked for in the layer's whole history, including the inherited part.
    pub fn transition(&self, criterion: Criterion) -> Transition {
        *self.transitions[criterion as usize].get_or_init(|| criterion.detect(&self.layers))
    }

    pub fn broke_down_unseen(&self) -> bool {
        super::transition::broke_down_unseen(&self.layers)
    }

    pub fn event(&self, time: f64) -> Event {
        Event::among(&self.layers, time)
    }

    /// The conventional x at a time.
    pub fn height_at(&self, time: f64) -> f64 {
        let (times, heights): (Vec<f64>, Vec<f64>) = self
            .layers
            .iter()
            .map(|layer| (layer.time, layer.x))
            .unzip();
        linear(&times, &heights, time)
    }

    /// The first and last time at which the conventional x stops growing or decreases, if it does.
    pub fn x_stalls(&self) -> Option<Window> {
        let mut stalls = self
            .layers()
            .windows(2)
            .filter(|pair| pair[1].x <= pair[0].x);
        let first = stalls.next()?;
        Some(Window {
            from: first[0].time,
            to: stalls.next_back().unwrap_or(first)[1].time,
        })
    }
}
