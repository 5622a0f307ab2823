use super::*;
use crate::case::Case;
use crate::gpu::{SHADERS, SharedStruct, name_of};
use crate::record::History;
use crate::sampling::{Probes, WallFrame};
use crate::solver::parameters::{Bands, Coupling, Row, Slab, Stage, Task, Window};
use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Makes the kernels that are built only when a statistic is first asked for.
fn sample_everything(solver: &Solver) {
    let case = Case::load("spatial-plate").unwrap().settings;
    let (sampler, history) = (
        Sampler::new(solver).unwrap(),
        History::new(&case, solver.grid.clone()),
    );
    let frame = WallFrame {
        solver,
        time: 0.0,
        shift: 0.0,
    };
    sampler.densities(&frame, &history).unwrap();
    if solver.grid.is_open() {
        let before = sampler.step_before(solver, &history.stations).unwrap();
        sampler
            .stations(&frame, &history.stations, (&before, 1.0))
            .unwrap();
    } else {
        sampler.row_spectra(solver, 0.0).unwrap();
    }
}

/// The sources of solvers that between them take every branch of every template.
fn variants(gpu: &Gpu) -> Vec<String> {
    for kernels in KERNEL_SETS {
        let (second, fourth) = (
            Equations::plate(1.0),
            at_fourth_order(Equations::plate(1.0)),
        );
        for (equations, cells, slabs, few_bindings) in [
            (fourth, [8, 8, 1], 1, true),
            (second, [8, 8, 8], 2, true),
            (fourth, [128, 64, 120], 1, false),
            (second, [40, 9, 3000], 3, false),
        ] {
            let grid = Grid::new(cells, [1.0; 3], 1.0);
            let solver = Solver::new(
                gpu,
                &grid,
                equations,
                Tuning {
                    few_bindings,
                    ..tuning(kernels, slabs)
                },
            )
            .unwrap();
            solver.read_rows(Field::U, 0..1).unwrap();
            let frame = WallFrame {
                solver: &solver,
                time: 0.0,
                shift: 0.0,
            };
            Sampler::new(&solver)
                .unwrap()
                .probes(&frame, &Probes::new(&grid, &[[0.0; 3]]))
                .unwrap();
            if cells == [8, 8, 8] {
                sample_everything(&solver);
            }
        }
        among_ranks(gpu, kernels);
        Sampler::new(&open_sides::open_solver(
            gpu,
            Order::Fourth,
            [8, 9, 1],
            tuning(kernels, 1),
        ))
        .unwrap();
        with_formulas(gpu, tuning(kernels, 1));
        let cavity = Case::load("cube").unwrap().settings;
        for cycles in [None, Some(2)] {
            Solver::new(
                gpu,
                &cavity.grid(),
                Equations::of(&cavity.flow),
                Tuning {
                    cycles,
                    ..tuning(kernels, 1)
                },
            )
            .unwrap();
        }
        let even = Case::load("cube")
            .unwrap()
            .with(&["flow.span=periodic", "domain.wall_spacing="])
            .unwrap()
            .settings;
        Sampler::new(
            &Solver::new(
                gpu,
                &even.grid(),
                Equations::of(&even.flow),
                tuning(kernels, 1),
            )
            .unwrap(),
        )
        .unwrap();
    }
    gpu.copy_bandwidth(1 << 20).unwrap();
    gpu.sources()
}

/// A cavity with conducting ends, a flux wall, and every operation in its source.
fn with_formulas(gpu: &Gpu, tuning: Tuning) {
    let changes = [
        "domain={size=[1,1,1],cells=[8,8,4]}",
        "flow.ends=conducting",
        "wall.heat_flux=sin(x*z)",
        "source.heat=min(tanh(u), exp(-v))*log(2 + abs(w))/max(cos(y*z), sqrt(theta^2))^x - t",
    ];
    let case = Case::load("cube").unwrap().with(&changes).unwrap().settings;
    let (equations, formulas) = (Equations::of_case(&case), &case.flow.formulas);
    let tuning = tuning.for_case(&case);
    let solver = Solver::with_inputs(
        gpu,
        &case.grid(),
        equations,
        Inflow::default(),
        formulas,
        tuning,
    );
    Sampler::new(&solver.unwrap()).unwrap();
}

