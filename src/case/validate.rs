//! The values that a case may have. Limits lie far beyond real use; they stop slips quickly.

use super::Settings;
use crate::grid::{MOST_CELLS, periodic_sizes};
use crate::text::number;

const EARLIEST: f64 = 1e-6;
const MOST_PROBES: usize = 1000;
const MOST_RECORDS: f64 = 100_000.0;
const MOST_NOISE_WAVES: f64 = 4e7;

/// What is wrong, and the key that locates it.
pub(super) struct Fault {
    pub key: String,
    pub message: String,
}

pub(super) fn fault(key: &str, message: String) -> Fault {
    Fault { key: key.to_owned(), message }
}

pub(super) fn require(holds: bool, key: &str, rule: impl std::fmt::Display) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault(key, format!("{key} {rule}"))) }
}

pub(super) fn within(key: &str, value: f64, least: f64, most: f64) -> Result<(), Fault> {
    let show = |value: f64| {
        if value == 0.0 || (1e-4..1e5).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
    };
    require(
        (least..=most).contains(&value),
        key,
        format!("is {}, but must be from {} to {}", show(value), show(least), show(most)),
    )
}

fn in_celsius(fault: Fault) -> Fault {
    Fault { message: format!("{} °C", fault.message), ..fault }
}

impl Settings {
    pub(super) fn settle_prandtl(&mut self) -> Result<(), Fault> {
        let stated = self.flow.prandtl;
        let Some(fluid) = self.fluid else {
            return require(
                !stated.is_nan(),
                "flow.prandtl",
                "is missing. Add it, or name a fluid and its temperatures under [fluid]",
            );
        };
        let [coldest, hottest] = fluid.name.range();
        within("fluid.ambient_temperature", fluid.ambient_temperature, coldest, hottest).map_err(in_celsius)?;
        within("fluid.wall_temperature", fluid.wall_temperature, coldest, hottest).map_err(in_celsius)?;
        let rule =
            "must be above fluid.ambient_temperature. A cold wall gives the same flow upside down, so exchange them";
        require(fluid.wall_temperature > fluid.ambient_temperature + 1e-6, "fluid.wall_temperature", rule)?;
        let true_value = fluid.scales().prandtl;
        // Rounded, so that case.toml reads the same on every machine.
        self.flow.prandtl = if stated.is_nan() { (1e4 * true_value).round() / 1e4 } else { stated };
        let rule = format!(
            "is {stated}, but {} at these temperatures has {}. Leave it out",
            fluid.name.name(),
            number(true_value, 3)
        );
        require((self.flow.prandtl / true_value - 1.0).abs() < 0.02, "flow.prandtl", rule)
    }

    pub(super) fn settle_start_time(&mut self) -> Result<(), Fault> {
        if self.start.time.is_nan() {
            require(self.start.from.is_some(), "start.time", "is missing. Add it, or name another run in start.from")?;
            // The checkpoint's time replaces this once it is opened.
            self.start.time = EARLIEST;
        }
        Ok(())
    }

    pub(super) fn validate(&self) -> Result<(), Fault> {
        require(self.version == super::FORMAT_VERSION, "version", "must be 1, or left out")?;
        within("flow.prandtl", self.flow.prandtl, 1e-3, 1e4)?;
        self.validate_domain()?;
        self.validate_start()?;
        self.validate_run()?;
        self.validate_output()
    }

    fn validate_domain(&self) -> Result<(), Fault> {
        let [x, rows, z] = self.domain.cells;
        for length in self.domain.size {
            within("domain.size", length, 1e-3, 1e7)?;
        }
        for (axis, cells) in [("x", x), ("z", z)].into_iter().filter(|&pair| pair != ("z", 1)) {
            let below = periodic_sizes().take_while(|&size| size <= cells).last();
            let nearest =
                below.into_iter().chain(periodic_sizes().find(|&size| size > cells)).map(|size| size.to_string());
            let rule = format!(
                "has {cells} cells in {axis}, but a periodic direction needs a multiple of 8, up to {MOST_CELLS}, whose only \
                 factors are 2, 3 and 5. Nearest: {}",
                nearest.collect::<Vec<_>>().join(" or ")
            );
            require(below == Some(cells), "domain.cells", rule)?;
        }
        require(
            (4..=MOST_CELLS).contains(&rows),
            "domain.cells",
            format!("has {rows} cells in y, but needs from 4 to {MOST_CELLS}"),
        )?;
        if let Some(spacing) = self.domain.wall_spacing {
            let uniform = self.domain.size[1] / rows as f64;
            let rule = format!(
                "is {spacing}, but must be from {} to {}, the height of uniform cells. Change it, or leave it out for a uniform grid",
                number(1e-5 * uniform, 3),
                number(uniform, 6)
            );
            require((1e-5 * uniform..=uniform * (1.0 + 1e-5)).contains(&spacing), "domain.wall_spacing", rule)?;
        }
        Ok(())
    }

