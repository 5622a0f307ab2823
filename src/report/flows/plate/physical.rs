//! The results in millimetres, seconds and watts, for a case that names its fluid.

use crate::analysis::transition::Criterion;
use crate::analysis::{Ensemble, Estimate, Measure, Run};
use crate::case::{Fluid, Scales};
use crate::markup::number;
use crate::report::draw::{Axis, LinePlot, Series};
use crate::report::format::{times, with_margin};
use crate::report::page::Page;
use crate::report::study::Study;
use crate::statistics::Quantity;

/// A key in summary.json, a name, a measure, and the size in SI of its unit.
pub(in crate::report::flows) fn measures(scales: &Scales) -> [(&'static str, &'static str, Measure, f64); 9] {
    let millimetres = 1e3 * scales.length;
    [
        ("heat_flux_w_m2", "Wall heat flux, W/m²", |at| at.layer.heat_flux, scales.heat_flux),
        (
            "heat_transfer_w_m2_k",
            "Heat transfer coefficient, W/(m² K)",
            |at| at.layer.heat_flux / at.layer.wall_temperature,
            scales.heat_flux / scales.temperature,
        ),
        ("friction_velocity_m_s", "Friction velocity, m/s", |at| at.layer.wall_shear.sqrt(), scales.velocity),
        ("u_max_m_s", "U_{max}, m/s", |at| at.layer.peak_velocity, scales.velocity),
        ("u_max_height_mm", "Distance of U_{max} from the wall, mm", |at| at.layer.peak_height, millimetres),
        ("thickness_mm", "Thickness δ, mm", |at| at.layer.thickness, millimetres),
        ("conductive_edge_mm", "Edge of the conductive sublayer, mm", |at| at.structure().conductive_edge, millimetres),
        ("thermal_outer_mm", "Outer edge of the −1/3 layer, mm", |at| at.structure().thermal_bounds[1], millimetres),
        (
            "temperature_rms_k",
            "Largest r.m.s. temperature, K",
            |at| at.layer.temperature_intensity * at.layer.wall_temperature,
            scales.temperature,
        ),
    ]
}

/// Each result's key in summary.json, its name, and its value.
pub(super) fn results(ensemble: &Ensemble, scales: &Scales) -> Vec<(&'static str, &'static str, Estimate)> {
    let onset = |run: &Run| run.event(run.transition(Criterion::HeatFlux).start);
    let prandtl = ensemble.flow().prandtl;
    let onsets = [
        ("onset_seconds", "Onset of transition, s after heating", ensemble.across(|run| onset(run).time * scales.time)),
        (
            "onset_metres",
            "Onset, m up the plate (by convention)",
            ensemble.across(|run| (onset(run).grashof_x * prandtl * prandtl).cbrt() * scales.length),
        ),
    ];
    onsets
        .into_iter()
        .chain(measures(scales).map(|(key, name, measure, unit)| (key, name, ensemble.mean(measure).times(unit))))
        .collect()
}

pub(in crate::report::flows) fn describe(fluid: &Fluid) -> String {
    let scales = fluid.scales();
    format!(
        "A wall at {} °C in {} at {} °C. One unit of length is {} mm, of velocity {} m/s, of time {} s and of heat flux {} W/m². \
         Properties are constant, at the mean of the two temperatures; the real kinematic viscosity at the wall is {} times that far from it.",
        fluid.wall_temperature,
        fluid.name.name(),
        fluid.ambient_temperature,
        number(1e3 * scales.length, 3),
        number(scales.velocity, 3),
        number(scales.time, 3),
        number(scales.heat_flux, 3),
        number(scales.viscosity_ratio, 3),
    )
}

pub(super) fn write(page: &mut Page, study: &Study) {
    let with_fluid = study.subjects.iter().filter_map(|subject| Some((subject, subject.ensemble().case().fluid?)));
    for (index, (subject, fluid)) in with_fluid.enumerate() {
        if index == 0 {
            page.section("In physical units");
        }
        let (ensemble, scales) = (subject.ensemble(), fluid.scales());
        page.paragraph(&format!("{}{}", subject.prefix, describe(&fluid)));
        let state = if ensemble.first().is_in_overshoot { ", before settling" } else { "" };
        let window = ensemble.window().map_or(String::new(), |window| format!(": means over {}{state}", times(window)));
        page.table(
            &["", &format!("{}{window}", subject.label)],
            results(ensemble, &scales).into_iter().map(|(_, name, value)| vec![name.to_owned(), with_margin(value)]),
        );
        let profile = |name: &str, axis: &str, quantity: Quantity, offset: f64, scale: f64| {
            let curve = ensemble
                .derived_profile(|profiles| profiles[quantity].iter().map(|value| offset + scale * value).collect());
            LinePlot::new(Axis::log("distance from the wall, mm"), Axis::linear(axis))
                .with([Series::band(&subject.label, subject.y().into_iter().map(|y| 1e3 * scales.length * y), curve)])
                .figure(&subject.file(&format!("physical-{name}")), &format!("Mean {name}, {}.", subject.period()))
        };
        let seconds = ensemble.times().into_iter().map(|time| time * scales.time);
        let heat_flux =
            LinePlot::new(Axis::linear("time after heating, s"), Axis::linear("wall heat flux, W/m²").from(0.0)).with(
                [Series::band(&subject.label, seconds, ensemble.in_time(|at| at.layer.heat_flux * scales.heat_flux))],
            );
        page.figures(
            false,
            [
                profile(
                    "temperature",
                    "temperature, °C",
                    Quantity::ThetaMean,
                    fluid.ambient_temperature,
                    scales.temperature,
                ),
                profile("velocity", "velocity, m/s", Quantity::UMean, 0.0, scales.velocity),
                heat_flux.figure(&subject.file("physical-heat-flux"), "Wall heat flux."),
            ],
        );
    }
}