/// The kernels that only several ranks use.
fn among_ranks(gpu: &Gpu, kernels: KernelSet) {
    let grid = Grid::new([16, 40, 8], [1.0; 3], 1.0);
    let layout = Layout {
        ranks: 2,
        ..Layout::cut(&gpu.adapter, gpu.precision, &grid, tuning(kernels, 2))
    };
    let fields = Fields::new(gpu, &layout, &grid, &Equations::plate(1.0)).unwrap();
    halos::Halos::of_fields(
        &fields,
        &halos::Mailboxes::new(&fields),
        Set::Base,
        &[Field::U],
        &[Field::V],
    )
    .unwrap();
    diffusion::Diffusion::new(&fields).unwrap();
}

fn assert_same_layout<T: SharedStruct>(module: &naga::Module, host_bytes_per_device_byte: usize) {
    let found = module
        .types
        .iter()
        .find(|(_, kind)| kind.name.as_deref() == Some(T::NAME));
    let naga::TypeInner::Struct { members, span } = &found.expect(T::NAME).1.inner else {
        panic!("{}", T::NAME)
    };
    let scale = |bytes: u32| bytes as usize * host_bytes_per_device_byte;
    let members: Vec<_> = members
        .iter()
        .map(|member| (member.name.as_deref().unwrap(), scale(member.offset)))
        .collect();
    assert_eq!(members, T::MEMBERS);
    assert_eq!(scale(*span), size_of::<T>());
}

fn assert_within_limits(module: &naga::Module, gpu: &Gpu) {
    let variables = || module.global_variables.iter().map(|(_, variable)| variable);
    assert!(
        variables()
            .filter(|variable| matches!(variable.space, naga::AddressSpace::Storage { .. }))
            .count()
            <= 16
    );
    let shared = variables().filter(|variable| variable.space == naga::AddressSpace::WorkGroup);
    let shared: u32 = shared
        .map(|variable| module.types[variable.ty].inner.size(module.to_ctx()))
        .sum();
    assert!(shared as usize <= gpu.adapter.workgroup_memory_limit());
    assert!(
        module.entry_points[0]
            .workgroup_size
            .iter()
            .product::<u32>()
            <= 256
    );
}

/// scripts/validate names a folder for these.
fn keep_for_other_compilers(number: usize, wgsl: &str, hlsl: &str) {
    let Some(folder) = std::env::var_os("KEEP_KERNELS_IN") else {
        return;
    };
    let name = wgsl
        .lines()
        .find_map(|line| line.strip_prefix("// kernel: "));
    let path = std::path::Path::new(&folder).join(format!("{}-{number}", name.unwrap()));
    for (extension, text) in [("wgsl", wgsl), ("hlsl", hlsl)] {
        std::fs::write(path.with_extension(extension), text).unwrap();
    }
}

