//! The report on every flow but the isothermal plate alone.

mod enclosed;
mod forced;
mod heated;
mod results;
mod verdict;

use super::draw::markup::{literal, number};
use super::draw::{Axis, Figure, LinePlot, Series, Stroke};
use super::measurements::{self, Matched, Measurements};
use super::page::Page;
use super::sweep::Sweep;
use super::{Written, pictures, with_margin};
use crate::analysis::flows::matching::match_profile;
use crate::analysis::flows::{Averaged, Instant};
use crate::analysis::{Curve, Estimate};
use crate::case::Family;
use crate::experiments::Experiment;
use crate::statistics::Quantity;
use anyhow::Result;

/// A run, as the report names it.
struct Subject {
    run: Averaged,
    matched: Vec<Matched>,
    /// In legends and tables.
    label: String,
    /// Both are empty for a run alone. One begins text about it, and the other ends its figures' files.
    prefix: String,
    suffix: String,
}

/// One of our results beside a published or exact one.
struct Comparison {
    result: String,
    by: &'static str,
    published: f64,
    ours: Estimate,
}

pub(super) struct FlowStudy {
    family: Family,
    subjects: Vec<Subject>,
    sweep: Option<Sweep>,
}

impl Subject {
    fn mean_profile(&self, quantity: Quantity) -> Curve {
        self.banded(self.run.profile(&self.run.weights(), quantity))
    }

    /// A layer that grows drifts too much for one run to give its profiles a band.
    fn banded(&self, curve: Curve) -> Curve {
        let margin = |at: Estimate| if self.run.flow().is_plate() { f64::NAN } else { at.margin };
        curve.into_iter().map(|at| Estimate { margin: margin(at), ..at }).collect()
    }

    /// A result with no scatter keeps the figures that a benchmark needs.
    fn show(&self, result: Estimate) -> String {
        let is_settled = self.run.shown.len() == 1 || result.margin < 1e-4 * result.mean.abs();
        if is_settled { number(result.mean, 4) } else { with_margin(result) }
    }

    fn against_y(&self, label: &str, curve: Curve) -> Series {
        Series::band(label, self.run.grid().centres.clone(), curve)
    }

    /// The exact laminar U (0) or Θ (1) at the last shown record, where there is one.
    fn laminar(&self, field: usize) -> Series {
        let at = self.run.at(self.run.shown.end - 1);
        Series::law("laminar, exact", at.grid.centres.clone(), |y| at.laminar(y)[field])
    }

    fn period(&self) -> String {
        match self.run.window() {
            (from, to) if from < to => format!("mean over t = {}–{}", number(from, 3), number(to, 3)),
            (_, last) => format!("{} t = {}", if self.run.is_steady { "steady by" } else { "at" }, number(last, 3)),
        }
    }

    fn comparisons(&self) -> Vec<Comparison> {
        match self.run.flow().family() {
            Family::Enclosed => enclosed::comparisons(&self.run),
            Family::Stream | Family::Driven => forced::comparisons(&self.run),
            Family::Plate | Family::Heated => heated::comparisons(&self.run),
        }
    }
}

impl FlowStudy {
    /// The runs are all of one family, or are buoyant plates.
    pub fn new(runs: Vec<Averaged>, experiments: &[Experiment]) -> Result<Self> {
        let sweep = Sweep::among(&runs.iter().map(|run| &run.statistics.case).collect::<Vec<_>>());
        let (alone, family) =
            (runs.len() == 1, runs.iter().map(|run| run.flow().family()).max().unwrap_or(Family::Plate));
        let subject = |(index, run): (usize, Averaged)| {
            let label = match &sweep {
                _ if alone => "Updraft".to_owned(),
                Some(sweep) => sweep.label(index),
                None => literal(&run.name),
            };
            Ok(Subject {
                matched: measurements::match_all(experiments, |profile| match_profile(&run, profile))?,
                prefix: if alone { String::new() } else { format!("{label}: ") },
                suffix: if alone { String::new() } else { format!("-{}", index + 1) },
                label,
                run,
            })
        };
        Ok(Self { family, subjects: runs.into_iter().enumerate().map(subject).collect::<Result<_>>()?, sweep })
    }

