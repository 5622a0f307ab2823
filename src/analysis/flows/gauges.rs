//! The results that each family of flows has at every record.

use super::Instant;
use crate::analysis::numerics::greatest;
use crate::analysis::structure::thermal_law;
use crate::case::{Family, FlowKind};
use crate::statistics::Quantity as Q;
use crate::theory::exact::{buoyancy_layer, growing_layer, laminar_channel};

pub(crate) struct Gauge {
    /// The name in summary.json.
    pub key: &'static str,
    pub label: &'static str,
    pub value: fn(&Instant) -> f64,
}

const fn gauge(key: &'static str, label: &'static str, value: fn(&Instant) -> f64) -> Gauge {
    Gauge { key, label, value }
}

impl Instant<'_> {
    /// At the hot wall and at the cold one: the solver's own fluxes, over that of conduction.
    pub fn nusselts(&self) -> [f64; 2] {
        let (theta, first) = (&self.profiles[Q::ThetaMean], self.grid.centres[0]);
        [(1.0 - theta[0]) / first, theta[theta.len() - 1] / first]
    }

    /// The exact laminar [u, θ] at a height. NaN where none is known.
    pub fn laminar(&self, y: f64) -> [f64; 2] {
        match self.flow.kind {
            FlowKind::Plate if self.flow.stratification() > 0.0 => buoyancy_layer(self.flow, y),
            FlowKind::Plate if self.layer.stream == self.flow.stream(0.0) => {
                growing_layer(self.flow, self.layer.time, y)
            }
            FlowKind::Channel => laminar_channel(self.flow, y),
            _ => [f64::NAN; 2],
        }
    }

    /// The greatest departure of U (0) or Θ (1) from the laminar solution, in per cent of its peak. It is given
    /// only while there are no eddies.
    fn laminar_error(&self, field: usize) -> f64 {
        let exact: Vec<f64> = self.grid.centres.iter().map(|&y| self.laminar(y)[field]).collect();
        let found = &self.profiles[[Q::UMean, Q::ThetaMean][field]];
        let error = greatest(exact.iter().zip(found).map(|(exact, found)| exact - found)) / greatest(exact);
        if self.layer.is_smooth() && error.is_finite() { 100.0 * error } else { f64::NAN }
    }

    /// y, U and Θ in the units of an isothermal wall at this one's present temperature.
    pub fn isothermal_units(&self) -> [Vec<f64>; 3] {
        let wall = self.layer.wall_temperature;
        [
            (&self.grid.centres, wall.cbrt()),
            (&self.profiles[Q::UMean], 1.0 / wall.cbrt()),
            (&self.profiles[Q::ThetaMean], 1.0 / wall),
        ]
        .map(|(values, factor)| values.iter().map(|value| value * factor).collect())
    }

    /// A_T and B_T, which mean something only once there are eddies.
    fn thermal_law(&self) -> [f64; 2] {
        let [y, _, temperature] = self.isothermal_units();
        let line = thermal_law(&y, &temperature);
        if self.layer.has_eddies() { [line.intercept, line.slope] } else { [f64::NAN; 2] }
    }
}

const HEATED: &[Gauge] = &[
    gauge("nusselt_over_cbrt_grashof", "Nu/Gr^{1/3}", |at| at.layer.nusselt_ratio),
    gauge("wall_temperature", "θ at the wall", |at| at.layer.wall_temperature),
    gauge("shear_over_ub2", "τ_{w}/(ρU_{b}²)", |at| at.layer.shear_ratio),
    gauge("theta_rms_max", "largest θ_{rms}/θ_{w}", |at| at.layer.temperature_intensity),
    gauge("heat_flux", "wall heat flux", |at| at.layer.heat_flux),
    gauge("grashof_delta", "Gr_{δ}", |at| at.layer.grashof_delta),
    gauge("a_t", "A_{T}", |at| at.thermal_law()[0]),
    gauge("b_t", "B_{T}", |at| at.thermal_law()[1]),
];

const ENCLOSED: &[Gauge] = &[
    gauge("nusselt", "Nu", |at| 0.5 * at.nusselts().iter().sum::<f64>()),
    gauge("velocity_rms", "r.m.s. speed", |at| {
        let squares: Vec<f64> =
            at.profiles.energy().iter().zip(&at.profiles[Q::UMean]).map(|(k, u)| 2.0 * k + u * u).collect();
        at.grid.integrate(&squares).sqrt()
    }),
    gauge("nusselt_hot", "Nu at the hot wall", |at| at.nusselts()[0]),
    gauge("nusselt_cold", "Nu at the cold wall", |at| at.nusselts()[1]),
];

const FORCED: &[Gauge] = &[
    gauge("friction_coefficient", "c_{f}", |at| at.friction_coefficient()),
    gauge("stanton", "St", |at| at.stanton()),
    gauge("analogy_factor", "s = 2St/c_{f}", |at| 2.0 * at.stanton() / at.friction_coefficient()),
    gauge("shape_factor", "shape factor, H", |at| at.thicknesses()[0] / at.thicknesses()[1]),
    gauge("momentum_reynolds", "Re_{θ}", |at| at.momentum_reynolds()),
    gauge("friction_reynolds", "Re_{τ}", |at| {
        at.outer_profile(Q::UMean).1 * at.friction_velocity() / at.flow.viscosity()
    }),
    gauge("velocity_exponent", "outer exponent, n_{u}", |at| at.outer_exponent(Q::UMean)),
    gauge("temperature_exponent", "outer exponent, n_{T}", |at| at.outer_exponent(Q::ThetaMean)),
    gauge("above_temperature_law", "T⁺ above the log law", |at| at.above_temperature_law()),
    gauge("outer_speed_plus", "outer U⁺", |at| at.outer_speed().abs() / at.friction_velocity()),
    gauge("u_rms_plus", "largest u_{rms}⁺", |at| at.peak_intensity(Q::Uu)),
    gauge("v_rms_plus", "largest v_{rms}⁺", |at| at.peak_intensity(Q::Vv)),
    gauge("w_rms_plus", "largest w_{rms}⁺", |at| at.peak_intensity(Q::Ww)),
];

const STREAM: &[Gauge] = &[gauge("free_stream", "stream speed", |at| at.layer.stream)];

const DRIVEN: &[Gauge] = &[
    gauge("bulk_speed_plus", "bulk U⁺", |at| at.layer.momentum / at.friction_velocity()),
    gauge("bulk_reynolds", "Re on the bulk speed and the gap", |at| at.layer.momentum / at.flow.viscosity()),
];

const LAMINAR: &[Gauge] = &[
    gauge("u_laminar_error_percent", "U off the exact laminar one, %", |at| at.laminar_error(0)),
    gauge("theta_laminar_error_percent", "Θ off the exact laminar one, %", |at| at.laminar_error(1)),
];

/// The first few are the ones to draw against time.
pub(crate) fn of(family: Family) -> impl Iterator<Item = &'static Gauge> {
    let own: [&[Gauge]; 3] = match family {
        Family::Plate | Family::Heated => [HEATED, &[], &[]],
        Family::Enclosed => [ENCLOSED, &[], &[]],
        Family::Stream => [FORCED, STREAM, &[]],
        Family::Driven => [FORCED, DRIVEN, &ENCLOSED[2..]],
    };
    own.into_iter().flatten().chain(LAMINAR)
}
