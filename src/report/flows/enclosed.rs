//! Cavities, and channels that buoyancy drives: isotherms, profiles, and the published Nusselt numbers.

use super::common;
use crate::analysis::flows::enclosed::{NUSSELT, RMS_SPEED};
use crate::analysis::{Ensemble, Estimate};
use crate::case::Settings;
use crate::experiments::enclosed::{BETTS, BORISOVA, GREATEST_GAIN, benchmark, betts, borisova};
use crate::numerics::index_of_greatest;
use crate::report::draw::{Axis, Figure, LinePlot, Series, Stroke};
use crate::report::format::with_margin;
use crate::report::layout::Layout;
use crate::report::page::Page;
use crate::report::sections::plots::{across_gap, profiles};
use crate::report::sections::{comparison, measurements, pictures};
use crate::report::study::{Study, Subject};
use crate::report::sweep::Sweep;
use crate::statistics::Quantity;
use std::collections::BTreeSet;

pub(super) const LAYOUT: Layout = Layout {
    title: "Natural convection between a hot and a cold wall",
    verdict_in_words: common::verdict_in_words,
    rows: common::rows,
    published_by: None,
    units: "Lengths are in gaps d, velocities in √(gβΔT d), and θ is 1 at the hot wall and 0 at the cold one.",
    sweep_figures: |study, sweep| {
        let nusselt = common::sweep_figure(study, sweep, NUSSELT, published_nusselts(study, sweep));
        vec![nusselt, common::sweep_figure(study, sweep, RMS_SPEED, Vec::new())]
    },
    sections: &[
        comparison::write,
        |page, study| greatest_in_words(study).into_iter().for_each(|words| page.paragraph(&words)),
        measurements::write,
        pictures::write_isotherms,
        write_profiles,
        |page, study| common::write_histories(page, study, 2),
    ],
    sources,
    summary: common::summary,
    summary_of_several: |_| serde_json::Value::Null,
};

/// The tilts at which Borisova gives a law.
const HER_TILTS: [f64; 3] = [0.0, 90.0, 180.0];

fn published_nusselts(study: &Study, sweep: &Sweep) -> Vec<Series> {
    if sweep.key == "flow.tilt" {
        let case = study.subjects[0].ensemble().case();
        let laws = HER_TILTS.into_iter().filter_map(|tilt| Some((tilt, borisova(case, tilt)?)));
        let greatest = borisova(case, 0.0).map(|level| (GREATEST_GAIN[1], GREATEST_GAIN[0] * level));
        return vec![
            Series::new("Borisova's laws", Stroke::Circles, laws),
            Series::new("her maximum, at most", Stroke::Circles, greatest),
        ];
    }
    let series = |label: &str, law: fn(&Settings) -> Option<f64>| {
        let each = sweep.numbers().into_iter().zip(study.ensembles());
        Series::new(label, Stroke::Circles, each.filter_map(|(x, ensemble)| Some((x, law(ensemble.case())?))))
    };
    vec![
        series("Borisova's laws", |case| borisova(case, case.flow.tilt?)),
        series("benchmarks", |case| Some(benchmark(case)?.2)),
    ]
}

/// Where a sweep of the tilt from 0° has its greatest heat transfer, if Borisova's maximum is of such a gap.
fn greatest_in_words(study: &Study) -> Option<String> {
    let tilts = study.sweep.as_ref().filter(|sweep| sweep.key == "flow.tilt")?.numbers();
    borisova(study.subjects[0].ensemble().case(), 0.0)?;
    let nusselts: Vec<Estimate> = study.subjects.iter().map(|subject| subject.analysis.result(NUSSELT)).collect();
    let level = tilts.iter().position(|&tilt| tilt == 0.0)?;
    let best = index_of_greatest(&nusselts.iter().map(|nusselt| nusselt.mean).collect::<Vec<_>>());
    let others = (0..tilts.len()).filter(|&run| run != level);
    let [gain, her_tilt] = GREATEST_GAIN;
    let nearest = others.min_by(|&a, &b| (tilts[a] - her_tilt).abs().total_cmp(&(tilts[b] - her_tilt).abs()))?;
    let ratio = |run: usize| format!("{} at {}°", with_margin(nusselts[run].over(nusselts[level])), tilts[run]);
    let shown = [best].into_iter().filter(|run| ![level, nearest].contains(run)).chain([nearest]);
    Some(format!(
        "Of these tilts, Nu is greatest at {}°. Nu(α)/Nu(0) is {}. Borisova finds a maximum of up to {gain} near {her_tilt}°.",
        tilts[best],
        shown.map(ratio).collect::<Vec<_>>().join(", and "),
    ))
}

fn cavity_figures(study: &Study) -> Vec<Option<Figure>> {
    let across = |quantity: Quantity, symbol: &str, what: &str| {
        LinePlot::new(across_gap(), Axis::linear(symbol))
            .with(study.lines(|subject| {
                subject
                    .against_y(&subject.label, subject.ensemble().first().across_gap(quantity, 0.5).unwrap_or_default())
            }))
            .figure(&format!("middle-{}", quantity.name()), &format!("{what}, half way along the cavity."))
    };
    let along = |subject: &Subject, label: &str, is_hot: bool| {
        Series::band(
            label,
            subject.ensemble().first().grid().centres_along(0),
            subject.ensemble().first().local_nusselt(is_hot),
        )
    };
    let walls = match &study.subjects[..] {
        [only] => vec![along(only, "hot wall", true), along(only, "cold wall", false)],
        _ => study.lines(|subject| along(subject, &subject.label, true)),
    };
    let mut figures = vec![
        across(Quantity::ThetaMean, "Θ", "Mean temperature"),
        across(Quantity::UMean, "U", "Mean velocity along the walls"),
        LinePlot::new(Axis::linear("along the hot wall, x"), Axis::linear("local Nu").from(0.0))
            .with(walls)
            .figure("local-nusselt", "Heat transfer along the wall, at mid-span."),
    ];
    if study.subjects.iter().any(|subject| subject.ensemble().first().shown.len() > 1) {
        figures.extend([
            across(Quantity::Tt, "θ_{rms}", "R.m.s. temperature"),
            across(Quantity::Uu, "u_{rms}", "R.m.s. velocity"),
        ]);
    }
    figures
}

fn write_profiles(page: &mut Page, study: &Study) {
    page.section("Profiles");
    if study.ensembles().any(|ensemble| ensemble.grid().is_walled(0)) {
        page.figures(false, cavity_figures(study));
    }
    let planes = [
        (Quantity::ThetaMean, "Θ", "Temperature, averaged over planes parallel to the walls."),
        (Quantity::UMean, "U", "Velocity along the walls, averaged over those planes."),
        (Quantity::Tt, "θ_{rms}", "R.m.s. temperature about each plane's mean."),
        (Quantity::Vv, "v_{rms}", "R.m.s. velocity across the gap."),
    ];
    if study.ensembles().any(|ensemble| !ensemble.grid().is_walled(0)) {
        page.figures(false, profiles(study, across_gap, &planes));
    }
}

fn sources(study: &Study) -> Vec<&'static str> {
    let cited = study.ensembles().map(Ensemble::case).flat_map(|case| {
        let is_hers = HER_TILTS.into_iter().any(|tilt| borisova(case, tilt).is_some());
        [is_hers.then_some(BORISOVA), benchmark(case).map(|found| found.1), betts(case).map(|_| BETTS)]
    });
    cited.flatten().collect::<BTreeSet<_>>().into_iter().collect()
}