    /// One line for each run. The bands of many would hide them all.
    fn lines(&self, line: impl Fn(&Subject) -> Series) -> Vec<Series> {
        self.subjects
            .iter()
            .map(line)
            .map(|line| if self.subjects.len() > 3 { line.without_band() } else { line })
            .collect()
    }

    /// Each run's path through two of its results.
    fn paths(&self, axes: [Axis; 2], x: impl Fn(&Instant) -> f64, y: impl Fn(&Instant) -> f64) -> LinePlot {
        let [across, up] = axes;
        LinePlot::new(across, up).with(self.lines(|subject| {
            Series::new(&subject.label, Stroke::Result, subject.run.series(&x).into_iter().zip(subject.run.series(&y)))
        }))
    }

    /// A mean profile of every run, with the first's laminar one where all share it.
    fn profiles(&self, across: Axis, quantity: Quantity, symbol: &str, caption: &str) -> Option<Figure> {
        let laminar = [Quantity::UMean, Quantity::ThetaMean].iter().position(|&mean| mean == quantity);
        let laminar = laminar.filter(|_| self.subjects.len() == 1 && !self.subjects[0].run.fluctuates());
        LinePlot::new(across, Axis::linear(symbol))
            .with(self.lines(|subject| subject.against_y(&subject.label, subject.mean_profile(quantity))))
            .with(laminar.map(|field| self.subjects[0].laminar(field)))
            .figure(&format!("profile-{}", quantity.name()), caption)
    }

    fn write_histories(&self, page: &mut Page) {
        page.section("In time");
        let first = &self.subjects[0].run;
        let window =
            Some(first.window()).filter(|_| self.subjects.iter().all(|other| other.run.window() == first.window()));
        let count = if self.family == Family::Enclosed { 2 } else { 4 };
        let figure = |gauge: &crate::analysis::flows::gauges::Gauge| {
            let shaded =
                if window.is_some_and(|(from, to)| from < to) { " The means cover the shaded times." } else { "" };
            self.paths([Axis::linear("time, t"), Axis::linear(gauge.label)], |at| at.layer.time, gauge.value)
                .shade(window)
                .figure(
                    &format!("history-{}", gauge.key.replace('_', "-")),
                    &format!("{}, against time.{shaded}", gauge.label),
                )
        };
        page.figures(false, first.gauges().take(count).map(figure));
    }

    fn write_pictures(&self, page: &mut Page) {
        page.section("Temperature field");
        for subject in &self.subjects {
            let (history, last) = (&subject.run.statistics.history, subject.run.layers[subject.run.layers.len() - 1]);
            let Some(picture) = history.pictures.last() else { continue };
            let caption =
                format!("{}At t = {}. The hot wall is at the bottom.", subject.prefix, number(picture.time, 3));
            let name = format!("temperature{}", subject.suffix);
            page.figures(true, [Some(pictures::of_layer(history, picture, last.wall_temperature, &name, &caption))]);
        }
    }

    pub fn write(&self) -> Written {
        let mut page = Page::default();
        results::write(&mut page, self);
        let measured = self.subjects.iter().map(|subject| Measurements {
            matched: &subject.matched,
            flow: subject.run.flow(),
            y: &subject.run.grid().centres,
            names: [subject.label.clone(), subject.prefix.clone(), subject.suffix.clone()],
        });
        measurements::write(&mut page, &measured.collect::<Vec<_>>());
        let sources = match self.family {
            Family::Enclosed => enclosed::write(&mut page, self),
            Family::Stream | Family::Driven => forced::write(&mut page, self),
            Family::Plate | Family::Heated => heated::write(&mut page, self),
        };
        if self.subjects[0].run.flow().is_plate() {
            self.write_pictures(&mut page);
        }
        self.write_histories(&mut page);
        results::write_checks(&mut page, self);
        let runs = self.subjects.iter().map(|subject| (subject.run.name.as_str(), &subject.run.statistics));
        super::results::write_provenance(&mut page, &runs.collect::<Vec<_>>(), &sources);
        Written { page, title: self.family.title(), summary: self.summary(), headlines: results::headlines(self) }
    }

    pub fn summary(&self) -> serde_json::Value {
        results::summary(self)
    }
}
