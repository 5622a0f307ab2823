//! The values that a case may have. Limits lie far beyond real use; they stop slips quickly.

use super::fault::{Fault, require, within};
use super::fluid::is_same_prandtl;
use super::settings::{FORMAT_VERSION, PressureSolver, Settings};
use crate::grid::{MOST_CELLS, periodic_sizes};
use crate::temperature::from_kelvins;
use crate::text::number;

const EARLIEST: f64 = 1e-6;
/// A table of their widths must fit a uniform buffer.
const MOST_WALLED_CELLS: usize = 2048;
const MOST_PROBES: usize = 1000;
const MOST_PLANES: usize = 256;
const MOST_RECORDS: f64 = 100_000.0;
const MOST_NOISE_WAVES: f64 = 4e7;

fn temperature_within(key: &str, celsius: f64, [coldest, hottest]: [f64; 2]) -> Result<(), Fault> {
    let may_be_kelvins = (coldest..=hottest).contains(&from_kelvins(celsius));
    let hint = if may_be_kelvins { format!(". If you meant kelvins, write \"{celsius} K\"") } else { String::new() };
    within(key, celsius, coldest, hottest)
        .map_err(|fault| Fault { message: format!("{} °C{hint}", fault.message), ..fault })
}

impl Settings {
    pub(super) fn fill_in_prandtl(&mut self) -> Result<(), Fault> {
        let stated = self.flow.prandtl;
        let Some(fluid) = self.fluid else {
            return require(
                !stated.is_nan(),
                "flow.prandtl",
                "is missing. Add it, or name a fluid and its temperatures under [fluid]",
            );
        };
        let rule =
            "sets the units by the wall's temperature, which a flux wall does not have. Give flow.prandtl instead";
        require(!self.flow.has_flux_wall(), "fluid", rule)?;
        temperature_within("fluid.ambient_temperature", fluid.ambient_temperature, fluid.name.range())?;
        temperature_within("fluid.wall_temperature", fluid.wall_temperature, fluid.name.range())?;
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
        require(is_same_prandtl(self.flow.prandtl, true_value), "flow.prandtl", rule)
    }

    /// A layer that grows in time has no thickness then.
    fn may_start_at_zero(&self) -> bool {
        self.flow.has_two_walls() || self.flow.has_open_sides()
    }

    pub(super) fn fill_in_start_time(&mut self) -> Result<(), Fault> {
        if self.start.time.is_nan() && self.may_start_at_zero() {
            self.start.time = 0.0;
        }
        if self.start.time.is_nan() {
            require(self.start.from.is_some(), "start.time", "is missing. Add it, or name another run in start.from")?;
            // The checkpoint's time replaces this once it is opened.
            self.start.time = EARLIEST;
        }
        Ok(())
    }

    pub(super) fn validate(&self) -> Result<(), Fault> {
        require(self.version == FORMAT_VERSION, "version", "must be 1, or left out")?;
        self.flow.validate(self.run.end_time)?;
        self.validate_domain()?;
        self.validate_row_heights()?;
        self.validate_open_sides()?;
        self.validate_start()?;
        self.validate_run()?;
        self.validate_output()
    }

    /// Not asked of a stored run's case, which may be from before these limits.
    pub(super) fn validate_counts(&self) -> Result<(), Fault> {
        let spectra = self.output.spectra_heights.as_ref().map_or(0, Vec::len);
        for (key, count) in [("output.planes", self.output.planes.len()), ("output.spectra_heights", spectra)] {
            let rule =
                format!("has {count} entries, and may have {MOST_PLANES}. Use output.snapshot_every for whole fields");
            require(count <= MOST_PLANES, key, rule)?;
        }
        Ok(())
    }

