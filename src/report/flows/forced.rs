//! The plate under a stream and the driven channel: wall laws, outer laws, and the Reynolds analogy.

use super::{Comparison, FlowStudy, Subject};
use crate::analysis::flows::Averaged;
use crate::analysis::numerics::evenly;
use crate::analysis::{Curve, Estimate};
use crate::case::Family;
use crate::experiments::forced::{
    CHANNEL, CHANNEL_REYNOLDS, COLBURN_RANGE, MOMENTUM_REYNOLDS, MOSER_KIM_AND_MANSOUR, REPIK_AND_KUZENKOV, colburn,
    is_air, temperature_law, velocity_law,
};
use crate::report::draw::markup::number;
use crate::report::draw::{Axis, Figure, LinePlot, Series, Stroke};
use crate::report::page::Page;
use crate::report::sweep::Sweep;
use crate::statistics::Quantity;

fn is_mosers(run: &Averaged) -> bool {
    let is_near = run.flow().friction_reynolds.is_some_and(|reynolds| (reynolds / CHANNEL_REYNOLDS - 1.0).abs() < 0.03);
    is_near && run.flow().rayleigh.is_none() && run.is_turbulent()
}

pub(super) fn comparisons(run: &Averaged) -> Vec<Comparison> {
    let flow = run.flow();
    let beside = |key: &str, by, published| {
        let result = run.gauges().find(|gauge| gauge.key == key).map_or("", |gauge| gauge.label).to_owned();
        Comparison { result, by, published, ours: run.result(key) }
    };
    let is_plain =
        flow.buoyancy == Some(false) && !flow.has_flux_wall() && flow.stream(run.window().1) == flow.stream(0.0);
    match flow.family() {
        Family::Driven if is_mosers(run) => {
            CHANNEL.map(|(key, published)| beside(key, "Moser, Kim & Mansour", published)).into()
        }
        Family::Stream if is_plain && run.is_turbulent() && COLBURN_RANGE.contains(&flow.prandtl) => {
            vec![beside(
                "analogy_factor",
                if is_air(flow.prandtl) { "Colburn; Repik & Kuzenkov" } else { "Colburn" },
                colburn(flow.prandtl),
            )]
        }
        Family::Stream if is_plain && run.result("v_rms_plus").mean < 0.05 => {
            vec![beside("analogy_factor", "Stokes's exact layer", flow.prandtl.powf(-0.5))]
        }
        _ => Vec::new(),
    }
}

pub(super) fn beside_sweep(study: &FlowStudy, sweep: &Sweep, key: &str) -> Vec<Series> {
    let laws = sweep.numbers().into_iter().zip(study.subjects.iter().map(|subject| subject.run.flow().prandtl));
    let laws = laws.filter(|(_, prandtl)| COLBURN_RANGE.contains(prandtl)).map(|(x, prandtl)| (x, colburn(prandtl)));
    let colburn = Series::new("Colburn, at F = 0", Stroke::Reference, laws);
    Vec::from_iter((key == "analogy_factor" && study.family == Family::Stream).then_some(colburn))
}

/// A profile against y⁺, as offset + factor × itself, out to the layer's edge or the channel's centre.
fn in_wall_units(subject: &Subject, label: &str, quantity: Quantity) -> Series {
    let run = &subject.run;
    let friction = run.mean(|at| at.shear().abs()).mean.sqrt();
    let temperature = run.mean(|at| at.heat_flux()).mean / friction;
    let (offset, factor) = match quantity {
        Quantity::ThetaMean => (run.mean(|at| at.layer.wall_temperature).mean / temperature, -1.0 / temperature),
        Quantity::Tt => (0.0, 1.0 / temperature),
        Quantity::UMean => (0.0, run.flow().stream(0.0).signum() / friction),
        Quantity::Uv => (0.0, -run.flow().stream(0.0).signum() / friction.powi(2)),
        _ => (0.0, 1.0 / friction),
    };
    let reach = if run.flow().is_plate() { 1.5 * run.mean(|at| at.layer.thickness).mean } else { 0.5 };
    let ys = run.grid().centres.iter().take_while(|&&y| y <= reach || reach.is_nan());
    let scale = |at: Estimate| Estimate { mean: offset + factor * at.mean, margin: factor.abs() * at.margin };
    Series::band(
        label,
        ys.map(|y| y * friction / run.flow().viscosity()),
        subject.mean_profile(quantity).into_iter().map(scale),
    )
}

