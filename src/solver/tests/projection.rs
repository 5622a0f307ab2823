use super::*;

/// The largest divergence, times the smallest width of its cell.
fn divergence(solver: &Solver) -> f64 {
    let grid = &solver.grid;
    let [nx, ny, nz] = grid.cells;
    let [u, v, w] = [Field::U, Field::V, Field::W].map(|field| read(solver, field));
    let at = |i: usize, j: usize, k: usize| (j * nz + k % nz) * nx + i % nx;
    largest((0..grid.cell_count()).map(|cell| {
        let (i, k, j) = (cell % nx, cell / nx % nz, cell / (nx * nz));
        let v_above = if j + 1 < ny { v[at(i, j + 1, k)] } else { 0.0 };
        let sum = (u[at(i + 1, j, k)] - u[cell]) / grid.dx()
            + (v_above - v[cell]) / grid.height(j)
            + (w[at(i, j, k + 1)] - w[cell]) / grid.dz();
        sum * grid.dx().min(grid.height(j)).min(grid.dz())
    }))
}

#[test]
fn a_random_field_is_left_divergence_free() {
    for gpu in open_each() {
        for (cells, wall_spacing, slabs) in
            [([24, 37, 40], 10.0, 1), ([24, 37, 40], 0.002, 1), ([40, 50, 16], 0.002, 3), ([8, 33, 1], 0.1, 1)]
        {
            for kernels in KERNEL_SETS {
                let grid = Grid::new(cells, [30.0, 20.0, 25.0], wall_spacing);
                let solver = Solver::new(&gpu, &grid, Equations::plate(0.71), tuning(kernels, slabs)).unwrap();
                fill_randomly(&solver);
                assert!(divergence(&solver) > 1.0);
                solver.project().unwrap();
                let left = divergence(&solver) / epsilon(&gpu);
                println!("{:?} {kernels:?} {cells:?} first cell {wall_spacing}: {left:.1} ε", gpu.precision);
                // The potential's own rounding, divided by the thinnest cell, sets the floor.
                let floor = 16.0 * (grid.dx() / grid.height(0)).max(4.0);
                assert!(left < floor, "{left} ε");
                // A projection is not a way to destroy the field: it keeps what was solenoidal.
                let once = read(&solver, Field::U);
                solver.project().unwrap();
                assert!(largest(once.iter().copied()) > 0.5);
                assert!(difference(&once, &read(&solver, Field::U)) < floor * epsilon(&gpu));
            }
        }
    }
}

#[test]
fn slabs_segments_and_kernel_sets_agree() {
    for gpu in open_each() {
        let grid = Grid::new([16, 50, 8], [30.0, 20.0, 25.0], 0.05);
        let advance = |tuning: Tuning| {
            let solver = Solver::new(&gpu, &grid, Equations::plate(3.0), tuning).unwrap();
            fill_randomly(&solver);
            solver.project().unwrap();
            for _ in 0..5 {
                solver.step(0.05, 0.3);
            }
            let profiles = solver.profiles(None).unwrap();
            let moments = crate::statistics::Quantity::ALL.iter().map(|&quantity| profiles[quantity].clone());
            Field::ALL
                .map(|field| read(&solver, field))
                .into_iter()
                .chain(moments.filter(|profile| !profile[0].is_nan()))
                .collect::<Vec<_>>()
        };
        let whole = advance(tuning(KernelSet::Cpu, 1));
        for (kernels, slabs) in [(KernelSet::Cpu, 3), (KernelSet::Cpu, 50), (KernelSet::Gpu, 1), (KernelSet::Gpu, 4)] {
            for (index, (one, other)) in whole.iter().zip(advance(tuning(kernels, slabs))).enumerate() {
                let relative = difference(one, &other) / largest(one.iter().copied());
                assert!(relative < 1000.0 * epsilon(&gpu), "{kernels:?} in {slabs} slabs, array {index}: {relative:e}");
            }
        }
    }
}

#[test]
fn the_motion_is_that_of_the_fields_and_reveals_a_nan() {
    let grid = Grid::new([16, 20, 8], [30.0, 20.0, 25.0], 0.2);
    for kernels in KERNEL_SETS {
        let solver = Solver::new(&open(Precision::F32), &grid, Equations::plate(0.71), tuning(kernels, 2)).unwrap();
        fill_randomly(&solver);
        let motion = solver.project().unwrap();
        let [u, v, w] = [Field::U, Field::V, Field::W].map(|field| read(&solver, field));
        let rate = |sign: f64| {
            let of_cell = |cell: usize| {
                sign * u[cell] / grid.dx() + v[cell].abs() / grid.gap(cell / 128) + w[cell].abs() / grid.dz()
            };
            (0..grid.cell_count()).map(of_cell).fold(0.0, f64::max)
        };
        assert!(difference(&[motion.forward, motion.backward], &[rate(1.0), rate(-1.0)]) < 1e-5);

        let mut plane = vec![0.0; 128];
        plane[77] = f64::NAN;
        solver.write_rows(Field::Theta, 5..6, &plane).unwrap();
        assert!(!solver.motion(&solver.step(0.01, 0.0)).unwrap().speed.is_finite());
    }
}
