//! What a run has saved in its folder, and when it will save again.

use crate::case::Settings;
use crate::solver::Position;
use crate::store::SeriesIndex;
use anyhow::Result;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A file that another thread is finishing, while the device takes the next steps.
pub(super) struct Saving {
    /// Its step and its time, if it is a checkpoint. Otherwise it is the statistics.
    pub checkpoint: Option<(u64, f64)>,
    /// Gives the time that it took.
    pub thread: JoinHandle<(Result<()>, Duration)>,
}

pub(super) struct Schedule {
    /// The step and the time of the latest checkpoint.
    pub checkpointed: Option<(u64, f64)>,
    /// The steps that had been taken when the folder was first written to. `None` until then.
    pub began_at: Option<u64>,
    pub next_checkpoint: Instant,
    pub next_save: Instant,
    pub series: SeriesIndex,
    pub saving: Option<Saving>,
}

impl Schedule {
    /// `saved` is the position that the folder's checkpoint already holds, if any.
    pub fn new(case: &Settings, saved: Option<&Position>) -> Self {
        Self {
            checkpointed: saved.map(|position| (position.steps, position.time)),
            began_at: None,
            next_checkpoint: Self::after_interval(case),
            next_save: Instant::now(),
            series: SeriesIndex::default(),
            saving: None,
        }
    }

    pub fn after_interval(case: &Settings) -> Instant {
        Instant::now() + Duration::from_secs_f64(60.0 * case.output.checkpoint_minutes)
    }
}