#[test]
fn every_variant_validates_translates_and_matches_the_host() {
    for gpu in open_each() {
        let sources = variants(&gpu);
        for name in SHADERS
            .iter()
            .filter(|(_, text)| text.contains("@compute"))
            .map(|(path, _)| name_of(path))
        {
            assert!(
                sources
                    .iter()
                    .any(|source| source.contains(&format!("// kernel: {name}\n"))),
                "{name} is not covered"
            );
        }
        for (number, source) in sources.iter().enumerate() {
            let module = naga::front::wgsl::parse_str(source).unwrap();
            let capabilities = Capabilities::FLOAT64
                | Capabilities::SHADER_INT64
                | Capabilities::MEMORY_DECORATION_COHERENT;
            let info = Validator::new(ValidationFlags::all(), capabilities)
                .validate(&module)
                .unwrap();
            assert!(!source.contains("storageBarrier()") || source.contains("@coherent"));
            assert!(
                !spv::write_vec(&module, &info, &Default::default(), None)
                    .unwrap()
                    .is_empty()
            );
            let (options, pipeline) = (
                hlsl::Options {
                    shader_model: hlsl::ShaderModel::V6_0,
                    ..Default::default()
                },
                Default::default(),
            );
            let mut for_direct3d = String::new();
            let reflection = hlsl::Writer::new(&mut for_direct3d, &options, &pipeline)
                .write(&module, &info, None)
                .unwrap();
            assert!(reflection.entry_point_names[0].is_ok());
            // Metal has no f64.
            if gpu.precision == Precision::F32 {
                let options = msl::Options {
                    lang_version: (3, 2),
                    fake_missing_bindings: true,
                    ..Default::default()
                };
                let (_, translation) =
                    msl::write_string(&module, &info, &options, &Default::default()).unwrap();
                assert!(translation.entry_point_names[0].is_ok());
                assert_within_limits(&module, &gpu);
                keep_for_other_compilers(number, source, &for_direct3d);
            }
            if source.contains("struct Stage") {
                let widening = 8 / gpu.precision.bytes();
                assert_same_layout::<Stage>(&module, widening);
                assert_same_layout::<Row>(&module, widening);
                assert_same_layout::<Coupling>(&module, widening);
                assert_same_layout::<Bands>(&module, 1);
                assert_same_layout::<Slab>(&module, 1);
                assert_same_layout::<Window>(&module, 1);
                assert_same_layout::<Task>(&module, 1);
            }
        }
    }
}

#[test]
fn the_gpu_set_keeps_to_its_traffic_and_memory_and_the_estimate_is_true() {
    for (cells, kernels, slabs) in [
        ([128; 3], KernelSet::Gpu, 1),
        ([128, 96, 64], KernelSet::Gpu, 1),
        ([128; 3], KernelSet::Cpu, 2),
    ] {
        let gpu = open(Precision::F32);
        let grid = Grid::new(cells, [512.0, 600.0, 192.0], 0.5);
        let solver = Solver::new(
            &gpu,
            &grid,
            at_fourth_order(Equations::plate(1.0)),
            tuning(kernels, slabs),
        )
        .unwrap();
        let _sampler = Sampler::new(&solver).unwrap();
        let mut traffic = Traffic::default();
        traffic.count(&advance(&solver, 0.25, 0.0, 0.5));
        let [moved, held] = [traffic.on_device, gpu.allocated_bytes() as f64]
            .map(|bytes| bytes / grid.cell_count() as f64);
        println!("{cells:?} {kernels:?}: {moved:.0} bytes moved, and {held:.1} held");
        assert!(kernels == KernelSet::Cpu || ((400.0..500.0).contains(&moved) && held <= 56.0));
        let estimate = Footprint::new(&gpu.adapter, gpu.precision, &grid, tuning(kernels, slabs))
            .unwrap()
            .device_bytes;
        assert!((estimate as f64 / gpu.allocated_bytes() as f64 - 1.0).abs() < 0.002);
    }
}

#[test]
fn split_kernels_keep_to_the_fewest_bindings() {
    let gpu = open(Precision::F32);
    for kernels in KERNEL_SETS {
        let tuning = Tuning {
            few_bindings: true,
            ..tuning(kernels, 2)
        };
        let plate = Solver::new(
            &gpu,
            &Grid::new([16, 40, 8], [1.0; 3], 1.0),
            Equations::plate(1.0),
            tuning,
        )
        .unwrap();
        sample_everything(&plate);
        sample_everything(&open_sides::open_solver(
            &gpu,
            Order::Second,
            [16, 40, 8],
            tuning,
        ));
        with_formulas(&gpu, tuning);
        let cavity = Case::load("cube").unwrap().settings;
        let tuning = Tuning {
            slabs: None,
            ..tuning.for_case(&cavity)
        };
        Solver::new(&gpu, &cavity.grid(), Equations::of(&cavity.flow), tuning).unwrap();
    }
    let most = gpu
        .sources()
        .iter()
        .map(|source| source.matches("var<storage").count())
        .max();
    assert_eq!(most, Some(layout::FEWEST_BINDINGS as usize));
}
