//! Signals that ask a run to checkpoint and stop.

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// mpirun passes SIGUSR1 on and waits, where it follows SIGINT and SIGTERM with a kill.
#[cfg(unix)]
const STOPS: &[i32] = &[SIGINT, SIGTERM, signal_hook::consts::SIGUSR1];
#[cfg(not(unix))]
const STOPS: &[i32] = &[SIGINT, SIGTERM];

/// Stores the number of any such signal. A second Ctrl-C ends the program at once; a second SIGTERM does not,
/// because schedulers send one to each process and again to the group.
pub(super) fn watch(signal: &Arc<AtomicUsize>) -> Result<()> {
    let asked = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, Arc::clone(&asked))?;
    signal_hook::flag::register(SIGINT, asked)?;
    for &number in STOPS {
        signal_hook::flag::register_usize(number, Arc::clone(signal), number as usize)?;
    }
    Ok(())
}
