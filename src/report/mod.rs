//! Figures and pages from analysis results.

mod comparison;
mod cylinder;
mod draw;
mod flows;
mod histories;
mod measurements;
mod page;
mod physical;
mod pictures;
mod results;
mod spatial;
mod spectra;
mod stability;
mod structure;
mod summary;
mod sweep;
mod transition;
mod trust;
mod turbulence;
#[cfg(test)]
mod validation;

pub(crate) use cylinder::March;
pub(crate) use draw::markup::plain;
pub(crate) use trust::warning;

use crate::analysis::flows::Averaged;
use crate::analysis::matching::match_profile;
use crate::analysis::{Curve, Ensemble, Estimate, Run};
use crate::case::Family;
use crate::experiments::Experiment;
use crate::experiments::published::{CHUMAKOV, GEORGE_AND_CAPP};
use crate::statistics::Statistics;
use crate::store::{remove_figures, write_bytes, write_figures};
use crate::theory::neutral_curve::Instant;
use anyhow::{Context, Result, bail};
use draw::markup::{literal, number};
use draw::{Axis, Figure, Series};
use page::Page;
use std::ops::RangeInclusive;
use std::path::Path;
use sweep::Sweep;

/// Some runs, analysed as their kind of flow is.
pub(crate) struct Report(Analysed);

enum Analysed {
    Plate(Study),
    Others(flows::FlowStudy),
}

/// A report, ready to save.
pub(crate) struct Written {
    page: Page,
    title: &'static str,
    summary: serde_json::Value,
    /// For a terminal.
    pub headlines: String,
}

impl Report {
    /// Each run comes with the user's name for it. Means cover `window`, or by default what suits the flow.
    pub fn new(
        runs: Vec<(String, Statistics)>,
        window: Option<RangeInclusive<f64>>,
        experiments: &[Experiment],
        warn: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let family = |run: &(String, Statistics)| run.1.case.0.flow.family();
        if let Some(other) = runs.iter().find(|run| !family(run).reports_with(family(&runs[0]))) {
            bail!("{} and {} are different kinds of flow. Report on each alone", runs[0].0, other.0);
        }
        let is_plate = runs.iter().all(|run| family(run) == Family::Plate);
        let (mut plates, mut others) = (Vec::new(), Vec::new());
        for (name, statistics) in runs {
            let (times, (from, to)) =
                (statistics.times(), window.clone().map_or((0.0, 0.0), RangeInclusive::into_inner));
            let no_record = format!(
                "{name}: --window {from} {to} holds no record. They run from t = {} to {}",
                times[0],
                times[times.len() - 1]
            );
            if !is_plate {
                others.push(Averaged::analyse(name, statistics, window.clone()).context(no_record)?);
                continue;
            }
            let run = Run::analyse(name, statistics, window.clone());
            if window.is_some() && !run.samples.iter().any(|sample| sample.in_window) {
                bail!(no_record);
            }
            if window.is_some() && !run.samples.iter().any(|sample| sample.in_window && sample.past_onset) {
                warn(format!("{}: --window lies before any transition, so nothing is averaged or fitted", run.name));
            }
            plates.push(run);
        }
        Ok(Self(if is_plate {
            Analysed::Plate(Study::new(plates, experiments)?)
        } else {
            Analysed::Others(flows::FlowStudy::new(others, experiments)?)
        }))
    }

    pub fn summary(&self) -> serde_json::Value {
        match &self.0 {
            Analysed::Plate(study) => summary::summary(study),
            Analysed::Others(study) => study.summary(),
        }
    }

    pub fn write(&self) -> Written {
        match &self.0 {
            Analysed::Plate(study) => study.write(),
            Analysed::Others(study) => study.write(),
        }
    }
}

impl Written {
    /// Writes report.html, summary.json and the figures.
    pub fn save(&self, folder: &Path) -> Result<()> {
        remove_figures(&folder.join("figures"))?;
        write_all(&folder.join("figures"), self.page.figures.iter())?;
        write_bytes(&folder.join("summary.json"), format!("{:#}\n", self.summary))?;
        write_bytes(&folder.join("report.html"), self.page.html(self.title))
    }
}

/// All that a report on isothermal plates covers.
struct Study {
    parts: Vec<Part>,
    sweep: Option<Sweep>,
}

/// An ensemble, and what is set beside it.
struct Part {
    ensemble: Ensemble,
    matched: Vec<measurements::Matched>,
    stability: Vec<Instant>,
}

/// An ensemble, as the report names it.
#[derive(Clone)]
struct Subject<'a> {
    ensemble: &'a Ensemble,
    matched: &'a [measurements::Matched],
    stability: &'a [Instant],
    /// In legends and tables.
    label: String,
    /// Empty when there is only one; otherwise what tells its figures' files apart.
    suffix: String,
}

impl Subject<'_> {
    fn y(&self) -> Vec<f64> {
        self.ensemble.history().grid.centres.clone()
    }

    /// A profile against y.
    fn series(&self, label: &str, curve: Curve) -> Series {
        Series::band(label, self.y(), curve)
    }

    /// When the shown profiles are from.
    fn period(&self) -> String {
        let run = &self.ensemble.runs[0];
        match self.ensemble.window() {
            Some((from, to)) => format!("averaged over t = {}–{}", number(from, 3), number(to, 3)),
            None => format!("at t = {}", number(run.samples[run.shown[0]].layer.time, 3)),
        }
    }

    /// For text about one ensemble of several.
    fn prefix(&self) -> String {
        if self.suffix.is_empty() { String::new() } else { format!("{}: ", self.label) }
    }

    fn file(&self, name: &str) -> String {
        format!("{name}{}", self.suffix)
    }
}

