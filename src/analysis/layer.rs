//! The numbers that describe the layer at one time.

use super::flows::definitions::{Definitions, FirstRow, HotWall};
use crate::case::Flow;
use crate::grid::Grid;
use crate::numerics::{edge, greatest, mean, peak};
use crate::record::{History, INHERITED, Quantity, Record};

/// One row of a run's table of results against time. A column that a flow does not define holds
/// NaN.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layer {
    pub time: f64,
    /// The free stream's speed, and the wall's θ.
    pub stream: f64,
    pub wall_temperature: f64,
    /// What θ's fluctuations and errors are compared with. It is the wall's θ, but with formulas it
    /// is the greatest size of that, of Θ and of θ_rms, since the wall's θ may be zero.
    pub temperature_scale: f64,
    /// q, and τ. Both are the solver's own wall fluxes, so the integral balances hold for them.
    pub heat_flux: f64,
    pub wall_shear: f64,
    pub peak_velocity: f64,
    pub peak_height: f64,
    /// δ = ∫U dy / U_max.
    pub thickness: f64,
    pub grashof_delta: f64,
    /// Nu/Gr^(1/3), which is the same for any length.
    pub nusselt_ratio: f64,
    /// τ_w/(ρU_b²).
    pub shear_ratio: f64,
    /// ∫Θ dy, ∫U dy and H = ∫⟨uθ⟩ dy.
    pub heat: f64,
    pub momentum: f64,
    pub convected_heat: f64,
    /// The distance up the plate. For a layer that grows in time it is a convention, which only
    /// [`layer_history`] knows.
    pub x: f64,
    pub grashof_x: f64,
    /// The greatest θ_rms, u_rms/U_max and v_rms/U_max, and the ζ = y·q of the first two.
    pub temperature_intensity: f64,
    pub velocity_intensity: f64,
    pub normal_intensity: f64,
    pub temperature_zeta: f64,
    pub velocity_zeta: f64,
    /// How far Θ and U are from the laminar solution at this time, relative to its peak.
    pub temperature_departure: f64,
    pub velocity_departure: f64,
}

impl Layer {
    /// The Grashof numbers, ratios and intensities are based on the wall's temperature at this
    /// time. Under a stream, velocities are relative to the stream, and δ is the y at which they
    /// have fallen to 1 %.
    pub fn of(record: &Record, grid: &Grid, flow: &Flow) -> Self {
        let laminar: Vec<[f64; 2]> = match Definitions::of(flow).laminar {
            Some(solution) => grid
                .centres
                .iter()
                .map(|&y| solution(flow, record.time, y))
                .collect(),
            None => Vec::new(),
        };
        Self::new(record, grid, flow, &grid.heights_on_plate(), &laminar)
    }

    /// From one of a history's records, on the grid that it was made on.
    pub fn of_record(history: &History, index: usize, flow: &Flow) -> Self {
        let (record, grid) = history.as_made(index);
        Self::of(record, grid, flow)
    }

    /// With its conventional x, which goes on from the layer at the record before.
    pub fn after(self, last: Option<&Self>, flow: &Flow) -> Self {
        let x = match last {
            Some(last) => {
                last.x
                    + 2.0 * (self.convected_heat - last.convected_heat)
                        / (self.heat_flux + last.heat_flux)
            }
            None => Definitions::of(flow).laminar_height * self.convected_heat / self.heat_flux,
        };
        // A formula may give the wall no heat flux.
        let is_undefined = !x.is_finite() && flow.has_formulas();
        self.at_height(
            if is_undefined {
                last.map_or(0.0, |last| last.x)
            } else {
                x
            },
            flow.prandtl,
        )
    }

