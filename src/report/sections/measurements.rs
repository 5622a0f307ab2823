//! The user's own measurements, over our profiles.

use super::plots::{across_gap, wall_distance};
use crate::analysis::Estimate;
use crate::analysis::matching::{Match, Overlay};
use crate::experiments::{Measured, Unit};
use crate::markup::{literal, number, plain};
use crate::report::draw::{Axis, LinePlot, Series, Stroke};
use crate::report::format::times;
use crate::report::page::Page;
use crate::report::study::{Study, Subject};
use serde_json::{Value, json};

/// A quantity's key, its symbol, and what its deviation is measured in.
fn names(holds: Measured) -> [&'static str; 3] {
    match holds {
        Measured::Temperature => ["theta_mean", "Θ", "ΔT"],
        Measured::TemperatureRms => ["theta_rms", "θ_{rms}", "ΔT"],
        Measured::VelocityRms => ["u_rms", "u_{rms}", "U_{max}"],
        Measured::NormalRms => ["v_rms", "v_{rms}", "U_{max}"],
        Measured::SpanwiseRms => ["w_rms", "w_{rms}", "U_{max}"],
        _ => ["u_mean", "U", "U_{max}"],
    }
}

fn station(matched: &Match) -> String {
    if let Some(window) = matched.window {
        let place = match (&matched.place, matched.reached) {
            (None, _) => String::new(),
            (Some(place), true) => format!(" at {place}"),
            (Some(place), false) => {
                return format!("no station lies at {place}, so it is only drawn, beside the nearest");
            }
        };
        return format!("set beside the mean over {}{place}", times(window));
    }
    let Some(station) = &matched.place else {
        return format!(
            "no station is given, so it is set beside the report's own profiles, about t = {}",
            number(matched.time, 3)
        );
    };
    let time = number(matched.time, 3);
    if matched.reached {
        format!("matched at {station}, t = {time}")
    } else {
        format!("the run does not pass through {station}, so it is only drawn, at t = {time}")
    }
}

/// How a profile between two walls was placed.
fn which_wall(matched: &Match) -> Option<String> {
    let units = Some(&matched.units).filter(|units| units.has_two_walls)?;
    let gap = units.physical.map(|(_, scales)| format!(", across a gap of {} mm", number(1e3 * scales.length, 3)));
    let wall = if units.from_cold_wall { "cold" } else { "hot" };
    Some(plain(&format!("distances are taken from the {wall} wall{}", gap.unwrap_or_default())))
}

/// At most a dozen.
fn list(items: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let more = items.len().checked_sub(12).filter(|&more| more > 0).map(|more| format!("and {more} more"));
    items.take(12).map(|item| item.to_string()).chain(more).collect::<Vec<_>>().join(", ")
}

fn meaning(holds: Measured) -> String {
    match holds {
        Measured::Distance => "the distance".to_owned(),
        Measured::GrashofX | Measured::GrashofDelta => "the station".to_owned(),
        _ => plain(names(holds)[1]),
    }
}

/// How it was read, so that a misreading can be seen. These lines are plain text.
fn reading(matched: &Match) -> Vec<String> {
    let profile = &matched.profile;
    let column = |(holds, heading, unit, values): (Measured, &str, Unit, &[f64])| {
        let missing = values.iter().filter(|value| value.is_nan()).count();
        let missing = if missing > 0 && holds < Measured::GrashofX {
            format!("; {missing} empty cell(s) left out")
        } else {
            String::new()
        };
        format!("\"{heading}\" is {}, {}{missing}", meaning(holds), unit.describe(holds))
    };
    let mut lines: Vec<String> = profile.columns().map(column).collect();
    lines.extend(
        (!profile.unused_headings.is_empty())
            .then(|| format!("columns not used: {}", list(profile.unused_headings.iter()))),
    );
    lines.extend(matched.fluid.map(|fluid| format!("scaled as {}", fluid.describe())));
    lines.extend(which_wall(matched).into_iter().chain(matched.notes.clone()));
    if !matched.skipped_lines.is_empty() {
        lines.push(format!(
            "the numbers from line {} have no known headings, and are left out",
            list(matched.skipped_lines.iter())
        ));
    }
    for (holds, heading, ..) in
        profile.columns().filter(|column| column.2 == Unit::Unstated && column.0 == Measured::Velocity)
    {
        let is_far = |overlay: &Overlay| overlay.holds == holds && (overlay.peak_ratio.abs().ln().abs() > 3_f64.ln());
        if matched.overlays.iter().any(is_far) {
            lines.push(format!("\"{heading}\" differs from ours by over a factor of 3, so check its unit"));
        }
    }
    lines.extend(cautions(matched));
    lines
}

fn cautions(matched: &Match) -> impl Iterator<Item = String> {
    let prandtl = matched.prandtl;
    let theirs =
        matched.fluid.map(|fluid| fluid.scales().prandtl).filter(|theirs| (theirs / prandtl - 1.0).abs() > 0.05);
    let differs = theirs.map(|theirs| {
        let [theirs, ours] = [theirs, prandtl].map(|value| crate::text::number(value, 3));
        format!("its Prandtl number is {theirs}, and the run's is {ours}")
    });
    differs.into_iter().chain(matched.doubtful.then(|| "our record there failed a check".to_owned()))
}

