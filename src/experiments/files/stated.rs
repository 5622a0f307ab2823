//! What is known of a file before it is read: the flow that it is for, and `--experiment-set`.

use super::conditions::{Conditions, Said, Station};
use super::numbers::Decimal;
use crate::case::Settings;
use crate::text::AXES;
use anyhow::{Result, bail};

const KEYS: &str = "grashof_x, grashof_delta, x (with m or mm, or in the plate's units), re_theta, re_tau, height (0 to 1), gap (with m or \
    mm), from_wall (hot or cold), wall_at, along (x, y or z), units (SI), u_tau, nu, fluid, wall_temperature, ambient_temperature, \
    columns, decimal, sheet and from_line";

/// What the flow makes of a column's name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Target {
    pub(super) has_two_walls: bool,
    pub(super) has_open_sides: bool,
    pub(super) is_forced: bool,
    /// A cavity's, in gaps.
    pub(super) cavity_length: Option<f64>,
    pub(super) lacks_physical_units: bool,
    pub(super) has_fluid: bool,
}

impl Target {
    pub fn of(case: &Settings) -> Self {
        Self {
            has_two_walls: case.flow.has_two_walls(),
            has_open_sides: case.flow.has_open_sides(),
            is_forced: case.flow.is_forced(),
            cavity_length: case.has_side_walls(0).then_some(case.domain.size[0]),
            lacks_physical_units: !case.flow.has_physical_units(),
            has_fluid: case.fluid.is_some(),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Stated {
    /// These override a file's own.
    pub(super) conditions: Conditions,
    pub(super) decimal: Option<Decimal>,
    pub(super) columns: Option<Vec<String>>,
    pub(super) sheet: Option<String>,
    pub(super) from_line: usize,
    /// The wall's coordinate, in the file's own unit.
    pub(super) wall_at: Option<f64>,
    /// Whether columns without a unit are in m, m/s and K.
    pub(super) is_si: bool,
    /// The measurement's own friction velocity and viscosity, which take it to wall units.
    pub(super) wall_scales: [Option<f64>; 2],
}

/// From "2.5m", "800 mm", or a number in the plate's units.
fn height_on_plate(text: &str) -> Option<Station> {
    let mut stated = Conditions::default();
    stated.read(0, &format!("x={text}"));
    match stated.distance {
        Said::Value(metres) => Some(Station::Metres(metres)),
        _ => text.parse().ok().filter(|x: &f64| x.is_normal() && *x > 0.0).map(Station::X),
    }
}

impl Stated {
    pub fn from_arguments(arguments: &[String]) -> Result<Self> {
        let mut stated = Self::default();
        for argument in arguments {
            if stated.read(argument).is_none() {
                bail!("--experiment-set {argument}: not understood. Write KEY=VALUE; the keys are {KEYS}");
            }
        }
        if stated.wall_scales[0].is_some() != stated.wall_scales[1].is_some() {
            bail!("--experiment-set u_tau and nu make wall units together. Give both");
        }
        Ok(stated)
    }

    fn read(&mut self, argument: &str) -> Option<()> {
        let (key, value) = argument.split_once('=')?;
        let number = || value.trim().parse().ok().filter(|number: &f64| number.is_finite());
        match (key.trim(), value.trim().to_lowercase().as_str()) {
            ("columns", _) => {
                self.columns = Some(value.split(',').map(|name| super::notation::plain(name.trim())).collect())
            }
            ("sheet", _) => self.sheet = Some(value.trim().to_owned()),
            ("from_line", line) => self.from_line = line.parse().ok()?,
            ("decimal", "point") => self.decimal = Some(Decimal::Point),
            ("decimal", "comma") => self.decimal = Some(Decimal::Comma),
            ("along", axis) => self.conditions.along = Some(AXES.iter().position(|known| *known == axis)?),
            ("wall_at", _) => self.wall_at = Some(number()?),
            ("units", "si") => self.is_si = true,
            (key @ ("u_tau" | "nu"), _) => {
                self.wall_scales[usize::from(key == "nu")] = Some(number().filter(|scale| *scale > 0.0)?)
            }
            ("from_wall", wall @ ("hot" | "cold")) => self.conditions.from_cold_wall = Some(wall == "cold"),
            ("x", value) => self.conditions.station = Some(height_on_plate(value)?),
            _ => {
                let mut said = Conditions::default();
                said.read(0, argument);
                if said == Conditions::default() || said.is_unclear() {
                    return None;
                }
                self.conditions = said.or(&self.conditions);
            }
        }
        Some(())
    }
}
