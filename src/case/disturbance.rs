//! The disturbance f(x, z). It is multiplied by an envelope, and added to the temperature, or in a
//! forced flow to v.

use super::settings::{Envelope, Mode, Noise, Settings};
use crate::grid::Grid;
use crate::numerics::transpose;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// Which of a disturbance's waves are added.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waves {
    All,
    /// Those that vary along z.
    AlongZ,
}

/// Evaluates each line of Fourier coefficients at the cell centres along an axis. The phases are
/// measured from the centre of the first cell of a uniform grid.
fn synthesise(mut lines: Vec<Complex64>, grid: &Grid, axis: usize) -> Vec<Complex64> {
    let cells = grid.cells[axis];
    if !grid.is_walled(axis) {
        FftPlanner::new()
            .plan_fft_inverse(cells)
            .process(&mut lines);
        return lines;
    }
    let angles: Vec<f64> = grid
        .centres_along(axis)
        .iter()
        .map(|centre| TAU * (centre / grid.size[axis] - 0.5 / cells as f64))
        .collect();
    let mut sums = vec![Complex64::ZERO; lines.len()];
    for (at, coefficient) in lines
        .iter()
        .enumerate()
        .filter(|(_, coefficient)| **coefficient != Complex64::ZERO)
    {
        let slot = at % cells;
        let waves = slot as f64 - if 2 * slot > cells { cells as f64 } else { 0.0 };
        for (sum, angle) in sums[at - slot..].iter_mut().zip(&angles) {
            *sum += coefficient * Complex64::from_polar(1.0, waves * angle);
        }
    }
    sums
}

/// Whether a grid with these cells can represent a mode with these numbers of waves.
fn can_represent(cells: [usize; 3], waves: [i32; 2]) -> bool {
    let fits = |waves: i32, cells: usize| 2 * (waves.unsigned_abs() as usize) < cells;
    fits(waves[0], cells[0]) && fits(waves[1], cells[2])
}

impl Settings {
    pub(super) fn can_represent(&self, waves: [i32; 2]) -> bool {
        can_represent(self.domain.cells, waves)
    }

    /// Each mode in the band, once, with its wavelength. The band depends on the size of the box
    /// and not on its cells, so that every grid gets the same noise.
    pub(super) fn noise_band(
        &self,
        noise: &Noise,
    ) -> impl Iterator<Item = ([i32; 2], f64)> + use<> {
        let [length_x, _, length_z] = self.domain.size;
        // A wavelength on the band's edge is in it, whatever the rounding.
        let band = noise.wavelengths[0] * (1.0 - 1e-12)..=noise.wavelengths[1] * (1.0 + 1e-12);
        let most_x = (length_x / band.start()) as i32;
        let most_z = if self.domain.cells[2] == 1 {
            0
        } else {
            (length_z / band.start()) as i32
        };
        (0..=most_x)
            .flat_map(move |along_x| {
                (if along_x == 0 { 1 } else { -most_z }..=most_z)
                    .map(move |along_z| [along_x, along_z])
            })
            .map(move |waves| {
                (
                    waves,
                    1.0 / (f64::from(waves[0]) / length_x).hypot(f64::from(waves[1]) / length_z),
                )
            })
            .filter(move |(_, wavelength)| band.contains(wavelength))
    }

    /// The noise's modes that the grid can represent.
    fn noise_modes(&self, noise: &Noise) -> Vec<Mode> {
        let mean_square: f64 = self
            .noise_band(noise)
            .map(|(_, wavelength)| 0.5 * wavelength * wavelength)
            .sum();
        let mode = |(waves, wavelength): ([i32; 2], f64)| {
            // Each mode has its own random stream, so that its phase does not depend on the other
            // modes.
            let mut generator = ChaCha8Rng::seed_from_u64(noise.seed.into());
            generator.set_stream(u64::from(waves[0] as u32) << 32 | u64::from(waves[1] as u32));
            let phase = TAU * f64::from(generator.next_u32()) / 2_f64.powi(32);
            Mode {
                amplitude: noise.amplitude * wavelength / mean_square.sqrt(),
                waves,
                phase,
            }
        };
        self.noise_band(noise)
            .filter(|(waves, _)| self.can_represent(*waves))
            .map(mode)
            .collect()
    }

    /// Noise that has been turned off has an amplitude of 0.
    pub fn start_noise(&self) -> Option<Noise> {
        self.start.noise.filter(|noise| noise.amplitude > 0.0)
    }

