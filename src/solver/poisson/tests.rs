use super::transform::Transforms;
use super::*;
use crate::gpu::Gpu;
use crate::grid::periodic_sizes;
use crate::numerics::random;
use crate::solver::KernelSet;
use crate::solver::tests::{KERNEL_SETS, difference, largest, open_each, tuning};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

/// The two-dimensional transform of one of the two complex numbers in each quad.
fn expected(plane: &[f64], lane: usize, length_x: usize, length_z: usize) -> Vec<Complex64> {
    let mut values: Vec<_> = plane
        .chunks(4)
        .map(|quad| Complex64::new(quad[2 * lane], quad[2 * lane + 1]))
        .collect();
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(length_x).process(&mut values);
    let mut turned: Vec<_> = (0..values.len())
        .map(|at| values[at % length_z * length_x + at / length_z])
        .collect();
    planner.plan_fft_forward(length_z).process(&mut turned);
    turned
}

fn compare_with_rustfft(gpu: &Gpu, kernels: KernelSet, cells_x: usize, cells_z: usize) {
    let grid = Grid::new([cells_x, 2, cells_z], [1.0; 3], 1.0);
    let layout = Layout::cut(&gpu.adapter, gpu.precision, &grid, tuning(kernels, 1));
    let fields = Fields::new(gpu, &layout, &grid, &crate::solver::Equations::plate(1.0)).unwrap();
    let transforms = Transforms::new(gpu, &layout);
    // The host reaches only the base set.
    let (reached, potential) = (
        fields.slabs[0].get(Set::Base, Field::U),
        fields.slabs[0].potential(Set::Odd),
    );
    let copy = |source, sink| vec![gpu.copy(source, sink, layout.field_quads()).unwrap()];
    let run = |dispatches: Vec<Dispatch>| {
        gpu.submit(
            &[
                copy(reached, potential),
                dispatches,
                copy(potential, reached),
            ]
            .concat(),
        );
        fields.read_lines(Field::U, 0..2, 0..cells_z).unwrap()
    };
    let input = random(7, grid.cell_count());
    fields.write_rows(Field::U, 0..2, &input).unwrap();

    let spectrum = run(transforms.forward(&fields, Set::Odd).unwrap());
    let tolerance = 32.0 * gpu.precision.epsilon();
    for (plane, found) in input
        .chunks(grid.plane_cells())
        .zip(spectrum.chunks(grid.plane_cells()))
    {
        for lane in 0..2 {
            let error = largest(
                expected(plane, lane, layout.quads_x, cells_z)
                    .iter()
                    .enumerate()
                    .map(|(at, wanted)| {
                        let quad = transforms.z.position(at % cells_z) * layout.quads_x
                            + transforms.x.position(at / cells_z);
                        (Complex64::new(found[4 * quad + 2 * lane], found[4 * quad + 2 * lane + 1])
                            - wanted)
                            .norm()
                    }),
            );
            assert!(
                error < tolerance * (layout.plane() as f64).sqrt(),
                "{kernels:?} {cells_x}×{cells_z}: {error:e}"
            );
        }
    }
    let back: Vec<f64> = run(transforms.inverse(&fields, Set::Odd).unwrap())
        .iter()
        .map(|value| value / layout.plane() as f64)
        .collect();
    assert!(
        difference(&back, &input) < tolerance,
        "{kernels:?} {cells_x}×{cells_z} does not invert"
    );
}

#[test]
fn a_spread_of_sizes_matches_rustfft() {
    for gpu in open_each() {
        for kernels in KERNEL_SETS {
            // The longest take long to compile, so in f64 they are left to the test of every size.
            let count = if gpu.precision == crate::case::Precision::F32 {
                6
            } else {
                4
            };
            for &(cells_x, cells_z) in &[
                (8, 1),
                (40, 24),
                (128, 128),
                (216, 200),
                (4096, 8),
                (8, 3000),
            ][..count]
            {
                compare_with_rustfft(&gpu, kernels, cells_x, cells_z);
            }
        }
    }
}

#[test]
#[ignore = "long: run by scripts/validate"]
fn every_size_matches_rustfft() {
    for size in periodic_sizes() {
        for gpu in open_each() {
            for kernels in KERNEL_SETS {
                compare_with_rustfft(&gpu, kernels, size, 8);
                compare_with_rustfft(&gpu, kernels, 8, size);
            }
        }
    }
}
