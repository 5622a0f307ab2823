//! The solver against things that are known without it.

mod conservation;
mod projection;
mod shaders;
mod transforms;
mod viscous_decay;

use super::*;
use crate::gpu::{Precision, choose_adapter};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const KERNEL_SETS: [KernelSet; 2] = [KernelSet::Cpu, KernelSet::Gpu];

/// Fails, and so fails the test, where there is no device.
fn open(precision: Precision) -> Gpu {
    Gpu::open(choose_adapter(std::env::var("UPDRAFT_DEVICE").ok().as_deref()).unwrap(), precision).unwrap()
}

/// The device in each precision that it has.
fn open_each() -> Vec<Gpu> {
    let single = open(Precision::F32);
    if single.adapter.has_f64 { vec![single, open(Precision::F64)] } else { vec![single] }
}

fn epsilon(gpu: &Gpu) -> f64 {
    if gpu.precision == Precision::F32 { f64::from(f32::EPSILON) } else { f64::EPSILON }
}

fn tuning(kernels: KernelSet, slabs: usize) -> Tuning {
    Tuning { kernels: Some(kernels), slabs: Some(slabs) }
}

/// Uniform in (−1, 1), and exact in f32.
fn random(seed: u64, count: usize) -> Vec<f64> {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| f64::from(generator.next_u32() >> 8) / f64::from(1 << 23) - 1.0).collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().inspect(|value| assert!(value.is_finite())).map(f64::abs).fold(0.0, f64::max)
}

fn difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

fn read(solver: &Solver, field: Field) -> Vec<f64> {
    solver.read_rows(field, 0..solver.grid.rows()).unwrap()
}

fn fill_randomly(solver: &Solver) {
    for field in Field::ADVANCED {
        let mut values = random(field as u64, solver.grid.cell_count());
        if field == Field::V {
            values[..solver.grid.plane_cells()].fill(0.0);
        }
        solver.write_rows(field, 0..solver.grid.rows(), &values).unwrap();
    }
}
