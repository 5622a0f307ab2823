//! What a check that is not passed needs of the next run.
//!
//! `excess` is the value that the check found, divided by its marginal limit.

use super::measures::CheckedRecord;
use crate::case::Precision;
use crate::numerics::{greatest, index_of_greatest};

pub(super) const PILE_UP_LIMIT: f64 = 0.03;
pub(super) const EXCURSION_LIMIT: f64 = 0.1;
pub(super) const CORRELATION_LIMIT: f64 = 0.3;
pub(super) const THICKNESS_LIMIT: f64 = 0.5;
pub(super) const FAR_BOUNDARY_LIMIT: f64 = 0.01;
pub(super) const ROUND_OFF_LIMIT: f64 = 0.01;
/// A safety factor. A finer grid resolves sharper peaks, so a grid that was estimated to just meet
/// a limit would miss it.
pub(super) const SPARE: f64 = 1.2;
/// The same for the box, which also holds back the layer that it is too small for.
const SPARE_ROOM: f64 = 1.5;
/// A front in θ is about as sharp in every direction. So ripples appear along a second direction
/// unless its cells are at most this many times as long as those of the first.
const ELONGATION: f64 = 1.5;
/// A thicker first row is cheap, so it is made thick enough for this share of the limit.
const ROUND_OFF_SHARE: f64 = 0.03;

/// With no more waves than this, and no noise, a flow repeats within any box until long after its
/// breakdown.
const FEW_WAVES: usize = 16;