    fn validate_domain(&self) -> Result<(), Fault> {
        let [x, rows, z] = self.domain.cells;
        for length in self.domain.size {
            within("domain.size", length, 1e-3, 1e7)?;
        }
        let rule = "must be 1 in y: lengths are in gaps between the hot and the cold wall";
        require(!self.flow.has_two_walls() || self.domain.size[1] == 1.0, "domain.size", rule)?;
        for (index, axis, cells) in [(0, "x", x), (2, "z", z)].into_iter().filter(|&side| side != (2, "z", 1)) {
            if self.has_side_walls(index) {
                let multiple = if index == 0 { "a multiple of 4, " } else { "" };
                let rule = format!(
                    "has {cells} cells in {axis}, but between walls needs {multiple}from 4 to {MOST_WALLED_CELLS}"
                );
                require(
                    (4..=MOST_WALLED_CELLS).contains(&cells) && (index == 2 || cells % 4 == 0),
                    "domain.cells",
                    rule,
                )?;
                continue;
            }
            let below = periodic_sizes().take_while(|&size| size <= cells).last();
            let nearest =
                below.into_iter().chain(periodic_sizes().find(|&size| size > cells)).map(|size| size.to_string());
            let rule = format!(
                "has {cells} cells in {axis}, but a direction without walls needs a multiple of 8, up to {MOST_CELLS}, whose only \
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
        let rule = "is for a cavity's side walls, and this flow has none. Remove it";
        require(self.domain.side_spacing.is_none() || self.has_side_walls(0), "domain.side_spacing", rule)?;
        let side =
            |axis: usize| self.domain.side_spacing.filter(|_| self.has_side_walls(axis)).map(|both| both[axis / 2]);
        for (axis, spacing) in [side(0), self.domain.wall_spacing, side(2)].into_iter().enumerate() {
            let Some(spacing) = spacing else { continue };
            let uniform = self.domain.size[axis] / self.domain.cells[axis] as f64;
            let rule = format!(
                "is {spacing}, but must be from {} to {}, the {} of uniform cells. Change it, or leave it out{}",
                number(1e-5 * uniform, 3),
                number(uniform, 6),
                ["length", "height", "width"][axis],
                if axis == 1 { " for a uniform grid" } else { "" }
            );
            let key = if axis == 1 { "domain.wall_spacing" } else { "domain.side_spacing" };
            require((1e-5 * uniform..=uniform * (1.0 + 1e-5)).contains(&spacing), key, rule)?;
        }
        Ok(())
    }

    fn validate_row_heights(&self) -> Result<(), Fault> {
        let (Some(points), key) = (&self.domain.row_heights, "domain.row_heights") else { return Ok(()) };
        require(self.domain.wall_spacing.is_none(), key, "takes the place of domain.wall_spacing. Remove one of them")?;
        let rule = format!("needs from 1 to {MOST_CELLS} pairs of a distance and a height, as [[0, 0.5], [100, 5]]");
        require((1..=MOST_CELLS).contains(&points.len()), key, rule)?;
        for (index, &[distance, height]) in points.iter().enumerate() {
            within(&format!("{key}[{index}][0]"), distance, 0.0, 1e7)?;
            within(&format!("{key}[{index}][1]"), height, 1e-9, 1e7)?;
            let rule = "must lie further from the wall than the pair before it. Each pair is [distance, height]";
            require(index == 0 || distance > points[index - 1][0], &format!("{key}[{index}]"), rule)?;
        }
        let grid = self.grid();
        let least = 1e-5 * grid.size[1] / grid.rows() as f64;
        let rule = format!(
            "makes a row {} high, and the least is {}. Even them out",
            number(grid.thinnest(1), 3),
            number(least, 3)
        );
        require(grid.thinnest(1) >= least, key, rule)
    }

    fn validate_start(&self) -> Result<(), Fault> {
        let ([length_x, _, length_z], [cells_x, _, cells_z]) = (self.domain.size, self.domain.cells);
        within("start.time", self.start.time, if self.may_start_at_zero() { 0.0 } else { EARLIEST }, 1e9)?;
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
        self.run.steady_tolerance.map_or(Ok(()), |rate| within("run.steady_tolerance", rate, 1e-15, 0.01))?;
        let can_be_steady = self.may_start_at_zero() || self.flow.stratification() > 0.0;
        let rule = "cannot be met: a plate's layer grows for ever unless it is stratified. Remove it";
        require(can_be_steady || self.run.steady_tolerance.is_none(), "run.steady_tolerance", rule)?;
        let rule = "can be \"fft\" between side walls only with a periodic span, no domain.side_spacing, and a number of \
                    cells in x that a periodic x may have. Leave it out";
        require(
            self.run.pressure != Some(PressureSolver::Fft) || self.grid().allows_fast_transforms(),
            "run.pressure",
            rule,
        )?;
        if let Some(cycles) = self.run.multigrid_cycles {
            within("run.multigrid_cycles", cycles as f64, 1.0, 20.0)?;
            let rule = "needs run.pressure = \"multigrid\". Add that, or remove this";
            require(self.multigrid_cycles().is_some(), "run.multigrid_cycles", rule)?;
        }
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
        let has_spectra = output.spectra_heights.as_ref().is_some_and(|heights| !heights.is_empty());
        let rule = "needs periodic planes, which this flow has not. Remove it";
        require(!has_spectra || self.is_periodic_along_x(), "output.spectra_heights", rule)?;
        if let Some(width) = output.section_width {
            require(self.has_side_walls(0), "output.section_width", "is for a cavity. Remove it")?;
            within("output.section_width", width, 0.0, self.domain.size[2])?;
        }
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
