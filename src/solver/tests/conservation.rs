use super::*;

/// Kinetic energy and θ², each summed over its own control volumes.
fn invariants(solver: &Solver) -> [f64; 2] {
    let grid = &solver.grid;
    let squares = |field: Field| -> f64 {
        let volume = |row: usize| if field == Field::V { grid.gap(row) } else { grid.height(row) };
        let values = read(solver, field);
        values
            .chunks(grid.plane_cells())
            .enumerate()
            .map(|(row, plane)| volume(row) * plane.iter().map(|x| x * x).sum::<f64>())
            .sum()
    };
    [squares(Field::U) + squares(Field::V) + squares(Field::W), squares(Field::Theta)]
}

#[test]
fn advection_conserves_energy_and_variance_up_to_the_time_error() {
    let gpu = open_each().pop().unwrap();
    let grid = Grid::new([16, 36, 8], [12.0, 20.0, 7.0], 0.1);
    let inviscid = Equations { viscosity: 0.0, thermal_diffusivity: 0.0, buoyancy: [0.0; 2], ..Equations::plate(1.0) };
    for kernels in KERNEL_SETS {
        let solver = Solver::new(&gpu, &grid, inviscid, tuning(kernels, 1)).unwrap();
        let drift = |steps: u32| {
            fill_randomly(&solver).unwrap();
            solver.project().unwrap();
            let (before, first) = (invariants(&solver), read(&solver, Field::Theta));
            for _ in 0..steps {
                solver.step(2.0 / f64::from(steps), 0.4);
            }
            assert!(difference(&first, &read(&solver, Field::Theta)) > 1.0, "nothing moved");
            let after = invariants(&solver);
            [0, 1].map(|index| (after[index] / before[index] - 1.0).abs())
        };
        let (coarse, fine) = (drift(16), drift(32));
        println!("{kernels:?}: drift {coarse:?}, then {fine:?}");
        for index in 0..2 {
            // Third order: any error in space would not shrink with the step.
            assert!(fine[index] < 1e-3 && coarse[index] / fine[index] > 7.0, "{coarse:?} {fine:?}");
        }
    }
}
