//! The start and end of transition by each criterion, compared with the measured ranges.

use crate::analysis::flows::plate::measured_transition;
use crate::analysis::transition::Criterion;
use crate::analysis::{Estimate, Event, LinearStability};
use crate::case::Flow;
use crate::report::contents::{Contents, Subject};
use crate::report::draw::{Axis, Series, Stroke};
use crate::report::format::{range, with_margin};
use crate::report::neutral_curve;
use crate::report::page::Page;
use crate::report::sections::plots::history;
use crate::text::markup::{literal, number};
use crate::theory::neutral_curve::POLYNOMIALS;
use std::f64::consts::TAU;

/// The first words if this flow's transition is found from its heat transfer, and otherwise the second.
pub(in crate::report::flows) fn by_criterion(
    flow: &Flow,
    words: [&'static str; 2],
) -> &'static str {
    words[usize::from(Criterion::leading(flow) != Criterion::HeatFlux)]
}

pub(in crate::report::flows) fn write_criteria(page: &mut Page, contents: &Contents) {
    page.section("Transition");
    for subject in &contents.subjects {
        let criteria = Criterion::all_for(subject.ensemble().flow());
        let by = match criteria {
            [_] => "by the eddies alone, since the formulas also shape the wall's fluxes",
            _ => "by six different criteria",
        };
        page.paragraph(&format!(
            "{}The table gives the start and the end of transition {by}. \
             The values depend on the disturbance, so state the disturbance whenever you quote \
             them. Disturbance: {}.",
            subject.prefix,
            literal(&subject.ensemble().disturbance())
        ));
        // The last column is for air.
        let columns = 5 + usize::from(subject.is_in_air());
        let row = |word: &str,
                   rule: String,
                   event: Event<Estimate>,
                   measured: Option<[f64; 2]>|
         -> Vec<String> {
            let ours = [event.time, event.grashof_delta, event.grashof_x].map(with_margin);
            [word.to_owned(), rule]
                .into_iter()
                .chain(ours)
                .chain([measured.map_or(String::new(), range)])
                .take(columns)
                .collect()
        };
        let (mut rows, mut ends) = (Vec::new(), Vec::new());
        for &criterion in criteria {
            let (rules, ours) = (criterion.rules(), subject.ensemble().transition(criterion));
            let measured = measured_transition(criterion);
            rows.push(row("starts", rules.start, ours.start, Some(measured.start)));
            ends.push(row("ends", rules.end, ours.end, measured.end));
        }
        rows.extend(ends);
        let [coordinate, grashof_x] = if subject.ensemble().heights().is_empty() {
            ["t", "Gr_{x} (by convention)"]
        } else {
            ["x", "Gr_{x}"]
        };
        page.table(
            &[
                "transition",
                "when",
                coordinate,
                "Gr_{δ}",
                grashof_x,
                "Chumakov's Gr_{x}",
            ][..columns],
            rows,
        );
    }
}

pub(super) fn write(page: &mut Page, contents: &Contents) {
    write_criteria(page, contents);
    page.figures([
        history(
            contents,
            Axis::linear("greatest |Θ − Θ_{laminar}|").from(0.0),
            |at| at.layer.temperature_departure,
        )
        .figure(
            "departure-temperature",
            "The largest difference between the mean temperature and the exact laminar profile. \
             It stays near zero until transition starts.",
        ),
        history(
            contents,
            Axis::linear("greatest |U − U_{laminar}|/U_{laminar, max}").from(0.0),
            |at| at.layer.velocity_departure,
        )
        .figure(
            "departure-velocity",
            "The largest difference between the mean velocity and the exact laminar profile, \
             divided by the peak of that profile.",
        ),
    ]);
    for subject in &contents.subjects {
        write_stability(page, subject);
    }
}

fn write_stability(page: &mut Page, subject: &Subject) {
    let Some(LinearStability {
        critical: first,
        at_onset: last,
    }) = subject.analysis.stability
    else {
        return;
    };
    page.heading(&format!("{}Linear stability", subject.prefix));
    page.paragraph(&format!(
        "Linear stability theory, applied to the laminar layer as if it were frozen in time, \
         finds the first growing wave at t = {} and Gr_{{δ}} = {}. This is the critical point, \
         and the wavelength there is {}. In the run, transition starts at t = {}. The fastest \
         wave then has the wavelength {} and the growth rate {}. The disturbance needs the time \
         between the critical point and the onset to grow. So a weaker disturbance delays the \
         onset, but does not move the critical point.",
        number(first.time, 3),
        number(first.grashof_delta, 3),
        number(TAU / first.fastest.wavenumber, 3),
        number(last.time, 3),
        number(TAU / last.fastest.wavenumber, 3),
        number(last.fastest.growth_rate, 2),
    ));
    let onset = Series::new(
        "time of the run's onset",
        Stroke::Reference,
        [
            (last.grashof_delta, 0.0),
            (last.grashof_delta, 1.1 * last.band[1]),
        ],
    );
    let prandtl = subject.ensemble().flow().prandtl;
    page.figures(neutral_curve::figures(
        prandtl,
        (first, last.time),
        POLYNOMIALS,
        vec![onset],
        &subject.file(""),
    ));
}
