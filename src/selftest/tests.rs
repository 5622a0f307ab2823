use super::*;
use crate::analysis::layer::layer_history;
use crate::case::{Order, Precision};
use crate::record::{History, Quantity};
use crate::solver::KernelSet;
use crate::solver::tests::{KERNEL_SETS, open, open_each, tuning};
use crate::testing::measured;

pub(crate) fn coarse_breakdown(changes: &[&str]) -> Case {
    Case::load("breakdown")
        .unwrap()
        .with(&["domain.cells=[64,64,32]", "domain.wall_spacing=0.28"])
        .unwrap()
        .with(changes)
        .unwrap()
}

#[test]
fn the_laminar_layer_is_exact_to_second_order() {
    let gpu = open(Precision::F32);
    for (kernels, prandtl) in KERNEL_SETS
        .into_iter()
        .flat_map(|kernels| laminar::PRANDTL_NUMBERS.map(|prandtl| (kernels, prandtl)))
    {
        let [coarse, fine] =
            [64, 128].map(|rows| laminar::errors(&gpu, tuning(kernels, 1), prandtl, rows).unwrap());
        let orders = [0, 1].map(|field| (coarse[field] / fine[field]).log2());
        measured("laminar", [fine, orders].concat());
        assert!(worst(fine) < 0.002 && orders.iter().all(|order| (1.9..2.1).contains(order)));
    }
}

#[test]
fn a_shorter_step_loses_no_heat_to_rounding() {
    for (step, kernels) in [(0.01, KernelSet::Gpu), (0.001, KernelSet::Cpu)] {
        let case = laminar::slow_case(step, 8.0).unwrap();
        let error =
            laminar::heat_gain_error(&case, &open(Precision::F32), tuning(kernels, 1)).unwrap();
        measured("rounding", [step, error]);
        assert!(error < 0.002);
    }
}

#[test]
fn a_random_field_is_left_divergence_free() {
    for gpu in open_each() {
        let flat = Order::ALL.map(|order| (order, [8, 33, 1], 0.1, 1));
        for (order, cells, wall_spacing, slabs) in projection::GRIDS.into_iter().chain(flat) {
            for kernels in KERNEL_SETS {
                let (outcome, solver) =
                    projection::check(&gpu, tuning(kernels, slabs), order, cells, wall_spacing)
                        .unwrap();
                measured(
                    "divergence",
                    [wall_spacing, outcome.error / gpu.precision.epsilon()],
                );
                assert!(outcome.passed(), "{outcome:?}");
                solver
                    .fill_randomly(&crate::record::Field::ADVANCED)
                    .unwrap();
                assert!(
                    projection::divergence(&solver).unwrap() > 1.0,
                    "the divergence of a random field was not detected"
                );
            }
        }
    }
}

#[test]
fn the_checks_of_side_walls_pass_in_each_precision() {
    for gpu in open_each() {
        for outcome in cavity::check(&gpu, tuning(KernelSet::Cpu, 1)).unwrap() {
            assert!(outcome.passed(), "{outcome:?}");
        }
    }
}

/// At second order, a grid with half the cells in each direction has four times the error.
fn assert_matches_coarsely(history: &History) {
    for outcome in breakdown::compare(history) {
        assert!(outcome.error < 4.0 * outcome.limit, "{outcome:?}");
    }
}

fn check_coarse_breakdown(precision: Precision) {
    for (kernels, frame) in [
        (KernelSet::Cpu, "run.moving_frame=false"),
        (KernelSet::Gpu, "run.moving_frame=true"),
    ] {
        let simulation = Simulation::run_to_end(
            &coarse_breakdown(&[frame]),
            &open(precision),
            tuning(kernels, 1),
        )
        .unwrap();
        assert_matches_coarsely(&simulation.statistics.history);
    }
}

#[test]
fn coarse_breakdown_matches_the_reference_in_each_kernel_set_and_frame() {
    check_coarse_breakdown(Precision::F32);
}

#[test]
#[ignore = "long: run by scripts/validate"]
fn coarse_breakdown_matches_the_reference_in_f64() {
    check_coarse_breakdown(Precision::F64);
}

#[test]
fn the_comparison_notices_other_physics() {
    let history = Simulation::run_to_end(
        &coarse_breakdown(&["flow.prandtl=0.8"]),
        &open(Precision::F32),
        Tuning::default(),
    )
    .unwrap()
    .statistics
    .history;
    assert!(
        breakdown::compare(&history)
            .iter()
            .any(|outcome| outcome.error > 4.0 * outcome.limit)
    );
}

#[test]
fn balances_close_and_spectra_sum_to_the_variances() {
    for (kernels, order) in KERNEL_SETS.into_iter().zip(["run.order=4", "run.order=2"]) {
        let history = Simulation::run_to_end(
            &coarse_breakdown(&["output.statistics_every=0.25", order]),
            &open(Precision::F32),
            tuning(kernels, 1),
        )
        .unwrap()
        .statistics
        .history;
        let layers = layer_history(&history, &crate::case::Flow::plate(0.71));
        let integral = |source: fn(&crate::analysis::layer::Layer) -> f64| {
            layers
                .windows(2)
                .map(|pair| 0.125 * (source(&pair[0]) + source(&pair[1])))
                .sum::<f64>()
        };
        let (first, last) = (layers[0], layers[layers.len() - 1]);
        let heat = (last.heat - first.heat) / integral(|at| at.heat_flux) - 1.0;
        let momentum =
            (last.momentum - first.momentum) / integral(|at| at.heat - at.wall_shear) - 1.0;
        measured("balances", [heat, momentum]);
        assert!(worst([heat, momentum]) < 1e-4);

        for record in history.records.iter().skip(40).step_by(40) {
            for (field, variance) in [(0, Quantity::Uu), (2, Quantity::Ww), (3, Quantity::Tt)] {
                for (direction, height) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let sum: f64 = record.spectra[direction][field][height].iter().sum();
                    assert!(
                        (sum / record.profiles[variance][history.spectra_rows[height]] - 1.0).abs()
                            < 1e-5
                    );
                }
            }
        }
    }
}

#[test]
#[ignore = "long: run by scripts/validate"]
fn a_grid_larger_than_a_binding_keeps_the_laminar_solution() {
    let changes = [
        "domain.cells=[512,320,256]",
        "domain.size=[2048,60,1024]",
        "run.end_time=6",
        "run.time_step=0.1",
    ];
    let simulation = Simulation::run_to_end(
        &laminar::case(0.71, 320).unwrap().with(&changes).unwrap(),
        &open(Precision::F32),
        Tuning::default(),
    )
    .unwrap();
    let last = *layer_history(
        &simulation.statistics.history,
        &crate::case::Flow::plate(0.71),
    )
    .last()
    .unwrap();
    let slabs = simulation.solver().layout.slabs.len() as f64;
    measured(
        "large_grid",
        [slabs, last.velocity_departure, last.temperature_departure],
    );
    assert!(
        worst([last.temperature_departure, last.velocity_departure]) < 1e-4
            && last.temperature_intensity < 1e-5
    );
}
