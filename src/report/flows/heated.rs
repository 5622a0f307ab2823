//! The plate with a heat-flux wall or a stratified ambient, beside Suslov's model and the isothermal plate.

use super::{Comparison, FlowStudy, Subject};
use crate::analysis::Estimate;
use crate::analysis::flows::{Averaged, Instant};
use crate::analysis::numerics::{cubic, evenly, greatest, linear, mean};
use crate::analysis::trust::Verdict;
use crate::case::Flow;
use crate::experiments::published::{CHUMAKOV, THERMAL_LAWS};
use crate::report::draw::markup::number;
use crate::report::draw::{Axis, Figure, LinePlot, Series, Stroke};
use crate::report::page::Page;
use crate::report::{wall_distance, with_margin};
use crate::statistics::Quantity;
use crate::theory::two_zone::{SUSLOV, State, TwoZone};

/// The model, and its layer where that carries as much heat as the run's. A layer that grows in time has no
/// height up the wall; without stratification, this is the height below which the wall gave that heat.
fn model_of(run: &Averaged) -> Option<(TwoZone, State)> {
    let model = TwoZone { prandtl: run.flow().prandtl, stratification: run.flow().stratification() };
    let applies = run.flow().has_flux_wall() && run.is_turbulent();
    applies.then(|| model.carrying(run.mean(|at| at.layer.convected_heat).mean)).flatten().map(|state| (model, state))
}

pub(super) fn comparisons(run: &Averaged) -> Vec<Comparison> {
    let Some((model, state)) = model_of(run) else { return Vec::new() };
    let edge = model.inner_thickness();
    let at_edge = |quantity: Quantity| run.mean(|at| cubic(&at.grid.centres, &at.profiles[quantity], edge));
    // The model's layer may well be thicker than the run's box.
    let velocities: Vec<f64> = evenly(0.0..=state.thickness, 5000).map(|y| model.profile(state, y)[0]).collect();
    let peak = greatest(velocities.iter().copied());
    [
        ("T_{1}, the temperature at η", model.edge_temperature(state.thickness), at_edge(Quantity::ThetaMean)),
        ("W, the velocity at η", state.speed, at_edge(Quantity::UMean)),
        ("U_{max}", peak, run.mean(|at| at.layer.peak_velocity)),
        ("∫U dy/U_{max}", state.thickness * mean(velocities) / peak, run.mean(|at| at.layer.thickness)),
    ]
    .map(|(result, published, ours)| Comparison { result: result.to_owned(), by: "Suslov's model", published, ours })
    .into()
}

fn model_figures(subject: &Subject, model: TwoZone, state: State) -> [Option<Figure>; 3] {
    let profile = |field: usize, quantity: Quantity, symbol: &str| {
        LinePlot::new(wall_distance(), Axis::linear(symbol))
            .with([
                subject.against_y(&subject.label, subject.mean_profile(quantity)),
                Series::law("Suslov's model", subject.run.grid().centres.clone(), |y| model.profile(state, y)[field]),
            ])
            .figure(
                &format!("model-{}{}", quantity.name(), subject.suffix),
                &format!(
                    "{}{symbol}, beside the model at the height {}, where both carry the same heat.",
                    subject.prefix,
                    number(state.height, 3)
                ),
            )
    };
    let unstratified = TwoZone { stratification: 0.0, ..model };
    let states: Vec<State> = unstratified.march(1e12).into_iter().step_by(10).collect();
    let over_limit = |label: &str, stroke: Stroke, ratio: &dyn Fn(State, State) -> f64| {
        Series::new(
            label,
            stroke,
            states
                .iter()
                .map(|&state| (state.thickness / model.inner_thickness(), ratio(state, model.limit(state.thickness)))),
        )
    };
    let approach = LinePlot::new(Axis::log("δ/η"), Axis::linear("over our large-Grashof limit").from(0.0)).with([
        over_limit("W", Stroke::Result, &|state, limit| state.speed / limit.speed),
        over_limit("T_{1}", Stroke::Result, &|state, _| {
            model.edge_temperature(state.thickness) / (3.0 * model.inner_thickness())
        }),
        over_limit("W by (21) as printed", Stroke::Reference, &|state, limit| {
            model.printed_speed(state.thickness) / limit.speed
        }),
    ]);
    let caption = format!(
        "The model's system tends to its limit, but slowly. This run has δ/η = {}.",
        number(state.thickness / model.inner_thickness(), 2)
    );
    [
        profile(1, Quantity::ThetaMean, "Θ"),
        profile(0, Quantity::UMean, "U"),
        approach.figure(&format!("model-limit{}", subject.suffix), &caption),
    ]
}

/// Whether only its wall can set a flow apart from an unstratified one of this Prandtl number.
fn is_comparable(flow: &Flow, prandtl: f64) -> bool {
    flow.stratification() == 0.0 && (flow.prandtl / prandtl - 1.0).abs() < 0.02
}

