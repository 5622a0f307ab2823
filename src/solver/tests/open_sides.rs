//! The inflow, the outflow and the open far side.

use super::*;
use crate::record::SPAN_FIELDS;
use crate::sampling::WallFrame;

/// With random fields, and an inflow that differs from row to row.
pub(super) fn open_solver(gpu: &Gpu, order: Order, cells: [usize; 3], tuning: Tuning) -> Solver {
    let mut case = crate::case::Case::load("spatial-plate").unwrap().settings;
    (case.flow.stratification, case.flow.stratified_from) = (Some(1e-3), Some(411.0));
    (case.domain.cells, case.domain.size) = (cells, [30.0, 20.0, 25.0]);
    let grid = Grid {
        inflow_at: case.flow.inflow_at,
        ..Grid::new(cells, case.domain.size, 0.05)
    };
    let rows = grid
        .centres
        .iter()
        .map(|y| [1.0 + y.sin(), -0.01 * y, (-y).exp()])
        .collect();
    let inflow = Inflow {
        rows,
        waves: case.inflow_waves(),
        wall_temperature: None,
    };
    let equations = Equations {
        order,
        is_bounded: true,
        ..Equations::of(&case.flow)
    };
    let solver =
        Solver::with_inputs(gpu, &grid, equations, inflow, &case.flow.formulas, tuning).unwrap();
    solver.fill_randomly(&Field::ADVANCED).unwrap();
    solver
}

/// The largest divergence times its cell's height. The last row has none, since the far side gives
/// what it lacks.
fn divergence(solver: &Solver) -> f64 {
    let (grid, each) = (
        &solver.grid,
        solver.divergences(0..solver.grid.cells[2]).unwrap(),
    );
    let below_last_row = &each[..grid.cell_count() - grid.plane_cells()];
    largest(
        below_last_row
            .iter()
            .map(|(divergence, width)| divergence * width),
    )
}

#[test]
fn the_projection_is_exact_and_lets_nothing_in_at_the_outflow() {
    for (gpu, kernels) in open_each()
        .iter()
        .flat_map(|gpu| KERNEL_SETS.map(|kernels| (gpu, kernels)))
    {
        let orders = if kernels == KernelSet::Cpu {
            Order::ALL
        } else {
            [Order::Fourth, Order::Second]
        };
        for (order, (cells, slabs)) in orders.into_iter().zip([([8, 9, 1], 1), ([120, 37, 24], 3)])
        {
            let solver = open_solver(gpu, order, cells, tuning(kernels, slabs));
            let before = read(&solver, Field::U);
            assert!(divergence(&solver) > 0.5);
            solver.project().unwrap();
            let (after, left) = (
                read(&solver, Field::U),
                divergence(&solver) / gpu.precision.epsilon(),
            );
            println!(
                "{cells:?} {kernels:?} {:?}: {left:.0} rounding errors",
                gpu.precision
            );
            // The inflow must be turned to the far side, so the potential is of the box's size. Its
            // own rounding, over the thinnest row, sets the floor.
            assert!(
                left < 8.0 * solver.grid.size[1] / solver.grid.height(0),
                "{cells:?} {kernels:?}: {left}"
            );
            assert!(
                before
                    .iter()
                    .zip(after)
                    .step_by(cells[0])
                    .all(|(before, after)| after == before.max(0.0))
            );
        }
    }
}

#[test]
fn slabs_and_kernel_sets_agree_and_the_means_are_those_of_the_fields() {
    Order::ALL.into_iter().for_each(assert_cuts_and_means_agree);
}

fn assert_cuts_and_means_agree(order: Order) {
    let (gpu, cells) = (open(Precision::F32), [40, 37, 8]);
    let [whole, cut] = [tuning(KernelSet::Cpu, 1), tuning(KernelSet::Gpu, 3)].map(|tuning| {
        let solver = open_solver(&gpu, order, cells, tuning);
        solver.project().unwrap();
        (0..3).for_each(|_| drop(advance(&solver, 0.02, 0.0, 0.5)));
        let means = Sampler::new(&solver)
            .unwrap()
            .span_means(&solver)
            .unwrap()
            .map(|field| field.into_iter().map(f64::from).collect::<Vec<_>>());
        let frame = WallFrame {
            solver: &solver,
            time: 0.0,
            shift: 0.0,
        };
        Field::ALL
            .map(|field| frame.centred(field, 0..cells[1], 0..cells[2]).unwrap())
            .into_iter()
            .chain(means)
            .collect::<Vec<_>>()
    });
    for (index, (one, other)) in whole.iter().zip(&cut).enumerate() {
        assert!(
            difference(one, other)
                < 1000.0 * gpu.precision.epsilon() * largest(one.iter().copied()),
            "array {index}"
        );
    }
    // The host has centred the fields by its own code.
    for (row, x) in (0..cells[1]).flat_map(|row| (0..cells[0]).map(move |x| (row, x))) {
        let centred =
            |z: usize| [0, 1, 2, 3].map(|field| whole[field][(row * cells[2] + z) * cells[0] + x]);
        let over_z = |value: &dyn Fn(usize) -> f64| crate::numerics::mean((0..cells[2]).map(value));
        let covariance = |a: usize, b: usize, shift: usize| {
            over_z(&|z| centred(z)[a] * centred((z + shift) % cells[2])[b])
                - over_z(&|z| centred(z)[a]) * over_z(&|z| centred(z)[b])
        };
        let means = [0, 1, 2, 3].map(|field| (field, over_z(&|z| centred(z)[field])));
        let moments = [4, 5, 6, 7, 8, 9, 10, 11].map(|field| {
            let (name, [a, b]) = (
                SPAN_FIELDS[field].0.names()[0],
                SPAN_FIELDS[field].1.means().unwrap(),
            );
            (
                field,
                covariance(
                    a,
                    b,
                    if name == "uu_half_span" {
                        cells[2] / 2
                    } else {
                        0
                    },
                ),
            )
        });
        for (field, expected) in means.into_iter().chain(moments) {
            let found = whole[Field::ALL.len() + field][row * cells[0] + x];
            assert!(
                (found - expected).abs() < 1e-5,
                "{:?} at {x}, {row}: {found}, not {expected}",
                SPAN_FIELDS[field].0
            );
        }
    }
}
