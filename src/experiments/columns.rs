//! What a column holds, from its heading.

use super::numbers::pattern;
use super::table::split;
use anyhow::{Result, bail};
use regex::Regex;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Measured {
    Distance,
    Temperature,
    Velocity,
    TemperatureRms,
    VelocityRms,
    NormalRms,
    SpanwiseRms,
    GrashofX,
    GrashofDelta,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    /// The heading names none.
    Unstated,
    /// Updraft's own: η, (gβΔTκ)^(1/3) and ΔT.
    Scaled,
    /// So many metres, or metres a second.
    Metric(f64),
    /// What to add to reach °C.
    Degrees(f64),
    /// y⁺, U⁺ or T⁺.
    Wall,
    /// A variance over u_τ².
    WallSquared,
    /// Over δ or U_max.
    Outer,
    /// ζ = y·Nu_x/x, or a velocity over U_b = (gβΔTν)^(1/3).
    Chumakov,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub index: usize,
    pub heading: String,
    pub holds: Measured,
    pub unit: Unit,
}

/// Names in lower case without spaces, dots or underscores, most particular first. A second choice is
/// used only where no column has a first choice's name: x is the distance from the wall only if there is no y.
#[rustfmt::skip]
const NAMES: &[(&str, Measured, Unit, bool)] = &[
    ("grashofx|grx", Measured::GrashofX, Unit::Scaled, true),
    ("(?:grashof|gr)(?:delta|δ|d)", Measured::GrashofDelta, Unit::Scaled, true),
    ("(?:theta|θ)(?:rms|')|it", Measured::TemperatureRms, Unit::Scaled, true),
    ("(?:temperature|temp|t)(?:rms|')", Measured::TemperatureRms, Unit::Unstated, true),
    (r"r?uu\+$", Measured::VelocityRms, Unit::WallSquared, true),
    (r"r?vv\+$", Measured::NormalRms, Unit::WallSquared, true),
    (r"r?ww\+$", Measured::SpanwiseRms, Unit::WallSquared, true),
    (r"v(?:rms|')\+$", Measured::NormalRms, Unit::Wall, true),
    (r"w(?:rms|')\+$", Measured::SpanwiseRms, Unit::Wall, true),
    ("iu", Measured::VelocityRms, Unit::Outer, true),
    ("(?:velocity|u)(?:rms|')", Measured::VelocityRms, Unit::Unstated, true),
    ("zeta|ζ", Measured::Distance, Unit::Chumakov, true),
    ("(?:wall)?distance(?:from(?:the)?wall)?|y", Measured::Distance, Unit::Unstated, true),
    (r"(?:mean)?(?:theta|θ)(?:mean)?|\(t-t(?:inf|∞|a)\)/(?:\(tw-t(?:inf|∞|a)\)|δt|dt)", Measured::Temperature, Unit::Scaled, true),
    ("(?:mean)?(?:temperature|temp|t)(?:mean)?", Measured::Temperature, Unit::Unstated, true),
    ("(?:mean)?(?:velocity|vel|u)(?:mean)?", Measured::Velocity, Unit::Unstated, true),
    ("x", Measured::Distance, Unit::Unstated, false),
    ("v(?:mean)?", Measured::Velocity, Unit::Unstated, false),
];

static PATTERNS: LazyLock<Vec<Regex>> =
    LazyLock::new(|| NAMES.iter().map(|name| pattern(&format!("^(?:{})(.*)$", name.0))).collect());

fn unit(holds: Measured, word: &str) -> Option<Unit> {
    use Measured::{Distance, Temperature, TemperatureRms, Velocity, VelocityRms};
    Some(match (holds, word) {
        (_, "-" | "1" | "scaled" | "dimensionless") => Unit::Scaled,
        (_, "+" | "^+" | "plus") => Unit::Wall,
        (Distance, "eta" | "η") | (TemperatureRms, "dt" | "δt" | "deltat") => Unit::Scaled,
        (Distance, "m" | "м") | (Velocity | VelocityRms, "m/s" | "ms-1" | "ms^-1" | "ms" | "mps" | "м/с") => {
            Unit::Metric(1.0)
        }
        (Distance, "cm" | "см") | (Velocity | VelocityRms, "cm/s" | "см/с") => Unit::Metric(1e-2),
        (Distance, "mm" | "мм") | (Velocity | VelocityRms, "mm/s" | "мм/с") => Unit::Metric(1e-3),
        (Distance, "delta" | "δ") | (Velocity | VelocityRms, "umax" | "um") => Unit::Outer,
        (Velocity | VelocityRms, "ub") => Unit::Chumakov,
        (Temperature | TemperatureRms, "k" | "kelvin" | "к") => Unit::Degrees(-273.15),
        // The degree sign is the character most often lost to a code page.
        (Temperature | TemperatureRms, _)
            if matches!(
                word.trim_start_matches(|sign: char| !sign.is_ascii() && sign != 'с' || sign == '?'),
                "c" | "с" | "oc" | "degc" | "celsius" | "degreesc"
            ) =>
        {
            Unit::Degrees(0.0)
        }
        _ => return None,
    })
}

