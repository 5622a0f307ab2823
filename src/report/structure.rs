//! Mean profiles, sublayers and buoyant layers.

use super::draw::markup::number;
use super::draw::{Axis, Figure, LinePlot, Series, Stroke};
use super::histories::{Measure, in_time, levels, time_axis};
use super::page::Page;
use super::{Subject, wall_distance, with_margin};
use crate::analysis::numerics::{Line, evenly, gradient};
use crate::analysis::structure::{DYNAMIC_RANGE, THERMAL_RANGE};
use crate::analysis::{Ensemble, Sample};
use crate::experiments::published::{DYNAMIC_LAW, THERMAL_LAWS};
use crate::statistics::{Profiles, Quantity};

/// Each result's key in summary.json, its name, and how to read it from a record.
#[rustfmt::skip]
pub(super) const STRUCTURE: [(&str, &str, Measure); 16] = [
    ("conductive_edge", "conductive sublayer, Θ = 1 − qy: outer y", |at| at.structure.conductive_edge),
    ("viscous_edge", "viscous sublayer, U = (τy − y²/2 + qy³/6)/Pr: outer y", |at| at.structure.viscous_edge),
    ("a_t", "thermal buoyant layer, Θ = A_{T} + B_{T} y^{−1/3}: A_{T}", |at| at.structure.thermal.intercept),
    ("b_t", "B_{T}", |at| at.structure.thermal.slope),
    ("thermal_inner", "inner y", |at| at.structure.thermal_bounds[0]),
    ("thermal_outer", "outer y", |at| at.structure.thermal_bounds[1]),
    ("thermal_residual", "r.m.s. error of the fit", |at| at.structure.thermal.residual),
    ("free_exponent", "free exponent, Θ = A + B y^{n}: n", |at| at.structure.exponent),
    ("free_exponent_residual", "r.m.s. error of the fit", |at| at.structure.exponent_residual),
    ("a_log", "logarithmic rival, Θ = A + B ln y: A", |at| at.structure.logarithmic.intercept),
    ("b_log", "B", |at| at.structure.logarithmic.slope),
    ("log_residual", "r.m.s. error of the fit", |at| at.structure.logarithmic.residual),
    ("a_u", "dynamic buoyant layer, U = A_{U} + B_{U} y^{1/3}: A_{U}", |at| at.structure.dynamic.intercept),
    ("b_u", "B_{U}", |at| at.structure.dynamic.slope),
    ("dynamic_inner", "inner y", |at| at.structure.dynamic_bounds[0]),
    ("dynamic_outer", "outer y", |at| at.structure.dynamic_bounds[1]),
];

/// The mean profile at five times through the run.
fn evolution(subject: &Subject, quantity: Quantity, axis: Axis, name: &str, caption: &str) -> Option<Figure> {
    let ensemble = subject.ensemble;
    let times = ensemble.times();
    let mut indices: Vec<usize> =
        evenly(0.0..=times.len().checked_sub(1)? as f64, 6).skip(1).map(|index| index.round() as usize).collect();
    indices.dedup();
    let at = |index: usize| {
        let label = format!("t = {}", number(times[index], 3));
        subject.series(&label, ensemble.profile_at(index, quantity))
    };
    LinePlot::new(wall_distance(), axis)
        .with(indices.into_iter().map(at))
        .figure(&subject.file(name), &format!("{}{caption}", subject.prefix()))
}

fn mean_line(ensemble: &Ensemble, line: fn(&Sample) -> Line) -> Line {
    Line {
        intercept: ensemble.mean(|at| line(at).intercept).mean,
        slope: ensemble.mean(|at| line(at).slope).mean,
        residual: f64::NAN,
    }
}

