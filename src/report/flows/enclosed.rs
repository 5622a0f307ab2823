//! Cavities, and channels that buoyancy drives: isotherms, profiles, and the published Nusselt numbers.

use super::{Comparison, FlowStudy, Subject};
use crate::analysis::flows::Averaged;
use crate::analysis::numerics::{evenly, index_of_greatest};
use crate::experiments::enclosed::{BETTS, BORISOVA, GREATEST_GAIN, benchmark, betts, borisova};
use crate::report::draw::markup::number;
use crate::report::draw::{Axis, Figure, HeatMap, LinePlot, Series, Shading, Stroke};
use crate::report::page::Page;
use crate::report::sweep::Sweep;
use crate::statistics::Quantity;

pub(super) fn comparisons(run: &Averaged) -> Vec<Comparison> {
    let (case, nusselt) = (&run.statistics.case.0, run.result("nusselt"));
    let of_nusselt = |by, published| Comparison { result: "Nu".to_owned(), by, published, ours: nusselt };
    let at_middle = |published| Comparison {
        result: "Nu at mid-height".to_owned(),
        by: "Betts & Bokhari",
        published,
        ours: run.middle_nusselt(),
    };
    [
        benchmark(case).map(|(by, _, published)| of_nusselt(by, published)),
        case.flow.tilt.and_then(|tilt| borisova(case, tilt)).map(|published| of_nusselt("Borisova", published)),
        betts(case).map(at_middle),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Borisova's laws, over a sweep of the tilt or of the Rayleigh number.
pub(super) fn beside_sweep(study: &FlowStudy, sweep: &Sweep, key: &str) -> Vec<Series> {
    let cases = || study.subjects.iter().map(|subject| &subject.run.statistics.case.0);
    let first = &study.subjects[0].run.statistics.case.0;
    match (key, sweep.key.as_str()) {
        ("nusselt", "flow.tilt") => {
            let laws = [0.0, 90.0, 180.0].into_iter().filter_map(|tilt| Some((tilt, borisova(first, tilt)?)));
            let greatest = borisova(first, 0.0).map(|level| (GREATEST_GAIN[1], GREATEST_GAIN[0] * level));
            vec![
                Series::new("Borisova's laws", Stroke::Circles, laws),
                Series::new("her maximum, at most", Stroke::Circles, greatest),
            ]
        }
        ("nusselt", _) => {
            let published = |law: &dyn Fn(&crate::case::Settings) -> Option<f64>| {
                sweep
                    .numbers()
                    .into_iter()
                    .zip(cases())
                    .filter_map(|(x, case)| Some((x, law(case)?)))
                    .collect::<Vec<_>>()
            };
            vec![
                Series::new("Borisova's laws", Stroke::Circles, published(&|case| borisova(case, case.flow.tilt?))),
                Series::new("benchmarks", Stroke::Circles, published(&|case| Some(benchmark(case)?.2))),
            ]
        }
        _ => Vec::new(),
    }
}

/// Where a sweep of the tilt from 0° has its greatest heat transfer, beside where Borisova has hers.
fn greatest_in_words(study: &FlowStudy) -> Option<String> {
    let tilts = study.sweep.as_ref().filter(|sweep| sweep.key == "flow.tilt")?.numbers();
    let nusselts: Vec<f64> = study.subjects.iter().map(|subject| subject.run.result("nusselt").mean).collect();
    let (level, best) = (nusselts[tilts.iter().position(|&tilt| tilt == 0.0)?], index_of_greatest(&nusselts));
    let nearest = (0..tilts.len())
        .min_by(|&a, &b| (tilts[a] - GREATEST_GAIN[1]).abs().total_cmp(&(tilts[b] - GREATEST_GAIN[1]).abs()))?;
    Some(format!(
        "Of these tilts, Nu is greatest at {}°. Nu(α)/Nu(0) is {} there, and {} at {}°. Borisova finds a maximum of up to {} near {}°.",
        tilts[best],
        number(nusselts[best] / level, 3),
        number(nusselts[nearest] / level, 3),
        tilts[nearest],
        GREATEST_GAIN[0],
        GREATEST_GAIN[1]
    ))
}

fn isotherms(subject: &Subject) -> Vec<Option<Figure>> {
    let (run, history, grid) = (&subject.run, &subject.run.statistics.history, subject.run.grid());
    let tilt = run.flow().tilt;
    let arrow = if tilt.is_some() { ", and the arrow is gravity" } else { "" };
    let draw = |name: &str, xs: &[f64], values: &[f32], when: String| {
        let map = HeatMap {
            x: Axis::linear("along the hot wall, x").from(0.0).to(grid.size[0]),
            y: Axis::linear("y").from(0.0).to(1.0),
            xs,
            ys: &grid.centres,
            values,
            label: "θ",
            shading: Shading::Isotherms { gravity: tilt },
        };
        let caption = format!("{}Isotherms 0.1 apart, {when}. The hot wall is at the bottom{arrow}.", subject.prefix);
        Some(map.figure(&format!("{name}{}", subject.suffix), &caption))
    };
    let (from, to) = run.section_window();
    let mean = (from < to).then(|| {
        draw(
            "isotherms-mean",
            &grid.centres_along(0),
            &run.mean_temperature(),
            format!("averaged over t = {}–{}", number(from, 3), number(to, 3)),
        )
    });
    let last = history.pictures.last().map(|picture| {
        draw("isotherms", &history.picture_x(), &picture.values, format!("at t = {}", number(picture.time, 3)))
    });
    mean.into_iter().chain(last).collect()
}

pub(super) fn write_isotherms(page: &mut Page, study: &FlowStudy, most_each: usize) {
    page.section("Isotherms");
    let is_long = study.subjects.iter().any(|subject| subject.run.grid().size[0] > 1.5);
    page.figures(is_long, study.subjects.iter().flat_map(|subject| isotherms(subject).into_iter().take(most_each)));
}

fn cavity_figures(study: &FlowStudy) -> Vec<Option<Figure>> {
    let across = |quantity: Quantity, symbol: &str, what: &str| {
        LinePlot::new(Axis::linear("distance from the hot wall, y").from(0.0).to(1.0), Axis::linear(symbol))
            .with(study.lines(|subject| {
                subject.against_y(&subject.label, subject.run.across_gap(quantity, 0.5).unwrap_or_default())
            }))
            .figure(&format!("middle-{}", quantity.name()), &format!("{what}, half way along the cavity."))
    };
    let along = |subject: &Subject, label: &str, is_hot: bool| {
        Series::band(label, subject.run.grid().centres_along(0), subject.run.local_nusselt(is_hot))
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
    if study.subjects.iter().any(|subject| subject.run.shown.len() > 1) {
        figures.extend([
            across(Quantity::Tt, "θ_{rms}", "R.m.s. temperature"),
            across(Quantity::Uu, "u_{rms}", "R.m.s. velocity"),
        ]);
    }
    figures
}

/// Returns the sources to cite.
pub(super) fn write(page: &mut Page, study: &FlowStudy) -> Vec<&'static str> {
    greatest_in_words(study).inspect(|words| page.paragraph(words));
    write_isotherms(page, study, if study.subjects.len() > 2 { 1 } else { 2 });
    page.section("Profiles");
    if study.subjects.iter().any(|subject| subject.run.grid().is_walled(0)) {
        page.figures(false, cavity_figures(study));
    }
    let gap = || Axis::linear("distance from the hot wall, y").from(0.0).to(1.0);
    let planes = [
        (Quantity::ThetaMean, "Θ", "Temperature, averaged over planes parallel to the walls."),
        (Quantity::UMean, "U", "Velocity along the walls, averaged over those planes."),
        (Quantity::Tt, "θ_{rms}", "R.m.s. temperature about each plane's mean."),
        (Quantity::Vv, "v_{rms}", "R.m.s. velocity across the gap."),
    ];
    if study.subjects.iter().any(|subject| !subject.run.grid().is_walled(0)) {
        page.figures(false, planes.map(|(quantity, symbol, caption)| study.profiles(gap(), quantity, symbol, caption)));
    }
    let cited = study.subjects.iter().map(|subject| &subject.run.statistics.case.0).flat_map(|case| {
        let is_hers = evenly(0.0..=180.0, 3).any(|tilt| borisova(case, tilt).is_some());
        [is_hers.then_some(BORISOVA), benchmark(case).map(|found| found.1), betts(case).map(|_| BETTS)]
    });
    cited.flatten().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
