//! The loop: step, sample, save, stop.

mod clock;
mod sampling;
mod simulation;
mod start;

pub use simulation::Simulation;
pub(crate) use simulation::estimate_steps;

use crate::statistics::Provenance;
use crate::store::{Folder, write_bytes};
use anyhow::Result;
use std::time::{Duration, Instant};

/// The first steps compile kernels, and are left out of the speed.
const UNTIMED_STEPS: u64 = 2;
/// statistics.h5 is rewritten no more often than this, and takes no more than a fiftieth of the time.
const SAVE_INTERVAL: Duration = Duration::from_secs(5);
const SAVE_SHARE: u32 = 50;

/// Advances a simulation to its end, writing into `folder`. `watch` sees it after each step. The
/// statistics so far are saved however it ends.
pub(crate) fn advance(
    simulation: &mut Simulation,
    folder: &Folder,
    mut watch: impl FnMut(&Simulation, &Provenance),
) -> Result<()> {
    let mut provenance = Provenance {
        program_version: env!("CARGO_PKG_VERSION").to_owned(),
        device: simulation.solver.gpu.adapter.name.clone(),
        status: "running".to_owned(),
        ..Provenance::default()
    };
    write_bytes(&folder.path.join("case.toml"), simulation.case.to_toml())?;
    let mut next_save = Instant::now();
    let mut outcome = Ok(());
    while outcome.is_ok() && !simulation.is_finished() {
        if Instant::now() >= next_save {
            let began = Instant::now();
            folder.write_statistics(&simulation.case, &provenance, &simulation.history)?;
            next_save = Instant::now() + SAVE_INTERVAL.max(SAVE_SHARE * began.elapsed());
        }
        let began = Instant::now();
        outcome = simulation.step();
        provenance.steps = simulation.position.steps;
        if provenance.steps > UNTIMED_STEPS {
            provenance.timed_seconds += began.elapsed().as_secs_f64();
            provenance.timed_steps += 1;
        }
        watch(simulation, &provenance);
    }
    provenance.status = outcome.as_ref().map_or_else(|error| format!("{error:#}"), |()| "finished".to_owned());
    let saved = folder.write_statistics(&simulation.case, &provenance, &simulation.history);
    outcome.and(saved)
}
