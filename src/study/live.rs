//! Keeps live.html up to date while a run goes, and points it at the report afterwards.

use super::event::{Event, Listener};
use super::progress::Progress;
use crate::report::Live;
use crate::run::Simulation;
use crate::store::{FileInUse, Folder};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The page is written no more often than this, and takes no more than a hundredth of the time.
const INTERVAL: Duration = Duration::from_secs(2);
const SHARE: u32 = 100;

pub(super) struct LivePage<'a> {
    folder: &'a Folder,
    listener: Listener<'a>,
    /// `None` before the first run, and once the page has proved unwritable.
    content: Option<Live>,
    next_write: Instant,
    /// The folder of the report that the page is to turn into.
    pub report: Option<PathBuf>,
}

impl<'a> LivePage<'a> {
    pub fn new(folder: &'a Folder, listener: Listener<'a>) -> Self {
        Self {
            folder,
            listener,
            content: None,
            next_write: Instant::now(),
            report: None,
        }
    }

    /// For the run in `folder`, which is the `number`th of `count`.
    pub fn begin(
        &mut self,
        simulation: &Simulation,
        folder: &Path,
        (number, count): (usize, usize),
    ) {
        let place = if count > 1 {
            format!(" (run {number} of {count})")
        } else {
            String::new()
        };
        (self.content, self.report) = (
            Some(Live::new(format!("{}{place}", folder.display()))),
            None,
        );
        let Some(page) = self
            .write(simulation, "starting", &[])
            .filter(|_| number == 1)
        else {
            return;
        };
        (self.listener)(Event::LivePage(&page));
    }

    pub fn update(&mut self, simulation: &Simulation, progress: &Progress) {
        // It waits a little for a moment when the device has work.
        let patience = INTERVAL * u32::from(!simulation.has_step_in_flight());
        if Instant::now() >= self.next_write + patience {
            self.write(
                simulation,
                &progress.time_left(simulation),
                &progress.warnings,
            );
        }
    }

    fn write(
        &mut self,
        simulation: &Simulation,
        time_left: &str,
        warnings: &[String],
    ) -> Option<PathBuf> {
        let began = Instant::now();
        let page = self.content.as_mut()?.page(
            &simulation.statistics,
            [simulation.time(), simulation.expected_end()],
            time_left,
            warnings,
        );
        let written = self.folder.write_live_page(&page);
        self.next_write = Instant::now() + INTERVAL.max(SHARE * began.elapsed());
        if let Some(error) = written
            .as_ref()
            .err()
            .filter(|error| !error.is::<FileInUse>())
        {
            (self.listener)(Event::Warning(format!(
                "{error:#}. The run continues without its live view"
            )));
            self.content = None;
        }
        written.ok()
    }
}

impl Drop for LivePage<'_> {
    fn drop(&mut self) {
        if self.content.is_some() {
            let within = self
                .report
                .as_ref()
                .and_then(|report| report.strip_prefix(&self.folder.path).ok()?.to_str());
            let _ = self.folder.write_live_page(&Live::last_page(within));
        }
    }
}
