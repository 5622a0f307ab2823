//! The start and end of transition by each criterion, beside the measured ranges.

use super::draw::Axis;
use super::draw::markup::literal;
use super::histories::in_time;
use super::page::Page;
use super::results::range;
use super::{Subject, with_margin};
use crate::analysis::transition::Criterion;
use crate::experiments::published;

pub(super) fn write(page: &mut Page, subjects: &[Subject]) {
    page.section("Transition");
    for subject in subjects {
        page.paragraph(&format!(
            "{}Transition depends on the disturbance, so quote these figures with it: {}.",
            subject.prefix(),
            literal(&subject.ensemble.disturbance())
        ));
        let mut rows = Vec::new();
        for (side, word) in ["starts", "ends"].into_iter().enumerate() {
            for criterion in Criterion::ALL {
                let event = subject.ensemble.transition(criterion)[side];
                let measured = published::transition(criterion)[side].map_or(String::new(), range);
                let ours = [event.time, event.grashof_delta, event.grashof_x].map(with_margin);
                rows.push(
                    [word.to_owned(), criterion.rules()[side].clone()]
                        .into_iter()
                        .chain(ours)
                        .chain([measured])
                        .collect(),
                );
            }
        }
        page.table(&["transition", "when", "t", "Gr_{δ}", "Gr_{x} (by convention)", "Chumakov's Gr_{x}"], rows);
    }
    page.figures(
        false,
        [
            in_time(subjects, Axis::linear("greatest |Θ − Θ_{laminar}|").from(0.0), |at| {
                at.layer.temperature_departure
            })
            .figure("departure-temperature", "Departure of the mean temperature from the exact laminar profile."),
            in_time(subjects, Axis::linear("greatest |U − U_{laminar}|/U_{laminar, max}").from(0.0), |at| {
                at.layer.velocity_departure
            })
            .figure("departure-velocity", "The same for the mean velocity."),
        ],
    );
    for subject in subjects {
        super::stability::write(page, subject);
    }
}
