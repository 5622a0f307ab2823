//! How a spatial plate's mean layer develops along x, over one window of time.

use super::blocks;
use super::checks::CheckValues;
use super::estimate::Blocks;
use super::layer::Layer;
use super::station::Station;
use super::transition::{self, Criterion, Event, Transition};
use super::{Curve, Estimate, Measure, Sample, Weights};
use crate::grid::Grid;
use crate::record::{History, Quantity, SpanMeans, Statistics};
use crate::theory::flows::layer_along_x;
use std::ops::{Range, RangeInclusive};

/// About this many stations are enough to resolve transition, while each is long enough for its
/// means to be smooth.
const STATIONS: usize = 96;

pub(crate) struct Development {
    /// The means over all its blocks of time.
    pub means: SpanMeans,
    /// Which of the run's blocks those are.
    blocks: Range<usize>,
    intervals: Blocks,
    stations: Vec<Station>,
    /// The layer at each station. Its `time` is x, and its heat flux is scaled on the wall's
    /// temperature.
    layers: Vec<Layer>,
    /// The median, over the stations, of the confidence interval divided by the mean. `None`
    /// without intervals.
    heat_flux_noise: Option<f64>,
    wall_shear_noise: Option<f64>,
}

/// The cells along x of each station, up to the zone that the outflow disturbs.
fn stretches(grid: &Grid) -> impl Iterator<Item = Range<usize>> {
    let end = grid.cells[0] - (grid.disturbed_length() / grid.dx()).ceil() as usize;
    let heights = grid.heights_on_plate();
    // Over a tenth of its height, a laminar layer's mean is within 0.02 % of its value in the
    // middle.
    let from = move |first: usize| {
        first
            ..first + ((0.1 * heights[first] / grid.dx()) as usize).clamp(1, end.div_ceil(STATIONS))
    };
    std::iter::successors(Some(from(0)), move |last| {
        (last.end < end).then(|| from(last.end))
    })
    .filter(move |cells| cells.end <= end)
}

impl Development {
    /// Averages the blocks of time that lie within a window. If none does, it takes the
    /// nearest one. `None` for a run that stores no such blocks.
    pub(super) fn over(statistics: &Statistics, window: &RangeInclusive<f64>) -> Option<Self> {
        let (all, flow) = (
            &statistics.history.span_means,
            &statistics.case.settings.flow,
        );
        let blocks = Some(blocks::choose(all, window)).filter(|blocks| !blocks.is_empty())?;
        let (used, means) = (&all[blocks.clone()], SpanMeans::over(&all[blocks.clone()]));
        let laminar = layer_along_x(flow)
            .ok()
            .filter(|_| flow.stratification() == 0.0 && !flow.formulas.change_heating());
        let stations: Vec<Station> = stretches(&statistics.history.grid)
            .map(|cells| Station::new(statistics, cells, &means, used, laminar.as_ref()))
            .collect();
        let along_x = |layer: &Layer| Layer {
            time: layer.x,
            heat_flux: layer.nusselt_ratio,
            ..*layer
        };
        let layers = stations
            .iter()
            .map(|station| along_x(station.whole().layer))
            .collect();
        let intervals = Blocks::new(used);
        let mut development = Self {
            means,
            blocks,
            intervals,
            stations,
            layers,
            heat_flux_noise: None,
            wall_shear_noise: None,
        };
        development.heat_flux_noise = development.median_noise(|at| at.layer.heat_flux);
        development.wall_shear_noise = development.median_noise(|at| at.layer.wall_shear);
        let turbulent_from = development.turbulent_from();
        let is_turbulent = |station: &&mut Station| {
            turbulent_from.is_some_and(|from| station.whole().layer.x >= from)
        };
        let turbulent = development.stations.iter_mut().filter(is_turbulent);
        turbulent.for_each(Station::check_the_width);
        Some(development)
    }

    fn median_noise(&self, measure: Measure) -> Option<f64> {
        let each = (0..self.stations.len())
            .map(|station| self.curve(&vec![(station, 1.0)], |at| vec![measure(at)])[0]);
        let mut shares: Vec<f64> = each
            .map(|at| (at.margin / at.mean).abs())
            .filter(|share| share.is_finite())
            .collect();
        shares.sort_by(f64::total_cmp);
        shares.get(shares.len() / 2).copied()
    }