    /// The fraction of the noise's variance that is too fine for the grid, and is left out.
    pub(super) fn noise_left_out(&self) -> f64 {
        let Some(noise) = &self.start_noise() else {
            return 0.0;
        };
        let variance = |lost_only: bool| -> f64 {
            self.noise_band(noise)
                .filter(|(waves, _)| !(lost_only && self.can_represent(*waves)))
                .map(|(_, length)| length * length)
                .sum()
        };
        variance(true) / variance(false)
    }

    fn modes(&self, waves: Waves) -> impl Iterator<Item = Mode> {
        let noise = self
            .start
            .noise
            .iter()
            .flat_map(|noise| self.noise_modes(noise));
        let all = self.start.modes.iter().copied().chain(noise);
        all.filter(move |mode| waves == Waves::All || mode.waves[1] != 0)
    }

    /// What f is multiplied by where the temperature is `theta`, and that of the wall is `wall`.
    pub fn envelope_of_theta(&self, theta: f64, wall: f64) -> f64 {
        match self.start.envelope {
            Some(Envelope::Proportional) => theta,
            _ if wall == 0.0 => 0.0,
            _ => 4.0 * theta * (1.0 - theta / wall),
        }
    }

    pub fn has_waves_along_z(&self) -> bool {
        self.modes(Waves::AlongZ).any(|mode| mode.amplitude != 0.0)
    }

    /// f at the cell centres of one plane of the grid, along x and then z.
    pub fn disturbance(&self, waves: Waves, grid: &Grid) -> Vec<f64> {
        let [cells_x, _, cells_z] = grid.cells;
        let mut spectrum = vec![Complex64::ZERO; cells_x * cells_z];
        for Mode {
            amplitude,
            waves,
            phase,
        } in self
            .modes(waves)
            .filter(|mode| can_represent(grid.cells, mode.waves))
        {
            let half_cell =
                PI * (f64::from(waves[0]) / cells_x as f64 + f64::from(waves[1]) / cells_z as f64);
            let slot = waves[0].rem_euclid(cells_x as i32) as usize * cells_z
                + waves[1].rem_euclid(cells_z as i32) as usize;
            spectrum[slot] += Complex64::from_polar(amplitude, phase + half_cell);
        }
        let plane = synthesise(transpose(&synthesise(spectrum, grid, 2), cells_z), grid, 0);
        plane.into_iter().map(|value| value.re).collect()
    }

    pub fn is_disturbed(&self) -> bool {
        self.start
            .noise
            .iter()
            .map(|noise| noise.amplitude)
            .chain(self.start.modes.iter().map(|mode| mode.amplitude))
            .any(|amplitude| amplitude != 0.0)
            || self.inflow_noise().is_some()
    }

    /// Whether noise or a formula can make a layer that grows along x turbulent.
    pub fn is_disturbed_or_tripped(&self) -> bool {
        self.is_disturbed() || self.flow.formulas.can_trip()
    }

    /// The same, for a disturbance that goes on after the start.
    pub fn is_disturbed_for_ever(&self) -> bool {
        self.inflow_noise().is_some() || self.flow.formulas.can_trip()
    }

    pub fn describe_disturbance(&self) -> String {
        let noise = self.start_noise().map(|noise| {
            let [shortest, longest] = noise.wavelengths;
            format!(
                "noise of r.m.s. {} at wavelengths {shortest} to {longest}",
                noise.amplitude
            )
        });
        let largest = self
            .start
            .modes
            .iter()
            .map(|mode| mode.amplitude.abs())
            .fold(0.0, f64::max);
        let modes = (largest > 0.0).then(|| match self.start.modes.len() {
            1 => format!("one wave of amplitude {largest}"),
            count => format!("{count} waves of amplitude up to {largest}"),
        });
        let parts: Vec<String> = noise.into_iter().chain(modes).collect();
        let field = match self.start.envelope {
            _ if self.flow.is_forced() => "v",
            Some(Envelope::Proportional) => "θ in proportion to θ",
            _ => "θ",
        };
        let at_start = (!parts.is_empty()).then(|| {
            format!(
                "{}, added to {field} at t = {}",
                parts.join(" and "),
                self.start.time
            )
        });
        let at_inflow = self.inflow_noise().map(|noise| {
            let ([lowest, highest], [shortest, longest]) = (noise.frequencies, noise.wavelengths);
            let along_z = if self.domain.cells[2] > 1 {
                format!(" and wavelengths {shortest} to {longest} in z")
            } else {
                String::new()
            };
            format!(
                "noise of r.m.s. {} at angular frequencies {lowest} to {highest}{along_z}, \
                 added to the entering θ",
                noise.amplitude
            )
        });
        at_inflow
            .into_iter()
            .chain(at_start)
            .reduce(|first, second| format!("{first}; {second}"))
            .unwrap_or("none".to_owned())
    }
}
