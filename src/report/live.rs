//! The page that shows a run while it goes. It is one file with its pictures inside, so it is never seen half written.

use super::draw::{Axis, LinePlot, Series, Stroke};
use super::page::Page;
use super::sections::{pictures, plots::time_axis};
use crate::analysis::checks::{CHECKS, Measures};
use crate::analysis::layer::Layer;
use crate::analysis::{Derived, flows};
use crate::markup::{escape, literal, number};
use crate::statistics::Statistics;
use crate::store::LIVE_MARK;
use std::time::SystemTime;

const RELOAD_SECONDS: u32 = 2;
const MOST_POINTS: usize = 1000;

pub(crate) struct Live {
    name: String,
    /// The time and the two results of the progress line, for each record so far.
    histories: Vec<[f64; 3]>,
    /// Of the last record.
    checks: Measures,
    wall_temperature: f64,
}

impl Live {
    pub fn new(name: String) -> Self {
        Self { name, histories: Vec::new(), checks: [f64::NAN; CHECKS.len()], wall_temperature: 1.0 }
    }

    fn catch_up(&mut self, statistics: &Statistics) {
        let (history, flow) = (&statistics.history, &statistics.case.0.flow);
        for (index, record) in history.records.iter().enumerate().skip(self.histories.len()) {
            let derived = Derived::new(statistics, index, Layer::of(record, &history.grid, flow), 0.0);
            let sample = derived.sample(statistics, index);
            let [first, second] = flows::rules(flow).progress.map(|(_, measure)| measure(&sample));
            self.histories.push([record.time, first, second]);
            self.checks = *sample.checks;
            self.wall_temperature = pictures::temperature_scale(&sample);
        }
    }

    /// `warnings` are those that the run has given so far.
    pub fn page(&mut self, statistics: &Statistics, time: f64, time_left: &str, warnings: &[String]) -> String {
        self.catch_up(statistics);
        let (case, history, mut page) = (&statistics.case.0, &statistics.history, Page::default());
        let written = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        page.head = format!("{LIVE_MARK}<meta http-equiv=\"refresh\" content=\"{RELOAD_SECONDS}\">");
        page.section("Now");
        page.paragraph(&literal(&format!(
            "{}: t = {} of {}; {time_left}.",
            case.flow.describe(),
            number(time, 4),
            case.run.end_time
        )));
        page.raw(&format!(
            "<progress value=\"{:.3}\"></progress><p class=\"note\" id=\"age\"></p><script>const age = Math.round(Date.now() / 1000 - {written});\n\
             if (age > 600) document.getElementById('age').textContent = `This page is ${{Math.round(age / 60)}} minutes old. The run may have been killed.`;</script>",
            (time - case.start.time) / (case.run.end_time - case.start.time)
        ));
        let picture = history.pictures.last().map(|picture| {
            let caption = format!("The temperature at t = {}. The hot wall is at the bottom.", number(picture.time, 4));
            match case.flow.has_two_walls() {
                true => {
                    pictures::of_gap(history, case.flow.tilt, (&history.picture_x(), &picture.values), "", &caption)
                }
                false => pictures::of_layer(history, picture, self.wall_temperature, "", &caption),
            }
        });
        page.figures(true, [picture]);
        page.section("Histories");
        let points = || self.histories.iter().rev().step_by(self.histories.len().div_ceil(MOST_POINTS).max(1));
        let plot = |(index, (name, _)): (usize, &(&str, _))| {
            let name =
                &name.split_once('_').map_or(name.to_string(), |(symbol, index)| format!("{symbol}_{{{index}}}"));
            let series = Series::new("so far", Stroke::Result, points().map(|point| (point[0], point[index + 1])));
            let time = time_axis().from(case.start.time);
            LinePlot::new(time, Axis::linear(name)).with([series]).figure("", &format!("{name}, against time."))
        };
        page.figures(false, flows::rules(&case.flow).progress.iter().enumerate().map(plot));
        page.section("Checks");
        if !warnings.is_empty() {
            page.callout("marginal", "Warnings so far", warnings);
        }
        let rows = CHECKS.iter().zip(self.checks).filter(|(_, value)| !value.is_nan()).map(|(check, value)| {
            let verdict = check.verdict(value).word().to_owned();
            vec![
                check.measures.to_owned(),
                verdict,
                number(value, 3),
                number(check.marginal, 2),
                number(check.failed, 2),
            ]
        });
        page.table(&["check, at the last record", "verdict", "value", "marginal above", "fails above"], rows);
        page.html(&literal(&format!("Running: {}", self.name)))
    }

    /// It leads on to the report in the folder with this relative path, if there is one.
    pub fn last_page(folder: Option<&str>) -> String {
        let mut page = Page::default();
        page.head = LIVE_MARK.to_owned();
        page.section("Ended");
        match folder.map(|folder| escape(&format!("./{folder}/report.html").replace("//", "/"))) {
            Some(report) => {
                page.head += &format!("<meta http-equiv=\"refresh\" content=\"0; url={report}\">");
                page.raw(&format!("<p><a href=\"{report}\">The report</a></p>"));
            }
            None => page.paragraph("There is no report. The terminal says why."),
        }
        page.html("The run has ended")
    }
}
