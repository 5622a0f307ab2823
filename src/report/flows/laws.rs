//! The measured laws of the isothermal plate, as lines against Gr_x, and the text that both plates'
//! reports use.

use crate::analysis::Name;
use crate::analysis::flows::SHEAR_RATIO;
use crate::analysis::structure::viscous_sublayer;
use crate::case::is_same_prandtl;
use crate::experiments::published::{
    CHUMAKOV, DYNAMIC_LAW, GEORGE_AND_CAPP, HEAT_TRANSFER, OTHER_LAWS, OtherLaw, PowerLaw,
    QuotedShear, TSUJI_AND_NAGANO, WALL_SHEAR,
};
use crate::numerics::evenly;
use crate::report::contents::{Contents, Subject};
use crate::report::draw::{Axis, Series, Stroke};
use crate::text::markup::number;

pub(super) const DEVELOPED: &str = "Chumakov's range for the developed layer";
pub(super) const TEMPERATURE_FLUCTUATIONS: &str = "The size of the temperature fluctuations, at \
    the distance from the wall where they are largest.";
pub(super) const VELOCITY_SCALE: &str =
    "Chumakov does not state his velocity scale for u_{rms}, so U_{max} is assumed.";
pub(super) const THERMAL_LAW_FIGURE: &str = "The mean temperature against y^{−1/3}, so the wall \
    is to the right. On these axes the −1/3 law, Θ = A_{T} + B_{T} y^{−1/3}, is a straight \
    line. The grey area marks the range of the fit.";
pub(super) const PLATE_UNITS: &str = "The unit of length is η = (κ²/gβΔT)^{1/3}, and the unit \
    of velocity is (gβΔTκ)^{1/3}. Here κ is the thermal diffusivity, β is the expansion \
    coefficient, and ΔT is the wall's temperature minus that of the surroundings. The \
    temperature θ = (T − T_{∞})/ΔT is 1 at the wall and 0 far from it. Θ and U are the mean \
    temperature and the mean velocity up the plate, and y is the distance from the wall.";
pub(super) const PLATE_SYMBOLS: &str = "The layer's thickness is δ = ∫U dy/U_{max}, and Gr_{δ} \
    = δ³/Pr² is the Grashof number based on it. The wall shear τ_{w} is scaled with the \
    velocity U_{b} = (gβΔTν)^{1/3}. The −1/3 law describes the temperature near the wall in \
    turbulent flow: Θ = A_{T} + B_{T} y^{−1/3}.";

/// A caption's sentence about measurements in air, or nothing for another fluid.
pub(super) fn if_in_air(is_in_air: bool, sentence: &str) -> String {
    if is_in_air {
        format!(" {sentence}")
    } else {
        String::new()
    }
}

pub(super) fn with_chumakovs_laws(contents: &Contents) -> String {
    if_in_air(
        contents.has_air(),
        "It is compared with Chumakov's laminar, transitional and turbulent laws (the three \
         pieces from left to right).",
    )
}

/// What a caption says of [`other_laws`].
pub(super) fn with_other_laws(contents: &Contents) -> &'static str {
    match other_laws(contents).next() {
        Some(_) => " Each level line is a published law for the turbulent layer in this fluid.",
        None => "",
    }
}

pub(super) fn velocity_fluctuations(contents: &Contents) -> String {
    format!(
        "The size of the velocity fluctuations, at the distance from the wall where they are \
         largest.{}",
        if_in_air(contents.has_air(), VELOCITY_SCALE)
    )
}

/// Values of Gr_x over the law's range, evenly spaced on a logarithmic axis.
fn points_along(law: &PowerLaw) -> impl Iterator<Item = f64> + use<> {
    let [first, last] = law.range;
    evenly(0.0..=1.0, 20).map(move |share| first.powf(1.0 - share) * last.powf(share))
}

/// Chumakov's laws, times Gr_x to this `power`.
pub(super) fn measured(laws: &[PowerLaw], power: f64) -> Series {
    let points = |law: &PowerLaw| -> Vec<_> {
        points_along(law)
            .chain([f64::NAN])
            .map(|grashof| (grashof, law.compensated(grashof, power).unwrap_or(f64::NAN)))
            .collect()
    };
    Series::new("Chumakov", Stroke::Reference, laws.iter().flat_map(points))
}

pub(super) fn nusselt() -> Axis {
    Axis::linear("Nu/Gr^{1/3}").from(0.0)
}

pub(super) fn shear() -> Axis {
    Axis::linear("τ_{w}/(ρU_{b}²)").from(0.0)
}

