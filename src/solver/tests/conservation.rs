use super::*;
use crate::grid::stretched;

/// Kinetic energy and θ², each summed over its own control volumes.
fn invariants(solver: &Solver) -> [f64; 2] {
    let (grid, widths) = (&solver.grid, [0, 1, 2].map(|axis| solver.grid.widths(axis)));
    let squares = |field: Field| -> f64 {
        let length = |axis: usize, cell: usize| {
            let before = if field as usize == axis {
                cell + grid.cells[axis] - 1
            } else {
                cell
            };
            0.5 * (widths[axis][before % grid.cells[axis]] + widths[axis][cell % grid.cells[axis]])
        };
        let volume = |cell: usize| {
            length(0, cell) * length(2, cell / grid.cells[0]) * length(1, cell / grid.plane_cells())
        };
        read(solver, field)
            .iter()
            .enumerate()
            .map(|(cell, value)| volume(cell) * value * value)
            .sum()
    };
    [
        squares(Field::U) + squares(Field::V) + squares(Field::W),
        squares(Field::Theta),
    ]
}

#[test]
fn advection_conserves_energy_and_variance_up_to_the_time_error() {
    let gpu = open_each().pop().unwrap();
    let periodic = Grid::new([16, 36, 8], [12.0, 20.0, 7.0], 0.1);
    let walls = [
        Some(stretched(16, 12.0, 0.3, true)),
        Some(stretched(8, 7.0, 0.4, true)),
    ];
    let closed = Grid {
        side_faces: walls,
        ..periodic.clone()
    };
    let inviscid = Equations {
        viscosity: 0.0,
        thermal_diffusivity: 0.0,
        buoyancy: [0.0; 2],
        ..Equations::plate(1.0)
    };
    for (kernels, order, grid, cycles) in [
        (KernelSet::Cpu, Order::Second, &periodic, None),
        (KernelSet::Gpu, Order::Fourth, &periodic, None),
        (KernelSet::Gpu, Order::Second, &closed, Some(8)),
    ] {
        let solver = Solver::new(
            &gpu,
            grid,
            Equations { order, ..inviscid },
            Tuning {
                cycles,
                ..tuning(kernels, 1)
            },
        )
        .unwrap();
        let drift = |steps: u32| {
            solver.fill_randomly(&Field::ADVANCED).unwrap();
            solver.project().unwrap();
            let (before, first) = (invariants(&solver), read(&solver, Field::Theta));
            for _ in 0..steps {
                advance(
                    &solver,
                    2.0 / f64::from(steps),
                    if cycles.is_some() { 0.0 } else { 0.4 },
                    0.5,
                );
            }
            assert!(
                difference(&first, &read(&solver, Field::Theta)) > 1.0,
                "nothing moved"
            );
            let after = invariants(&solver);
            [0, 1].map(|index| (after[index] / before[index] - 1.0).abs())
        };
        // At longer steps the errors of second and third order can cancel, which hides the order.
        let (coarse, fine) = (drift(64), drift(128));
        println!("{kernels:?}: drift {coarse:?}, then {fine:?}");
        for index in 0..2 {
            // The drift is second order, as the scheme is: any error in space would not shrink with
            // the step.
            assert!(
                fine[index] < 1e-5 && coarse[index] / fine[index] > 3.0,
                "{coarse:?} {fine:?}"
            );
        }
    }
}