fn wall_figures(study: &FlowStudy) -> Vec<Option<Figure>> {
    let prandtl = study.subjects[0].run.flow().prandtl;
    let range = |from: f64, to: f64| evenly(from.ln()..=to.ln(), 30).map(f64::exp);
    let plot = |quantity: Quantity, symbol: &str| {
        LinePlot::new(Axis::log("y⁺"), Axis::linear(symbol).from(0.0))
            .with(study.lines(|subject| in_wall_units(subject, &subject.label, quantity)))
    };
    let is_shared = study.subjects.iter().all(|subject| subject.run.flow().prandtl == prandtl);
    let mut figures = vec![
        plot(Quantity::UMean, "U⁺")
            .with([Series::law("y⁺", range(0.5, 12.0), |y| y), Series::law("ln(y⁺)/0.41 + 5.0", range(10.0, 300.0), velocity_law)])
            .figure("wall-velocity", "Mean velocity in wall units."),
        plot(Quantity::ThetaMean, "T⁺")
            .with(is_shared.then(|| Series::law("Pr·y⁺ (6)", range(0.5, 10_f64.powf(0.8)), |y| prandtl * y)))
            .with((is_shared && is_air(prandtl)).then(|| Series::law("5.1 log₁₀ y⁺ + 3.3 (5)", range(10.0, 300.0), temperature_law)))
            .figure("wall-temperature", "Mean temperature in wall units, beside Repik and Kuzenkov's laws. Their profiles lie above (5) for F < 0, and below it for F > 0."),
    ];
    if study.subjects.iter().any(|subject| subject.run.fluctuates()) {
        let moments = [
            (Quantity::Uu, "u_{rms}⁺"),
            (Quantity::Vv, "v_{rms}⁺"),
            (Quantity::Ww, "w_{rms}⁺"),
            (Quantity::Tt, "θ_{rms}⁺"),
            (Quantity::Uv, "−⟨uv⟩⁺"),
        ];
        match &study.subjects[..] {
            [only] => figures.push(
                LinePlot::new(Axis::log("y⁺"), Axis::linear("in wall units").from(0.0))
                    .with(moments.map(|(quantity, label)| in_wall_units(only, label, quantity)))
                    .figure("wall-moments", "Intensities and the Reynolds shear stress."),
            ),
            _ => figures.extend([moments[0], moments[4]].map(|(quantity, symbol)| {
                plot(quantity, symbol)
                    .figure(&format!("wall-{}", quantity.name()), &format!("{symbol} across the layer."))
            })),
        }
    }
    figures
}

fn outer_figure(study: &FlowStudy, quantity: Quantity, symbol: &str) -> Option<Figure> {
    let line = |subject: &Subject| {
        let (run, thickness) = (&subject.run, subject.run.mean(|at| at.outer_profile(quantity).1).mean);
        let shares: Curve = subject.banded(run.curve(&run.weights(), |at| at.outer_profile(quantity).0));
        Series::band(&subject.label, run.grid().centres.iter().map(|y| y / thickness), shares)
    };
    LinePlot::new(Axis::linear("y/δ").from(0.0).to(1.0), Axis::linear(symbol).from(0.0))
        .with(study.lines(line))
        .with([Series::law("(y/δ)^{1/7}", evenly(0.0..=1.0, 200), |y| y.powf(1.0 / 7.0))])
        .figure(
            &format!("outer-{}", quantity.name()),
            "The outer layer. Its exponent n is that of (y/δ)^{1/n}, fitted from 0.2 δ to 0.8 δ.",
        )
}

/// Returns the sources to cite.
pub(super) fn write(page: &mut Page, study: &FlowStudy) -> Vec<&'static str> {
    page.section("Profiles");
    if study.family == Family::Stream {
        let [least, most] = MOMENTUM_REYNOLDS;
        page.paragraph(&format!(
            "Repik and Kuzenkov measured in air, at Re_{{θ}} from {least} to {most}. They find s = Pr^{{−2/3}} = {} at F = 0, slightly less for F < 0 and more for \
             F > 0; n_{{u}} rises for F < 0 and falls for F > 0, while n_{{T}} changes little. Their layer grows along a wall, and this one in time.",
number(colburn(0.71), 3)
        ));
    }
    let outer = [(Quantity::UMean, "U/U_{∞}"), (Quantity::ThetaMean, "(T − T_{w})/(T_{∞} − T_{w})")];
    page.figures(
        false,
        wall_figures(study).into_iter().chain(outer.map(|(quantity, symbol)| outer_figure(study, quantity, symbol))),
    );
    let plain = [(Quantity::UMean, "U", "Mean velocity."), (Quantity::ThetaMean, "Θ", "Mean temperature.")];
    page.figures(
        false,
        plain.map(|(quantity, symbol, caption)| {
            study.profiles(Axis::linear("distance from the hot wall, y"), quantity, symbol, caption)
        }),
    );
    if study.family == Family::Driven {
        super::enclosed::write_isotherms(page, study, 1);
    }
    [REPIK_AND_KUZENKOV]
        .into_iter()
        .chain(study.subjects.iter().any(|subject| is_mosers(&subject.run)).then_some(MOSER_KIM_AND_MANSOUR))
        .collect()
}