fn laws(turbulent: &[Subject]) -> [Option<Figure>; 4] {
    let lines = |x: fn(f64) -> f64, profile: &dyn Fn(&[f64], &Profiles) -> Vec<f64>| -> Vec<Series> {
        let line = |subject: &Subject| {
            let y = subject.y();
            Series::band(
                &subject.label,
                y.iter().map(|&y| x(y)),
                subject.ensemble.profile(|profiles| profile(&y, profiles)),
            )
        };
        turbulent.iter().map(line).collect()
    };
    let temperature = |_: &[f64], profiles: &Profiles| profiles[Quantity::ThetaMean].clone();
    // With several ensembles, their own fits would only crowd the figures.
    let only = if let [only] = turbulent { Some(only.ensemble) } else { None };
    let thermal = only.map(|ensemble| mean_line(ensemble, |at| at.structure.thermal));
    let logarithmic = only.map(|ensemble| mean_line(ensemble, |at| at.structure.logarithmic));
    let dynamic = only.map(|ensemble| mean_line(ensemble, |at| at.structure.dynamic));
    let heat_flux = only.map(|ensemble| ensemble.mean(|at| at.layer.heat_flux).mean);
    let (fitted, wide) = (THERMAL_RANGE.into_inner(), || evenly(1.0..=60.0, 120));
    let fitted_y = Some((fitted.1.powi(-3), fitted.0.powi(-3)));
    let dynamic_range = (DYNAMIC_RANGE.start().cbrt(), DYNAMIC_RANGE.end().cbrt());
    let theta = || Axis::linear("Θ").from(0.0).to(1.0);
    [
        LinePlot::new(Axis::linear("y^{−1/3}").from(0.1).to(1.2), theta())
            .with(lines(|y| 1.0 / y.cbrt(), &temperature))
            .with(THERMAL_LAWS.map(|(name, [a, b])| Series::law(name, [fitted.0, fitted.1], |s| a + b * s)))
            .with(thermal.map(|line| Series::law("our fit", [0.25, 0.95], |s| line.at(s))))
            .shade(Some(fitted))
            .figure(
                "thermal-layer",
                "The thermal buoyant layer is a straight line here. Grey marks the range of the fit.",
            ),
        LinePlot::new(wall_distance().from(0.5).to(100.0), Axis::linear("−3 y^{4/3} dΘ/dy").from(0.0))
            .with(lines(|y| y, &|y, profiles| {
                gradient(y, &profiles[Quantity::ThetaMean])
                    .iter()
                    .zip(y)
                    .map(|(slope, y)| -3.0 * y.powf(4.0 / 3.0) * slope)
                    .collect()
            }))
            .with(THERMAL_LAWS.map(|(name, [_, b])| Series::law(name, [fitted.1.powi(-3), fitted.0.powi(-3)], |_| b)))
            .shade(fitted_y)
            .figure(
                "thermal-layer-compensated",
                "The compensated gradient. It is flat, and equal to B_{T}, only where the −1/3 law truly holds.",
            ),
        LinePlot::new(wall_distance().from(0.3).to(100.0), theta())
            .with(lines(|y| y, &temperature))
            .with(thermal.map(|line| Series::law("−1/3 fit", wide(), |y| line.at(1.0 / y.cbrt()))))
            .with(logarithmic.map(|line| Series::law("logarithmic fit", wide(), |y| line.at(y.ln()))))
            .with(heat_flux.map(|q| Series::law("1 − qy", evenly(0.3..=0.6 / q, 40), |y| 1.0 - q * y)))
            .shade(fitted_y)
            .figure("thermal-layer-rivals", "The −1/3 law against a logarithmic one, fitted over the same range."),
        LinePlot::new(Axis::linear("y^{1/3}").from(0.5).to(3.0), Axis::linear("U").from(0.0))
            .with(lines(f64::cbrt, &|_, profiles| profiles[Quantity::UMean].clone()))
            .with([Series::law("Chumakov", [dynamic_range.0, dynamic_range.1], |s| {
                DYNAMIC_LAW[0] + DYNAMIC_LAW[1] * s
            })])
            .with(dynamic.map(|line| Series::law("our fit", [0.6, 1.9], |s| line.at(s))))
            .shade(Some(dynamic_range))
            .figure("dynamic-layer", "The dynamic buoyant layer is a straight line here."),
    ]
}

fn when_turbulent(at: &Sample, value: f64) -> f64 {
    if at.in_window && at.past_onset { value } else { f64::NAN }
}

fn edges(subject: &Subject) -> Option<Figure> {
    let measures: [(&str, Measure); 7] = [
        ("conductive sublayer", |at| at.structure.conductive_edge),
        ("viscous sublayer", |at| at.structure.viscous_edge),
        ("−1/3 layer, inner", |at| when_turbulent(at, at.structure.thermal_bounds[0])),
        ("−1/3 layer, outer", |at| when_turbulent(at, at.structure.thermal_bounds[1])),
        ("+1/3 layer, inner", |at| at.structure.dynamic_bounds[0]),
        ("+1/3 layer, outer", |at| at.structure.dynamic_bounds[1]),
        ("peak of U", |at| at.layer.peak_height),
    ];
    let line = |(label, measure): (&str, Measure)| {
        Series::band(label, subject.ensemble.times(), subject.ensemble.in_time(measure))
    };
    let thickness =
        subject.ensemble.times().into_iter().zip(super::means(subject.ensemble.in_time(|at| at.layer.thickness)));
    LinePlot::new(time_axis(), Axis::log("y"))
        .with(measures.map(line))
        .with([Series::new("δ", Stroke::Reference, thickness)])
        .figure(
            &subject.file("layer-edges"),
            &format!("{}Where each law comes to miss its profile by 1 % of ΔT or of U_{{max}}.", subject.prefix()),
        )
}

