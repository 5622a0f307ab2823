//! A progress bar on a terminal, and plain lines elsewhere.

use super::output::tell;
use crate::analysis::checks::{CHECKS, Verdict, measure};
use crate::analysis::layer::Layer;
use crate::analysis::{Derived, flows};
use crate::markup::plain;
use crate::run::Simulation;
use crate::text::number;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::time::{Duration, Instant};

const TICKS: f64 = 1000.0;
const BAR_INTERVAL: Duration = Duration::from_millis(200);
const LINE_INTERVAL: Duration = Duration::from_secs(10);
/// The time left follows the pace of this many recent steps, since steps shorten as the flow speeds up.
const REMEMBERED_STEPS: usize = 100;

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    shown: Option<Instant>,
    /// Wall-clock and simulated times.
    recent: VecDeque<(Instant, f64)>,
    /// The time of the last record that was checked, and the worst that each check has said.
    checked: f64,
    warned: [Verdict; CHECKS.len()],
    /// Those given so far, in the report's markup.
    pub warnings: Vec<String>,
}

impl Progress {
    pub fn new() -> Self {
        let on_terminal =
            std::io::stderr().is_terminal() && std::env::var("TERM").map_or(cfg!(windows), |name| name != "dumb");
        let style = ProgressStyle::with_template("{bar:60} {percent:>3} %\n{wide_msg}").ok().filter(|_| on_terminal);
        Self {
            bar: style.map(|style| ProgressBar::new(TICKS as u64).with_style(style)),
            shown: None,
            recent: VecDeque::new(),
            checked: f64::NAN,
            warned: [Verdict::Good; CHECKS.len()],
            warnings: Vec::new(),
        }
    }

    /// Warns once when a check turns marginal, and once more when it fails.
    fn warn(&mut self, simulation: &Simulation) {
        let latest = simulation.history().records.len() - 1;
        let time = simulation.history().records[latest].time;
        let case = simulation.case();
        let forgets = flows::rules(&case.flow).forgets_its_start || case.run.steady_tolerance.is_some();
        let is_early = forgets && time - case.start.time < 0.25 * (case.run.end_time - case.start.time);
        if std::mem::replace(&mut self.checked, time) == time || is_early {
            return;
        }
        let measures = measure(&simulation.statistics, latest);
        for ((check, value), warned) in CHECKS.iter().zip(measures).zip(&mut self.warned) {
            if check.verdict(value) > *warned {
                *warned = check.verdict(value);
                let cure = check.cure(&simulation.statistics, latest, value);
                let warning = check.warning(value, &format!("t = {}", number(time, 3)), &cure);
                let line = format!("warning: {}", plain(&warning));
                self.warnings.push(warning);
                match &self.bar {
                    Some(bar) => bar.suspend(|| tell!("{line}")),
                    None => tell!("{line}"),
                }
            }
        }
    }

    /// In words, as of the last [`Self::update`].
    pub fn time_left(&self, simulation: &Simulation) -> String {
        let left = self.recent.front().zip(self.recent.back()).and_then(|((then, earlier_time), (now, time))| {
            let pace = (*now - *then).as_secs_f64() / (time - earlier_time);
            Duration::try_from_secs_f64(pace * (simulation.case().run.end_time - time)).ok()
        });
        let bound = if simulation.case().run.steady_tolerance.is_some() { "at most " } else { "" };
        left.map_or("? left".to_owned(), |left| format!("{bound}{} left", HumanDuration(left)))
    }

    pub fn update(&mut self, simulation: &Simulation) {
        self.warn(simulation);
        let provenance = &simulation.statistics.provenance;
        let (case, time, now) = (simulation.case(), simulation.time(), Instant::now());
        if self.recent.len() == REMEMBERED_STEPS {
            self.recent.pop_front();
        }
        self.recent.push_back((now, time));
        let interval = if self.bar.is_some() { BAR_INTERVAL } else { LINE_INTERVAL };
        let due = self.shown.is_none_or(|shown| now - shown >= interval) && provenance.timed_steps > 0;
        let Some(record) = simulation.history().records.last().filter(|_| due || simulation.is_finished()) else {
            return;
        };
        self.shown = Some(now);

        let layer = Layer::of(record, &simulation.solver.grid, &case.flow);
        let latest = simulation.history().records.len() - 1;
        let derived = Derived::new(&simulation.statistics, latest, layer, 0.0);
        let sample = derived.sample(&simulation.statistics, latest);
        let results = flows::rules(&case.flow).progress.map(|(name, measure)| (name, measure(&sample)));
        let line = format!(
            "t {}/{}  {}  {} ns/cell/step  {}",
            number(time, 4),
            case.run.end_time,
            results.map(|(name, value)| format!("{name} {}", number(value, 3))).join("  "),
            number(provenance.ns_per_cell_step(&simulation.solver.grid), 3),
            self.time_left(simulation),
        );
        match &self.bar {
            Some(bar) => {
                bar.set_position((TICKS * (time - case.start.time) / (case.run.end_time - case.start.time)) as u64);
                bar.set_message(line);
            }
            None => tell!("{line}"),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.abandon();
        }
    }
}
