//! The user's own measurements, over our profiles.

use super::draw::markup::{literal, number, plain};
use super::draw::{Axis, LinePlot, Series, Stroke};
use super::page::Page;
use super::wall_distance;
use crate::analysis::Estimate;
use crate::analysis::matching::{Match, Overlay};
use crate::case::Flow;
use crate::experiments::{Experiment, Measured, Profile};
use anyhow::{Context, Result};
use serde_json::{Value, json};

/// One profile of one file, matched with one ensemble.
pub(crate) struct Matched {
    file: String,
    profile: Profile,
    skipped_lines: Vec<usize>,
    found: Match,
}

pub(super) fn match_all(experiments: &[Experiment], find: impl Fn(&Profile) -> Result<Match>) -> Result<Vec<Matched>> {
    let each =
        experiments.iter().flat_map(|experiment| experiment.profiles.iter().map(move |profile| (experiment, profile)));
    each.map(|(experiment, profile)| {
        let found = find(profile).with_context(|| experiment.name.clone())?;
        Ok(Matched {
            file: experiment.name.clone(),
            profile: profile.clone(),
            skipped_lines: experiment.skipped_lines.clone(),
            found,
        })
    })
    .collect()
}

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

impl Matched {
    fn station(&self) -> String {
        if let Some((from, to)) = self.found.window {
            let place = self.found.place.as_ref().map_or(String::new(), |place| format!(" at {place}"));
            return format!("set beside the mean over t = {}–{}{place}", number(from, 3), number(to, 3));
        }
        let Some(station) = &self.found.place else {
            return format!(
                "no station is given, so it is set beside the report's own profiles, about t = {}",
                number(self.found.time, 3)
            );
        };
        let time = number(self.found.time, 3);
        if self.found.reached {
            format!("matched at {station}, t = {time}")
        } else {
            format!("the run does not pass through {station}, so it is only drawn, at t = {time}")
        }
    }

    /// How a profile between two walls was placed.
    fn across_gap(&self) -> Option<String> {
        let units = Some(&self.found.units).filter(|units| units.is_enclosed)?;
        let gap = units.physical.map(|(_, scales)| format!(", across a gap of {} mm", number(1e3 * scales.length, 3)));
        let wall = if units.from_cold_wall { "cold" } else { "hot" };
        Some(format!("distances are taken from the {wall} wall{}", gap.unwrap_or_default()))
    }

    /// How it was read, so that a misreading can be seen.
    fn reading(&self, prandtl: f64) -> String {
        let list = |items: Vec<String>| literal(&items.join(", "));
        let mut parts = vec![format!(
            "Columns used: {}.",
            list(self.profile.columns().map(|column| column.1.to_owned()).collect())
        )];
        parts.extend(
            (!self.profile.unused_headings.is_empty())
                .then(|| format!("Not used: {}.", list(self.profile.unused_headings.clone()))),
        );
        parts.push(match self.found.fluid {
            Some(fluid) => format!(
                "Scaled as {} at {} °C by a wall at {} °C.",
                fluid.name.name(),
                number(fluid.ambient_temperature, 3),
                number(fluid.wall_temperature, 3)
            ),
            None => "A column without a unit is taken to be in this report's units.".to_owned(),
        });
        parts.extend(self.across_gap().map(|words| format!("Its {words}.")));
        let skipped = self.skipped_lines.iter().map(usize::to_string).collect();
        parts.extend(
            (!self.skipped_lines.is_empty())
                .then(|| format!("The numbers from line {} have no known headings, and are left out.", list(skipped))),
        );
        let theirs =
            self.found.fluid.map(|fluid| fluid.scales().prandtl).filter(|theirs| (theirs / prandtl - 1.0).abs() > 0.05);
        parts.extend(theirs.map(|theirs| {
            format!("Its Prandtl number is {}, and the run's is {}.", number(theirs, 3), number(prandtl, 3))
        }));
        parts.extend(self.found.doubtful.then(|| "Our record there failed a check.".to_owned()));
        parts.join(" ")
    }

    fn deviations(&self) -> impl Iterator<Item = String> {
        self.found.overlays.iter().map(|overlay| {
            let [_, symbol, scale] = names(overlay.holds);
            match overlay.compared_points {
                0 if !self.found.reached => format!("{symbol}: drawn, but not compared"),
                0 => format!("{symbol}: no point lies within the box"),
                count => format!(
                    "{symbol}: r.m.s. deviation {} % of {scale}, over {count} of {} points; our peak is {} of its peak",
                    number(100.0 * overlay.deviation, 3),
                    overlay.points.len(),
                    number(overlay.peak_ratio, 3)
                ),
            }
        })
    }

