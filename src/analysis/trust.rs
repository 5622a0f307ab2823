//! Whether each record can be trusted. A check looks only backwards in time, so the warnings during a
//! run and the marks in its report agree.

use super::layer::Layer;
use super::numerics::greatest;
use super::spectra::correlation_at;
use crate::case::{Family, Flow};
use crate::statistics::{History, Quantity, Statistics};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Good,
    /// Worth a second run to confirm.
    Marginal,
    /// The record is kept out of the fits.
    Failed,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        ["good", "marginal", "failed"][self as usize]
    }
}

pub(crate) struct Check {
    /// The name in summary.json.
    pub key: &'static str,
    pub measures: &'static str,
    pub marginal: f64,
    pub failed: f64,
    pub meaning: &'static str,
    pub cure: &'static str,
    measure: fn(&Moment) -> f64,
}

impl Check {
    /// NaN means that the check does not apply.
    pub fn verdict(&self, value: f64) -> Verdict {
        match value {
            _ if value > self.failed => Verdict::Failed,
            _ if value > self.marginal => Verdict::Marginal,
            _ => Verdict::Good,
        }
    }
}

const COARSE: &str = "the grid is too coarse";
const SMALL: &str = "the box is too small";

#[rustfmt::skip]
pub(crate) const CHECKS: [Check; 10] = [
    Check { key: "wall_units_x", measures: "dx in wall units", marginal: 15.0, failed: 25.0,
        meaning: COARSE, cure: "use more cells in x", measure: |at| at.turbulent(at.wall_units(at.history.grid.widest(0))) },
    Check { key: "wall_units_y", measures: "the first cell's height in wall units", marginal: 2.0, failed: 4.0,
        meaning: COARSE, cure: "lower domain.wall_spacing", measure: |at| at.wall_units(at.history.grid.height(0)) },
    Check { key: "wall_units_z", measures: "dz in wall units", marginal: 12.0, failed: 20.0,
        meaning: COARSE, cure: "use more cells in z", measure: |at| at.turbulent(at.wall_units(at.dz())) },
    Check { key: "kolmogorov_units", measures: "the cell size in Kolmogorov lengths", marginal: std::f64::consts::PI, failed: std::f64::consts::TAU,
        meaning: COARSE, cure: "use more cells", measure: |at| at.kolmogorov_units() },
    Check { key: "pile_up", measures: "the share of variance in the finest third of a spectrum", marginal: 0.03, failed: 0.08,
        meaning: COARSE, cure: "use more cells in x and z", measure: |at| at.turbulent(at.pile_up()) },
    Check { key: "half_box_correlation", measures: "the correlation across half the box", marginal: 0.3, failed: 0.6,
        meaning: SMALL, cure: "make it longer and wider", measure: |at| at.half_box_correlation() },
    Check { key: "thickness_over_box", measures: "δ over the box's length or width", marginal: 0.5, failed: 1.0,
        meaning: SMALL, cure: "make it longer and wider", measure: |at| at.thickness_over_box() },
    Check { key: "far_boundary", measures: "Θ or U/U_{max} in the outer tenth of the box", marginal: 0.01, failed: 0.05,
        meaning: "the layer is near the far boundary", cure: "make the box taller in y", measure: |at| at.far_boundary() },
    Check { key: "heat_balance", measures: "the error in d/dt ∫Θ dy = q", marginal: 0.02, failed: 0.1,
        meaning: "heat is not conserved", cure: "take records more often, or run `updraft selftest`",
        measure: |at| at.imbalance(|layer, flow| (layer.heat, layer.heat_flux - flow.stratification() * layer.momentum, layer.heat_flux)) },
    Check { key: "momentum_balance", measures: "the error in d/dt ∫U dy = ∫Θ dy − τ", marginal: 0.02, failed: 0.1,
        meaning: "momentum is not conserved", cure: "take records more often, or run `updraft selftest`",
        measure: |at| at.imbalance(|layer, flow| {
            let lift = flow.buoyant_force()[0] * layer.heat;
            (layer.momentum, lift - layer.wall_shear, lift.abs() + f64::from(flow.is_forced()) * layer.wall_shear.abs())
        }) },
];

/// One value for each of [`CHECKS`].
pub(crate) type Measures = [f64; CHECKS.len()];

pub(crate) fn verdict(measures: &Measures) -> Verdict {
    CHECKS.iter().zip(measures).map(|(check, &value)| check.verdict(value)).max().unwrap_or(Verdict::Good)
}

pub(crate) fn measure(history: &History, index: usize, flow: &Flow) -> Measures {
    let layer = |index: usize| Layer::of(&history.records[index], &history.grid, flow);
    let moment = Moment { history, index, flow, layer: layer(index), before: index.checked_sub(1).map(layer) };
    std::array::from_fn(|check| (CHECKS[check].measure)(&moment))
}

/// When a record first failed a check, in this run or in one that it was started from. NaN if none did.
pub(crate) fn first_failure(statistics: &Statistics) -> f64 {
    let (history, flow) = (&statistics.history, &statistics.case.0.flow);
    let failed = (0..history.records.len()).find(|&index| verdict(&measure(history, index, flow)) == Verdict::Failed);
    let own = failed.map_or(f64::NAN, |index| history.records[index].time);
    history.inherited.as_ref().map_or(own, |inherited| inherited.first_failure.min(own))
}

