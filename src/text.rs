//! Text in and out: users' files in whatever encoding they were saved, and numbers and names for show.

use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::io::Read;
use std::path::Path;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// The file's text with `\n` line ends. Reading stops at `limit` bytes, so a wrong path is refused quickly.
pub(crate) fn read(path: &Path, limit: u64, what: &str) -> Result<String> {
    decode(&read_bytes(path, limit, what)?)
        .with_context(|| format!("{}: not a text file. Save the {what} as plain text", path.display()))
}

pub(crate) fn read_bytes(path: &Path, limit: u64, what: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path);
    file.and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .with_context(|| format!("{}: could not read the {what}", path.display()))?;
    if bytes.len() as u64 > limit {
        bail!("{}: over {} MiB, the limit for the {what}. Is this the right file?", path.display(), limit >> 20);
    }
    Ok(bytes)
}

/// `None` for bytes that are not text.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let utf32 = |rest: &[u8], word: fn([u8; 4]) -> u32| -> Option<String> {
        rest.chunks(4).map(|unit| char::from_u32(word(unit.try_into().ok()?))).collect()
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes)?,
        // A byte-order mark overrides the guess.
        _ => guess_encoding(bytes).decode(bytes).0.into_owned(),
    };
    // DOS editors end a file with Ctrl-Z, and joined files keep their marks.
    let text =
        text.trim_end_matches(['\u{1a}', '\0']).replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n");
    (!text.contains('\0')).then_some(text)
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > bytes.len() / 8 && even.max(odd) > 4 * even.min(odd) {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return encoding_rs::UTF_8;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 16)], true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

/// For HTML and XML, in text and in attributes.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML cannot hold these at all.
            '\0'..='\u{8}' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            other => escaped.push(other),
        }
    }
    escaped
}

/// A pattern that is fixed in the source.
pub(crate) fn pattern(source: &str) -> regex::Regex {
    regex::Regex::new(source).expect("the pattern is valid")
}

/// The candidate that `word` is most likely a slip for: one holds the other, or few letters differ.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let is_near = |candidate: &&str| {
        let holds = word.len().min(candidate.len()) > 2 && (word.contains(candidate) || candidate.contains(&word));
        holds || strsim::normalized_damerau_levenshtein(&word, candidate) > 0.65
    };
    let scored = candidates.into_iter().filter(is_near).map(|near| (strsim::jaro_winkler(&word, near), near));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

/// A message that echoes input, with the middle cut from any word or line that is too long to read.
pub(crate) fn abridge(message: &str) -> String {
    let cut = |text: &str, most: usize| {
        let characters: Vec<char> = text.chars().collect();
        match characters.len().checked_sub(most).filter(|&excess| excess > 0) {
            Some(excess) => {
                characters[..most / 2].iter().chain(&['…']).chain(&characters[most / 2 + excess..]).collect()
            }
            None => text.to_owned(),
        }
    };
    let line = |line: &str| cut(&line.split(' ').map(|word| cut(word, 300)).collect::<Vec<_>>().join(" "), 1200);
    cut(&message.split('\n').map(line).collect::<Vec<_>>().join("\n"), 6000)
}

/// A number in full, as a user would type it.
pub(crate) fn shortest(value: f64) -> String {
    if value == 0.0 || (1e-4..1e5).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// A number to `digits` significant figures, with an exponent only where it is shorter.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "–".to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.rsplit('e').next().and_then(|power| power.parse::<i32>().ok()) {
        Some(power @ -3..=3) => format!("{value:.*}", (digits as i32 - 1 - power).max(0) as usize),
        _ => scientific,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_figures() {
        let shown = [0.10249, 0.099996, 8123.4, 51234.0, -2.5e-7, f64::NAN].map(|value| number(value, 3));
        assert_eq!(shown, ["0.102", "0.100", "8123", "5.12e4", "-2.50e-7", "–"]);
    }
}
