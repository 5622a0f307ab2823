//! From TOML text and `--set` overrides to a case, with errors that name the place and the cure.

use super::fault::{Fault, fault};
use super::keys::{is_key, is_within, suggestion, without_indices};
use super::settings::{Case, FORMAT_VERSION, Settings};
use super::shipped::shipped;
use super::values;
use crate::text;
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::path::Path;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

const MOST_BYTES: u64 = 1 << 20;
/// No key of a case has over three.
const MOST_KEY_PARTS: usize = 8;

/// Keys whose values are words from a fixed list, in which letter case does not matter.
const WORDS: &[&str] =
    &["flow.kind", "flow.wall", "flow.span", "fluid.name", "run.precision", "run.pressure", "output.planes.normal"];

impl Case {
    /// Loads a case file or, if there is no such file, the shipped case of that name.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name_or_path.as_ref(), &[])
    }

    /// Reads a case from its TOML text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::build("the case", text, &[])
    }

    /// This case with changes, each written as for `--set`: `"run.end_time=200"`.
    pub fn with(&self, changes: &[&str]) -> Result<Self> {
        Self::build("the case", &self.to_toml(), changes)
    }

    pub(crate) fn load_with(source: &Path, changes: &[&str]) -> Result<Self> {
        let name = source.display().to_string();
        let is_file = source.exists() && !source.is_dir();
        let mut case = if is_file {
            Self::build(&name, &text::read(source, MOST_BYTES, "case file")?, changes)?
        } else {
            let text = shipped(&name).with_context(|| format!("{name}: there is no such case file"))?;
            Self::build(&format!("the shipped case {name}"), text, changes)?
        };
        case.0.validate_counts().map_err(|fault| anyhow!("{name}: {}", fault.message))?;
        if let Some(from) = &mut case.0.start.from {
            // A path is meant from where it was typed: beside the file, or in the working folder.
            let in_file = is_file && !changes.iter().any(|change| change.trim_start().starts_with("start.from"));
            let whole = std::path::absolute(source.parent().filter(|_| in_file).unwrap_or(Path::new("")).join(&*from));
            *from = whole
                .ok()
                .filter(|whole| whole.to_str().is_some())
                .with_context(|| format!("{name}: start.from is not a usable path"))?;
        }
        Ok(case)
    }

    pub(crate) fn build(origin: &str, text: &str, changes: &[&str]) -> Result<Self> {
        Self::read(origin, text, changes).map_err(|error| anyhow!(text::abridge(&format!("{error:#}"))))
    }

    fn read(origin: &str, text: &str, changes: &[&str]) -> Result<Self> {
        let text = &plain_punctuation(text);
        let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            let shown: String = text.lines().nth(line - 1).unwrap_or("").trim().chars().take(100).collect();
            match values::advice_on_line(&shown) {
                Some(advice) => anyhow!("{origin}, line {line}: this value is not TOML\n    {shown}\n{advice}"),
                None => anyhow!(
                    "{origin}, line {line}: {}\n    {shown}\nA case is TOML: `key = value` lines, with words in quotes, a \
                     point for decimals and # before comments. `updraft cases plate` prints one",
                    error.message().trim()
                ),
            }
        })?;
        for change in changes {
            apply(&mut table, change).with_context(|| format!("--set {change}"))?;
        }
        to_settings(table).map(Case).map_err(|Fault { key, message }| {
            let plain = without_indices(&key);
            let sets = |change: &&&str| {
                let changed = change.split('=').next().unwrap_or("").trim();
                plain == changed || is_within(&plain, changed) || is_within(changed, &plain)
            };
            match (changes.iter().rfind(sets), line_of(text, &key)) {
                (Some(change), _) => anyhow!("{origin}, --set {change}: {message}"),
                (None, Some(line)) => anyhow!("{origin}, line {line}: {message}"),
                (None, None) => anyhow!("{origin}: {message}"),
            }
        })
    }
}

/// Undoes what word processors and PDFs do to copied text, and completes numbers such as .71.
fn plain_punctuation(text: &str) -> String {
    let plain = |character| match character {
        '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '“' | '”' => '"',
        '−' => '-',
        other => other,
    };
    // A valid file is taken as it is: a path in it may hold any character.
    if text.parse::<Table>().is_ok() {
        return text.to_owned();
    }
    values::complete_numbers(&text.chars().map(plain).collect::<String>())
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The line of a key such as `start.modes[2].waves`, or of as much of it as the text has.
fn line_of(text: &str, key: &str) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let (mut value, mut offset) = (&root, None);
    for part in key.split(['.', '[', ']']).filter(|part| !part.is_empty()) {
        let Some(inner) = part.parse::<usize>().map_or_else(|_| value.get(part), |index| value.get(index)) else {
            break;
        };
        (value, offset) = (inner.get_ref(), Some(inner.span().start));
    }
    offset.map(|offset| line_at(text, offset))
}

