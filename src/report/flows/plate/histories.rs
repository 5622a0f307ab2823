//! Heat transfer, wall shear and intensities as the layer grows.

use crate::analysis::{Measure, Run};
use crate::experiments::published::{HEAT_TRANSFER, TEMPERATURE_INTENSITY, VELOCITY_INTENSITY, WALL_SHEAR};
use crate::markup::{literal, number};
use crate::report::draw::{Axis, Figure, Series, Stroke};
use crate::report::flows::laws::{measured, nusselt, other_laws, shear};
use crate::report::page::Page;
use crate::report::sections::plots::{history, path, shading_in_words};
use crate::report::study::Study;
use crate::theory::laminar::Laminar;

const GRASHOF_X: Measure = |at| at.layer.grashof_x;

/// Measured levels, as one series that spans the plot's times.
pub(super) fn levels(study: &Study, label: &str, values: &[f64]) -> Series {
    let times = || study.ensembles().flat_map(|ensemble| ensemble.times());
    let (first, last) = (times().fold(f64::INFINITY, f64::min), times().fold(0.0, f64::max));
    Series::new(
        label,
        Stroke::Reference,
        values.iter().flat_map(|&value| [(first, value), (last, value), (f64::NAN, f64::NAN)]),
    )
}

fn by_x() -> Axis {
    Axis::log("Gr_{x} (by convention)")
}

/// The wall's heat flux and shear against Gr_x, beside the measured laws.
pub(super) fn wall_fluxes(study: &Study) -> [Option<Figure>; 2] {
    [
        path(study, [by_x(), nusselt()], GRASHOF_X, |at| at.layer.nusselt_ratio)
            .with([measured(&HEAT_TRANSFER, -1.0 / 3.0)])
            .with(other_laws(study))
            .figure(
                "heat-transfer-x",
                "Heat transfer, beside Chumakov's laminar, transitional and turbulent laws, (8), (10) and (9), and others' turbulent ones.",
            ),
        path(study, [by_x(), shear()], GRASHOF_X, |at| at.layer.shear_ratio).with([measured(&WALL_SHEAR, 0.0)]).figure(
            "wall-shear-x",
            "Wall shear, beside Chumakov's laws (11), (13) and (12). At low Gr_{x}, his (11) lies well under laminar theory.",
        ),
    ]
}

pub(super) fn write(page: &mut Page, study: &Study) {
    page.section("Histories");
    let first = study.subjects[0].ensemble();
    let prandtl = first.flow().prandtl;
    let laminar = |value: &dyn Fn(Laminar) -> f64| {
        let label = format!("laminar, exact (Pr = {})", number(prandtl, 2));
        [Series::law(&label, first.times(), |time| value(Laminar { prandtl, time }))]
    };
    let scale = prandtl.powf(2.0 / 3.0);
    let grey = shading_in_words(study);
    page.figures(
        false,
        [
            history(study, nusselt(), |at| at.layer.nusselt_ratio)
                .with(laminar(&|exact| exact.heat_flux() * scale))
                .figure(
                    "heat-transfer",
                    &format!("Heat transfer. Its least value marks the onset of transition.{grey}"),
                ),
            history(study, shear(), |at| at.layer.shear_ratio)
                .with(laminar(&|exact| exact.wall_shear() / scale))
                .figure("wall-shear", "Wall shear, with U_{b} = (gβΔTν)^{1/3}."),
            history(study, Axis::linear("largest θ_{rms}").from(0.0), |at| at.layer.temperature_intensity)
                .with([levels(study, "Chumakov, once settled", &TEMPERATURE_INTENSITY.settled)])
                .figure("temperature-intensity", "Intensity of the temperature fluctuations."),
            history(study, Axis::linear("largest u_{rms}/U_{max}").from(0.0), |at| at.layer.velocity_intensity)
                .with([levels(study, "Chumakov, once settled", &VELOCITY_INTENSITY.settled)])
                .figure(
                    "velocity-intensity",
                    "Intensity of the velocity fluctuations. Chumakov does not state his velocity scale.",
                ),
            path(
                study,
                [Axis::log("Gr_{δ}"), Axis::log("Nu_{δ}")],
                |at| at.layer.grashof_delta,
                |at| at.layer.nusselt_delta(),
            )
            .figure(
                "nusselt-delta",
                "Nusselt against Grashof number, both based on the thickness δ. These need no convention.",
            ),
            path(study, [by_x(), Axis::log("Nu_{x}")], GRASHOF_X, |at| at.layer.nusselt_x())
                .with([measured(&HEAT_TRANSFER, 0.0)])
                .figure("nusselt-x", "Local Nusselt number, beside Chumakov's laws (8), (10) and (9)."),
        ],
    );
    let stall = |run: &Run| {
        run.x_stalls()
            .map(|(from, to)| format!("{}: between t = {} and {}", literal(&run.name), number(from, 3), number(to, 3)))
    };
    let stalls: Vec<String> =
        study.subjects.iter().flat_map(|subject| &subject.ensemble().runs).filter_map(stall).collect();
    if !stalls.is_empty() {
        let lead = "The conventional x stalls or runs back where the heat carried up the plate falls. Use Gr_{δ} to order those records.";
        page.callout("marginal", lead, &stalls);
    }
}
