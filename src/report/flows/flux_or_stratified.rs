//! The plate with a heat-flux wall or a stratified ambient, compared with Suslov's model and the
//! isothermal plate.

use super::{common, pictures, plate};
use crate::analysis::checks::Verdict;
use crate::analysis::flows::flux_or_stratified::{model_of, onset};
use crate::analysis::flows::{Equivalence, NUSSELT_RATIO, SHEAR_RATIO, equivalence_of_walls};
use crate::analysis::{Event, Sample};
use crate::experiments::published::{CHUMAKOV, LayerLaw, THERMAL_LAW};
use crate::numerics::{evenly, linear};
use crate::record::Quantity;
use crate::report::contents::{Contents, Subject};
use crate::report::draw::{Axis, Figure, LinePlot, Series, Stroke};
use crate::report::format::{paired_row, range};
use crate::report::json::{estimates, merged, paired};
use crate::report::layout::{Layout, Row};
use crate::report::page::Page;
use crate::report::sections::plots::{path, profiles, wall_distance};
use crate::report::sections::{comparison, measurements, paper};
use crate::text::markup::number;
use crate::theory::two_zone::{SUSLOV, State, TwoZone};
use serde_json::json;

pub(super) const LAYOUT: Layout = Layout {
    title: "Natural convection with a heat-flux wall or a stratified ambient",
    verdict_in_words: common::verdict_in_words,
    rows: |subject| {
        let onset = onset(subject.ensemble());
        let mut rows = common::rows(subject);
        rows.push(Row::number(
            super::plate::transition::by_criterion(
                subject.ensemble().flow(),
                [
                    "Onset of transition (minimum heat transfer): time t",
                    "Onset of transition (growth of v_{rms}): time t",
                ],
            ),
            onset.time,
        ));
        rows.push(Row::number(
            "Onset of transition: Gr_{δ}",
            onset.grashof_delta,
        ));
        rows
    },
    published_by: None,
    definitions: &[
        "The units are chosen so that κ = 1 and gβ = 1. An isothermal wall has θ = 1, and a \
         heat-flux wall has the heat flux q = 1. Θ and U are the mean temperature and the mean \
         velocity up the plate.",
        "Gr, Nu, the velocity scale U_{b} and the constants of the −1/3 law, Θ = A_{T} + B_{T} \
         y^{−1/3}, are based on the wall's temperature at each time.",
    ],
    sweep_figures: |contents, sweep| {
        [NUSSELT_RATIO, SHEAR_RATIO]
            .map(|each| common::sweep_figure(contents, sweep, each, Vec::new()))
            .into()
    },
    sections: &[
        write_profiles,
        measurements::write,
        plate::physical::write,
        write_equivalence,
        write_model,
        comparison::write,
        pictures::write_layers,
        |page, contents| common::write_histories(page, contents, 4),
        paper::write_for_layer,
    ],
    sources: |contents| {
        let all = [Some(SUSLOV), contents.has_air().then_some(CHUMAKOV)];
        all.into_iter()
            .flatten()
            .filter(|_| fluctuates(contents))
            .collect()
    },
    physical: plate::physical::results,
    summary: |analysis| {
        let Event {
            time,
            grashof_delta,
            grashof_x,
        } = onset(&analysis.ensemble);
        let onset = estimates([
            ("time", time),
            ("grashof_delta", grashof_delta),
            ("grashof_x", grashof_x),
        ]);
        merged([
            common::summary(analysis),
            paper::summary_of_layer(&analysis.ensemble),
            json!({ "transition": { "onset": onset } }),
        ])
    },
    summary_of_several: |contents| {
        let equivalence = equivalence_of_usable_runs(contents).map(
            |Equivalence {
                 grashof_delta,
                 results,
                 ..
             }| {
                merged([
                    json!({ "grashof_delta_range": grashof_delta }),
                    paired(["flux", "isothermal"], &results),
                ])
            },
        );
        json!({ "wall_equivalence": equivalence })
    },
    live_picture: pictures::live_layer,
};

pub(super) const WITH_FORMULAS: Layout = Layout {
    title: "Natural convection on a vertical plate, with your own wall or sources",
    sections: &[
        write_profiles,
        measurements::write,
        plate::physical::write,
        pictures::write_layers,
        |page, contents| common::write_histories(page, contents, 5),
        paper::write_for_layer,
    ],
    sources: |_| Vec::new(),
    summary_of_several: |_| serde_json::Value::Null,
    ..LAYOUT
};

