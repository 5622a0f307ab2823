use super::*;
use crate::case::Case;
use crate::testing::measured;

/// A false alarm would stop a user's run, so a sound device must stay far below every limit.
#[test]
fn a_sound_device_passes_its_check_with_room_to_spare_on_extreme_grids() {
    let gpu = open(Precision::F32);
    for (name, domain, other) in [
        (
            "plate",
            "size=[5120,6000,512],cells=[8,96,1],wall_spacing=1e-3",
            "start.noise=",
        ),
        (
            "plate",
            "size=[16,600,16],cells=[40,24,16],wall_spacing=2",
            "start.noise=",
        ),
        (
            "spatial-plate",
            "size=[9000,800,64],cells=[120,30,8],wall_spacing=0.3",
            "start.noise=",
        ),
        (
            "rolls",
            "size=[2,1,1],cells=[16,32,1],wall_spacing=1e-6",
            "run.order=2",
        ),
        (
            "cube",
            "size=[60,1,1],cells=[400,12,6],wall_spacing=0.002",
            "run.order=2",
        ),
        (
            "cube",
            "size=[60,1,1],cells=[64,24,6],wall_spacing=0.002",
            "run.pressure=multigrid",
        ),
        (
            "tall-cavity",
            "size=[28,1,2.4],cells=[96,20,8],wall_spacing=0.007",
            "start.noise=",
        ),
    ] {
        let changes = [&format!("domain={{{domain}}}"), other];
        let case = Case::load(name).unwrap().with(&changes).unwrap().settings;
        let (grid, tuning) = (case.grid(), Tuning::default().for_case(&case));
        let inflow = Inflow {
            rows: vec![[20.0, 0.0, 0.5]; grid.rows() * usize::from(grid.is_open())],
            ..Inflow::default()
        };
        let equations = Equations::of_case(&case);
        let solver =
            Solver::with_inputs(&gpu, &grid, equations, inflow, &case.flow.formulas, tuning);
        let errors = solver.unwrap().device_errors().unwrap();
        measured("device_check", errors);
        assert!(
            errors.iter().all(|error| *error < 0.1),
            "{domain}: {errors:?}"
        );
    }
}