/// One record, and what came before it.
struct Moment<'a> {
    history: &'a History,
    index: usize,
    flow: &'a Flow,
    layer: Layer,
    before: Option<Layer>,
}

impl Moment<'_> {
    /// For checks that mean nothing until there are eddies to resolve.
    fn turbulent(&self, value: f64) -> f64 {
        if self.layer.has_eddies() { value } else { f64::NAN }
    }

    /// NaN in two dimensions.
    fn dz(&self) -> f64 {
        if self.history.grid.cells[2] > 1 { self.history.grid.widest(2) } else { f64::NAN }
    }

    fn wall_units(&self, length: f64) -> f64 {
        length * self.layer.wall_shear.abs().sqrt() / self.flow.viscosity()
    }

    /// Above Pr = 1 the temperature has the finer scale, Batchelor's.
    fn kolmogorov_units(&self) -> f64 {
        let (grid, profiles) = (&self.history.grid, &self.history.records[self.index].profiles);
        // A cavity stores no dissipation. Over its whole volume, that equals the work of buoyancy.
        let [along, across] = self.flow.buoyant_force();
        let work = along * self.layer.convected_heat + across * grid.integrate(&profiles[Quantity::Vt]);
        let dissipation =
            |row: usize| if grid.is_walled(0) { work } else { profiles[Quantity::EnergyDissipation][row] };
        let (dx, dz) = (grid.widest(0), self.dz());
        let size =
            |row: usize| if dz.is_nan() { (dx * grid.height(row)).sqrt() } else { (dx * grid.height(row) * dz).cbrt() };
        greatest((0..grid.rows()).map(|row| size(row) * (dissipation(row) / self.flow.viscosity().powi(3)).powf(0.25)))
            * self.flow.prandtl.max(1.0).sqrt()
    }

    /// The worst of `measure` over the fields and directions. Each spectrum is summed over the heights
    /// and over the last tenth of the layer's age, so that it is weighted by variance and less noisy.
    fn worst_spectrum(&self, measure: fn(&[f64]) -> f64) -> f64 {
        let recent = || {
            self.history.records[..=self.index]
                .iter()
                .rev()
                .take_while(|record| record.time >= 0.9 * self.layer.time)
                .take(100)
        };
        let mut worst = f64::NAN;
        for direction in 0..if self.dz().is_nan() { 1 } else { 2 } {
            let summed = |field: usize| {
                let mut sum = vec![0.0; self.history.grid.cells[2 * direction] / 2 + 1];
                for spectrum in recent().flat_map(|record| &record.spectra[direction][field]) {
                    sum.iter_mut().zip(spectrum).for_each(|(sum, power)| *sum += power);
                }
                sum
            };
            let spectra = [0, 1, 2, 3].map(summed);
            let variance = |field: usize| spectra[field].iter().sum::<f64>();
            // A velocity component that is only round-off has a flat spectrum, and no bearing on the run.
            for field in (0..4).filter(|&field| field == 3 || variance(field) > 1e-3 * variance(0)) {
                worst = worst.max(measure(&spectra[field]));
            }
        }
        worst
    }

    fn pile_up(&self) -> f64 {
        self.worst_spectrum(|spectrum| {
            spectrum[2 * spectrum.len() / 3 + 1..].iter().sum::<f64>() / spectrum.iter().sum::<f64>()
        })
    }

    /// Waves are rightly coherent across any box, so this applies only once they have broken down.
    fn half_box_correlation(&self) -> f64 {
        let broken_down = self.layer.temperature_departure > 0.25 || self.flow.family() == Family::Driven;
        self.turbulent(if broken_down {
            self.worst_spectrum(|spectrum| correlation_at(spectrum, spectrum.len() - 1).abs())
        } else {
            f64::NAN
        })
    }

    fn thickness_over_box(&self) -> f64 {
        let grid = &self.history.grid;
        self.turbulent(self.layer.thickness / grid.size[0].min(self.dz() * grid.cells[2] as f64))
    }

    fn far_boundary(&self) -> f64 {
        let (grid, profiles) = (&self.history.grid, &self.history.records[self.index].profiles);
        let outer = grid.nearest_row(0.9 * grid.size[1])..;
        let speed = greatest(profiles[Quantity::UMean][outer.clone()].iter().map(|speed| speed - self.layer.stream));
        let warmth = greatest(profiles[Quantity::ThetaMean][outer].iter().copied()) / self.layer.wall_temperature;
        if self.flow.is_plate() { warmth.max(speed / self.layer.peak_velocity) } else { f64::NAN }
    }

    /// `terms` gives an integral, its source, and the size to compare with. The source is known only at
    /// the two records, so the error is how far the integral's rate lies outside those two values.
    fn imbalance(&self, terms: fn(&Layer, &Flow) -> (f64, f64, f64)) -> f64 {
        let Some(before) = self.before.as_ref().filter(|_| self.flow.is_plate()) else { return f64::NAN };
        let ((old, old_source, _), (new, new_source, size)) = (terms(before, self.flow), terms(&self.layer, self.flow));
        let rate = (new - old) / (self.layer.time - before.time);
        (rate - old_source.max(new_source)).max(old_source.min(new_source) - rate).max(0.0) / size.abs()
    }
}