/// Flux walls against isothermal ones, over the Gr_δ that their turbulent parts share. Runs of one wall are averaged.
fn equivalence(study: &FlowStudy) -> Option<(String, Vec<Vec<String>>)> {
    let all = || study.subjects.iter().map(|subject| &subject.run);
    let prandtl = all().find(|run| run.flow().has_flux_wall())?.flow().prandtl;
    let is_sound = |run: &Averaged| run.findings().iter().all(|found| found.verdict != Verdict::Failed);
    let runs = || all().filter(|run| run.is_turbulent() && is_comparable(run.flow(), prandtl) && is_sound(run));
    let ends = |run: &Averaged| [run.shown.start, run.shown.end - 1].map(|record| run.layers[record].grashof_delta);
    let (from, to) =
        (runs().map(|run| ends(run)[0]).reduce(f64::max)?, runs().map(|run| ends(run)[1]).reduce(f64::min)?);
    let of_wall = |has_flux: bool, value: fn(&Instant) -> f64| {
        Estimate::of_independent(runs().filter(|run| run.flow().has_flux_wall() == has_flux).map(|run| {
            let shared = run.shown.clone().filter(|&record| (from..=to).contains(&run.layers[record].grashof_delta));
            mean(shared.map(|record| value(&run.at(record))))
        }))
    };
    let compared = ["nusselt_over_cbrt_grashof", "shear_over_ub2", "theta_rms_max", "a_t", "b_t"];
    let rows = runs().next()?.gauges().filter(|gauge| compared.contains(&gauge.key)).map(|gauge| {
        let [flux, isothermal] = [true, false].map(|has_flux| of_wall(has_flux, gauge.value));
        let ratio = flux.mean / isothermal.mean;
        ratio
            .is_finite()
            .then(|| vec![gauge.label.to_owned(), with_margin(flux), with_margin(isothermal), number(ratio, 3)])
    });
    Some((format!("Pr = {prandtl}, Gr_{{δ}} = {} to {}", number(from, 2), number(to, 2)), rows.collect::<Option<_>>()?))
}

fn scaled_figures(study: &FlowStudy) -> [Option<Figure>; 3] {
    let scaled = |field: usize, symbol: &str| {
        let line = |subject: &Subject| {
            let run = &subject.run;
            let ys: Vec<f64> = run.at(run.shown.end - 1).isothermal_units()[0].clone();
            let at_heights = |at: &Instant| {
                let units = at.isothermal_units();
                ys.iter().map(|&y| linear(&units[0], &units[field], y)).collect()
            };
            Series::band(&subject.label, ys.clone(), subject.banded(run.curve(&run.weights(), at_heights)))
        };
        LinePlot::new(Axis::log("y, on the wall's temperature"), Axis::linear(symbol)).with(study.lines(line))
    };
    let (name, [intercept, slope]) = THERMAL_LAWS[0];
    let law = Series::law(&format!("{name}'s −1/3 law"), evenly(2.5..=15.6, 20), |y| intercept + slope / y.cbrt());
    [
        study
            .paths(
                [Axis::log("Gr_{δ}"), Axis::linear("Nu/Gr^{1/3}")],
                |at| at.layer.grashof_delta,
                |at| at.layer.nusselt_ratio,
            )
            .figure("heat-transfer", "Heat transfer, on the wall's temperature at each time."),
        scaled(2, "Θ/θ_{w}")
            .with([law])
            .figure("scaled-temperature", "Mean temperature, in an isothermal wall's units."),
        scaled(1, "U, on the wall's temperature").figure("scaled-velocity", "Mean velocity, in those units."),
    ]
}

/// Returns the sources to cite.
pub(super) fn write(page: &mut Page, study: &FlowStudy) -> Vec<&'static str> {
    page.section("Profiles");
    let plain =
        [(Quantity::ThetaMean, "Θ", "Mean temperature."), (Quantity::UMean, "U", "Mean velocity up the plate.")];
    page.figures(
        false,
        plain.map(|(quantity, symbol, caption)| study.profiles(wall_distance(), quantity, symbol, caption)),
    );
    if !study.subjects.iter().any(|subject| subject.run.fluctuates()) {
        return Vec::new();
    }
    let moments =
        [(Quantity::Tt, "θ_{rms}", "R.m.s. temperature."), (Quantity::Uu, "u_{rms}", "R.m.s. velocity up the plate.")];
    page.figures(
        false,
        moments.map(|(quantity, symbol, caption)| study.profiles(wall_distance(), quantity, symbol, caption)),
    );

    page.section("Are the two walls equivalent?");
    page.paragraph("Suslov finds that a uniform heat flux and a uniform temperature give the same turbulent layer at large Grashof number.");
    match equivalence(study) {
        Some((range, rows)) => {
            page.table(&[&range, "heat-flux wall", "isothermal wall", "ratio"], rows);
            page.note("± is across the runs of one wall, where there are several. Runs of another fluid, and those that failed a check, are left out.");
        }
        None => page.paragraph("These runs cannot test that. It takes a turbulent run of each wall, with one Prandtl number, no stratification, no failed check, and \
             some range of Gr_{δ} in common, as in: updraft report results/flux-wall results/plate"),
    }
    page.figures(false, scaled_figures(study));

    let modelled: Vec<_> =
        study.subjects.iter().filter_map(|subject| Some((subject, model_of(&subject.run)?))).collect();
    if let Some(&(subject, (model, state))) = modelled.first() {
        page.section("Suslov's two-zone model");
        page.paragraph(
            "His system (18–20) is marched up the wall, with the Blasius law's 0.0228 for the printed 0.00228, and 14/9 for the printed 51/36. \
             Its limit has the printed T_{1} of (22), but a W that grows as δ^{4/21}, as his (23) says, and not as the δ^{1/3} of (21). \
             He gives no temperature inside η; his constant heat flux is conducted across it here.",
        );
        page.figures(false, model_figures(subject, model, state));
    }
    vec![SUSLOV, CHUMAKOV]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn walls_are_compared_only_in_one_fluid_and_ambient() {
        let stratified = Flow { stratification: Some(1e-4), ..Flow::plate(0.71) };
        let flows = [Flow::plate(0.705), Flow::plate(0.8), Flow::plate(7.0), stratified];
        assert_eq!(flows.map(|flow| is_comparable(&flow, 0.71)), [true, false, false, false]);
    }
}