fn equivalence_of_usable_runs(contents: &Contents) -> Option<Equivalence> {
    let usable = contents
        .analyses()
        .into_iter()
        .filter(|each| each.trust.verdict != Verdict::Failed);
    equivalence_of_walls(&usable.map(|each| &each.ensemble).collect::<Vec<_>>())
}

fn fluctuates(contents: &Contents) -> bool {
    contents
        .ensembles()
        .any(|ensemble| ensemble.first().fluctuates(Quantity::Vv))
}

fn model_figures(subject: &Subject, model: TwoZone, state: State) -> [Option<Figure>; 3] {
    let profile = |field: usize, quantity: Quantity, symbol: &str| {
        LinePlot::new(wall_distance(), Axis::linear(symbol))
            .with([
                subject.against_y(&subject.label, subject.ensemble().profile(quantity)),
                Series::law("Suslov's model", subject.y(), |y| {
                    model.profile(state, y)[field]
                }),
            ])
            .figure(
                &subject.file(&format!("model-{}", quantity.name())),
                &format!(
                    "{}The profile of {symbol}, compared with Suslov's model. The model is \
                     taken at the height {}, where it carries as much heat up the wall as our \
                     layer does.",
                    subject.prefix,
                    number(state.height, 3)
                ),
            )
    };
    let unstratified = TwoZone {
        stratification: 0.0,
        ..model
    };
    let states: Vec<State> = unstratified.march(1e12).into_iter().step_by(10).collect();
    let over_limit = |label: &str, stroke: Stroke, ratio: &dyn Fn(State, State) -> f64| {
        Series::new(
            label,
            stroke,
            states.iter().map(|&state| {
                (
                    state.thickness / model.inner_thickness(),
                    ratio(state, model.limit(state.thickness)),
                )
            }),
        )
    };
    let approach = LinePlot::new(
        Axis::log("δ/η"),
        Axis::linear("over our large-Grashof limit")
            .shown_as("ratio to the limit for large Gr")
            .from(0.0),
    )
    .with([
        over_limit("W", Stroke::Result, &|state, limit| {
            state.speed / limit.speed
        }),
        over_limit("T_{1}", Stroke::Result, &|state, _| {
            model.edge_temperature(state.thickness) / (3.0 * model.inner_thickness())
        }),
        over_limit(
            "W by (21) as printed",
            Stroke::Reference,
            &|state, limit| model.printed_speed(state.thickness) / limit.speed,
        )
        .shown_as("W by Suslov's printed formula"),
    ]);
    let caption = format!(
        "W and T_{{1}} from the model's equations, divided by their limits for large Grashof \
         numbers. They approach 1 only slowly as the layer becomes thicker. This run has δ/η = \
         {}.",
        number(state.thickness / model.inner_thickness(), 2)
    );
    [
        profile(1, Quantity::ThetaMean, "Θ"),
        profile(0, Quantity::UMean, "U"),
        approach.figure(&subject.file("model-limit"), &caption),
    ]
}

fn scaled_figures(contents: &Contents) -> [Option<Figure>; 3] {
    let scaled = |field: usize, symbol: &str| {
        let line = |subject: &Subject| {
            let run = subject.ensemble().first();
            let ys: Vec<f64> = run.at(run.last_shown()).isothermal_units()[0].clone();
            let at_heights = |at: &Sample| {
                let units = at.isothermal_units();
                ys.iter()
                    .map(|&y| linear(&units[0], &units[field], y))
                    .collect()
            };
            Series::band(
                &subject.label,
                ys.clone(),
                subject
                    .ensemble()
                    .profile_of(|run| run.curve(&run.weights(), at_heights)),
            )
        };
        LinePlot::new(
            Axis::log("y, scaled on the wall's temperature"),
            Axis::linear(symbol),
        )
        .with(contents.lines(line))
    };
    let LayerLaw { authors, a, b } = THERMAL_LAW;
    let law = Series::law(
        &format!("{authors}'s −1/3 law"),
        evenly(2.5..=15.6, 20),
        |y| a + b / y.cbrt(),
    );
    [
        path(
            contents,
            [Axis::log("Gr_{δ}"), Axis::linear("Nu/Gr^{1/3}")],
            |at| at.layer.grashof_delta,
            |at| at.layer.nusselt_ratio,
        )
        .figure(
            "heat-transfer",
            "The heat transfer as the layer becomes thicker. Nu and Gr are based on the wall's \
             temperature at each time.",
        ),
        scaled(2, "Θ/θ_{w}")
            .with_if(contents.has_air(), [law])
            .figure(
                "scaled-temperature",
                "The mean temperature, in the units of an isothermal wall at the same temperature. \
             If the two walls are equivalent, their lines lie on top of each other.",
            ),
        scaled(1, "U, scaled on the wall's temperature").figure(
            "scaled-velocity",
            "The mean velocity, in the units of an isothermal wall at the same temperature.",
        ),
    ]
}

