//! What would cure a check: the direction that is too coarse, and the cells that it needs. Each takes the value
//! that was found over its marginal limit.

use super::measures::Checked;
use crate::grid::{MOST_CELLS, periodic_sizes};
use crate::numerics::index_of_greatest;
use crate::precision::Precision;
use crate::text::{AXES, number};

pub(super) const PILE_UP_LIMIT: f64 = 0.03;
/// A finer grid resolves sharper peaks, so one that only just met the limit on paper would miss it again.
const SPARE: f64 = 1.1;

/// Cells along x (0) or z (2) that are finer by this factor, in a number that a case may have.
fn cells(at: &Checked, axis: usize, factor: f64) -> String {
    let grid = &at.history.grid;
    let least = (SPARE * factor * grid.cells[axis] as f64).ceil() as usize;
    let allowed = if grid.is_walled(axis) { None } else { periodic_sizes().find(|&size| size >= least) };
    let count = allowed.unwrap_or(least.next_multiple_of(4));
    let caveat = if count > MOST_CELLS { " (or a smaller box, since a case may not have so many)" } else { "" };
    format!("{count} cells in {} in place of {}{caveat}", AXES[axis], grid.cells[axis])
}

/// Rows about this one that are finer by this factor.
fn rows(at: &Checked, row: usize, factor: f64) -> String {
    let grid = &at.history.grid;
    let spacing = at.case.domain.wall_spacing.map_or(String::new(), |spacing| {
        format!(" and domain.wall_spacing = {}", number(spacing / (SPARE * factor), 2))
    });
    format!(
        "rows {} high near y = {} in place of {} (by domain.row_heights, or with {} cells in y{spacing})",
        number(grid.height(row) / (SPARE * factor), 2),
        number(grid.centres[row], 2),
        number(grid.height(row), 2),
        (SPARE * factor * grid.rows() as f64).ceil()
    )
}

fn in_words(changes: impl Iterator<Item = String>) -> String {
    format!("use {}", changes.collect::<Vec<_>>().join(", and "))
}

pub(super) fn cells_along(at: &Checked, axis: usize, excess: f64) -> String {
    format!("use {}", cells(at, axis, excess))
}

pub(super) fn first_row(at: &Checked, excess: f64) -> String {
    let key = if at.case.domain.row_heights.is_some() { "row_heights" } else { "wall_spacing" };
    format!(
        "make the first row in y at most {} high, by domain.{key}",
        number(at.history.grid.height(0) / (SPARE * excess), 2)
    )
}

/// Shrinks the worst row's cells by this factor in their geometric mean. The longest sides shrink first, to one length.
pub(super) fn cell_size(at: &Checked, excess: f64) -> String {
    let (grid, row) = (&at.history.grid, index_of_greatest(&at.kolmogorov_units()));
    let mut sides = vec![(0, grid.widest(0)), (1, grid.height(row)), (2, at.dz())];
    sides.retain(|side| side.1.is_finite());
    sides.sort_by(|a, b| b.1.total_cmp(&a.1));
    let shrinkage = excess.powi(sides.len() as i32);
    let common_length =
        |count: usize| (sides[..count].iter().map(|side| side.1).product::<f64>() / shrinkage).powf(1.0 / count as f64);
    let count = (1..sides.len()).find(|&count| common_length(count) >= sides[count].1).unwrap_or(sides.len());
    in_words(sides[..count].iter().map(|&(axis, length)| match length / common_length(count) {
        factor if axis == 1 => rows(at, row, factor),
        factor => cells(at, axis, factor),
    }))
}

/// A spectrum's tail falls about exponentially, so the share in it is a power that grows with the cells.
pub(super) fn pile_up(at: &Checked, _: f64) -> String {
    let piled = [0, 2].into_iter().zip(at.pile_up()).filter(|&(_, share)| share > PILE_UP_LIMIT);
    in_words(piled.map(|(axis, share)| cells(at, axis, PILE_UP_LIMIT.ln() / share.min(0.5).ln())))
}

/// The ripples lie along the direction whose spectrum is fullest at its end, or along both if they are within a factor
/// of three. They fall about in proportion to the spacing, until the other direction's are the greater. Without spectra,
/// the longest side of the worst cell is taken.
pub(super) fn excursion(at: &Checked, excess: f64) -> String {
    let (grid, row, tails) = (&at.history.grid, at.excursion().1, at.pile_up());
    if tails[0].is_finite() {
        let directions = [0, 2].into_iter().zip(tails).filter(|(_, tail)| tail.is_finite());
        let (rippled, others): (Vec<_>, Vec<_>) =
            directions.partition(|&(_, tail)| 3.0 * tail >= tails[0].max(tails[1]));
        let next = others.iter().map(|&(axis, _)| format!("then more in {} if ripples remain", AXES[axis]));
        return in_words(rippled.iter().map(|&(axis, _)| cells(at, axis, excess)).chain(next));
    }
    if grid.height(row) > grid.widest(0).max(at.dz()) {
        return format!("use {}", rows(at, row, excess));
    }
    cells_along(at, if at.dz() > grid.widest(0) { 2 } else { 0 }, excess)
}

pub(super) fn precision(at: &Checked, _: f64) -> String {
    match at.case.run.precision {
        Precision::F32 => "set run.precision = \"f64\", or start with a stronger disturbance",
        Precision::F64 => "start with a stronger disturbance",
    }
    .to_owned()
}
