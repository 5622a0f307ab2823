//! The measured laws of the isothermal plate, as lines against Gr_x.

use crate::case::is_same_prandtl;
use crate::experiments::published::{CHUMAKOV, GEORGE_AND_CAPP, HEAT_TRANSFER, OTHER_LAWS, PowerLaw, WALL_SHEAR};
use crate::markup::number;
use crate::numerics::evenly;
use crate::report::draw::{Axis, Series, Stroke};
use crate::report::study::Study;

/// Chumakov's, times Gr_x to this `power`.
pub(super) fn measured(laws: &[PowerLaw], power: f64) -> Series {
    let points = |law: &PowerLaw| -> Vec<_> {
        let along = evenly(0.0..=1.0, 20).map(|share| law.range[0].powf(1.0 - share) * law.range[1].powf(share));
        along.chain([f64::NAN]).map(|grashof| (grashof, law.compensated(grashof, power))).collect()
    };
    Series::new("Chumakov", Stroke::Reference, laws.iter().flat_map(points))
}

pub(super) fn nusselt() -> Axis {
    Axis::linear("Nu/Gr^{1/3}").from(0.0)
}

pub(super) fn shear() -> Axis {
    Axis::linear("τ_{w}/(ρU_{b}²)").from(0.0)
}

/// `None` if the subjects' differ, so that no one line could hold for them all.
pub(super) fn shared_prandtl(study: &Study) -> Option<f64> {
    let each = || study.ensembles().map(|ensemble| ensemble.flow().prandtl);
    let (least, most) = (each().fold(f64::INFINITY, f64::min), each().fold(0.0, f64::max));
    is_same_prandtl(most, least).then_some(0.5 * (least + most))
}

/// Nu/Gr^(1/3), over the range of Chumakov's turbulent law.
pub(super) fn other_laws(study: &Study) -> impl Iterator<Item = Series> {
    let prandtl = shared_prandtl(study).unwrap_or(f64::NAN);
    OTHER_LAWS.iter().map(move |law| Series::law(law.authors, HEAT_TRANSFER[2].range, |_| (law.nusselt_ratio)(prandtl)))
}

/// What Chumakov's turbulent Nu/Gr^(1/3) and wall shear run through, in words.
pub(super) fn turbulent_ranges() -> [String; 2] {
    [(&HEAT_TRANSFER[2], -1.0 / 3.0), (&WALL_SHEAR[2], 0.0)]
        .map(|(law, power)| law.range.map(|grashof| number(law.compensated(grashof, power), 3)).join(" to "))
}

pub(super) fn sources(_: &Study) -> Vec<&'static str> {
    [CHUMAKOV, GEORGE_AND_CAPP].into_iter().chain(OTHER_LAWS.iter().map(|law| law.source)).collect()
}
