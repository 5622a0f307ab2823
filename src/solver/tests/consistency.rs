//! However the work is cut up, the answer is the same.

use super::*;

#[test]
fn slabs_segments_and_kernel_sets_agree() {
    for gpu in open_each() {
        let grid = Grid::new([16, 50, 8], [30.0, 20.0, 25.0], 0.05);
        let advance = |tuning: Tuning| {
            let solver = Solver::new(&gpu, &grid, Equations::plate(3.0), tuning).unwrap();
            fill_randomly(&solver).unwrap();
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
        let cuts = [
            (KernelSet::Cpu, 3, false),
            (KernelSet::Cpu, 50, false),
            (KernelSet::Cpu, 2, true),
            (KernelSet::Gpu, 1, false),
            (KernelSet::Gpu, 4, false),
        ];
        for (kernels, slabs, few_bindings) in cuts {
            for (index, (one, other)) in
                whole.iter().zip(advance(Tuning { few_bindings, ..tuning(kernels, slabs) })).enumerate()
            {
                let relative = difference(one, &other) / largest(one.iter().copied());
                assert!(
                    relative < 1000.0 * gpu.precision.epsilon(),
                    "{kernels:?} in {slabs} slabs, array {index}: {relative:e}"
                );
            }
        }
    }
}

#[test]
fn the_motion_is_that_of_the_fields_and_reveals_a_nan() {
    let grid = Grid::new([16, 20, 8], [30.0, 20.0, 25.0], 0.2);
    for kernels in KERNEL_SETS {
        let solver = Solver::new(&open(Precision::F32), &grid, Equations::plate(0.71), tuning(kernels, 2)).unwrap();
        fill_randomly(&solver).unwrap();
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