    fn validate_start(&self) -> Result<(), Fault> {
        let ([length_x, _, length_z], [cells_x, _, cells_z]) = (self.domain.size, self.domain.cells);
        within("start.time", self.start.time, EARLIEST, 1e9)?;
        for (index, mode) in self.start.modes.iter().enumerate() {
            within(&format!("start.modes[{index}].amplitude"), mode.amplitude, -1.0, 1.0)?;
            let most = [(cells_x - 1) / 2, (cells_z - 1) / 2];
            let rule =
                format!("is {:?}, but this grid carries at most {most:?}. Use fewer waves or more cells", mode.waves);
            require(self.carries(mode.waves), &format!("start.modes[{index}].waves"), rule)?;
        }
        let Some(noise) = self.start.noise else { return Ok(()) };
        within("start.noise.amplitude", noise.amplitude, 0.0, 1.0)?;
        let [shortest, longest] = noise.wavelengths;
        let key = "start.noise.wavelengths";
        require(0.0 < shortest && shortest <= longest, key, "must be [shortest, longest], both above 0")?;
        let waves = (1.0 + length_x / shortest) * (1.0 + 2.0 * length_z / shortest);
        require(waves <= MOST_NOISE_WAVES, key, "holds far more waves than any grid can carry. Raise the shortest")?;
        let rule = format!(
            "holds no wave that fits both this box ({length_x} by {length_z}) and its cells. Widen the band, or change the domain"
        );
        require(self.noise_band(&noise).any(|(waves, _)| self.carries(waves)), key, rule)
    }

    fn validate_run(&self) -> Result<(), Fault> {
        let (start, end) = (self.start.time, self.run.end_time);
        require(
            end > start * (1.0 + 1e-9),
            "run.end_time",
            format!("is {end}, but must be later than start.time, {start}"),
        )?;
        within("run.end_time", end, start, 1e9)?;
        within("run.step_safety", self.run.step_safety, 0.01, 1.0)?;
        self.run.wall_minutes.map_or(Ok(()), |minutes| within("run.wall_minutes", minutes, 1e-9, 1e7))?;
        self.run.time_step.map_or(Ok(()), |step| within("run.time_step", step, 1e-9 * end, 1e9))
    }

    fn validate_output(&self) -> Result<(), Fault> {
        let least = ((self.run.end_time - self.start.time) / MOST_RECORDS).max(1e-9 * self.run.end_time);
        let rule = format!("must be at least {}: a run holds at most {MOST_RECORDS} records", number(least, 3));
        require(self.output.statistics_every >= least, "output.statistics_every", rule)?;
        for &height in self.output.spectra_heights.iter().flatten() {
            within("output.spectra_heights", height, 0.0, self.domain.size[1])?;
        }
        let output = &self.output;
        within("output.checkpoint_minutes", output.checkpoint_minutes, 1e-9, 1e7)?;
        for (key, every) in
            [("output.snapshot_every", output.snapshot_every), ("output.planes_every", output.planes_every)]
        {
            let records = every.unwrap_or(output.statistics_every) / output.statistics_every;
            let rule = format!(
                "must be a whole multiple of output.statistics_every, {}, so that saving does not change the steps",
                output.statistics_every
            );
            require(records > 0.5 && (records / records.round() - 1.0).abs() < 1e-13, key, rule)?;
        }
        for (index, plane) in output.planes.iter().enumerate() {
            within(&format!("output.planes[{index}].at"), plane.at, 0.0, self.domain.size[plane.normal as usize])?;
        }
        require(
            output.probes.len() <= MOST_PROBES,
            "output.probes",
            format!("may hold at most {MOST_PROBES} points. Use planes for more"),
        )?;
        for (index, point) in output.probes.iter().enumerate() {
            (0..3).try_for_each(|axis| {
                within(&format!("output.probes[{index}][{axis}]"), point[axis], 0.0, self.domain.size[axis])
            })?;
        }
        require(output.probe_steps > 0, "output.probe_steps", "must be at least 1")
    }
}
