use super::*;
use crate::case::Case;
use crate::solver::layout::{Layout, Modes};
use crate::testing::measured;

fn cavity(cells: [usize; 3], size: [f64; 3], wall_spacing: f64, span: &str) -> Grid {
    let changes = [
        format!("domain={{cells={cells:?},size={size:?},wall_spacing={wall_spacing}}}"),
        format!("flow.span={span}"),
    ];
    Case::load("cube")
        .unwrap()
        .with(&[&changes[0], &changes[1]])
        .unwrap()
        .settings
        .grid()
}

/// The least factor by which any of the first cycles cuts the r.m.s. divergence of a random field.
fn least_gain(gpu: &Gpu, kernels: KernelSet, grid: &Grid, cycles: usize) -> f64 {
    let solver = Solver::new(
        gpu,
        grid,
        Equations::plate(1.0),
        Tuning {
            cycles: Some(1),
            ..tuning(kernels, 1)
        },
    )
    .unwrap();
    solver.fill_randomly(&Field::ADVANCED).unwrap();
    let norm = || {
        solver
            .divergences(0..solver.grid.cells[2])
            .unwrap()
            .iter()
            .map(|cell| cell.0.powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let mut last = norm();
    let gain = |_| {
        solver.queue(Stepping::Project).unwrap();
        std::mem::replace(&mut last, norm()) / last
    };
    let gains: Vec<f64> = (0..cycles).map(gain).collect();
    let aspect = (0..3)
        .filter(|&axis| grid.cells[axis] > 1)
        .map(|axis| grid.widest(axis) / grid.thinnest(1))
        .fold(0.0, f64::max);
    let least = gains.iter().copied().fold(f64::INFINITY, f64::min);
    measured("multigrid", [grid.cells[0] as f64, aspect, gains[0], least]);
    least
}

#[test]
fn each_cycle_gains_fivefold_on_cells_of_any_shape() {
    let gpu = open_each().pop().unwrap();
    let cycles = if gpu.precision == Precision::F64 {
        7
    } else {
        3
    };
    for (grid, kernels) in [
        (cavity([32; 3], [1.0; 3], 0.0025, "walls"), KernelSet::Cpu),
        (
            cavity([36, 13, 21], [9.0, 1.0, 2.0], 0.02, "walls"),
            KernelSet::Gpu,
        ),
        (
            cavity([20, 10, 40], [1.0, 1.0, 5.0], 0.02, "periodic"),
            KernelSet::Cpu,
        ),
        (
            cavity([100, 30, 1], [1.0; 3], 0.003, "walls"),
            KernelSet::Cpu,
        ),
        (
            Grid::new([40, 18, 24], [512.0, 600.0, 192.0], 0.5),
            KernelSet::Gpu,
        ),
    ] {
        assert!(least_gain(&gpu, kernels, &grid, cycles) >= 5.0);
    }
}

#[test]
#[ignore = "takes a minute"]
fn each_cycle_gains_fivefold_up_to_128_cubed() {
    let gpu = open(Precision::F64);
    for side in [32, 64, 96, 128] {
        for refinement in [1.0, 3.0, 12.5] {
            let grid = cavity([side; 3], [1.0; 3], 1.0 / refinement / side as f64, "walls");
            assert!(least_gain(&gpu, KernelSet::Cpu, &grid, 8) >= 5.0);
        }
    }
}

#[test]
fn multigrid_and_transforms_project_alike() {
    let plate = Grid::new([48, 37, 24], [192.0, 100.0, 72.0], 0.5);
    let even = Grid {
        side_faces: [Some(plate.faces_along(0)), None],
        ..plate.clone()
    };
    // Lines that take several threads, and counts that leave parts of quads over.
    let closed = cavity([44, 18, 27], [2.0, 1.0, 1.5], 0.02, "walls");
    let (periodic, plane) = (
        cavity([12, 9, 48], [1.0, 1.0, 4.0], 0.05, "periodic"),
        cavity([20, 11, 1], [1.0; 3], 0.04, "walls"),
    );
    let (cpu, gpu) = (KernelSet::Cpu, KernelSet::Gpu);
    let cuts = [
        (&plate, cpu, 1),
        (&even, cpu, 1),
        (&even, gpu, 2),
        (&closed, cpu, 1),
        (&closed, gpu, 2),
        (&periodic, cpu, 3),
        (&plane, gpu, 1),
    ];
    for gpu in open_each() {
        for (grid, kernels, slabs) in cuts {
            let tunings = [
                tuning(kernels, slabs),
                Tuning {
                    cycles: Some(2),
                    ..Tuning::default()
                },
            ];
            let [direct, multigrid] = tunings.map(|tuning| {
                let solver = Solver::new(&gpu, grid, Equations::plate(1.0), tuning).unwrap();
                solver.fill_randomly(&Field::ADVANCED).unwrap();
                solver.project().unwrap();
                [Field::U, Field::V, Field::W]
                    .map(|field| read(&solver, field))
                    .concat()
            });
            let error = difference(&direct, &multigrid);
            assert!(
                largest(direct) > 0.5 && error < 500.0 * gpu.precision.epsilon(),
                "{:?}, {kernels:?}: {error:e}",
                grid.cells
            );
        }
    }
}

#[test]
fn a_cavity_takes_the_cheapest_solver_that_its_grid_allows() {
    let adapter = open(Precision::F32).adapter.clone();
    let solver = |changes: &[&str]| {
        let case = Case::load("cube").unwrap().with(changes).unwrap().settings;
        let layout = Layout::cut(
            &adapter,
            Precision::F32,
            &case.grid(),
            Tuning::default().for_case(&case),
        );
        layout.cycles.is_none().then_some(layout.modes)
    };
    let (periodic, even, long) = (
        "flow.span=periodic",
        "domain.wall_spacing=",
        "domain.cells=[1024,32,32]",
    );
    for changes in [
        &[periodic, even][..],
        &[periodic, even, long],
        &[periodic, "run.pressure=fft"],
    ] {
        assert_eq!(solver(changes), Some(Modes::Cosine), "{changes:?}");
    }
    for changes in [
        &[][..],
        &[periodic],
        &[even],
        &[periodic, even, "domain.cells=[28,32,32]"],
    ] {
        assert_eq!(solver(changes), Some(Modes::Eigen), "{changes:?}");
    }
    for change in [long, "run.pressure=multigrid", "run.multigrid_cycles=2"] {
        assert_eq!(solver(&[change]), None, "{change}");
    }
}