fn write_profiles(page: &mut Page, contents: &Contents) {
    page.section("Profiles");
    let each = [
        (
            Quantity::ThetaMean,
            "Θ",
            "The mean temperature across the layer.",
        ),
        (
            Quantity::UMean,
            "U",
            "The mean velocity up the plate, across the layer.",
        ),
        (
            Quantity::Tt,
            "θ_{rms}",
            "The size of the temperature fluctuations across the layer.",
        ),
        (
            Quantity::Uu,
            "u_{rms}",
            "The size of the fluctuations of the velocity up the plate.",
        ),
    ];
    page.figures(profiles(
        contents,
        wall_distance,
        &each[..if fluctuates(contents) { 4 } else { 2 }],
    ));
}

fn write_equivalence(page: &mut Page, contents: &Contents) {
    if !fluctuates(contents) {
        return;
    }
    page.section("Does a heat-flux wall act like an isothermal wall?");
    page.paragraph(
        "Suslov finds that a wall with a uniform heat flux and a wall with a uniform \
         temperature give the same turbulent layer at large Grashof numbers.",
    );
    match equivalence_of_usable_runs(contents) {
        Some(Equivalence {
            prandtl,
            grashof_delta,
            results,
        }) => {
            let conditions = format!("Pr = {prandtl}, Gr_{{δ}} = {}", range(grashof_delta));
            page.table(
                &[
                    conditions.as_str(),
                    "heat-flux wall",
                    "isothermal wall",
                    "ratio",
                ],
                results.iter().map(paired_row),
            );
            page.note(
                "A ratio near 1 supports Suslov's finding. Where a wall has several runs, the \
                 interval after ± comes from the differences between them. Runs with another \
                 fluid, and runs that failed a check, are left out.",
            );
        }
        None => page.paragraph(
            "These runs cannot test that. The test needs a turbulent run with each kind of \
             wall. Both must have the same Prandtl number, no stratification and no failed \
             check, and their ranges of Gr_{δ} must overlap. For example, use: updraft report \
             results/flux-wall results/plate",
        ),
    }
    page.figures(scaled_figures(contents));
}

fn write_model(page: &mut Page, contents: &Contents) {
    let modelled = contents
        .subjects
        .iter()
        .find_map(|subject| Some((subject, model_of(subject.ensemble())?)));
    if let Some((subject, (model, state))) = modelled {
        page.section("Suslov's two-zone model");
        page.paragraph(
            "The model divides the layer into a thin zone at the wall, of thickness η, and an \
             outer zone that ends at δ. W and T_{1} are the velocity and the temperature where \
             the two zones meet. We integrate Suslov's balances of heat and momentum up the \
             wall.",
        );
        page.notes(
            "Our version differs from the printed one in these ways:",
            [
                "In the momentum balance, we use 0.0228 for the constant of the Blasius \
                 friction law, where 0.00228 is printed. For the inertia of the near-wall zone \
                 we use 14/9, where 51/36 is printed.",
                "For large Grashof numbers, the balances give the T_{1} that Suslov prints. \
                 They give a W that grows as δ^{4/21}. This agrees with his formula for the \
                 velocity profile, but not with his formula for W, which grows as δ^{1/3}.",
                "Suslov gives no temperature within the near-wall zone. We assume that his \
                 constant heat flux crosses that zone by conduction.",
            ],
        );
        page.note(
            "In Suslov's text, the balances are equations (18) to (20). His formulas for W, \
             T_{1} and the velocity profile are equations (21), (22) and (23).",
        );
        page.figures(model_figures(subject, model, state));
    }
}
