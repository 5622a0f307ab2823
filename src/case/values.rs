//! Values as researchers type them: with units, and in the notations of other languages.

use crate::temperature::{from_fahrenheit, from_kelvins};
use crate::text::{pattern, shortest};
use regex::{Captures, Regex};
use std::convert::identity;
use std::f64::consts::PI;
use std::sync::LazyLock;

const NUMBER: &str = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?";

/// Spellings of a unit, and what takes a value in it to the key's own.
type Units = &'static [(&'static str, fn(f64) -> f64)];

const TEMPERATURES: Units = &[
    ("c °c ºc ℃ degc celsius", identity),
    ("k °k kelvin kelvins", from_kelvins),
    ("f °f ºf degf fahrenheit", from_fahrenheit),
];
const ANGLES: Units = &[("° º deg degree degrees", identity), ("rad radians", f64::to_degrees)];
const MINUTES: Units = &[
    ("s sec seconds", |seconds| seconds / 60.0),
    ("min minute minutes", identity),
    ("h hr hour hours", |hours| 60.0 * hours),
    ("d day days", |days| 1440.0 * days),
];

/// The units that a key may be given in, and an example. Every other key is without dimension.
fn units_of(key: &str) -> Option<(Units, &'static str)> {
    match key.rsplit('.').next()? {
        "wall_temperature" | "ambient_temperature" => Some((TEMPERATURES, "\"70 °C\", \"343 K\" or \"158 °F\"")),
        "tilt" => Some((ANGLES, "\"60°\" or \"1.047 rad\"")),
        "wall_minutes" | "checkpoint_minutes" => Some((MINUTES, "\"30 s\", \"10 min\" or \"2 h\"")),
        _ => None,
    }
}

/// A number, and what follows it in lower case without spaces.
fn number_and_unit(text: &str) -> Option<(f64, String)> {
    static WITH_UNIT: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"(?i)^({NUMBER})\s*([\pL°℃%][^0-9]*)$")));
    let text = text.trim().replace('−', "-");
    let found = WITH_UNIT.captures(&text)?;
    Some((found[1].parse().ok()?, found[2].to_lowercase().replace(char::is_whitespace, "")))
}

/// A value such as "300 K", in its key's own unit.
pub(super) fn convert(key: &str, text: &str) -> Option<f64> {
    let ((number, unit), (units, _)) = number_and_unit(text).zip(units_of(key))?;
    let (_, converted) = units.iter().find(|(names, _)| names.split(' ').any(|name| name == unit))?;
    // Rounded, so that 300 K is 26.85 °C and not a rounding error beside it.
    Some((1e9 * converted(number)).round() / 1e9).filter(|value| value.is_finite())
}

/// Gives `.71`, `1.e5` and `5.` the digits that TOML asks for. Strings and comments are passed over.
pub(super) fn complete_numbers(text: &str) -> String {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| pattern(r#""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|[^\s=,\[\]{}#"']+"#));
    static PARTS: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([+-]?)([0-9]*)\.([0-9]*)([eE][+-]?[0-9]+)?$"));
    let complete = |token: &Captures| match PARTS.captures(&token[0]) {
        Some(parts) if parts[2].is_empty() != parts[3].is_empty() => {
            format!(
                "{}{:0>1}.{:0>1}{}",
                &parts[1],
                &parts[2],
                &parts[3],
                parts.get(4).map_or("", |power| power.as_str())
            )
        }
        _ => token[0].to_owned(),
    };
    TOKEN.replace_all(text, complete).into_owned()
}

/// Products and quotients of numbers, π and powers, in the notations of Fortran, Python and print. None with brackets.
fn evaluate(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace("**", "^").replace(['×', '·', 'x'], "*").replace(' ', "");
    let number = |word: &str| match word {
        "pi" | "π" | "np.pi" | "math.pi" => Some(PI),
        word => word.replace('d', "e").parse::<f64>().ok(),
    };
    let power = |word: &str| match word.split_once('^') {
        Some((base, exponent)) => Some(libm::pow(number(base)?.abs(), number(exponent)?).copysign(number(base)?)),
        None => number(word).or_else(|| Some(number(word.strip_suffix("pi").or(word.strip_suffix('π'))?)? * PI)),
    };
    let quotient = |term: &str| term.split('/').map(power).reduce(|so_far, next| Some(so_far? / next?))?;
    let value: f64 = text.split('*').map(quotient).product::<Option<f64>>()?;
    format!("{value:.14e}").parse().ok().filter(|value: &f64| value.is_finite())
}

/// What to write in place of something that was meant as this key's number.
pub(super) fn advice(key: &str, written: &str) -> Option<String> {
    if written.contains(['!', ';']) || written.contains("//") || written.contains(" %") && !written.ends_with('%') {
        return Some("A comment begins with #, and a line needs no mark at its end".to_owned());
    }
    let written = written.trim();
    if convert(key, written).is_some() {
        return Some(format!("Put a value with a unit in quotes: \"{written}\""));
    }
    if let Some(value) = evaluate(written) {
        return Some(format!("Write it as a plain number: {}", shortest(value)));
    }
    let has_digit = written.contains(|character: char| character.is_ascii_digit());
    if has_digit && written.contains(['*', '^', '(']) {
        return Some("A case has no arithmetic. Write the number itself".to_owned());
    }
    if has_digit && written.contains(',') && !written.contains('[') {
        return Some("Write a point for decimals, and a list within [ ]".to_owned());
    }
    number_and_unit(written).map(|_| match units_of(key) {
        Some((_, examples)) => format!("That unit is not known here. Write such as {examples}"),
        None => {
            "This key takes no unit: it is in the flow's own scaling. With a [fluid], `updraft check` gives the box in \
                 millimetres and the time in seconds"
                .to_owned()
        }
    })
}

/// The same for the token of a line at which TOML gave up, or for any item of a list there.
pub(super) fn advice_on_line(line: &str) -> Option<String> {
    let (key, written) = line.split('#').next()?.split_once('=')?;
    let is_valid = |item: &&str| item.is_empty() || item.parse::<toml::Value>().is_ok();
    let items = written.split([',', '[', ']']).map(str::trim);
    items.filter(|item| !is_valid(item)).find_map(|item| advice(key.trim(), item))
}
