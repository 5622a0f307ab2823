//! Each check, with its limits and its cure.

use super::cures;
use super::measures::Checked;
use crate::grid::Grid;
use crate::markup::number;
use crate::numerics::greatest;
use crate::statistics::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Good,
    /// Worth a second run to confirm.
    Marginal,
    /// The results may be wrong.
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
    measure: fn(&Checked) -> f64,
    /// From the value over its marginal limit.
    cure: fn(&Checked, f64) -> String,
}

impl Check {
    /// What would make this value, found at this record, good.
    pub fn cure(&self, statistics: &Statistics, index: usize, value: f64) -> String {
        (self.cure)(&Checked::new(statistics, index), value / self.marginal)
    }

    /// The marginal one and the failing one, to as many figures as the values that are set beside them.
    pub fn limits_in_words(&self) -> [String; 2] {
        [self.marginal, self.failed].map(|limit| ((100.0 * limit).round() / 100.0).to_string())
    }

    /// One sentence on a value that did not pass.
    pub fn warning(&self, value: f64, place: &str, cure: &str) -> String {
        let [marginal, failed] = self.limits_in_words();
        let (lead, limit) = match self.verdict(value) {
            Verdict::Failed => (format!("Failed: {}", self.meaning), failed),
            _ => (format!("Marginal: a sign that {}", self.meaning), marginal),
        };
        format!("{lead}. At {place}, {} is {}, above {limit}. To mend it, {cure}.", self.measures, number(value, 3))
    }

    /// NaN means that the check does not apply.
    pub fn verdict(&self, value: f64) -> Verdict {
        match value {
            _ if value > self.failed => Verdict::Failed,
            _ if value > self.marginal => Verdict::Marginal,
            _ => Verdict::Good,
        }
    }
}

/// Grötzbach's criterion.
const KOLMOGOROV_LIMIT: f64 = std::f64::consts::PI;
const COARSE: &str = "the grid is too coarse";
const SMALL: &str = "the box is too small";

#[rustfmt::skip]
pub(crate) const CHECKS: [Check; 12] = [
    Check { key: "wall_units_x", measures: "dx in wall units", marginal: 15.0, failed: 25.0,
        meaning: COARSE, cure: |at, excess| cures::cells_along(at, 0, excess), measure: |at| at.turbulent(at.wall_units(at.history.grid.widest(0))) },
    Check { key: "wall_units_y", measures: "the first cell's height in wall units", marginal: 2.0, failed: 4.0,
        meaning: COARSE, cure: cures::first_row, measure: |at| at.wall_units(at.history.grid.height(0)) },
    Check { key: "wall_units_z", measures: "dz in wall units", marginal: 12.0, failed: 20.0,
        meaning: COARSE, cure: |at, excess| cures::cells_along(at, 2, excess), measure: |at| at.turbulent(at.wall_units(at.dz())) },
    Check { key: "kolmogorov_units", measures: "the cell size in Kolmogorov (or Batchelor) lengths", marginal: KOLMOGOROV_LIMIT, failed: 2.0 * KOLMOGOROV_LIMIT,
        meaning: COARSE, cure: cures::cell_size, measure: |at| greatest(at.kolmogorov_units()) },
    Check { key: "pile_up", measures: "the share of variance in the finest third of a spectrum", marginal: cures::PILE_UP_LIMIT, failed: 0.08,
        meaning: COARSE, cure: cures::pile_up, measure: |at| at.turbulent(at.pile_up().into_iter().fold(f64::NAN, f64::max)) },
    Check { key: "temperature_bounds", measures: "θ's greatest excursion beyond its bounds", marginal: 0.1, failed: 1.0,
        meaning: "the grid is too coarse for the sharpest fronts, which leave ripples", cure: cures::excursion, measure: |at| at.excursion().0 },
    Check { key: "half_box_correlation", measures: "the correlation across half the box", marginal: 0.3, failed: 0.6,
        meaning: SMALL, cure: |_, _| "make it longer and wider".to_owned(), measure: |at| at.half_box_correlation() },
    Check { key: "thickness_over_box", measures: "δ over the box's length or width", marginal: 0.5, failed: 1.0,
        meaning: SMALL, cure: |_, _| "make it longer and wider".to_owned(), measure: |at| at.thickness_over_box() },
    Check { key: "far_boundary", measures: "Θ or U/U_{max} in the outer tenth of the box", marginal: 0.01, failed: 0.05,
        meaning: "the layer is near the far boundary", cure: |_, _| "make the box taller in y".to_owned(), measure: |at| at.far_boundary() },
    Check { key: "heat_balance", measures: "the error in d/dt ∫Θ dy = q", marginal: 0.02, failed: 0.1,
        meaning: "heat is not conserved", cure: |_, _| "take records more often, or run `updraft selftest`".to_owned(),
        measure: |at| at.imbalance(|layer, flow| (layer.heat, layer.heat_flux - flow.stratification() * layer.momentum, layer.heat_flux)) },
    Check { key: "momentum_balance", measures: "the error in d/dt ∫U dy = ∫Θ dy − τ", marginal: 0.02, failed: 0.1,
        meaning: "momentum is not conserved", cure: |_, _| "take records more often, or run `updraft selftest`".to_owned(),
        measure: |at| at.imbalance(|layer, flow| {
            let lift = flow.buoyant_force()[0] * layer.heat;
            (layer.momentum, lift - layer.wall_shear, lift.abs() + f64::from(flow.is_forced()) * layer.wall_shear.abs())
        }) },
    Check { key: "round_off", measures: "the rounding error over the disturbance", marginal: 0.01, failed: 0.1,
        meaning: "the disturbance is too faint for this precision to follow", cure: cures::precision, measure: |at| at.round_off() },
];

