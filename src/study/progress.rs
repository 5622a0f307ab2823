//! Watches a run: its latest results, the time that it has left, and the checks that it stops
//! passing.

use super::event::{Event, Listener};
use crate::analysis::checks::{CHECK_COUNT, Verdict, checks, measure};
use crate::analysis::layer::Layer;
use crate::analysis::{Derived, flows};
use crate::run::Simulation;
use crate::text::markup::plain;
use crate::text::number;
use indicatif::HumanDuration;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The time left follows the pace of this many recent steps, since steps shorten as the flow speeds
/// up.
const REMEMBERED_STEPS: usize = 100;

pub(super) struct Progress<'a> {
    listener: Listener<'a>,
    interval: Duration,
    shown: Option<Instant>,
    /// Wall-clock and simulated times.
    recent: VecDeque<(Instant, f64)>,
    /// The time of the last record that was seen, and those records that wait to be checked.
    seen: Option<f64>,
    unchecked: Vec<usize>,
    /// The worst that each check has said.
    warned: [Verdict; CHECK_COUNT],
    /// How many grids the run had left behind, when the user last heard of its grid.
    grids_left: Option<usize>,
    /// Those given so far, in the report's markup.
    pub warnings: Vec<String>,
}

impl<'a> Progress<'a> {
    pub fn new(listener: Listener<'a>, interval: Duration) -> Self {
        Self {
            listener,
            interval,
            shown: None,
            recent: VecDeque::new(),
            seen: None,
            unchecked: Vec::new(),
            warned: [Verdict::Good; CHECK_COUNT],
            grids_left: None,
            warnings: Vec::new(),
        }
    }

    /// A record is checked while the device takes the next step, if that step makes no record.
    fn check_records(&mut self, simulation: &Simulation) {
        let latest = simulation.history().records.len() - 1;
        let time = simulation.history().records[latest].time;
        let case = simulation.case();
        let forgets =
            flows::rules(&case.flow).forgets_its_start || case.run.steady_tolerance.is_some();
        let is_early =
            forgets && time - case.start.time < 0.25 * (case.run.end_time - case.start.time);
        let is_new = self.seen.replace(time) != Some(time);
        if is_new && !is_early && !simulation.statistics.is_spinning_up() {
            self.unchecked.push(latest);
        }
        if simulation.has_step_in_flight() || simulation.is_finished() || self.unchecked.len() > 1 {
            for record in std::mem::take(&mut self.unchecked) {
                self.warn(simulation, record);
            }
        }
    }

    /// Warns once when a check turns marginal, and once more when it fails. The advice has no
    /// numbers: the report gives those, for all the checks together.
    fn warn(&mut self, simulation: &Simulation, record: usize) {
        let (case, time) = (simulation.case(), simulation.history().records[record].time);
        let measures = measure(&simulation.statistics, record);
        for ((check, value), warned) in checks(case.run.order)
            .iter()
            .zip(measures)
            .zip(&mut self.warned)
        {
            if check.verdict(value) > *warned {
                *warned = check.verdict(value);
                let advice = check.advice(&simulation.statistics, record, value);
                let warning = check.warning(value, &format!("t = {}", number(time, 3)), &advice);
                (self.listener)(Event::CheckWarning(plain(&warning)));
                self.warnings.push(warning);
            }
        }
    }

    fn tell_of_new_grid(&mut self, simulation: &Simulation) {
        let history = simulation.history();
        let count = history.earlier_epochs.len();
        if simulation.case().designs_its_grids() && self.grids_left.replace(count) != Some(count) {
            let [x, y, z] = history.grid.cells;
            let since = history
                .earlier_epochs
                .last()
                .and_then(|epoch| epoch.records.last());
            let time = since.map_or(simulation.case().start.time, |record| record.time);
            (self.listener)(Event::Status(format!(
                "grid: {x} × {y} × {z} cells, from t = {}",
                number(time, 4)
            )));
        }
    }

    /// In words, as of the last [`Self::update`].
    pub fn time_left(&self, simulation: &Simulation) -> String {
        let left = self.recent.front().zip(self.recent.back()).and_then(
            |((then, earlier_time), (now, time))| {
                let pace = (*now - *then).as_secs_f64() / (time - earlier_time);
                Duration::try_from_secs_f64(pace * (simulation.expected_end() - time)).ok()
            },
        );
        let bound = if simulation.case().run.steady_tolerance.is_some() {
            "at most "
        } else {
            ""
        };
        left.map_or("? left".to_owned(), |left| {
            format!("{bound}{} left", HumanDuration(left))
        })
    }

    pub fn update(&mut self, simulation: &Simulation) {
        self.tell_of_new_grid(simulation);
        self.check_records(simulation);
        let provenance = &simulation.statistics.provenance;
        let (case, time, now) = (simulation.case(), simulation.time(), Instant::now());
        if self.recent.len() == REMEMBERED_STEPS {
            self.recent.pop_front();
        }
        self.recent.push_back((now, time));
        let due = self.shown.is_none_or(|shown| now - shown >= self.interval)
            && provenance.timed_steps > 0;
        if !due && !simulation.is_finished() {
            return;
        }
        self.shown = Some(now);

        let latest = simulation.history().records.len() - 1;
        let layer = Layer::of_record(simulation.history(), latest, &case.flow);
        let derived = Derived::new(&simulation.statistics, latest, layer);
        let sample = derived.sample(&simulation.statistics, latest);
        let results = flows::rules(&case.flow)
            .progress
            .map(|(name, measure)| (name, measure(&sample)));
        let line = format!(
            "t {}/{}  {}  {} ns/cell/step  {}",
            number(time, 4),
            match case.ends_at_height() {
                true => format!("about {}", number(simulation.expected_end(), 2)),
                false => case.run.end_time.to_string(),
            },
            results
                .map(|(name, value)| format!("{name} {}", number(value, 3)))
                .join("  "),
            number(simulation.statistics.ns_per_cell_step(), 3),
            self.time_left(simulation),
        );
        let share = (time - case.start.time) / (simulation.expected_end() - case.start.time);
        (self.listener)(Event::Progress { share, line });
    }
}
