//! What each check of the grid, the box and the balances found.

use super::plots::{height_axis, time_axis, wall_distance};
use crate::analysis::checks::{CHECKS, GRID_CHECKS};
use crate::markup::number;
use crate::report::draw::{Axis, Figure, LinePlot, Series, Stroke};
use crate::report::page::Page;
use crate::report::study::{FEW, Study, Subject};
use std::ops::Range;

/// The rows' heights, beside those that the flow allows.
fn spacing(subject: &Subject) -> Option<Figure> {
    let (grid, allowed, prefix) =
        (subject.ensemble().grid(), subject.ensemble().allowed_row_heights(), &subject.prefix);
    let heights = grid.widths(1);
    let level = |axis: usize| {
        grid.centres.iter().map(move |&y| (y, if grid.cells[axis] > 1 { grid.widest(axis) } else { f64::NAN }))
    };
    // Where the fluid is still, any height would do.
    let most = 2.0 * grid.widest(1);
    let allowed =
        grid.centres.iter().zip(allowed).map(|(&y, height)| (y, if height < most { height } else { f64::NAN }));
    LinePlot::new(wall_distance(), Axis::log("cell size"))
        .with([
            Series::new("dy, the rows' heights", Stroke::Result, grid.centres.iter().copied().zip(heights)),
            Series::new("dx", Stroke::Result, level(0)),
            Series::new("dz", Stroke::Result, level(2)),
            Series::new("greatest dy that passes the Kolmogorov check", Stroke::Reference, allowed),
        ])
        .figure(&subject.file("spacing"), &format!("{prefix}The grid's spacing. Rows above the black line are too high for the eddies there, and domain.row_heights can move rows to them."))
}

/// Over the records whose checks count.
fn history(subject: &Subject, name: &str, caption: &str, checks: Range<usize>) -> Option<Figure> {
    let (ensemble, run) = (subject.ensemble(), subject.ensemble().first());
    let (first, last) = (run.layers()[run.checked.start].time, run.layers()[run.checked.end - 1].time);
    let series = checks.map(|index| {
        let share = ensemble.in_time(|at| {
            if (first..=last).contains(&at.layer.time) { at.checks[index] / CHECKS[index].failed } else { f64::NAN }
        });
        Series::band(&CHECKS[index].key.replace('_', " "), ensemble.times(), share)
    });
    LinePlot::new(time_axis(), Axis::linear("value over its failing limit").from(0.0))
        .with(series.filter(|_| first < last))
        .with([Series::law("limit", [first, last], |_| 1.0)])
        .figure(&subject.file(name), &format!("{}{caption}", subject.prefix))
}

/// The worst that any subject found. `None` for a check that applies to none.
fn row(study: &Study, index: usize) -> Option<Vec<String>> {
    let found = study.subjects.iter().map(|subject| (subject, &subject.analysis.trust.findings[index]));
    let (subject, found) =
        found.filter(|(_, found)| !found.worst.is_nan()).max_by(|a, b| a.1.worst.total_cmp(&b.1.worst))?;
    let check = &CHECKS[index];
    let verdict = match found.failed_records {
        0 => found.verdict.word().to_owned(),
        count if found.x.is_some() => format!("failed at {count} stations"),
        count => format!("failed in {count} records"),
    };
    let place = format!("{}{}", subject.prefix, found.place());
    let [marginal, failed] = check.limits_in_words();
    Some(vec![check.measures.to_owned(), verdict, number(found.worst, 3), place, marginal, failed])
}

/// At the stations of a spatial plate.
fn along_x(subject: &Subject) -> Option<Figure> {
    let ensemble = subject.ensemble();
    let series = CHECKS.iter().enumerate().map(|(index, check)| {
        let shares = ensemble.along_x(|at| at.checks[index] / check.failed);
        Series::band(&check.key.replace('_', " "), ensemble.heights(), shares).without_band()
    });
    LinePlot::new(height_axis(), Axis::linear("value over its failing limit").from(0.0))
        .with(series)
        .with([Series::law("limit", ensemble.heights(), |_| 1.0)])
        .figure(&subject.file("checks-stations"), &format!("{}Checks at the stations.", subject.prefix))
}

pub fn write(page: &mut Page, study: &Study) {
    page.section("Checks");
    page.paragraph("The limits are rules of thumb. Passing them does not replace a second run on a finer grid and in a larger box.");
    let header = ["check", "verdict", "worst value", "found at", "marginal above", "fails above"];
    page.table(&header, (0..CHECKS.len()).filter_map(|index| row(study, index)));
    let histories = study.subjects.iter().filter(|_| study.subjects.len() <= FEW).flat_map(|subject| {
        [
            along_x(subject),
            history(subject, "checks-grid", "Checks of the grid.", 0..GRID_CHECKS),
            history(
                subject,
                "checks-box",
                "Checks of the box, the balances and the precision.",
                GRID_CHECKS..CHECKS.len(),
            ),
        ]
    });
    page.figures(false, histories.chain(study.subjects.iter().map(spacing)));
}
