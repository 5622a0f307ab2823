//! Linear stability, beside the transition that a run found.

use super::Subject;
use super::draw::markup::number;
use super::draw::{Axis, Figure, LinePlot, Series, Stroke};
use super::page::Page;
use crate::analysis::Ensemble;
use crate::analysis::transition::Criterion;
use crate::theory::neutral_curve::{Instant, POLYNOMIALS, critical, neutral_curve};
use std::f64::consts::TAU;

/// From the critical time to the onset. Empty where there is no transition to set it beside.
pub(super) fn up_to_onset(ensemble: &Ensemble) -> Vec<Instant> {
    let (prandtl, onset) = (ensemble.case().flow.prandtl, ensemble.transition(Criterion::HeatFlux)[0].time.mean);
    let critical = if onset.is_nan() { None } else { critical(prandtl, POLYNOMIALS) };
    critical
        .filter(|critical| critical.time < onset)
        .map_or(Vec::new(), |critical| neutral_curve(prandtl, critical, onset, 14, POLYNOMIALS))
}

/// `marks` are drawn on the neutral curve.
pub(super) fn figures(curve: &[Instant], marks: Vec<Series>, suffix: &str) -> [Option<Figure>; 2] {
    let along = |value: fn(&Instant) -> f64| curve.iter().map(move |at| (at.grashof_delta, value(at)));
    let neutral =
        Series::new("neutral curve", Stroke::Result, along(|at| at.band[0]).rev().chain(along(|at| at.band[1])));
    let grashof = || {
        Axis::log("Gr_{δ} of the laminar layer")
            .from(0.8 * curve[0].grashof_delta)
            .to(1.25 * curve[curve.len() - 1].grashof_delta)
    };
    [
        LinePlot::new(grashof(), Axis::linear("wavenumber, k").from(0.0))
            .with([neutral, Series::new("fastest wave", Stroke::Result, along(|at| at.fastest.wavenumber))])
            .with(marks)
            .figure(&format!("neutral-curve{suffix}"), "Two-dimensional waves grow inside the neutral curve."),
        LinePlot::new(grashof(), Axis::linear("growth rate of the amplitude").from(0.0))
            .with([Series::new("fastest wave", Stroke::Result, along(|at| at.fastest.growth_rate))])
            .with([Series::new("the layer's own, 1/t", Stroke::Reference, along(|at| 1.0 / at.time))])
            .figure(
                &format!("growth-rate{suffix}"),
                "Freezing the layer is sound only where the wave grows much faster than the layer does.",
            ),
    ]
}

pub(super) fn write(page: &mut Page, subject: &Subject) {
    let [first, .., last] = subject.stability else { return };
    page.heading(&format!("{}Linear stability", subject.prefix()));
    page.paragraph(&format!(
        "Frozen in time, the laminar layer first amplifies a wave at t = {}, Gr_{{δ}} = {}, at the wavelength {}. The run's onset comes at \
         t = {}, when the fastest wave has the wavelength {} and grows at the rate {}. The time between is what the disturbance needs to grow, \
         so a weaker one delays the onset, and leaves the critical point where it is.",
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
        [(last.grashof_delta, 0.0), (last.grashof_delta, 1.1 * last.band[1])],
    );
    page.figures(false, figures(subject.stability, vec![onset], &subject.suffix));
}
