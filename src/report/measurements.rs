//! The user's own measurements, over our profiles.

use super::draw::markup::{literal, number, plain};
use super::draw::{Axis, LinePlot, Series, Stroke};
use super::page::Page;
use super::{Subject, wall_distance};
use crate::analysis::Ensemble;
use crate::analysis::matching::{Match, match_profile};
use crate::experiments::{Experiment, Measured, Profile, Station};
use anyhow::{Context, Result};
use serde_json::{Value, json};

/// One profile of one file, matched with one ensemble.
pub(crate) struct Matched {
    file: String,
    profile: Profile,
    skipped_lines: Vec<usize>,
    found: Match,
}

pub(super) fn match_all(ensemble: &Ensemble, experiments: &[Experiment]) -> Result<Vec<Matched>> {
    let each =
        experiments.iter().flat_map(|experiment| experiment.profiles.iter().map(move |profile| (experiment, profile)));
    each.map(|(experiment, profile)| {
        let found = match_profile(ensemble, profile).with_context(|| experiment.name.clone())?;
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
        _ => ["u_mean", "U", "U_{max}"],
    }
}

impl Matched {
    fn station(&self) -> String {
        let station = match self.profile.station() {
            Some(Station::GrashofX(grashof)) => format!("Gr_{{x}} = {} (by convention)", number(grashof, 3)),
            Some(Station::GrashofDelta(grashof)) => format!("Gr_{{δ}} = {}", number(grashof, 3)),
            None => {
                return format!(
                    "no Grashof number is given, so it is set beside the report's own profiles, about t = {}",
                    number(self.found.time, 3)
                );
            }
        };
        let time = number(self.found.time, 3);
        if self.found.reached {
            format!("matched at {station}, t = {time}")
        } else {
            format!("the run does not pass through {station}, so it is only drawn, at t = {time}")
        }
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
                    "{symbol}: r.m.s. deviation {} % of {scale}, over {count} of {} points",
                    number(100.0 * overlay.deviation, 3),
                    overlay.points.len()
                ),
            }
        })
    }

    pub(super) fn headline(&self) -> String {
        let unused = &self.profile.unused_headings;
        let unused = (!unused.is_empty()).then(|| literal(&format!("columns not used: {}", unused.join(", "))));
        let lines: String = self.deviations().chain(unused).map(|line| format!("\n  {line}")).collect();
        plain(&format!("{}: {}{lines}", literal(&self.file), self.station()))
    }

    pub(super) fn summary(&self) -> Value {
        let deviations = self.found.overlays.iter().map(|overlay| {
            (
                names(overlay.holds)[0].to_owned(),
                json!({ "rms_deviation": overlay.deviation, "points": overlay.compared_points }),
            )
        });
        json!({
            "file": self.file, "line": self.profile.line, "station": plain(&self.station()), "reached": self.found.reached,
            "time": self.found.time, "deviations": serde_json::Map::from_iter(deviations),
        })
    }
}

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    if subjects.iter().any(|subject| !subject.matched.is_empty()) {
        page.section("Your measurements");
    }
    for subject in subjects {
        for (index, matched) in subject.matched.iter().enumerate() {
            page.heading(&format!(
                "{}{}, from line {}",
                subject.prefix(),
                literal(&matched.file),
                matched.profile.line
            ));
            page.paragraph(&format!("This profile: {}.", matched.station()));
            page.note(&matched.reading(subject.ensemble.case().flow.prandtl));
            let figure = |(overlay, caption): (&crate::analysis::matching::Overlay, String)| {
                let [key, symbol, _] = names(overlay.holds);
                let series = [
                    subject.series(&subject.label, overlay.ours.clone()),
                    Series::new(&literal(&matched.file), Stroke::Circles, overlay.points.clone()),
                ];
                LinePlot::new(wall_distance(), Axis::linear(symbol))
                    .with(series)
                    .figure(&subject.file(&format!("experiment-{}-{key}", index + 1)), &format!("{caption}."))
            };
            page.figures(false, matched.found.overlays.iter().zip(matched.deviations()).map(figure));
        }
    }
}
