//! The temperature field before, during and after breakdown.

use crate::analysis::Run;
use crate::analysis::transition::{Criterion, Transition};
use crate::record::Picture;
use crate::report::contents::Contents;
use crate::report::flows::pictures::write_film;
use crate::report::page::Page;
use crate::report::sections::pictures::of_layer;
use crate::text::markup::number;

struct Stage<'a> {
    /// The end of its figure's file name.
    name: &'static str,
    when: &'static str,
    picture: &'a Picture,
}

/// The stages that the run reached, each with the picture that is nearest to it in time.
fn stages(run: &Run) -> Vec<Stage<'_>> {
    let pictures = &run.statistics.history.pictures;
    let (first, last) = (run.first_time(), run.last_time());
    let stages = match run.transition(Criterion::leading(run.flow())) {
        Transition { start: None, .. } => vec![
            ("start", "at the start of the run", first),
            ("middle", "half way through the run", 0.5 * (first + last)),
            ("end", "at the end of the run", last),
        ],
        Transition {
            start: Some(start),
            end: None,
        } => {
            vec![
                ("before", "before transition", 0.9 * start),
                ("during", "during transition", last),
            ]
        }
        Transition {
            start: Some(start),
            end: Some(end),
        } => vec![
            ("before", "before transition", 0.9 * start),
            ("during", "during transition", 0.5 * (start + end)),
            ("after", "after transition", last),
        ],
    };
    let nearest = |time: f64| {
        pictures
            .iter()
            .min_by(|a, b| (a.time - time).abs().total_cmp(&(b.time - time).abs()))
    };
    let mut chosen: Vec<_> = stages
        .into_iter()
        .filter_map(|(name, when, time)| {
            Some(Stage {
                name,
                when,
                picture: nearest(time)?,
            })
        })
        .collect();
    chosen.dedup_by(|a, b| a.picture.time == b.picture.time);
    chosen
}

pub(super) fn write(page: &mut Page, contents: &Contents) {
    page.section("Temperature field");
    write_film(page, contents);
    for subject in &contents.subjects {
        let (run, history) = (subject.ensemble().first(), subject.ensemble().history());
        let figure = |Stage {
                          name,
                          when,
                          picture,
                      }| {
            let grashof = number(run.event(picture.time).grashof_delta, 2);
            let caption = format!(
                "{}The temperature {when}, at t = {} and Gr_{{δ}} = {grashof}. The hot wall is \
                 at the bottom.",
                subject.prefix,
                number(picture.time, 3)
            );
            Some(of_layer(
                history,
                picture,
                None,
                &subject.file(&format!("temperature-{name}")),
                &caption,
            ))
        };
        page.wide_figures(stages(run).into_iter().map(figure));
    }
}