fn wall_distance() -> Axis {
    Axis::log("distance from the wall, y")
}

fn means(curve: Curve) -> impl Iterator<Item = f64> {
    curve.into_iter().map(|estimate| estimate.mean)
}

/// "mean ± margin", both to the same decimal place.
fn with_margin(estimate: Estimate) -> String {
    let Estimate { mean, margin } = estimate;
    if !(margin.is_finite() && margin > 0.0) {
        return number(mean, 3);
    }
    let power = mean.abs().max(margin).log10().floor() as i32;
    let shift = if (-3..=3).contains(&power) { 0 } else { power };
    // Three figures, or more if the margin would otherwise read as zero.
    let decimals = ((2 - power).max(-(margin.log10().floor() as i32)).min(5 - power) + shift).max(0) as usize;
    let scale = 10_f64.powi(shift);
    let pair = format!("{:.decimals$} ± {:.decimals$}", mean / scale, margin / scale);
    if shift == 0 { pair } else { format!("({pair})×10^{{{shift}}}") }.replace('-', "−")
}

/// A result's name and value as a line of plain text.
fn for_terminal(name: &str, value: &str) -> String {
    format!("  {:47} {}", plain(name), plain(&value.replace("×10^", "e").replace(['{', '}'], "")))
}

fn write_all<'a>(folder: &Path, figures: impl Iterator<Item = &'a Figure>) -> Result<()> {
    write_figures(folder, figures.map(|figure| (figure.name.as_str(), figure.svg.as_str(), figure.csv.as_str())))
}

pub(crate) fn write_stability_figures(curve: &[Instant], folder: &Path) -> Result<()> {
    write_all(folder, stability::figures(curve, Vec::new(), "").iter().flatten())
}

impl Study {
    fn new(runs: Vec<Run>, experiments: &[Experiment]) -> Result<Self> {
        let part = |ensemble| {
            Ok(Part {
                matched: measurements::match_all(experiments, |profile| match_profile(&ensemble, profile))?,
                stability: stability::up_to_onset(&ensemble),
                ensemble,
            })
        };
        let parts: Vec<Part> = Ensemble::group(runs).into_iter().map(part).collect::<Result<_>>()?;
        Ok(Self {
            sweep: Sweep::among(&parts.iter().map(|part| &part.ensemble.runs[0].statistics.case).collect::<Vec<_>>()),
            parts,
        })
    }

    fn subjects(&self) -> Vec<Subject<'_>> {
        let alone = self.parts.len() == 1;
        let subject = |index: usize| {
            let Part { ensemble, matched, stability } = &self.parts[index];
            let runs = &ensemble.runs;
            // The seeds of one command go by the name of their common folder.
            let folder = runs[0]
                .name
                .rsplit_once("/seed-")
                .filter(|_| runs.len() > 1)
                .map_or(runs[0].name.as_str(), |split| split.0);
            let name = if alone { "Updraft".to_owned() } else { literal(folder) };
            let label = if runs.len() > 1 { format!("{name}, {} seeds", runs.len()) } else { name };
            Subject {
                ensemble,
                matched,
                stability,
                label,
                suffix: if alone { String::new() } else { format!("-{}", index + 1) },
            }
        };
        (0..self.parts.len()).map(subject).collect()
    }

    fn write(&self) -> Written {
        let subjects = self.subjects();
        let mut page = Page::default();
        results::write(&mut page, &subjects, self.sweep.as_ref());
        let measured = subjects.iter().map(|subject| measurements::Measurements {
            matched: subject.matched,
            flow: &subject.ensemble.case().flow,
            y: &subject.ensemble.history().grid.centres,
            names: [subject.label.clone(), subject.prefix(), subject.suffix.clone()],
        });
        measurements::write(&mut page, &measured.collect::<Vec<_>>());
        physical::write(&mut page, &subjects);
        pictures::write(&mut page, &subjects);
        histories::write(&mut page, &subjects);
        transition::write(&mut page, &subjects);
        structure::write(&mut page, &subjects);
        turbulence::write(&mut page, &subjects);
        spectra::write(&mut page, &subjects);
        comparison::write(&mut page, &subjects);
        trust::write(&mut page, &subjects);
        let runs =
            self.parts.iter().flat_map(|part| &part.ensemble.runs).map(|run| (run.name.as_str(), &run.statistics));
        results::write_provenance(&mut page, &runs.collect::<Vec<_>>(), &[CHUMAKOV, GEORGE_AND_CAPP]);
        Written {
            page,
            title: Family::Plate.title(),
            summary: summary::summary(self),
            headlines: results::headlines(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_shares_its_means_last_decimal() {
        let shown = [(0.10249, 0.0031), (-0.2512, 0.0004), (7812.0, 420.0), (4.52e9, 3.1e8), (1.3, f64::NAN)];
        let shown = shown.map(|(mean, margin)| with_margin(Estimate { mean, margin }));
        assert_eq!(shown, ["0.102 ± 0.003", "−0.2512 ± 0.0004", "7812 ± 420", "(4.52 ± 0.31)×10^{9}", "1.30"]);
    }
}
