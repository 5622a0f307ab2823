//! Figures and pages from analysis results.

mod comparison;
mod draw;
mod histories;
mod measurements;
mod page;
mod physical;
mod pictures;
mod results;
mod spectra;
mod stability;
mod structure;
mod summary;
mod transition;
mod trust;
mod turbulence;
#[cfg(test)]
mod validation;

pub(crate) use draw::markup::plain;
pub(crate) use results::headlines;
pub(crate) use summary::summary;
pub(crate) use trust::warning;

use crate::analysis::{Curve, Ensemble, Estimate, Run};
use crate::experiments::Experiment;
use crate::store::{remove_figures, write_bytes, write_figures};
use crate::theory::neutral_curve::Instant;
use anyhow::Result;
use draw::markup::{literal, number};
use draw::{Axis, Figure, Series};
use page::Page;
use std::path::Path;

/// All that one report covers.
pub(crate) struct Study {
    parts: Vec<Part>,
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

fn write_all<'a>(folder: &Path, figures: impl Iterator<Item = &'a Figure>) -> Result<()> {
    write_figures(folder, figures.map(|figure| (figure.name.as_str(), figure.svg.as_str(), figure.csv.as_str())))
}

pub(crate) fn write_stability_figures(curve: &[Instant], folder: &Path) -> Result<()> {
    write_all(folder, stability::figures(curve, Vec::new(), "").iter().flatten())
}

impl Study {
    pub fn new(runs: Vec<Run>, experiments: &[Experiment]) -> Result<Self> {
        let part = |ensemble| {
            Ok(Part {
                matched: measurements::match_all(&ensemble, experiments)?,
                stability: stability::up_to_onset(&ensemble),
                ensemble,
            })
        };
        Ok(Self { parts: Ensemble::group(runs).into_iter().map(part).collect::<Result<_>>()? })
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

    /// Writes report.html, summary.json and the figures.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let subjects = self.subjects();
        let mut page = Page::default();
        results::write(&mut page, &subjects);
        measurements::write(&mut page, &subjects);
        physical::write(&mut page, &subjects);
        pictures::write(&mut page, &subjects);
        histories::write(&mut page, &subjects);
        transition::write(&mut page, &subjects);
        structure::write(&mut page, &subjects);
        turbulence::write(&mut page, &subjects);
        spectra::write(&mut page, &subjects);
        comparison::write(&mut page, &subjects);
        trust::write(&mut page, &subjects);
        results::write_provenance(&mut page, &subjects);

        remove_figures(&folder.join("figures"))?;
        write_all(&folder.join("figures"), page.figures.iter())?;
        write_bytes(&folder.join("summary.json"), format!("{:#}\n", summary(self)))?;
        write_bytes(&folder.join("report.html"), page.html("Natural convection on a heated vertical plate"))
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
