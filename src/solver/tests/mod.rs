//! The solver against things that are known without it.

mod bounds;
mod conservation;
mod consistency;
mod device_check;
mod formulas;
mod multigrid;
mod open_sides;
mod order;
mod shaders;
mod viscous_decay;

use super::fields::{Fields, Set};
use super::*;
use crate::case::{Order, Precision};
use crate::gpu::choose_adapter;
use crate::sampling::Sampler;

pub(crate) const KERNEL_SETS: [KernelSet; 2] = [KernelSet::Cpu, KernelSet::Gpu];

/// Fails, and so fails the test, where there is no device.
pub(crate) fn open(precision: Precision) -> Gpu {
    Gpu::open(
        choose_adapter(std::env::var("UPDRAFT_DEVICE").ok().as_deref(), 0).unwrap(),
        precision,
    )
    .unwrap()
}

/// The device in each precision that it has.
pub(crate) fn open_each() -> Vec<Gpu> {
    let single = open(Precision::F32);
    if single.adapter.has_f64 {
        vec![single, open(Precision::F64)]
    } else {
        vec![single]
    }
}

pub(crate) fn tuning(kernels: KernelSet, slabs: usize) -> Tuning {
    Tuning {
        kernels: Some(kernels),
        slabs: Some(slabs),
        ..Tuning::default()
    }
}

/// Takes a step in which the faces with a decay rate above `explicit_decay` over its length are
/// implicit.
fn advance(solver: &Solver, length: f64, frame_speed: f64, explicit_decay: f64) -> PendingStep {
    solver
        .step(TimeStep {
            length,
            frame_speed,
            explicit_decay,
            bounds: Bounds([0.0, 1.0]),
            ..TimeStep::default()
        })
        .unwrap()
}

/// The same equations at fourth order, with θ bounded.
fn at_fourth_order(equations: Equations) -> Equations {
    Equations {
        order: Order::Fourth,
        is_bounded: true,
        ..equations
    }
}

/// Writes a field from its value at each x and z, where the solver stores it.
fn write(solver: &Solver, field: Field, value: impl Fn(f64, f64) -> f64) {
    let values = sampled(&solver.grid, field, value);
    solver
        .write_rows(field, 0..solver.grid.rows(), &values)
        .unwrap();
}

fn sampled(grid: &Grid, field: Field, value: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let [xs, zs] = [0, 2].map(|axis| match field as usize == axis {
        true => grid.faces_along(axis)[..grid.cells[axis]].to_vec(),
        false => grid.centres_along(axis),
    });
    let plane = zs.iter().flat_map(|&z| xs.iter().map(move |&x| (x, z)));
    Vec::from_iter(plane.map(|(x, z)| value(x, z))).repeat(grid.rows())
}

/// Between two free-slip, adiabatic walls, with no force.
fn without_walls(diffusivity: f64, order: Order) -> Equations {
    let free = [
        Boundary::NoFlux,
        Boundary::Value(0.0),
        Boundary::NoFlux,
        Boundary::NoFlux,
    ];
    Equations {
        viscosity: diffusivity,
        thermal_diffusivity: diffusivity,
        lower: free,
        upper: free,
        order,
        ..Equations::default()
    }
}

pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .inspect(|value| assert!(value.is_finite()))
        .map(f64::abs)
        .fold(0.0, f64::max)
}

pub(super) fn difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

fn read(solver: &Solver, field: Field) -> Vec<f64> {
    solver.read_rows(field, 0..solver.grid.rows()).unwrap()
}
