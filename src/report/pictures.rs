//! The temperature field before, during and after breakdown.

use super::Subject;
use super::draw::markup::number;
use super::draw::{Axis, HeatMap};
use super::page::Page;
use crate::analysis::Run;
use crate::analysis::transition::Criterion;
use crate::statistics::Picture;

/// The pictures nearest to the stages that the run reached, each with its name and title.
fn choose(run: &Run) -> Vec<(&'static str, &'static str, &Picture)> {
    let pictures = &run.statistics.history.pictures;
    let (first, last) = (run.samples[0].layer.time, run.samples[run.samples.len() - 1].layer.time);
    let span = run.transition[Criterion::HeatFlux as usize];
    let stages = match (span.start.is_nan(), span.end.is_nan()) {
        (true, _) => vec![
            ("start", "At the start", first),
            ("middle", "Half way", 0.5 * (first + last)),
            ("end", "At the end", last),
        ],
        (false, true) => vec![("before", "Before breakdown", 0.9 * span.start), ("during", "During breakdown", last)],
        (false, false) => vec![
            ("before", "Before breakdown", 0.9 * span.start),
            ("during", "During breakdown", 0.5 * (span.start + span.end)),
            ("after", "After breakdown", last),
        ],
    };
    let nearest = |time: f64| pictures.iter().min_by(|a, b| (a.time - time).abs().total_cmp(&(b.time - time).abs()));
    let mut chosen: Vec<_> =
        stages.into_iter().filter_map(|(name, title, time)| Some((name, title, nearest(time)?))).collect();
    chosen.dedup_by(|a, b| a.2.time == b.2.time);
    chosen
}

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    page.section("Temperature field");
    for subject in subjects {
        let (run, history) = (&subject.ensemble.runs[0], subject.ensemble.history());
        let (grid, columns) = (&history.grid, history.picture_columns());
        let xs = history.picture_x();
        let figure = |(name, title, picture): (&str, &str, &Picture)| {
            let warm_rows = picture.values.iter().rposition(|&theta| theta > 0.01).map_or(0, |cell| cell / columns);
            let depth = (1.15 * grid.centres[warm_rows]).max(0.15 * grid.size[0]).min(grid.size[1]);
            let rows = (grid.nearest_row(depth) + 2).min(grid.rows());
            let map = HeatMap {
                x: Axis::linear("distance up the plate, x (gravity points left)").from(0.0).to(grid.size[0]),
                y: Axis::linear("y").from(0.0).to(depth),
                xs: &xs,
                ys: &grid.centres[..rows],
                values: &picture.values[..rows * columns],
                label: "θ",
            };
            let grashof = number(run.event(picture.time).grashof_delta, 2);
            let caption = format!(
                "{}{title}: t = {}, Gr_{{δ}} = {grashof}. The hot wall is at the bottom.",
                subject.prefix(),
                number(picture.time, 3)
            );
            Some(map.figure(&subject.file(&format!("temperature-{name}")), &caption))
        };
        page.figures(true, choose(run).into_iter().map(figure));
    }
}
