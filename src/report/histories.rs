//! Heat transfer, wall shear and intensities as the layer grows.

use super::draw::markup::{literal, number};
use super::draw::{Axis, LinePlot, Series, Stroke};
use super::page::Page;
use super::{Subject, means};
use crate::analysis::numerics::evenly;
use crate::analysis::{Run, Sample};
use crate::experiments::published::{HEAT_TRANSFER, PowerLaw, TEMPERATURE_INTENSITY, VELOCITY_INTENSITY, WALL_SHEAR};
use crate::theory::laminar::Laminar;

pub(super) type Measure = fn(&Sample) -> f64;

const TIME: Measure = |at| at.layer.time;
const GRASHOF_X: Measure = |at| at.layer.grashof_x;

pub(super) fn time_axis() -> Axis {
    Axis::linear("time, t")
}

/// One line for each ensemble, with crosses on the records that failed a check.
pub(super) fn overlay(subjects: &[Subject], axes: [Axis; 2], x: Measure, y: Measure) -> LinePlot {
    let lines = subjects
        .iter()
        .map(|subject| Series::band(&subject.label, means(subject.ensemble.in_time(x)), subject.ensemble.in_time(y)));
    let failed = subjects
        .iter()
        .flat_map(|subject| subject.ensemble.samples())
        .filter(|at| at.failed())
        .map(|at| (x(at), y(at)));
    let [x_axis, y_axis] = axes;
    LinePlot::new(x_axis, y_axis).with(lines).with([Series::new("failed a check", Stroke::Crosses, failed)])
}

/// The same against time, with the fitted part shaded.
pub(super) fn in_time(subjects: &[Subject], axis: Axis, y: Measure) -> LinePlot {
    let window = if let [only] = subjects { only.ensemble.window() } else { None };
    overlay(subjects, [time_axis(), axis], TIME, y).shade(window)
}

/// Measured levels, as one series that spans the plot's times.
pub(super) fn levels(subjects: &[Subject], label: &str, values: &[f64]) -> Series {
    let times = || subjects.iter().flat_map(|subject| subject.ensemble.samples()).map(TIME);
    let (first, last) = (times().fold(f64::INFINITY, f64::min), times().fold(0.0, f64::max));
    Series::new(
        label,
        Stroke::Reference,
        values.iter().flat_map(|&value| [(first, value), (last, value), (f64::NAN, f64::NAN)]),
    )
}

pub(super) fn measured(laws: &[PowerLaw], power: f64) -> Series {
    let points = |law: &PowerLaw| -> Vec<_> {
        let along = evenly(0.0..=1.0, 20).map(|share| law.range[0].powf(1.0 - share) * law.range[1].powf(share));
        along.chain([f64::NAN]).map(|grashof| (grashof, law.at(grashof) * grashof.powf(power))).collect()
    };
    Series::new("Chumakov", Stroke::Reference, laws.iter().flat_map(points))
}

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    page.section("Histories");
    let first = subjects[0].ensemble;
    let prandtl = first.case().flow.prandtl;
    let laminar = |value: &dyn Fn(Laminar) -> f64| {
        let label = format!("laminar, exact (Pr = {})", number(prandtl, 2));
        [Series::law(&label, first.times(), |time| value(Laminar { prandtl, time }))]
    };
    let scale = prandtl.powf(2.0 / 3.0);
    let (nusselt, shear) = (|| Axis::linear("Nu/Gr^{1/3}").from(0.0), || Axis::linear("τ_{w}/(ρU_{b}²)").from(0.0));
    let by_x = || Axis::log("Gr_{x} (by convention)");
    let grey = if matches!(subjects, [only] if only.ensemble.window().is_some()) {
        " Grey marks the part that is averaged."
    } else {
        ""
    };
    page.figures(
        false,
        [
            in_time(subjects, nusselt(), |at| at.layer.nusselt_ratio)
                .with(laminar(&|exact| exact.heat_flux() * scale))
                .figure(
                    "heat-transfer",
                    &format!("Heat transfer. Its least value marks the onset of transition.{grey}"),
                ),
            in_time(subjects, shear(), |at| at.layer.shear_ratio)
                .with(laminar(&|exact| exact.wall_shear() / scale))
                .figure("wall-shear", "Wall shear, with U_{b} = (gβΔTν)^{1/3}."),
            in_time(subjects, Axis::linear("largest θ_{rms}").from(0.0), |at| at.layer.temperature_intensity)
                .with([levels(subjects, "Chumakov, once settled", &TEMPERATURE_INTENSITY.settled)])
                .figure("temperature-intensity", "Intensity of the temperature fluctuations."),
            in_time(subjects, Axis::linear("largest u_{rms}/U_{max}").from(0.0), |at| at.layer.velocity_intensity)
                .with([levels(subjects, "Chumakov, once settled", &VELOCITY_INTENSITY.settled)])
                .figure(
                    "velocity-intensity",
                    "Intensity of the velocity fluctuations. Chumakov does not state his velocity scale.",
                ),
            overlay(
                subjects,
                [Axis::log("Gr_{δ}"), Axis::log("Nu_{δ}")],
                |at| at.layer.grashof_delta,
                |at| at.layer.nusselt_delta(),
            )
            .figure(
                "nusselt-delta",
                "Nusselt against Grashof number, both on the thickness δ. These need no convention.",
            ),
            overlay(subjects, [by_x(), Axis::log("Nu_{x}")], GRASHOF_X, |at| at.layer.nusselt_x())
                .with([measured(&HEAT_TRANSFER, 0.0)])
                .figure("nusselt-x", "Local Nusselt number, beside Chumakov's laws (8), (10) and (9)."),
            overlay(subjects, [by_x(), nusselt()], GRASHOF_X, |at| at.layer.nusselt_ratio)
                .with([measured(&HEAT_TRANSFER, -1.0 / 3.0)])
                .figure("heat-transfer-x", "The same, divided by Gr_{x}^{1/3} to show the differences."),
            overlay(subjects, [by_x(), shear()], GRASHOF_X, |at| at.layer.shear_ratio)
                .with([measured(&WALL_SHEAR, 0.0)])
                .figure(
                    "wall-shear-x",
                    "Wall shear, beside Chumakov's laws (11), (13) and (12). His (11) lies well under laminar theory.",
                ),
        ],
    );
    let stall = |run: &Run| {
        run.x_stalls()
            .map(|(from, to)| format!("{}: between t = {} and {}", literal(&run.name), number(from, 3), number(to, 3)))
    };
    let stalls: Vec<String> = subjects.iter().flat_map(|subject| &subject.ensemble.runs).filter_map(stall).collect();
    if !stalls.is_empty() {
        let lead = "The conventional x stalls or runs back where the heat carried up the plate falls. Use Gr_{δ} to order those records.";
        page.callout("marginal", lead, &stalls);
    }
}
