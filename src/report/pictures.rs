//! The temperature field before, during and after breakdown.

use super::Subject;
use super::draw::markup::number;
use super::draw::{Axis, Figure, HeatMap, Shading};
use super::page::Page;
use crate::analysis::Run;
use crate::analysis::transition::Criterion;
use crate::statistics::{History, Picture};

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

/// A plate's picture, as far out as it is warm.
pub(super) fn of_layer(
    history: &History,
    picture: &Picture,
    wall_temperature: f64,
    name: &str,
    caption: &str,
) -> Figure {
    let (grid, columns) = (&history.grid, history.picture_columns());
    let values: Vec<f32> = picture.values.iter().map(|theta| theta / wall_temperature as f32).collect();
    let warm_rows = values.iter().rposition(|&theta| theta > 0.01).map_or(0, |cell| cell / columns);
    let depth = (1.15 * grid.centres[warm_rows]).max(0.15 * grid.size[0]).min(grid.size[1]);
    let rows = (grid.nearest_row(depth) + 2).min(grid.rows());
    let map = HeatMap {
        x: Axis::linear("distance up the plate, x (gravity points left)").from(0.0).to(grid.size[0]),
        y: Axis::linear("y").from(0.0).to(depth),
        xs: &history.picture_x(),
        ys: &grid.centres[..rows],
        values: &values[..rows * columns],
        label: if wall_temperature == 1.0 { "θ" } else { "θ/θ_{w}" },
        shading: Shading::Layer,
    };
    map.figure(name, caption)
}

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    page.section("Temperature field");
    for subject in subjects {
        let (run, history) = (&subject.ensemble.runs[0], subject.ensemble.history());
        let figure = |(name, title, picture): (&str, &str, &Picture)| {
            let grashof = number(run.event(picture.time).grashof_delta, 2);
            let caption = format!(
                "{}{title}: t = {}, Gr_{{δ}} = {grashof}. The hot wall is at the bottom.",
                subject.prefix(),
                number(picture.time, 3)
            );
            Some(of_layer(history, picture, 1.0, &subject.file(&format!("temperature-{name}")), &caption))
        };
        page.figures(true, choose(run).into_iter().map(figure));
    }
}