/// How many of [`CHECKS`], from the first, are of the grid.
pub(crate) const GRID_CHECKS: usize = 6;

/// The place in [`CHECKS`] of the one with this key.
pub(crate) fn position(key: &str) -> usize {
    CHECKS.iter().position(|check| check.key == key).expect("the key of a check")
}

/// One value for each of [`CHECKS`].
pub(crate) type Measures = [f64; CHECKS.len()];

pub(crate) fn verdict(measures: &Measures) -> Verdict {
    CHECKS.iter().zip(measures).map(|(check, &value)| check.verdict(value)).max().unwrap_or(Verdict::Good)
}

pub(crate) fn measure(statistics: &Statistics, index: usize) -> Measures {
    let checked = Checked::new(statistics, index);
    // The rest need a plane that is alike all over. A spatial plate has them at its stations instead.
    let applies = |check: &Check| !statistics.history.grid.is_open() || check.key == "temperature_bounds";
    CHECKS.each_ref().map(|check| if applies(check) { (check.measure)(&checked) } else { f64::NAN })
}

/// When a record first failed a check, in this run or in one that it was started from. NaN if none did.
pub(crate) fn first_failure(statistics: &Statistics) -> f64 {
    let history = &statistics.history;
    let failed = (0..history.records.len()).find(|&index| verdict(&measure(statistics, index)) == Verdict::Failed);
    let own = failed.map_or(f64::NAN, |index| history.records[index].time);
    history.inherited.as_ref().map_or(own, |inherited| inherited.first_failure.min(own))
}

/// The greatest height that each row could have had and passed the check of Kolmogorov lengths, with the same dx and dz.
pub(crate) fn allowed_row_heights<'a>(grid: &Grid, records: impl Iterator<Item = (&'a Statistics, usize)>) -> Vec<f64> {
    let mut worst = vec![0.0_f64; grid.rows()];
    for units in records.map(|(statistics, index)| Checked::new(statistics, index).kolmogorov_units()) {
        worst.iter_mut().zip(units).for_each(|(worst, units)| *worst = worst.max(units));
    }
    let dimensions = if grid.cells[2] > 1 { 3 } else { 2 };
    (0..grid.rows()).map(|row| grid.height(row) * (KOLMOGOROV_LIMIT / worst[row]).powi(dimensions)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_never_reads_as_more_than_a_value_that_exceeds_it() {
        for check in &CHECKS {
            for (limit, words) in [check.marginal, check.failed].into_iter().zip(check.limits_in_words()) {
                let (shown, value): (f64, f64) = (words.parse().unwrap(), number(1.0001 * limit, 3).parse().unwrap());
                assert!(shown <= value && shown > 0.999 * limit, "{}: {words}", check.key);
            }
        }
    }
}