    /// The record is a mean over the cells at these `heights` on the plate. `laminar` has the laminar
    /// u and θ of each row, or is empty if they are not known.
    pub(super) fn new(
        record: &Record,
        grid: &Grid,
        flow: &Flow,
        heights: &[f64],
        laminar: &[[f64; 2]],
    ) -> Self {
        let definitions = Definitions::of(flow);
        let (profiles, y, prandtl) = (&record.profiles, &grid.centres, flow.prandtl);
        let (absolute, temperature) = (&profiles[Quantity::UMean], &profiles[Quantity::ThetaMean]);
        let stream = flow.stream(record.time);
        let velocity: &Vec<f64> = &absolute.iter().map(|speed| speed - stream).collect();
        let HotWall {
            temperature: wall_temperature,
            heat_flux,
        } = (definitions.hot_wall)(
            flow,
            FirstRow {
                theta: temperature[0],
                y: y[0],
            },
            record.wall_mean.unwrap_or_else(|| {
                mean(heights.iter().map(|&height| flow.usual_wall_value(height)))
            }),
        );
        let wall_shear = flow.viscosity() * absolute[0] / y[0];
        let momentum = grid.integrate(&(definitions.layer_velocity)(y, velocity));
        let (mut peak_height, mut peak_velocity) = peak(y, velocity);
        // Formulas may drive the layer down the wall.
        let falls = flow.has_formulas() && greatest(velocity.iter().copied()) > 1.1 * peak_velocity;
        if falls {
            (peak_height, peak_velocity) = peak(y, &Vec::from_iter(velocity.iter().map(|u| -u)));
        }
        let mut thickness = if definitions.has_thickness {
            momentum / if falls { -peak_velocity } else { peak_velocity }
        } else {
            f64::NAN
        };
        if stream != 0.0 {
            peak_velocity = peak_velocity.max(stream.abs());
            thickness = edge(y, velocity, 0.01 * peak_velocity);
        }
        let convected: Vec<f64> = (0..y.len())
            .map(|row| absolute[row] * temperature[row] + profiles[Quantity::Ut][row])
            .collect();
        let [(theta_height, tt), (u_height, uu), (_, vv)] =
            [Quantity::Tt, Quantity::Uu, Quantity::Vv].map(|quantity| peak(y, &profiles[quantity]));
        let temperature_scale = match flow.has_formulas() {
            true => greatest(
                temperature
                    .iter()
                    .copied()
                    .chain([wall_temperature, tt.sqrt()]),
            ),
            false => wall_temperature,
        };
        let departure = |profile: &[f64], field: usize| match laminar {
            [] => f64::NAN,
            _ => greatest(
                laminar
                    .iter()
                    .zip(profile)
                    .map(|(exact, value)| value - exact[field]),
            ),
        };
        Self {
            time: record.time,
            stream,
            wall_temperature,
            temperature_scale,
            heat_flux,
            wall_shear,
            peak_velocity,
            peak_height,
            thickness,
            grashof_delta: wall_temperature * thickness.powi(3) / prandtl.powi(2),
            nusselt_ratio: heat_flux * prandtl.powf(2.0 / 3.0) / wall_temperature.powf(4.0 / 3.0),
            shear_ratio: wall_shear / (prandtl * wall_temperature).powf(2.0 / 3.0),
            heat: grid.integrate(temperature),
            momentum,
            convected_heat: grid.integrate(&convected),
            x: f64::NAN,
            grashof_x: f64::NAN,
            temperature_intensity: tt.sqrt() / temperature_scale,
            velocity_intensity: uu.sqrt() / peak_velocity,
            normal_intensity: vv.sqrt() / peak_velocity,
            temperature_zeta: theta_height * heat_flux / wall_temperature,
            velocity_zeta: u_height * heat_flux / wall_temperature,
            temperature_departure: departure(temperature, 1) / wall_temperature,
            velocity_departure: departure(absolute, 0)
                / greatest(laminar.iter().map(|exact| exact[0])),
        }
    }

    pub(super) fn at_height(self, x: f64, prandtl: f64) -> Self {
        Self {
            x,
            grashof_x: self.wall_temperature * x.powi(3) / prandtl.powi(2),
            ..self
        }
    }

    pub fn has_eddies(&self) -> bool {
        self.temperature_intensity > 0.01
    }

    /// Whether the mean temperature is far from the laminar one, where that is known.
    pub fn has_broken_down(&self) -> bool {
        self.temperature_departure > 0.25
    }

    /// Whether nothing but round-off, or the faintest of waves, departs from the plane means.
    pub fn is_smooth(&self) -> bool {
        self.temperature_intensity < 1e-4 || self.temperature_scale == 0.0
    }

    pub fn nusselt_delta(&self) -> f64 {
        self.heat_flux * self.thickness / self.wall_temperature
    }

    pub fn nusselt_x(&self) -> f64 {
        self.heat_flux * self.x / self.wall_temperature
    }
}

/// In the order of [`INHERITED`].
fn inherited_members(layer: &mut Layer) -> [&mut f64; INHERITED.len()] {
    [
        &mut layer.time,
        &mut layer.heat_flux,
        &mut layer.wall_shear,
        &mut layer.temperature_intensity,
        &mut layer.velocity_intensity,
        &mut layer.temperature_departure,
        &mut layer.velocity_departure,
        &mut layer.grashof_delta,
        &mut layer.convected_heat,
        &mut layer.x,
    ]
}

/// What a later run keeps of a layer.
pub(crate) fn inherit(layer: &Layer) -> [f64; INHERITED.len()] {
    inherited_members(&mut layer.clone()).map(|member| *member)
}

/// The layers inherited from the run that this one was started from, and then the layer at every
/// record. x follows the energy integral of a layer that grows along a plate, dx = dH/q, and starts
/// at x = ¾H/q, or at x = H/q on a flux wall.
pub(crate) fn layer_history(history: &History, flow: &Flow) -> Vec<Layer> {
    let mut layers: Vec<Layer> = Vec::new();
    for values in history
        .inherited
        .iter()
        .flat_map(|inherited| &inherited.layers)
    {
        let mut layer = Layer {
            wall_temperature: 1.0,
            temperature_scale: 1.0,
            normal_intensity: f64::NAN,
            ..Layer::default()
        };
        inherited_members(&mut layer)
            .into_iter()
            .zip(values)
            .for_each(|(member, value)| *member = *value);
        layers.push(layer);
    }
    layers
        .iter_mut()
        .for_each(|layer| *layer = layer.at_height(layer.x, flow.prandtl));
    for record in 0..history.records.len() {
        layers.push(Layer::of_record(history, record, flow).after(layers.last(), flow));
    }
    layers
}
