//! Runs whose cases differ in one key, and their results against it.

use super::draw::{Axis, Figure, LinePlot, Series};
use crate::analysis::Estimate;
use crate::case::Case;
use crate::markup::literal;
use serde_json::{Value, json};

pub(super) struct Sweep {
    pub key: String,
    /// Each run's, as TOML writes it.
    values: Vec<String>,
}

impl Sweep {
    pub fn among(cases: &[&Case]) -> Option<Self> {
        let cases: Vec<Case> = cases.iter().map(|case| Case(case.0.without_pauses())).collect();
        let keys: std::collections::BTreeSet<String> =
            cases.iter().flat_map(|case| cases[0].differences(case)).map(|(key, ..)| key).collect();
        // A fluid's temperatures set the Prandtl number too.
        let by_fluid = keys.iter().any(|key| key.starts_with("fluid."));
        let [key] = <[String; 1]>::try_from(Vec::from_iter(
            keys.into_iter().filter(|key| !(by_fluid && key == "flow.prandtl")),
        ))
        .ok()?;
        Some(Self { values: cases.iter().map(|case| case.value_of(&key)).collect(), key })
    }

    pub fn is_of_seeds(&self) -> bool {
        self.key.ends_with(".noise.seed")
    }

    /// A grid counts by its cells in all. NaN for any other value that is not a number.
    pub fn numbers(&self) -> Vec<f64> {
        let number = |value: &String| {
            let factors =
                if self.key == "domain.cells" { value.split(['[', ']', ',']).collect() } else { vec![&value[..]] };
            factors
                .into_iter()
                .filter(|factor| !factor.is_empty())
                .map(|factor| factor.trim().parse().unwrap_or(f64::NAN))
                .product::<f64>()
        };
        self.values.iter().map(number).collect()
    }

    pub fn label(&self, run: usize) -> String {
        let value = self.values[run].parse().map_or(self.values[run].clone(), crate::text::shortest);
        literal(&format!("{} = {value}", self.key.rsplit('.').next().unwrap_or(&self.key)))
    }

    /// `None` unless the values are numbers.
    pub fn figure(&self, name: &str, symbol: &str, results: &[Estimate], beside: Vec<Series>) -> Option<Figure> {
        let mut points: Vec<(f64, Estimate)> = self.numbers().into_iter().zip(results.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, most) = (points[0].0, points[points.len() - 1].0);
        let axis = if least > 0.0 && most > 30.0 * least { Axis::log(&self.key) } else { Axis::linear(&self.key) };
        let (xs, ys): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        LinePlot::new(axis, Axis::linear(symbol))
            .with([Series::band("Updraft", xs, ys).with_dots()])
            .with(beside)
            .figure(
                &format!("sweep-{}", name.replace('_', "-")),
                &format!("{symbol} against {}. Each dot is a run.", self.key),
            )
    }

    pub fn summary(&self) -> Value {
        let value = |text: &String| text.parse::<toml::Value>().map_or(Value::Null, |value| json!(value));
        json!({ "key": self.key, "values": self.values.iter().map(value).collect::<Vec<_>>() })
    }
}