fn deviations(matched: &Match) -> impl Iterator<Item = String> {
    matched.overlays.iter().map(|overlay| {
        let [_, symbol, scale] = names(overlay.holds);
        match overlay.compared_points {
            0 if !matched.reached => format!("{symbol}: drawn, but not compared"),
            0 => format!("{symbol}: no point lies within the box"),
            count => format!(
                "{symbol}: r.m.s. deviation {} % of {scale}, over {count} of {} points{}; our peak is {} of its peak",
                number(100.0 * overlay.deviation, 3),
                overlay.points.len(),
                if count < overlay.points.len() { " (the rest lie outside our box)" } else { "" },
                number(overlay.peak_ratio, 3)
            ),
        }
    })
}

pub fn headline(matched: &Match) -> String {
    let lines = deviations(matched).chain(reading(matched).into_iter().map(|line| literal(&line)));
    let lines: String = lines.map(|line| format!("\n  {line}")).collect();
    plain(&format!("{}: {}{lines}", literal(&matched.file), station(matched)))
}

pub fn summary(matched: &Match) -> Value {
    let deviations = matched.overlays.iter().map(|overlay| {
        (
            names(overlay.holds)[0].to_owned(),
            json!({ "rms_deviation": overlay.deviation, "points": overlay.compared_points,
"greatest_relative_deviation": overlay.greatest_share, "peak_ratio": overlay.peak_ratio }),
        )
    });
    json!({
        "file": matched.file, "line": matched.profile.line, "station": plain(&station(matched)), "reached": matched.reached,
        "time": matched.time, "reading": reading(matched), "deviations": serde_json::Map::from_iter(deviations),
    })
}

/// A figure can show no more than a few thousand. The deviation counts them all.
fn drawn(overlay: &Overlay) -> impl Iterator<Item = (f64, f64)> {
    overlay.points.iter().copied().step_by(overlay.points.len().div_ceil(4000).max(1))
}

/// In the flow's own units.
fn plot(subject: &Subject, matched: &Match, overlay: &Overlay) -> LinePlot {
    let across = if matched.units.has_two_walls { across_gap() } else { wall_distance() };
    LinePlot::new(across, Axis::linear(names(overlay.holds)[1])).with([
        subject.against_y(&subject.label, overlay.ours.clone()),
        Series::new(&literal(&matched.file), Stroke::Circles, drawn(overlay)),
    ])
}

fn plot_in_wall_units(subject: &Subject, matched: &Match, overlay: &Overlay) -> LinePlot {
    let (units, [_, symbol, _]) = (&matched.units, names(overlay.holds));
    let (length, temperature) = (units.viscosity / units.friction.abs(), units.heat_flux / units.friction.abs());
    let (offset, scale, symbol) = match overlay.holds {
        Measured::Temperature => (units.wall_temperature, -temperature, "T"),
        Measured::TemperatureRms => (0.0, temperature, symbol),
        Measured::Velocity => (0.0, units.friction, symbol),
        _ => (0.0, units.friction.abs(), symbol),
    };
    let across = if units.has_two_walls { Axis::log("y⁺").from(0.3).to(0.5 / length) } else { Axis::log("y⁺") };
    let ours =
        overlay.ours.iter().map(|at| Estimate { mean: (at.mean - offset) / scale, margin: at.margin / scale.abs() });
    let theirs = drawn(overlay).map(|(y, value)| (y / length, (value - offset) / scale));
    LinePlot::new(across, Axis::linear(&format!("{symbol}⁺"))).with([
        Series::band(&subject.label, subject.y().into_iter().map(|y| y / length), ours),
        Series::new(&literal(&matched.file), Stroke::Circles, theirs),
    ])
}

pub fn write(page: &mut Page, study: &Study) {
    write_with(page, study, plot);
}

pub fn write_in_wall_units(page: &mut Page, study: &Study) {
    write_with(page, study, plot_in_wall_units);
}

fn write_with(page: &mut Page, study: &Study, plot: fn(&Subject, &Match, &Overlay) -> LinePlot) {
    if study.subjects.iter().any(|subject| !subject.analysis.matches.is_empty()) {
        page.section("Your measurements");
    }
    for subject in &study.subjects {
        for (index, matched) in subject.analysis.matches.iter().enumerate() {
            page.heading(&format!("{}{}, from line {}", subject.prefix, literal(&matched.file), matched.profile.line));
            page.paragraph(&format!("This profile: {}.", station(matched)));
            let lines: Vec<_> = reading(matched).into_iter().map(|line| literal(&line)).collect();
            page.note(&format!("How it was read: {}.", lines.join("; ")));
            let figure = |(overlay, caption): (&Overlay, String)| {
                let name = subject.file(&format!("experiment-{}-{}", index + 1, names(overlay.holds)[0]));
                plot(subject, matched, overlay).figure(&name, &format!("{caption}."))
            };
            page.figures(false, matched.overlays.iter().zip(deviations(matched)).map(figure));
        }
    }
}