/// One condition on the next run's case. A list has a value for each row of the present grid.
#[derive(Clone, Debug)]
pub(in crate::analysis) enum Need {
    /// No cell is longer than this along x (0) or z (2).
    Cells {
        axis: usize,
        longest: f64,
    },
    /// The greatest height of the rows.
    Rows(Vec<f64>),
    /// The greatest height of the row at the wall.
    ThinFirstRow(f64),
    /// The least height of the row at the wall, and whether f64 would do instead.
    ThickFirstRow {
        least: f64,
        f64_helps: bool,
    },
    /// The greatest geometric mean of a cell's sides.
    CellSizes(Vec<f64>),
    /// This many rows lie within a layer at the wall.
    RowsWithin {
        thickness: f64,
        count: usize,
    },
    /// The box is at least this many times as large along an axis.
    Room {
        axis: usize,
        factor: f64,
    },
    /// Every designed cell is this many times smaller.
    Resolution(f64),
    DoublePrecision,
    BoundTemperature,
    /// Advice in words, which no setting can be computed for.
    Other(&'static str),
}

fn cells(at: &CheckedRecord, axis: usize, factor: f64) -> Need {
    Need::Cells {
        axis,
        longest: at.grid.widest(axis) / (SPARE * factor),
    }
}

pub(super) fn cells_along(at: &CheckedRecord, axis: usize, excess: f64) -> Vec<Need> {
    vec![cells(at, axis, excess)]
}

pub(super) fn first_row(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    let highest = at.grid.height(0) / (SPARE * excess);
    vec![Need::ThinFirstRow(highest)]
}

pub(super) fn cell_size(at: &CheckedRecord, _: f64) -> Vec<Need> {
    let lengths = at.kolmogorov_lengths().into_iter();
    let sizes = lengths.map(|length| at.case.run.order.largest_cells() * length / SPARE);
    vec![Need::CellSizes(sizes.collect())]
}

/// A spectrum's tail falls about exponentially, so the logarithm of the share in it is proportional
/// to the cell count.
pub(super) fn pile_up(at: &CheckedRecord, _: f64) -> Vec<Need> {
    [0, 2]
        .into_iter()
        .zip(at.pile_up())
        .filter(|&(_, share)| share > PILE_UP_LIMIT)
        .map(|(axis, share)| cells(at, axis, PILE_UP_LIMIT.ln() / share.min(0.5).ln()))
        .collect()
}

/// Ripples shrink about in proportion to the spacing, but the bound removes them at no cost.
pub(super) fn excursion(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    if !at.case.run.bound_temperature {
        return vec![Need::BoundTemperature];
    }
    sharp_fronts(at, excess, &at.excursion_in_rows())
}

/// The bound's share falls at least as fast as the spacing to the power 3/2.
pub(super) fn bounding(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    sharp_fronts(at, excess.powf(2.0 / 3.0), &at.bounding_in_rows())
}

/// Makes the cells `excess` times smaller across the fronts of θ. `harm` says how much each row
/// suffers from them. The fronts lie across the direction whose spectrum has the larger tail, or
/// across both if the tails are within a factor of three. Without spectra, they are taken to lie
/// across the longest side of the worst cell. The other sides follow as far as [`ELONGATION`] asks.
fn sharp_fronts(at: &CheckedRecord, excess: f64, harm: &[f64]) -> Vec<Need> {
    let (grid, tails, factor) = (at.grid, at.pile_up(), SPARE * excess);
    let axes = || [0, 2].into_iter().filter(|&axis| grid.cells[axis] > 1);
    let is_rippled = |axis: usize| 3.0 * tails[axis / 2] >= tails[0].max(tails[1]);
    let longest_side = axes()
        .map(|axis| grid.widest(axis))
        .fold(grid.height(index_of_greatest(harm)), f64::max);
    let short_enough = axes()
        .filter(|&axis| is_rippled(axis))
        .map(|axis| ELONGATION * grid.widest(axis) / factor)
        .reduce(f64::min)
        .unwrap_or(longest_side / (ELONGATION * factor));
    let along_wall = axes().map(|axis| match grid.widest(axis) / factor {
        longest if is_rippled(axis) => Need::Cells { axis, longest },
        longest => Need::Cells {
            axis,
            longest: longest.max(short_enough),
        },
    });
    let worst = greatest(harm.iter().copied());
    let rows = harm.iter().enumerate();
    let rows =
        rows.map(|(row, harm)| (grid.height(row) * worst / (factor * harm)).max(short_enough));
    along_wall.chain([Need::Rows(rows.collect())]).collect()
}

/// How many times as large the box must be, for a quantity that decays exponentially from 1 to
/// reach `limit` where it now has `value`. A value above `saturated` says no more than that one.
fn room_to_decay(value: f64, limit: f64, saturated: f64) -> f64 {
    SPARE_ROOM * limit.ln() / value.min(saturated).ln()
}

/// A few large eddies are also correlated by chance, and that falls only with the square root of
/// their number. A station of a spatial plate has no spectra, and its correlation is along z.
pub(super) fn correlation(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    let start = &at.case.start;
    let has_noise = at.case.start_noise().is_some() || at.case.inflow_noise().is_some();
    if !has_noise && start.from.is_none() && (1..=FEW_WAVES).contains(&start.modes.len()) {
        return vec![Need::Other(
            "add start.noise, because a flow that starts from a few waves repeats within a box of \
             any size",
        )];
    }
    let each = match at.half_box_correlations() {
        [x, z] if x.is_nan() && z.is_nan() => [x, excess * CORRELATION_LIMIT],
        each => each,
    };
    let directions = if at.dz().is_some() { 2.0 } else { 1.0 };
    let room = |(axis, value): (usize, f64)| {
        let more_eddies = SPARE_ROOM * (value / CORRELATION_LIMIT).powi(2);
        let to_decay = room_to_decay(value, CORRELATION_LIMIT, 0.6);
        let factor = to_decay.max(more_eddies.powf(1.0 / directions));
        Need::Room { axis, factor }
    };
    [0, 2]
        .into_iter()
        .zip(each)
        .filter(|&(_, value)| value > CORRELATION_LIMIT)
        .map(room)
        .collect()
}

pub(super) fn thickness(at: &CheckedRecord, _: f64) -> Vec<Need> {
    let (grid, least) = (at.grid, at.thickness() / THICKNESS_LIMIT);
    [0, 2]
        .into_iter()
        .filter(|&axis| grid.cells[axis] > 1 && grid.size[axis] < SPARE * least)
        .map(|axis| Need::Room {
            axis,
            factor: SPARE_ROOM * least / grid.size[axis],
        })
        .collect()
}

pub(super) fn far_boundary(_: &CheckedRecord, excess: f64) -> Vec<Need> {
    let factor = room_to_decay(excess * FAR_BOUNDARY_LIMIT, FAR_BOUNDARY_LIMIT, 0.25);
    vec![Need::Room { axis: 1, factor }]
}

pub(super) fn wall_round_off(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    vec![Need::ThickFirstRow {
        least: at.grid.height(0) * excess / ROUND_OFF_SHARE,
        f64_helps: at.precision_of_profiles(Precision::F64) != at.precision(),
    }]
}

/// A wall heat flux that rounding has spoilt cannot balance the heat in the layer.
pub(super) fn heat_balance(at: &CheckedRecord, excess: f64) -> Vec<Need> {
    match at.wall_round_off() / ROUND_OFF_LIMIT {
        rounding if rounding > 1.0 => wall_round_off(at, rounding),
        _ => balance(at, excess),
    }
}

pub(super) fn balance(_: &CheckedRecord, _: f64) -> Vec<Need> {
    vec![Need::Other(
        "take records more often (output.statistics_every), or test the device with `updraft \
         selftest`",
    )]
}

pub(super) fn precision(at: &CheckedRecord, _: f64) -> Vec<Need> {
    vec![match at.case.run.precision {
        Precision::F32 => Need::DoublePrecision,
        Precision::F64 => Need::Other("start with a stronger disturbance"),
    }]
}
