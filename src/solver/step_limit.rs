//! The longest stable step, and the frame that makes it longest.

use super::Equations;
use crate::grid::Grid;

/// Where third-order Runge–Kutta's region of stability meets the imaginary and the real axis.
const ADVECTIVE_LIMIT: f64 = 1.732;
const DIFFUSIVE_LIMIT: f64 = 2.512;

/// How fast the flow moves, as measured on the device at the end of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    /// The greatest |v|/dy + |w|/dz + u/dx.
    pub forward: f64,
    /// The greatest |v|/dy + |w|/dz − u/dx.
    pub backward: f64,
    /// The greatest velocity component. Not finite if any value is not.
    pub speed: f64,
}

/// All that the next step depends on, beside the fields.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Position {
    pub time: f64,
    pub steps: u64,
    /// How far the grid has slid up the plate.
    pub shift: f64,
    /// The motion one step ago, and now. A step is sized from the older one, so that the host can
    /// queue it while the device still works on the last.
    pub motion: [Motion; 2],
}

impl Motion {
    /// The speed up the plate of the frame in which the flow crosses fewest cells.
    pub fn best_frame_speed(&self, grid: &Grid) -> f64 {
        0.5 * (self.forward - self.backward) * grid.dx()
    }

    /// The step at the edge of stability, in a frame of this speed.
    pub fn stable_step(&self, grid: &Grid, equations: &Equations, frame_speed: f64) -> f64 {
        let drift = frame_speed / grid.dx();
        let advection = (self.forward - drift).max(self.backward + drift);
        // A temperature difference of 1 across a cell oscillates at no more than this frequency.
        let [dx, dy, dz] = [0, 1, 2].map(|axis| grid.thinnest(axis));
        let buoyancy =
            (equations.buoyancy[0].abs() / dx + equations.buoyancy[1].abs() / dy + equations.stratification()).sqrt();
        let across = if grid.cells[2] > 1 { dz.powi(-2) } else { 0.0 };
        let diffusion = 4.0 * equations.viscosity.max(equations.thermal_diffusivity) * (dx.powi(-2) + across);
        1.0 / (advection.hypot(buoyancy) / ADVECTIVE_LIMIT).hypot(diffusion / DIFFUSIVE_LIMIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::parameters::RUNGE_KUTTA;
    use rustfft::num_complex::Complex64;

    fn growth(rate: Complex64) -> f64 {
        let (mut value, mut before) = (Complex64::ONE, Complex64::ZERO);
        for [now, earlier] in RUNGE_KUTTA {
            (value, before) = (value + now * rate * value + earlier * before, rate * value);
        }
        value.norm()
    }

    #[test]
    fn the_ellipse_of_limits_is_stable_and_tight() {
        for degrees in 0..=90 {
            let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
            for tenths in 1..=10 {
                let rate = Complex64::new(-DIFFUSIVE_LIMIT * cosine, ADVECTIVE_LIMIT * sine) * f64::from(tenths) / 10.0;
                assert!(growth(rate) <= 1.0, "{rate} grows");
            }
        }
        assert!(growth(Complex64::new(0.0, 1.01 * ADVECTIVE_LIMIT)) > 1.0);
        assert!(growth(Complex64::new(-1.01 * DIFFUSIVE_LIMIT, 0.0)) > 1.0);
    }
}