fn exponent_in_words(subject: &Subject) -> String {
    let ensemble = subject.ensemble;
    let exponent = ensemble.mean(|at| at.structure.exponent);
    let finding = match (exponent.mean + 1.0 / 3.0).abs() {
        _ if exponent.margin.is_nan() => "the run is too short to put an interval on it",
        miss if miss <= exponent.margin => "−1/3 lies within that interval",
        _ => "−1/3 lies outside that interval",
    };
    let [third, logarithm] =
        [ensemble.mean(|at| at.structure.thermal.residual), ensemble.mean(|at| at.structure.logarithmic.residual)];
    format!(
        "{}Left free, the exponent is {}: {finding}. The −1/3 law misses Θ by {} r.m.s., and the logarithmic law by {}. Profiles are {}.",
        subject.prefix(),
        with_margin(exponent),
        number(third.mean, 2),
        number(logarithm.mean, 2),
        subject.period()
    )
}

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    page.section("Mean profiles and layers");
    let evolutions = subjects.iter().flat_map(|subject| {
        [
            evolution(
                subject,
                Quantity::ThetaMean,
                Axis::linear("Θ").from(0.0).to(1.0),
                "mean-temperature",
                "Mean temperature.",
            ),
            evolution(subject, Quantity::UMean, Axis::linear("U"), "mean-velocity", "Mean velocity up the plate."),
        ]
    });
    page.figures(false, evolutions.chain(subjects.iter().flat_map(super::spatial::figures)));

    let turbulent: Vec<Subject> =
        subjects.iter().filter(|subject| subject.ensemble.window().is_some()).cloned().collect();
    if turbulent.is_empty() {
        page.paragraph("There are no sound turbulent records, so no buoyant layer is fitted.");
        return page.figures(false, subjects.iter().map(edges));
    }
    page.heading("Does the −1/3 law hold?");
    for subject in &turbulent {
        page.paragraph(&exponent_in_words(subject));
    }
    let constants = [
        in_time(&turbulent, Axis::linear("A_{T}"), |at| when_turbulent(at, at.structure.thermal.intercept))
            .with(THERMAL_LAWS.map(|(name, [a, _])| levels(&turbulent, name, &[a])))
            .figure("thermal-constant-a", "A_{T} through the turbulent part."),
        in_time(&turbulent, Axis::linear("B_{T}"), |at| when_turbulent(at, at.structure.thermal.slope))
            .with(THERMAL_LAWS.map(|(name, [_, b])| levels(&turbulent, name, &[b])))
            .figure("thermal-constant-b", "B_{T} through the turbulent part."),
        in_time(&turbulent, Axis::linear("exponent n"), |at| at.structure.exponent)
            .with([levels(&turbulent, "−1/3", &[-1.0 / 3.0]), levels(&turbulent, "logarithmic", &[0.0])])
            .figure("free-exponent", "The exponent that fits the thermal range best, from the laminar start."),
        in_time(&turbulent, Axis::linear("A_{U}"), |at| at.structure.dynamic.intercept)
            .with([levels(&turbulent, "Chumakov", &DYNAMIC_LAW[..1])])
            .figure(
                "dynamic-constant-a",
                "A_{U}. The dynamic layer lies in the viscous sublayer, and shows in laminar flow too.",
            ),
        in_time(&turbulent, Axis::linear("B_{U}"), |at| at.structure.dynamic.slope)
            .with([levels(&turbulent, "Chumakov", &DYNAMIC_LAW[1..])])
            .figure("dynamic-constant-b", "B_{U}."),
    ];
    page.figures(false, laws(&turbulent).into_iter().chain(constants).chain(subjects.iter().map(edges)));
    let header: Vec<&str> = ["means over the fitted records"]
        .into_iter()
        .chain(turbulent.iter().map(|subject| subject.label.as_str()))
        .collect();
    let row = |(_, name, measure): (&str, &str, Measure)| {
        // A name without a colon continues the row above.
        let name = if name.contains(':') { name.to_owned() } else { format!("\u{2003}{name}") };
        [name].into_iter().chain(turbulent.iter().map(|subject| with_margin(subject.ensemble.mean(measure)))).collect()
    };
    page.table(&header, STRUCTURE.map(row));
}
