//! The plate's verdict in words, and its main results beside Chumakov's.

use crate::analysis::checks::Verdict;
use crate::analysis::flows::OVERSHOOT;
use crate::analysis::flows::plate::{is_developed, measured_transition, settled_from};
use crate::analysis::transition::Criterion;
use crate::analysis::{Analysis, Ensemble, Estimate, Measure, Sample};
use crate::case::is_air;
use crate::experiments::published::{TEMPERATURE_INTENSITY, THERMAL_LAWS};
use crate::markup::number;
use crate::report::draw::Figure;
use crate::report::flows::laws::turbulent_ranges;
use crate::report::format::{range, times, with_margin};
use crate::report::layout::Row;
use crate::report::page::Page;
use crate::report::study::{Study, Subject};
use crate::report::sweep::Sweep;

fn checks_in_words(Analysis { ensemble, trust, .. }: &Analysis) -> String {
    if trust.verdict == Verdict::Failed {
        let cause = match ensemble.samples().filter(Sample::failed).count() {
            0 => "the run that it was started from failed a check".to_owned(),
            failed => format!(
                "{failed} of {} records failed a check, and are kept out of the fits",
                ensemble.samples().count()
            ),
        };
        let time = number(ensemble.first_failure(), 3);
        format!(
            "Do not trust all of this: {cause}. Whatever happens from t = {time} on, transition included, may be wrong."
        )
    } else if trust.findings.iter().any(|found| found.verdict == Verdict::Marginal) {
        "Usable, with caution: no check failed, but some are marginal. Confirm the results before publishing them."
            .to_owned()
    } else {
        "Every check of resolution, box size and conservation is passed.".to_owned()
    }
}

pub(super) fn verdict_in_words(analysis: &Analysis) -> String {
    let (ensemble, settled_from) = (&analysis.ensemble, settled_from(&analysis.ensemble));
    let unsettled = ensemble.first().is_in_overshoot.then(|| match settled_from {
        time if time.is_nan() => OVERSHOOT.to_owned(),
        time => format!("The means begin before the layer has settled, which it does at t = {}.", number(time, 3)),
    });
    let shares_past = ensemble.runs.len() > 1 && ensemble.history().inherited.is_some();
    let sentences = [
        ensemble.runs.iter().any(|run| !run.is_finished()).then(|| "The run is unfinished.".to_owned()),
        Some(checks_in_words(analysis)),
        unsettled,
        shares_past.then(|| "The seeds share one past, so their intervals may be too narrow.".to_owned()),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub(super) fn rows(subject: &Subject) -> Vec<Row> {
    let (ensemble, is_developed) = (subject.ensemble(), is_developed(subject.ensemble()));
    let row =
        |label, value: Estimate, published| Row { label, text: with_margin(value), value: Some(value), published };
    let mean = |label, measure: Measure, published| row(label, ensemble.mean(measure), published);
    // These still fall or rise by a fifth after the overshoot, so their means there must not pass for the developed value.
    let developed = |row: Row| match ensemble.first().is_in_overshoot {
        true => Row { text: format!("not reached ({} before settling)", row.text), value: None, ..row },
        false => row,
    };
    let state = if is_developed { "settled" } else { "not settled" };
    let window = ensemble.window().map_or("–".to_owned(), |window| format!("{}, {state}", times(window)));
    let [onset, _] = ensemble.transition(Criterion::HeatFlux);
    let measured_onset = measured_transition(Criterion::HeatFlux)[0].map_or(String::new(), range);
    let [heat, shear] = turbulent_ranges();
    let [a, b] = THERMAL_LAWS[0].1;
    vec![
        row("Onset of transition (least wall heat flux): t", onset.time, String::new()),
        row("Onset: Gr_{δ}", onset.grashof_delta, String::new()),
        row("Onset: Gr_{x} (by convention)", onset.grashof_x, measured_onset),
        Row { label: "The means below cover", text: window, value: None, published: String::new() },
        developed(mean("Developed heat transfer, Nu/Gr^{1/3}", |at| at.layer.nusselt_ratio, heat)),
        developed(mean("Developed wall shear, τ_{w}/(ρU_{b}²)", |at| at.layer.shear_ratio, shear)),
        mean("Largest θ_{rms}", |at| at.layer.temperature_intensity, range(TEMPERATURE_INTENSITY.settled)),
        mean("Buoyant layer, Θ = A_{T} + B_{T} y^{−1/3}: A_{T}", |at| at.structure().thermal.intercept, number(a, 2)),
        mean("Buoyant layer: B_{T}", |at| at.structure().thermal.slope, number(b, 3)),
        mean("Exponent of y, when left free", |at| at.structure().exponent, "−1/3 (assumed)".to_owned()),
    ]
}

pub(super) fn sweep_figures(study: &Study, sweep: &Sweep) -> Vec<Option<Figure>> {
    let figure = |name: &str, symbol: &str, result: fn(&Ensemble) -> Estimate| {
        sweep.figure(name, symbol, &study.ensembles().map(result).collect::<Vec<_>>(), Vec::new())
    };
    let is_early = study.ensembles().any(|ensemble| ensemble.first().is_in_overshoot);
    // The symbol also heads a column of the CSV, which programs read, so the caution goes in the caption.
    let caution = if is_early { " Some or all of these means are from before the layer has settled." } else { "" };
    vec![
        figure("onset", "Gr_{δ} at onset", |ensemble| ensemble.transition(Criterion::HeatFlux)[0].grashof_delta),
        figure("heat-transfer", "Nu/Gr^{1/3}", |ensemble| ensemble.mean(|at| at.layer.nusselt_ratio))
            .map(|figure| Figure { caption: figure.caption + caution, ..figure }),
    ]
}

pub(in crate::report::flows) fn warn_unless_air(page: &mut Page, study: &Study) {
    for subject in study.subjects.iter().filter(|subject| !is_air(subject.ensemble().flow().prandtl)) {
        let prandtl = number(subject.ensemble().flow().prandtl, 3);
        page.paragraph(&format!(
            "{}The published results are for air, and this run has Pr = {prandtl}. Expect them to differ.",
            subject.prefix
        ));
    }
}

pub(super) fn write_notes_on_comparison(page: &mut Page, study: &Study) {
    warn_unless_air(page, study);
    page.note(
        "A law in Gr_{x} is compared over those of our records that fall in its range, by the conventional Gr_{x}, whether or not our layer \
         is in the same regime there. Chumakov takes the conductivity at the wall's temperature, and ours is constant. He does not state \
         the velocity scale of u_{rms}.",
    );
}