/// What a heading names and whether it is a first choice. `None` for a column of something else.
fn recognise(heading: &str) -> Result<Option<(Measured, Unit, bool)>> {
    let compact: String =
        heading.to_lowercase().chars().filter(|character| !" _.<>⟨⟩\"".contains(*character)).collect();
    let mut unknown = None;
    for (pattern, &(_, holds, implied, first_choice)) in PATTERNS.iter().zip(NAMES) {
        let Some(rest) = pattern.captures(&compact).and_then(|found| found.get(1)).map(|rest| rest.as_str()) else {
            continue;
        };
        let word = rest.trim_start_matches(['(', '[', '/', ',']).trim_end_matches([')', ']']);
        match unit(holds, word) {
            _ if word.is_empty() => return Ok(Some((holds, implied, first_choice))),
            Some(unit) => {
                return Ok(Some((
                    holds,
                    if unit == Unit::Scaled && implied != Unit::Unstated { implied } else { unit },
                    first_choice,
                )));
            }
            None if rest.starts_with(['(', '[']) && first_choice && !word.ends_with('s') => {
                unknown = Some(word.to_owned())
            }
            None if rest.starts_with(['(', '[']) && holds == Measured::Velocity && first_choice => {
                unknown = Some(word.to_owned())
            }
            None => {}
        }
    }
    match unknown {
        Some(word) => bail!(
            "the column \"{heading}\" has the unit \"{word}\", which is not known. Use m, cm or mm; m/s, cm/s or mm/s; °C or K"
        ),
        None => Ok(None),
    }
}

/// Whether a word is a unit of anything that we read.
pub(super) fn is_unit(word: &str) -> bool {
    let word = word.to_lowercase().replace([' ', '(', ')', '[', ']'], "");
    [Measured::Distance, Measured::Temperature, Measured::Velocity]
        .into_iter()
        .any(|holds| unit(holds, &word).is_some())
}

/// Whether these cells look like headings, known or not: one is a name that we know, and none a number.
pub(super) fn are_headings(cells: &[String]) -> bool {
    let has_number =
        cells.iter().any(|cell| cell.contains('=') || cell.starts_with(|first: char| first.is_ascii_digit()));
    !has_number && cells.iter().any(|cell| !matches!(recognise(cell), Ok(None)))
}

/// The columns to use. Empty unless there is a distance and something measured along it.
pub(super) fn choose(headings: &[String]) -> Result<Vec<Column>> {
    let found: Vec<_> = headings.iter().map(|heading| recognise(heading)).collect();
    let named = |wanted: fn(Measured) -> bool| {
        found.iter().any(|found| matches!(found, Ok(Some((holds, ..))) if wanted(*holds)))
    };
    let faults = found.iter().filter(|found| found.is_err()).count();
    let is_value = |holds| !matches!(holds, Measured::Distance | Measured::GrashofX | Measured::GrashofDelta);
    if usize::from(named(|holds| holds == Measured::Distance)) + usize::from(named(is_value)) + faults < 2 {
        return Ok(Vec::new());
    }
    if let Some(heading) = headings.iter().find(|heading| ["gr", "grashof"].contains(&heading.to_lowercase().as_str()))
    {
        bail!("the column \"{heading}\" does not say whether it is Gr_x or Gr_δ. Head it Gr_x or Gr_delta");
    }
    let mut all = Vec::new();
    for (index, (heading, found)) in headings.iter().zip(found).enumerate() {
        all.extend(found?.map(|(holds, unit, first_choice)| {
            (Column { index, heading: heading.clone(), holds, unit }, first_choice)
        }));
    }
    // Of several forms of one quantity, the one that leans least on our own flow to be converted.
    let rank = |(column, first_choice): &(Column, bool)| {
        let directness = match column.unit {
            Unit::Scaled => 0,
            Unit::Metric(_) | Unit::Degrees(_) => 1,
            Unit::Chumakov => 2,
            Unit::Wall => 3,
            Unit::Outer => 4,
            Unit::WallSquared => 5,
            Unit::Unstated => 6,
        };
        (!first_choice, directness)
    };
    all.sort_by_key(rank);
    let mut chosen: Vec<(Column, bool)> = Vec::new();
    for candidate in all {
        match chosen.iter().find(|kept| kept.0.holds == candidate.0.holds) {
            Some(kept) if rank(kept) == rank(&candidate) && kept.0.unit == candidate.0.unit => {
                bail!(
                    "the columns \"{}\" and \"{}\" hold the same quantity. Rename one, or give each profile a block of its own",
                    kept.0.heading,
                    candidate.0.heading
                )
            }
            Some(_) => {}
            None => chosen.push(candidate),
        }
    }
    chosen.sort_by_key(|(column, _)| column.holds);
    Ok(chosen.into_iter().map(|(column, _)| column).collect())
}

/// The ways in which a line might be cut into headings. Between spaces, a unit belongs to the name before it.
pub(super) fn cuts(line: &str, separator: u8) -> Vec<Vec<String>> {
    static WORD: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#""[^"]*"|[^\s(\[,]+(?:\s*\([^)]*\)|\s*\[[^\]]*\]|,\s*\S+)?\S*|\S+"#));
    static GAP: LazyLock<Regex> = LazyLock::new(|| pattern(r"\s{2,}|\t"));
    let by_words = WORD.find_iter(line).map(|word| word.as_str().trim_matches('"').to_owned()).collect();
    let by_gaps = GAP.split(line.trim()).map(str::to_owned).collect();
    match separator {
        b' ' => vec![by_words, by_gaps, split(line, b',')],
        // Any other cut could part a name from its unit, and still have the right length by chance.
        _ if line.trim().contains(char::from(separator)) => vec![split(line, separator)],
        _ => vec![by_words, by_gaps],
    }
}