    /// The stored blocks of time that it averages.
    pub(super) fn blocks<'a>(&self, history: &'a History) -> &'a [SpanMeans] {
        &history.span_means[self.blocks.clone()]
    }

    pub fn window(&self) -> RangeInclusive<f64> {
        self.means.times[0]..=self.means.times[1]
    }

    pub fn at(&self, station: usize) -> Sample<'_> {
        self.stations[station].whole()
    }

    pub fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        self.stations.iter().map(Station::whole)
    }

    pub(super) fn check_values(&self) -> impl Iterator<Item = CheckValues<'_>> + Clone {
        self.stations.iter().map(Station::check_values)
    }

    /// Means over some stations. Each value is computed from the mean profiles, since the noise of
    /// a short block would bias a peak or a fit. The scatter between the blocks gives its interval.
    pub fn curve(&self, weights: &Weights, values: impl Fn(&Sample) -> Vec<f64>) -> Curve {
        let over_stations = |block: Option<usize>| {
            let each = weights.iter().map(|&(station, weight)| {
                let station = &self.stations[station];
                values(&block.map_or(station.whole(), |block| station.block(block)))
                    .into_iter()
                    .map(|value| weight * value)
                    .collect::<Vec<_>>()
            });
            each.reduce(|sums, terms| {
                sums.iter()
                    .zip(terms)
                    .map(|(sum, term)| sum + term)
                    .collect()
            })
            .unwrap_or_default()
        };
        let blocks: Vec<Vec<f64>> = (0..self.blocks.len())
            .map(|block| over_stations(Some(block)))
            .collect();
        let estimate = |(column, mean): (usize, f64)| Estimate {
            mean,
            margin: self.intervals.margin(
                &blocks
                    .iter()
                    .map(|values| values[column])
                    .collect::<Vec<_>>(),
            ),
        };
        over_stations(None)
            .into_iter()
            .enumerate()
            .map(estimate)
            .collect()
    }

    /// One number from several stations' means, such as a slope along the plate. Its interval comes
    /// from the same number in each block.
    pub fn fitted(&self, stations: &[usize], fit: impl Fn(&[Sample]) -> f64) -> Estimate {
        let of_block = |block: usize| {
            fit(&Vec::from_iter(
                stations.iter().map(|&at| self.stations[at].block(block)),
            ))
        };
        Estimate {
            mean: fit(&Vec::from_iter(
                stations.iter().map(|&station| self.at(station)),
            )),
            margin: self
                .intervals
                .margin(&Vec::from_iter((0..self.blocks.len()).map(of_block))),
        }
    }

    /// A mean profile or, for a variance, its root.
    pub fn profile(&self, weights: &Weights, quantity: Quantity) -> Curve {
        let is_variance =
            [Quantity::Uu, Quantity::Vv, Quantity::Ww, Quantity::Tt].contains(&quantity);
        let curve = self.curve(weights, |at| at.profiles[quantity].clone());
        if is_variance {
            curve.into_iter().map(Estimate::root).collect()
        } else {
            curve
        }
    }

    /// The half-widths of the intervals of one field of [`Self::means`].
    pub fn margins(&self, history: &History, field: usize) -> Vec<f32> {
        let blocks = self.blocks(history);
        let of_cell = |cell: usize| {
            self.intervals.margin(
                &blocks
                    .iter()
                    .map(|block| block.about(&self.means, field, cell))
                    .collect::<Vec<_>>(),
            )
        };
        (0..self.means.fields[field].len())
            .map(|cell| of_cell(cell) as f32)
            .collect()
    }

    /// Its start and end are values of x. Means that are too short to have intervals show no
    /// transition, since their minima and maxima may be noise.
    pub fn transition(&self, criterion: Criterion) -> Transition {
        let noise = if criterion == Criterion::WallShear {
            self.wall_shear_noise
        } else {
            self.heat_flux_noise
        };
        noise.map_or(Transition::NONE, |noise| {
            criterion.detect_above_noise(&self.layers, noise)
        })
    }

    /// By the criterion that gives this flow's onset.
    pub fn leading_transition(&self) -> Transition {
        self.transition(Criterion::leading(self.at(0).flow))
    }

    pub fn event(&self, x: f64) -> Event {
        Event::among(&self.layers, x)
    }

    /// The x from which the layer is turbulent. `None` if it is not yet turbulent at the last
    /// station.
    pub fn turbulent_from(&self) -> Option<f64> {
        transition::turbulent_from(
            self.leading_transition(),
            self.transition(Criterion::TemperatureIntensity),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stations_adjoin_and_end_before_the_outflow_on_any_grid() {
        for (cells, length, inflow_at) in [
            (8, 100.0, 400.0),
            (96, 900.0, 1.0),
            (960, 3840.0, 400.0),
            (4096, 1e4, 50.0),
        ] {
            let grid = Grid {
                inflow_at: Some(inflow_at),
                ..Grid::new([cells, 8, 1], [length, 100.0, 1.0], 1.0)
            };
            let all: Vec<_> = stretches(&grid).collect();
            assert!(all[0].start == 0 && all.windows(2).all(|pair| pair[0].end == pair[1].start));
            let left_over =
                grid.last_undisturbed() - inflow_at - all[all.len() - 1].end as f64 * grid.dx();
            assert!(
                left_over >= 0.0
                    && left_over < grid.dx() + length / STATIONS as f64
                    && all.len() < 2 * STATIONS
            );
        }
    }
}
