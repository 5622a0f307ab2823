//! Pictures of the temperature field.

use crate::analysis::Sample;
use crate::markup::number;
use crate::report::draw::{Axis, Figure, HeatMap, Shading};
use crate::report::format::times;
use crate::report::page::Page;
use crate::report::study::{Study, Subject};
use crate::statistics::{History, Picture};

const MOST_FRAMES: usize = 64;

/// What a picture's θ is divided by. A flux wall's temperature changes with time, and its pictures' scale with it.
pub fn temperature_scale(at: &Sample) -> f64 {
    if at.flow.has_flux_wall() { at.layer.wall_temperature } else { 1.0 }
}

fn over_wall(picture: &Picture, wall_temperature: f64) -> Vec<f32> {
    picture.values.iter().map(|theta| theta / wall_temperature as f32).collect()
}

/// Has `draw` draw a plate's θ, as far out as it is warm.
fn draw_layer<T>(history: &History, values: &[f32], is_over_wall: bool, draw: impl FnOnce(HeatMap) -> T) -> T {
    let (grid, columns) = (&history.grid, history.picture_columns());
    let warm_rows = values.iter().rposition(|&theta| theta > 0.01).map_or(0, |cell| cell / columns);
    let depth =
        (1.15 * grid.centres[warm_rows]).max(if grid.is_open() { 0.0 } else { 0.15 * grid.size[0] }).min(grid.size[1]);
    let rows = (grid.nearest_row(depth) + 2).min(grid.rows());
    let bottom = grid.inflow_at.unwrap_or(0.0);
    draw(HeatMap {
        x: Axis::linear("distance up the plate, x (gravity points left)").from(bottom).to(bottom + grid.size[0]),
        y: Axis::linear("y").from(0.0).to(depth),
        xs: &history.picture_x().into_iter().map(|x| bottom + x).collect::<Vec<_>>(),
        ys: &grid.centres[..rows],
        values: &values[..rows * columns],
        label: if is_over_wall { "θ/θ_{w}" } else { "θ" },
        shading: Shading::Layer,
    })
}

pub fn of_layer(history: &History, picture: &Picture, wall_temperature: f64, name: &str, caption: &str) -> Figure {
    draw_layer(history, &over_wall(picture, wall_temperature), wall_temperature != 1.0, |map| map.figure(name, caption))
}

/// Of the first subject's first run alone, so that the page stays small. A layer that is never disturbed has none.
pub fn write_film(page: &mut Page, study: &Study) {
    let (subject, history) = (&study.subjects[0], study.subjects[0].ensemble().history());
    let run = subject.ensemble().first();
    let mut pictures: Vec<&Picture> =
        history.pictures.iter().rev().step_by(history.pictures.len().div_ceil(MOST_FRAMES).max(1)).collect();
    pictures.reverse();
    if pictures.len() < 3 || !(0..run.records()).any(|record| run.at(record).layer.has_eddies()) {
        return;
    }
    let wall_temperature = |time: f64| {
        let record = run.layers().partition_point(|layer| layer.time < time).min(run.records() - 1);
        temperature_scale(&run.at(record))
    };
    let frames: Vec<Vec<f32>> =
        pictures.iter().map(|picture| over_wall(picture, wall_temperature(picture.time))).collect();
    let frames: Vec<&[f32]> = frames.iter().map(Vec::as_slice).collect();
    let svg = draw_layer(history, frames[frames.len() - 1], run.flow().has_flux_wall(), |map| map.film(&frames));
    let times: Vec<String> =
        pictures.iter().map(|picture| format!("t = {}", crate::text::number(picture.time, 3))).collect();
    page.film(
        &svg,
        &times,
        &format!(
            "{}The layer from its start to its last record. Its frames are further apart in time as it ages.",
            subject.prefix
        ),
    );
}

/// Isotherms between two walls, from values at these x.
pub fn of_gap(
    history: &History,
    tilt: Option<f64>,
    (xs, values): (&[f64], &[f32]),
    name: &str,
    caption: &str,
) -> Figure {
    let map = HeatMap {
        x: Axis::linear("along the hot wall, x").from(0.0).to(history.grid.size[0]),
        y: Axis::linear("y").from(0.0).to(1.0),
        xs,
        ys: &history.grid.centres,
        values,
        label: "θ",
        shading: Shading::Isotherms { gravity: tilt },
    };
    map.figure(name, caption)
}

/// Each plate's last picture.
pub fn write_layers(page: &mut Page, study: &Study) {
    page.section("Temperature field");
    write_film(page, study);
    let figure = |subject: &Subject| {
        let (run, history) = (subject.ensemble().first(), subject.ensemble().history());
        let (picture, wall_temperature) = (history.pictures.last()?, temperature_scale(&run.at(run.records() - 1)));
        let caption = format!("{}At t = {}. The hot wall is at the bottom.", subject.prefix, number(picture.time, 3));
        Some(of_layer(history, picture, wall_temperature, &subject.file("temperature"), &caption))
    };
    page.figures(true, study.subjects.iter().map(figure));
}

fn isotherms(subject: &Subject) -> Vec<Option<Figure>> {
    let (run, history, grid) = (subject.ensemble().first(), subject.ensemble().history(), subject.ensemble().grid());
    let tilt = run.flow().tilt;
    let arrow = if tilt.is_some() { ", and the arrow is gravity" } else { "" };
    let draw = |name: &str, xs: &[f64], values: &[f32], when: String| {
        let caption = format!("{}Isotherms 0.1 apart, {when}. The hot wall is at the bottom{arrow}.", subject.prefix);
        Some(of_gap(history, tilt, (xs, values), &subject.file(name), &caption))
    };
    let (from, to) = run.section_window();
    let mean = (from < to).then(|| {
        draw(
            "isotherms-mean",
            &grid.centres_along(0),
            &run.mean_temperature(),
            format!("averaged over {}", times((from, to))),
        )
    });
    let last = history.pictures.last().map(|picture| {
        draw("isotherms", &history.picture_x(), &picture.values, format!("at t = {}", number(picture.time, 3)))
    });
    mean.into_iter().chain(last).collect()
}

/// The mean and the last instant or, among more than two subjects, the first of those.
pub fn write_isotherms(page: &mut Page, study: &Study) {
    let most_each = if study.subjects.len() > 2 { 1 } else { 2 };
    page.section("Isotherms");
    let is_long = study.subjects.iter().any(|subject| subject.ensemble().grid().size[0] > 1.5);
    page.figures(is_long, study.subjects.iter().flat_map(|subject| isotherms(subject).into_iter().take(most_each)));
}
