//! A spatial plate's results in metres and watts, for a case that names its fluid.

use super::along_x::spatial;
use super::stations::{LISTED, some_of};
use crate::analysis::transition::Transition;
use crate::analysis::{Analysis, Curve, Ensemble, Estimate};
use crate::case::{Fluid, Scales};
use crate::experiments::published::HEAT_TRANSFER;
use crate::report::contents::Contents;
use crate::report::draw::{Axis, LinePlot, Series};
use crate::report::flows::laws::{if_in_air, measured};
use crate::report::flows::physical::{
    HEAT_TRANSFER as HEAT_TRANSFER_KEY, PhysicalMeasure, WALL_TEMPERATURE, describe,
    heat_flux_label, section,
};
use crate::report::flows::station_keys::physical_keys;
use crate::report::format::with_margin;
use crate::report::layout::PhysicalResult;
use crate::report::page::Page;
use crate::report::sections::plots::means;
use crate::text::markup::number;

/// Each result at every station. The page lists the first few results.
fn along_x(ensemble: &Ensemble, fluid: &Fluid, scales: &Scales) -> Vec<PhysicalResult<Curve>> {
    let converted = |each: PhysicalMeasure| {
        let curve = ensemble.along_x(each.diagnostic.measure);
        each.result(curve.into_iter().map(|at| each.convert(at)).collect())
    };
    physical_keys(fluid, scales)
        .into_iter()
        .map(converted)
        .collect()
}

pub(super) fn results(
    analysis: &Analysis,
    _: &Fluid,
    scales: &Scales,
) -> Vec<PhysicalResult<Estimate>> {
    let Transition { start, end } = transition_metres(&analysis.ensemble, scales);
    let result = |key, label, value| PhysicalResult { key, label, value };
    vec![
        result("onset_metres", "Height of the onset on the plate, m", start),
        result(
            "transition_end_metres",
            "Height of the end of transition, m",
            end,
        ),
    ]
}

/// Where transition starts and ends.
fn transition_metres(ensemble: &Ensemble, scales: &Scales) -> Transition<Estimate> {
    let (Transition { start, end }, length) = (ensemble.leading_transition(), scales.length);
    Transition {
        start: start.time.times(length),
        end: end.time.times(length),
    }
}

pub(super) fn write(page: &mut Page, contents: &Contents) {
    for (subject, fluid, scales) in section(page, spatial(contents)) {
        let (ensemble, Transition { start: onset, end }) = (
            subject.ensemble(),
            transition_metres(subject.ensemble(), &scales),
        );
        let transition = (onset.mean + end.mean).is_finite().then(|| {
            format!(
                " Transition starts at x = {} m, and ends at x = {} m.",
                with_margin(onset),
                with_margin(end)
            )
        });
        page.paragraph(&format!(
            "{}{} The conductivity at the wall is {} times its value at the mean temperature.{}",
            subject.prefix,
            describe(&fluid, &scales),
            number(fluid.wall_conductivity_ratio(), 4),
            transition.unwrap_or_default()
        ));
        let all = along_x(ensemble, &fluid, &scales);
        let columns = &all[..8];
        let row = |station: usize| {
            columns
                .iter()
                .map(|column| with_margin(column.value[station]))
                .collect()
        };
        page.table(
            &columns
                .iter()
                .map(|column| column.label)
                .collect::<Vec<_>>(),
            some_of(ensemble, LISTED).into_iter().map(row),
        );
        let [metres, nusselt, heat_flux] = [0, 1, 2].map(|column| columns[column].value.clone());
        let heat_flux = heat_flux.into_iter().map(|at| Estimate {
            mean: at.mean.abs(),
            ..at
        });
        let grashofs: Vec<f64> = means(ensemble.along_x(|at| at.layer.grashof_x)).collect();
        let ratios = nusselt
            .into_iter()
            .zip(&grashofs)
            .map(|(nusselt, grashof)| nusselt.times(1.0 / grashof.cbrt()));
        let compared = if_in_air(
            subject.is_in_air(),
            "It is compared with Chumakov's laws, which define Nu in this way.",
        );
        // Where the heat flux is given, these are the results.
        let wanted = [
            (
                HEAT_TRANSFER_KEY,
                "physical-coefficient",
                "The heat transfer coefficient",
            ),
            (
                WALL_TEMPERATURE,
                "physical-wall-temperature",
                "The wall's temperature",
            ),
        ];
        let of_flux_wall = wanted
            .into_iter()
            .filter(|_| ensemble.flow().has_flux_wall());
        page.figures(of_flux_wall.map(|(key, name, what)| {
            let result = all.iter().find(|result| result.key == key)?;
            let along = Axis::linear("distance from the leading edge, m").from(0.0);
            LinePlot::new(along, Axis::linear(result.label))
                .with([Series::band(
                    &subject.label,
                    means(metres.clone()),
                    result.value.clone(),
                )])
                .figure(&subject.file(name), &format!("{what} along the plate."))
        }));
        page.figures([
            LinePlot::new(
                Axis::linear("distance from the leading edge, m").from(0.0),
                Axis::linear(heat_flux_label(&fluid)).from(0.0),
            )
            .with([Series::band(&subject.label, means(metres), heat_flux)])
            .figure(
                &subject.file("physical-heat-flux"),
                "The wall heat flux along the plate.",
            ),
            LinePlot::new(
                Axis::log("Gr_{x}").from(grashofs[0] / 2.0),
                Axis::linear("Nu/Gr^{1/3}, on the wall's conductivity")
                    .shown_as("Nu/Gr^{1/3}, with the wall's conductivity")
                    .from(0.0),
            )
            .with([Series::band(&subject.label, grashofs.clone(), ratios)])
            .with_if(subject.is_in_air(), [measured(&HEAT_TRANSFER, -1.0 / 3.0)])
            .figure(
                &subject.file("physical-heat-transfer"),
                &format!(
                    "The heat transfer. Here Nu is based on the conductivity at the wall's \
                     temperature.{compared}"
                ),
            ),
        ]);
    }
}
