//! However the work is cut up, the answer is the same.

use super::*;

#[test]
fn slabs_segments_and_kernel_sets_agree() {
    assert_cuts_agree(&open_each().pop().unwrap());
}

#[test]
#[ignore = "long: run by scripts/validate"]
fn slabs_segments_and_kernel_sets_agree_in_f32() {
    assert_cuts_agree(&open(Precision::F32));
}

fn assert_cuts_agree(gpu: &Gpu) {
    // One band that crosses some cuts; two bands; and two that meet.
    let channel = Equations {
        upper: [Boundary::Value(0.0); 4],
        is_bounded: true,
        ..Equations::plate(3.0)
    };
    let two_walls = Grid::from_faces(
        [16, 70, 8],
        [30.0, 90.0, 25.0],
        crate::grid::stretched(70, 90.0, 0.05, true),
    );
    let flows = [
        (
            Grid::new([16, 70, 8], [30.0, 120.0, 25.0], 0.05),
            at_fourth_order(Equations::plate(3.0)),
            0.5,
        ),
        (two_walls.clone(), channel, 0.5),
        (two_walls, channel, 0.0),
    ];
    for (grid, equations, explicit_decay) in flows {
        let advance = |tuning: Tuning| {
            let solver = Solver::new(gpu, &grid, equations, tuning).unwrap();
            solver.fill_randomly(&Field::ADVANCED).unwrap();
            solver.project().unwrap();
            for _ in 0..5 {
                advance(&solver, 0.05, 0.3, explicit_decay);
            }
            let profiles = Sampler::new(&solver)
                .unwrap()
                .profiles(&solver, None)
                .unwrap();
            let moments = crate::record::Quantity::ALL
                .iter()
                .map(|&quantity| profiles[quantity].clone());
            Field::ALL
                .map(|field| read(&solver, field))
                .into_iter()
                .chain(moments.filter(|profile| !profile[0].is_nan()))
                .collect::<Vec<_>>()
        };
        let whole = advance(tuning(KernelSet::Cpu, 1));
        let cuts = [
            (KernelSet::Cpu, 3, false),
            (KernelSet::Cpu, 70, false),
            (KernelSet::Cpu, 2, true),
            (KernelSet::Gpu, 1, false),
            (KernelSet::Gpu, 4, false),
        ];
        for (kernels, slabs, few_bindings) in cuts {
            for (index, (one, other)) in whole
                .iter()
                .zip(advance(Tuning {
                    few_bindings,
                    ..tuning(kernels, slabs)
                }))
                .enumerate()
            {
                // Some terms of the budgets are zero in these flows.
                let (error, size) = (difference(one, &other), largest(one.iter().copied()));
                assert!(
                    error <= 1000.0 * gpu.precision.epsilon() * size,
                    "{kernels:?} in {slabs} slabs, array {index}: {error:e} of {size:e}"
                );
            }
        }
    }
}

#[test]
fn a_thread_that_takes_several_lines_gives_the_same_fields() {
    let (gpu, grid) = (
        open(Precision::F32),
        Grid::new([64, 66, 24], [90.0, 120.0, 40.0], 0.1),
    );
    let bounded = Equations {
        is_bounded: true,
        ..Equations::plate(0.71)
    };
    for equations in [bounded, at_fourth_order(bounded)] {
        let [several, one] = KERNEL_SETS.map(|kernels| {
            let solver = Solver::new(&gpu, &grid, equations, tuning(kernels, 1)).unwrap();
            assert_eq!(
                solver.layout.lines_in_thread() > 1,
                kernels == KernelSet::Cpu
            );
            solver.fill_randomly(&Field::ADVANCED).unwrap();
            solver.project().unwrap();
            advance(&solver, 0.1, 0.3, 0.5);
            Field::ADVANCED.map(|field| read(&solver, field)).concat()
        });
        assert!(difference(&several, &one) < 100.0 * gpu.precision.epsilon());
    }
}

#[test]
fn the_cfl_rates_are_those_of_the_fields_and_reveal_a_nan() {
    let grid = Grid::new([16, 20, 8], [30.0, 20.0, 25.0], 0.2);
    for kernels in KERNEL_SETS {
        let solver = Solver::new(
            &open(Precision::F32),
            &grid,
            Equations::plate(0.71),
            tuning(kernels, 2),
        )
        .unwrap();
        solver.fill_randomly(&Field::ADVANCED).unwrap();
        let rates = solver.project().unwrap();
        let [u, v, w] = [Field::U, Field::V, Field::W].map(|field| read(&solver, field));
        let rate = |sign: f64| {
            let of_cell = |cell: usize| {
                sign * u[cell] / grid.dx()
                    + v[cell].abs() / grid.gap(cell / 128)
                    + w[cell].abs() / grid.dz()
            };
            (0..grid.cell_count())
                .filter(|cell| cell % 4 < 3)
                .map(|cell| 0.5 * (of_cell(cell) + of_cell(cell + 1)))
                .fold(0.0, f64::max)
        };
        assert!(difference(&[rates.forward, rates.backward], &[rate(1.0), rate(-1.0)]) < 1e-5);

        let mut plane = vec![0.0; 128];
        plane[77] = f64::NAN;
        solver.write_rows(Field::Theta, 5..6, &plane).unwrap();
        assert!(
            !solver
                .rates_after(&advance(&solver, 0.01, 0.0, 0.5))
                .unwrap()
                .speed
                .is_finite()
        );
    }
}