fn apply(mut table: &mut Table, change: &str) -> Result<()> {
    let Some((key, written)) = change.split_once('=') else { bail!("write it as KEY=VALUE, such as run.end_time=200") };
    let (key, written) = (key.trim(), written.trim());
    let mut parts: Vec<&str> = key.split('.').collect();
    ensure!(parts.len() <= MOST_KEY_PARTS, "unknown key, with {} parts. Write such as run.end_time=200", parts.len());
    let last = parts.pop().unwrap_or(key);
    for part in parts {
        let inner = table.entry(part).or_insert_with(|| Value::Table(Table::new()));
        table = inner.as_table_mut().with_context(|| format!("{part} is not a table, so set it as a whole"))?;
    }
    // These two say the same thing in different ways, so either takes the place of the other.
    let rival = match key {
        "domain.wall_spacing" => table.remove("row_heights"),
        "domain.row_heights" if !written.is_empty() => table.remove("wall_spacing"),
        _ => None,
    };
    // A folder may have a name such as 2024.
    let is_bare_path = key == "start.from" && !written.starts_with(['"', '\'']);
    match values::complete_numbers(written).parse() {
        _ if written.is_empty() => {
            drop(table.remove(last).or(rival).with_context(|| format!("the case has no {key} to remove"))?)
        }
        _ if is_bare_path => drop(table.insert(last.to_owned(), Value::String(written.to_owned()))),
        Ok(value) => drop(table.insert(last.to_owned(), value)),
        Err(error) if written.starts_with(['[', '{']) => {
            let advice = values::advice_on_line(change);
            bail!("the value is not TOML: {}", advice.as_deref().unwrap_or(toml::de::Error::message(&error)))
        }
        // A shell strips the quotes from a word.
        Err(_) => drop(table.insert(last.to_owned(), Value::String(written.to_owned()))),
    }
    Ok(())
}

/// Refuses unknown keys, and accepts 128.0 for 128, "Plate" for "plate" and "300 K" for 26.85.
fn tidy(value: &mut Value, key: &str) -> Result<(), Fault> {
    match value {
        Value::Table(table) => {
            for (name, inner) in table.iter_mut() {
                let key = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
                let plain = without_indices(&key);
                if name.contains(['.', '[']) || !is_key(&plain) {
                    return Err(fault(&key, format!("unknown key {plain}. {}", suggestion(&plain))));
                }
                tidy(inner, &key)?;
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                tidy(item, &format!("{key}[{index}]"))?;
            }
        }
        Value::Float(number) if !number.is_finite() => {
            return Err(fault(key, format!("{key} must be a finite number")));
        }
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => *value = Value::Integer(*number as i64),
        Value::String(word) if WORDS.contains(&without_indices(key).as_str()) => *word = word.trim().to_lowercase(),
        Value::String(text) if key != "start.from" => match (values::convert(key, text), values::advice(key, text)) {
            (Some(number), _) => *value = Value::Float(number),
            (None, Some(advice)) => {
                let wanted = if text.contains(',') { "a number or a list" } else { "a number" };
                return Err(fault(key, format!("{key} must be {wanted}, not \"{text}\". {advice}")));
            }
            (None, None) => {}
        },
        _ => {}
    }
    Ok(())
}

fn to_settings(table: Table) -> Result<Settings, Fault> {
    if let Some(version) =
        table.get("version").and_then(Value::as_integer).filter(|&version| version > FORMAT_VERSION.into())
    {
        let message = format!(
            "this case has format version {version}, and this Updraft reads up to {FORMAT_VERSION}. Upgrade Updraft"
        );
        return Err(fault("version", message));
    }
    let mut value = Value::Table(table);
    tidy(&mut value, "")?;
    let mut settings: Settings = serde_path_to_error::deserialize(value).map_err(|error| {
        let key = error.path().to_string();
        let message = error.inner().message().trim();
        if let Some(missing) = message.strip_prefix("missing field `") {
            let example = if key == "fluid" { "chumakov" } else { "plate" };
            let missing = format!("{key}.{}", missing.trim_end_matches('`'));
            return fault(
                &key,
                format!(
                    "{} is missing. Add it; `updraft cases {example}` prints a whole case",
                    missing.trim_start_matches('.')
                ),
            );
        }
        let plain = [
            ("f64", "a number"),
            ("usize", "a whole number, 0 or more"),
            ("u32", "a whole number from 0 to 4294967295"),
            ("i32", "a whole number"),
            ("a sequence", "a whole list in [ ], such as [1, 2] or [{ key = 1 }]"),
        ];
        let message = plain.iter().fold(message.to_owned(), |message, (kind, words)| {
            message
                .strip_suffix(&format!("expected {kind}"))
                .map_or(message.clone(), |start| format!("{start}expected {words}"))
        });
        fault(&key, format!("{key}: {}", message.replace("unknown variant", "unknown value")))
    })?;
    settings.fill_in_prandtl()?;
    settings.fill_in_start_time()?;
    settings.flow.fill_in(settings.start.from.is_none().then_some(settings.start.time))?;
    settings.validate()?;
    Ok(settings)
}
