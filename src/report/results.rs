//! What every report begins with, and what the terminal shows: the verdict and the main results.

use super::flows;
use super::format::{for_terminal, with_margin};
use super::layout::{Layout, Row};
use super::page::Page;
use super::sections::{comparison, measurements};
use super::study::{FEW, Study, Subject};
use crate::analysis::Estimate;
use crate::analysis::checks::Verdict;
use crate::markup::{literal, plain};

/// Subjects side by side in one table.
const MOST_COLUMNS: usize = 5;
/// A longer list of published results is left to the page.
const MOST_PRINTED_COMPARISONS: usize = 5;

/// In the words of the subject's own layout, as in its summary.
fn verdict_in_words(subject: &Subject) -> String {
    let words = (flows::layout(&[subject.ensemble().flow()]).verdict_in_words)(&subject.analysis);
    format!("{}{words}", subject.prefix)
}

/// The gravest first.
fn reasons(subject: &Subject) -> Vec<String> {
    let mut reasons: Vec<_> = subject.analysis.trust.reasons.iter().collect();
    reasons.sort_by_key(|reason| std::cmp::Reverse(reason.verdict));
    reasons.into_iter().map(|reason| reason.words.clone()).collect()
}

/// Among many subjects, those that passed share one box.
fn write_verdicts(page: &mut Page, study: &Study) {
    let is_listed = |subject: &&Subject| study.subjects.len() > FEW && subject.analysis.trust.verdict == Verdict::Good;
    let (listed, others): (Vec<_>, Vec<_>) = study.subjects.iter().partition(is_listed);
    for subject in others {
        page.callout(subject.analysis.trust.verdict.word(), &verdict_in_words(subject), &reasons(subject));
    }
    if !listed.is_empty() {
        let each: Vec<_> = listed.into_iter().map(verdict_in_words).collect();
        page.callout(Verdict::Good.word(), "These runs pass their checks.", &each);
    }
}

fn write_table(page: &mut Page, study: &Study, layout: &Layout) {
    let each: Vec<Vec<Row>> = study.subjects.iter().map(layout.rows).collect();
    // A row that no subject has a value for is left out, unless there is a published one to show.
    let is_shown = |&row: &usize| each.iter().any(|rows| rows[row].text != "–" || !rows[row].published.is_empty());
    let shown: Vec<usize> = (0..each[0].len()).filter(is_shown).collect();
    let column = |heading: &str, cell: &dyn Fn(usize) -> String| -> Vec<String> {
        std::iter::once(heading.to_owned()).chain(shown.iter().map(|&row| cell(row))).collect()
    };
    let of_subject = |(subject, rows): (&Subject, &Vec<Row>)| column(&subject.label, &|row| rows[row].text.clone());
    let mut columns: Vec<Vec<String>> = study.subjects.iter().zip(&each).map(of_subject).collect();
    for seeds in study.seeds() {
        let heading = match seeds.len() {
            count if count == study.subjects.len() => "all seeds".to_owned(),
            count => format!("{count} seeds, from {}", study.subjects[seeds[0]].label),
        };
        columns.push(column(&heading, &|row| {
            let values: Option<Vec<f64>> = seeds.iter().map(|&seed| Some(each[seed][row].value?.mean)).collect();
            values.map_or(String::new(), |values| with_margin(Estimate::of_independent(values)))
        }));
    }
    columns.extend(layout.published_by.map(|heading| column(heading, &|row| each[0][row].published.clone())));
    let labels = column("", &|row| each[0][row].label.to_owned());
    for part in columns.chunks(MOST_COLUMNS) {
        let line =
            |line: usize| [&labels].into_iter().chain(part).map(|column| column[line].clone()).collect::<Vec<_>>();
        page.table(&line(0), (1..labels.len()).map(line));
    }
}

fn describe(subject: &Subject) -> String {
    let ensemble = subject.ensemble();
    let ([x, y, z], [length, depth, width]) = (ensemble.grid().cells, ensemble.grid().size);
    format!(
        "A {}; {x} × {y} × {z} cells in a box of {length} × {depth} × {width}. Disturbance: {}.",
        ensemble.flow().describe().replace("Re_τ", "Re_{τ}"),
        literal(&ensemble.disturbance())
    )
}

pub(super) fn write(page: &mut Page, study: &Study, layout: &Layout) {
    page.section("Results");
    write_verdicts(page, study);
    if let Some(sweep) = &study.sweep {
        page.figures(false, (layout.sweep_figures)(study, sweep));
    }
    write_table(page, study, layout);
    let mut described: Vec<_> = study.subjects.iter().map(|subject| (&subject.prefix, describe(subject))).collect();
    described.dedup_by(|later, earlier| later.1 == earlier.1 || study.sweep.is_some());
    described.iter().for_each(|(prefix, words)| page.paragraph(&format!("{prefix}{words}")));
    page.note(&format!(
        "{} ± and shaded bands are 95 % confidence intervals: across seeds where several are averaged, and otherwise from the run's \
         correlation in time. They leave out the errors of the grid and the box. A mean without ± needs several seeds: it is \
         too short, drifts too much, or is of a layer that has not settled. A dash is a result that the run did not reach.",
        layout.units
    ));
}

/// Among many subjects, each gets only its verdict and its first result.
pub(super) fn headlines(study: &Study, layout: &Layout) -> String {
    let mut lines = Vec::new();
    for subject in &study.subjects {
        let Subject { analysis, prefix, .. } = subject;
        let mut rows: Vec<Row> = (layout.rows)(subject).into_iter().filter(|row| row.text != "–").collect();
        if study.subjects.len() > FEW {
            lines.push(plain(&format!("{prefix}{}", analysis.trust.verdict.word())));
            rows.truncate(rows.iter().position(|row| row.value.is_some()).map_or(0, |first| first + 1));
        } else {
            lines.push(plain(&verdict_in_words(subject)));
            lines.extend(reasons(subject).iter().map(|reason| format!("  {}", plain(reason))));
        }
        lines.extend(rows.iter().map(|row| for_terminal(row.label, &row.text)));
        if analysis.comparisons.len() <= MOST_PRINTED_COMPARISONS {
            lines.extend(analysis.comparisons.iter().map(comparison::headline));
        }
        lines.extend(analysis.matches.iter().map(measurements::headline));
    }
    lines.join("\n")
}
