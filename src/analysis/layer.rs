//! The numbers that describe the layer at one time.

use super::numerics::{greatest, peak};
use crate::grid::Grid;
use crate::statistics::{History, INHERITED, Quantity, Record};
use crate::theory::laminar::Laminar;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layer {
    pub time: f64,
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
    /// The conventional distance up a real plate. Only [`whole_life`] knows it.
    pub x: f64,
    pub grashof_x: f64,
    /// The greatest θ_rms, u_rms/U_max and v_rms/U_max, and the ζ = y·q of the first two.
    pub temperature_intensity: f64,
    pub velocity_intensity: f64,
    pub normal_intensity: f64,
    pub temperature_zeta: f64,
    pub velocity_zeta: f64,
    /// How far Θ and U are from the laminar solution at this time, over its peak.
    pub temperature_departure: f64,
    pub velocity_departure: f64,
}

impl Layer {
    pub fn of(record: &Record, grid: &Grid, prandtl: f64) -> Self {
        let (profiles, y) = (&record.profiles, &grid.centres);
        let (velocity, temperature) = (&profiles[Quantity::UMean], &profiles[Quantity::ThetaMean]);
        let heat_flux = (1.0 - temperature[0]) / y[0];
        let wall_shear = prandtl * velocity[0] / y[0];
        let (peak_height, peak_velocity) = peak(y, velocity);
        let momentum = grid.integrate(velocity);
        let convected: Vec<f64> =
            (0..y.len()).map(|row| velocity[row] * temperature[row] + profiles[Quantity::Ut][row]).collect();
        let [(theta_height, tt), (u_height, uu), (_, vv)] =
            [Quantity::Tt, Quantity::Uu, Quantity::Vv].map(|quantity| peak(y, &profiles[quantity]));
        let laminar = Laminar { prandtl, time: record.time };
        let departure = |profile: &[f64], exact: fn(&Laminar, f64) -> f64| {
            greatest(y.iter().zip(profile).map(|(&y, value)| value - exact(&laminar, y)))
        };
        Self {
            time: record.time,
            heat_flux,
            wall_shear,
            peak_velocity,
            peak_height,
            thickness: momentum / peak_velocity,
            grashof_delta: (momentum / peak_velocity).powi(3) / prandtl.powi(2),
            nusselt_ratio: heat_flux * prandtl.powf(2.0 / 3.0),
            shear_ratio: wall_shear / prandtl.powf(2.0 / 3.0),
            heat: grid.integrate(temperature),
            momentum,
            convected_heat: grid.integrate(&convected),
            x: f64::NAN,
            grashof_x: f64::NAN,
            temperature_intensity: tt.sqrt(),
            velocity_intensity: uu.sqrt() / peak_velocity,
            normal_intensity: vv.sqrt() / peak_velocity,
            temperature_zeta: theta_height * heat_flux,
            velocity_zeta: u_height * heat_flux,
            temperature_departure: departure(temperature, Laminar::temperature),
            velocity_departure: departure(velocity, Laminar::velocity)
                / greatest(y.iter().map(|&y| laminar.velocity(y))),
        }
    }

    pub fn nusselt_delta(&self) -> f64 {
        self.heat_flux * self.thickness
    }

    pub fn nusselt_x(&self) -> f64 {
        self.heat_flux * self.x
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

/// What is kept of the run that this one was started from, then the layer at every record. x follows
/// the spatial layer's energy integral, dx = dH/q, from x = ¾H/q.
pub(crate) fn whole_life(history: &History, prandtl: f64) -> Vec<Layer> {
    let mut layers: Vec<Layer> = Vec::new();
    for values in history.inherited.iter().flat_map(|inherited| &inherited.layers) {
        let mut layer = Layer::default();
        inherited_members(&mut layer).into_iter().zip(values).for_each(|(member, value)| *member = *value);
        layers.push(layer);
    }
    for record in &history.records {
        let mut layer = Layer::of(record, &history.grid, prandtl);
        layer.x = match layers.last() {
            Some(last) => {
                last.x + 2.0 * (layer.convected_heat - last.convected_heat) / (layer.heat_flux + last.heat_flux)
            }
            None => 0.75 * layer.convected_heat / layer.heat_flux,
        };
        layers.push(layer);
    }
    layers.into_iter().map(|layer| Layer { grashof_x: layer.x.powi(3) / prandtl.powi(2), ..layer }).collect()
}