    pub(super) fn headline(&self) -> String {
        let unused = &self.profile.unused_headings;
        let unused = (!unused.is_empty()).then(|| literal(&format!("columns not used: {}", unused.join(", "))));
        let lines: String =
            self.deviations().chain(self.across_gap()).chain(unused).map(|line| format!("\n  {line}")).collect();
        plain(&format!("{}: {}{lines}", literal(&self.file), self.station()))
    }

    pub(super) fn summary(&self) -> Value {
        let deviations = self.found.overlays.iter().map(|overlay| {
            (
                names(overlay.holds)[0].to_owned(),
                json!({ "rms_deviation": overlay.deviation, "points": overlay.compared_points,
 "greatest_relative_deviation": overlay.greatest_share, "peak_ratio": overlay.peak_ratio }),
            )
        });
        json!({
            "file": self.file, "line": self.profile.line, "station": plain(&self.station()), "reached": self.found.reached,
            "time": self.found.time, "deviations": serde_json::Map::from_iter(deviations),
        })
    }
}

/// What one run or ensemble was set beside.
pub(super) struct Measurements<'a> {
    pub matched: &'a [Matched],
    pub flow: &'a Flow,
    pub y: &'a [f64],
    /// Its label, what begins text about it, and what ends its figures' files.
    pub names: [String; 3],
}

impl Measurements<'_> {
    /// Forced flows are drawn in wall units, and the rest in their own.
    fn plot(&self, matched: &Matched, overlay: &Overlay) -> LinePlot {
        let (units, [_, symbol, _]) = (&matched.found.units, names(overlay.holds));
        let (friction, temperature) = (units.friction.abs(), units.heat_flux / units.friction.abs());
        let (length, offset, scale, symbol) = match overlay.holds {
            _ if !self.flow.is_forced() => (1.0, 0.0, 1.0, symbol.to_owned()),
            Measured::Temperature => {
                (units.viscosity / friction, units.wall_temperature, -temperature, "T⁺".to_owned())
            }
            Measured::TemperatureRms => (units.viscosity / friction, 0.0, temperature, format!("{symbol}⁺")),
            Measured::Velocity => (units.viscosity / friction, 0.0, units.friction, "U⁺".to_owned()),
            _ => (units.viscosity / friction, 0.0, friction, format!("{symbol}⁺")),
        };
        let across = match (self.flow.is_forced(), self.flow.is_plate()) {
            (true, true) => Axis::log("y⁺"),
            (true, false) => Axis::log("y⁺").from(0.3).to(0.5 / length),
            (false, true) => wall_distance(),
            (false, false) => Axis::linear("distance from the hot wall, y").from(0.0).to(1.0),
        };
        let ours = overlay
            .ours
            .iter()
            .map(|at| Estimate { mean: (at.mean - offset) / scale, margin: at.margin / scale.abs() });
        let theirs = overlay.points.iter().map(|(y, value)| (y / length, (value - offset) / scale));
        LinePlot::new(across, Axis::linear(&symbol)).with([
            Series::band(&self.names[0], self.y.iter().map(|y| y / length), ours),
            Series::new(&literal(&matched.file), Stroke::Circles, theirs),
        ])
    }
}

pub(super) fn write(page: &mut Page, all: &[Measurements]) {
    if all.iter().any(|one| !one.matched.is_empty()) {
        page.section("Your measurements");
    }
    for one in all {
        let [_, prefix, suffix] = &one.names;
        for (index, matched) in one.matched.iter().enumerate() {
            page.heading(&format!("{prefix}{}, from line {}", literal(&matched.file), matched.profile.line));
            page.paragraph(&format!("This profile: {}.", matched.station()));
            page.note(&matched.reading(one.flow.prandtl));
            let figure = |(overlay, caption): (&Overlay, String)| {
                let name = format!("experiment-{}-{}{suffix}", index + 1, names(overlay.holds)[0]);
                one.plot(matched, overlay).figure(&name, &format!("{caption}."))
            };
            page.figures(false, matched.found.overlays.iter().zip(matched.deviations()).map(figure));
        }
    }
}