/// `None` if the subjects' Prandtl numbers differ, so that no single law could hold for all of
/// them.
pub(super) fn shared_prandtl(contents: &Contents) -> Option<f64> {
    let each = || contents.ensembles().map(|ensemble| ensemble.flow().prandtl);
    let (least, most) = (
        each().fold(f64::INFINITY, f64::min),
        each().fold(0.0, f64::max),
    );
    is_same_prandtl(most, least).then_some(0.5 * (least + most))
}

/// Nu/Gr^(1/3), over the range of Chumakov's turbulent law.
pub(super) fn other_laws(contents: &Contents) -> impl Iterator<Item = Series> {
    let prandtl = shared_prandtl(contents);
    OTHER_LAWS.iter().filter_map(move |law| {
        let value = (law.nusselt_ratio)(prandtl?)?;
        Some(Series::law(law.authors, HEAT_TRANSFER[2].range, |_| value))
    })
}

/// Chumakov's laws of wall shear, and Tsuji and Nagano's turbulent one over the range of his.
pub(super) fn measured_shears() -> [Series; 2] {
    let along = points_along(&WALL_SHEAR[2]);
    [
        measured(&WALL_SHEAR, 0.0),
        Series::law(QuotedShear::AUTHORS, along, |grashof| {
            QuotedShear::TURBULENT.at(grashof)
        }),
    ]
}

/// What a caption says of [`measured_shears`].
pub(super) fn with_measured_shears(contents: &Contents) -> String {
    let other = "Tsuji and Nagano's law is for the turbulent layer.";
    with_chumakovs_laws(contents) + &if_in_air(contents.has_air(), other)
}

/// `None` unless the settled layer has been compared with both experiments.
fn shear_among_experiments(subject: &Subject) -> Option<String> {
    let name = Name::in_regime(SHEAR_RATIO, "turbulent").in_summary;
    let all = subject.analysis.comparisons.iter();
    let of_shear = all.filter(|each| each.result.in_summary == name && !each.is_unsettled());
    let place = match Vec::from_iter(of_shear.map(|each| each.deviation()))[..] {
        [one, other] if one * other <= 0.0 => "between the two",
        [one, other] if one + other > 0.0 => "above both",
        [one, other] if one + other < 0.0 => "below both",
        _ => return None,
    };
    Some(format!(" {}Updraft's shear lies {place}.", subject.prefix))
}

/// Where the measurements disagree with each other, so that no simulation can match them all.
pub(super) fn disagreements(contents: &Contents) -> [String; 2] {
    const GRASHOF: f64 = 5e10;
    const PRANDTL: f64 = 0.71;
    let his = |law: &PowerLaw, power| law.compensated(GRASHOF, power).unwrap_or(f64::NAN);
    let (shear, heat) = (his(&WALL_SHEAR[2], 0.0), his(&HEAT_TRANSFER[2], -1.0 / 3.0));
    let scale = PRANDTL.powf(2.0 / 3.0);
    let in_sublayer = viscous_sublayer(1.0, shear * scale, heat / scale, PRANDTL);
    let ours = contents.subjects.iter().filter_map(shear_among_experiments);
    [
        format!(
            "The experiments disagree on the turbulent wall shear. At Gr_{{x}} = {}, Chumakov's \
             law gives {}, and Tsuji and Nagano's gives {}.{}",
            number(GRASHOF, 1),
            number(shear, 2),
            number(QuotedShear::TURBULENT.at(GRASHOF), 2),
            String::from_iter(ours)
        ),
        format!(
            "Chumakov's +1/3 law and his wall shear disagree with each other. At y = 1, that law \
             gives U = {:.1}. With his shear at Gr_{{x}} = {}, the exact law of the viscous \
             sublayer gives U = {in_sublayer:.1}. No flow can match both.",
            DYNAMIC_LAW.a + DYNAMIC_LAW.b,
            number(GRASHOF, 1)
        ),
    ]
}

/// The ranges of Nu/Gr^(1/3) and of the wall shear by Chumakov's turbulent laws, in words.
pub(super) fn turbulent_ranges() -> [String; 2] {
    [(&HEAT_TRANSFER[2], -1.0 / 3.0), (&WALL_SHEAR[2], 0.0)].map(|(law, power)| {
        let ends = law
            .range
            .into_iter()
            .filter_map(|grashof| law.compensated(grashof, power));
        ends.map(|value| number(value, 3))
            .collect::<Vec<_>>()
            .join(" to ")
    })
}

pub(super) fn sources(contents: &Contents) -> Vec<&'static str> {
    let applies = |law: &&OtherLaw| {
        let mut each = contents.ensembles();
        each.any(|ensemble| (law.nusselt_ratio)(ensemble.flow().prandtl).is_some())
    };
    [CHUMAKOV, GEORGE_AND_CAPP, TSUJI_AND_NAGANO]
        .into_iter()
        .filter(|_| contents.has_air())
        .chain(OTHER_LAWS.iter().filter(applies).map(|law| law.source))
        .collect()
}
