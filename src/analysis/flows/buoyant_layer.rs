//! What every layer that buoyancy alone drives up a plate has, however the wall is heated.

use crate::analysis::matching::Location;
use crate::analysis::structure::thermal_law;
use crate::analysis::{Diagnostic, Measure, Run, Sample};
use crate::experiments::{Profile, Station};
use crate::text::number;
use anyhow::Result;

pub(crate) const OVERSHOOT: &str = "The layer has not settled: its means may lie in the overshoot that follows breakdown, \
    and are not those of the developed layer. For those, run longer in a box that holds the thicker layer.";

impl Sample<'_> {
    /// A_T and B_T, which mean something only once there are eddies.
    fn thermal_law(&self) -> [f64; 2] {
        let [y, _, temperature] = self.isothermal_units();
        let line = thermal_law(&y, &temperature);
        if self.layer.has_eddies() { [line.intercept, line.slope] } else { [f64::NAN; 2] }
    }
}

pub(crate) const NUSSELT_RATIO: Diagnostic =
    Diagnostic::new("nusselt_over_cbrt_grashof", "Nu/Gr^{1/3}", |at| at.layer.nusselt_ratio);
pub(crate) const SHEAR_RATIO: Diagnostic =
    Diagnostic::new("shear_over_ub2", "τ_{w}/(ρU_{b}²)", |at| at.layer.shear_ratio);
pub(crate) const TEMPERATURE_INTENSITY: Diagnostic =
    Diagnostic::new("theta_rms_max", "largest θ_{rms}/θ_{w}", |at| at.layer.temperature_intensity);
pub(crate) const A_T: Diagnostic = Diagnostic::new("a_t", "A_{T}", |at| at.thermal_law()[0]);
pub(crate) const B_T: Diagnostic = Diagnostic::new("b_t", "B_{T}", |at| at.thermal_law()[1]);

pub(super) const DIAGNOSTICS: &[Diagnostic] = &[
    NUSSELT_RATIO,
    Diagnostic::new("wall_temperature", "θ at the wall", |at| at.layer.wall_temperature),
    SHEAR_RATIO,
    TEMPERATURE_INTENSITY,
    Diagnostic::new("heat_flux", "wall heat flux", |at| at.layer.heat_flux),
    Diagnostic::new("grashof_delta", "Gr_{δ}", |at| at.layer.grashof_delta),
    A_T,
    B_T,
];

pub(super) const PROGRESS: [(&str, Measure); 2] =
    [("Gr_δ", |at| at.layer.grashof_delta), ("Nu_δ", |at| at.layer.nusselt_delta())];

/// Where the run, in time or along x, comes to a measured profile's station.
pub(super) fn at_station(run: &Run, profile: &Profile, station: Station) -> Result<Location> {
    let convention = if run.development.is_none() { " (by convention)" } else { "" };
    let [grashof_x, cubed_x]: [Measure; 2] = [|at| at.layer.grashof_x, |at| at.layer.x.powi(3)];
    let (wanted, place, measure): (_, _, Measure) = match station {
        Station::GrashofX(wanted) => (wanted, format!("Gr_{{x}} = {}{convention}", number(wanted, 3)), grashof_x),
        Station::GrashofDelta(wanted) => {
            (wanted, format!("Gr_{{δ}} = {}", number(wanted, 3)), |at| at.layer.grashof_delta)
        }
        Station::X(x) => (x.powi(3), format!("x = {}{convention}", number(x, 4)), cubed_x),
        Station::Metres(metres) => {
            let fluid = profile.fluid_for_distance(run.case().fluid, run.flow().prandtl)?;
            let (x, place) = (metres / fluid.scales().length, format!("x = {} m{convention}", number(metres, 3)));
            // The case's temperatures fix our own unit of length. Any others are the local ones, as in Gr_x.
            match run.case().fluid == Some(fluid) {
                true => (x.powi(3), place, cubed_x),
                false => (x.powi(3) / fluid.scales().prandtl.powi(2), place, grashof_x),
            }
        }
    };
    // The cube roots are lengths, and nearly straight between records.
    let length = |at: &Sample| measure(at).cbrt();
    let series = run
        .development
        .as_ref()
        .map_or_else(|| run.series(length), |along_x| along_x.samples().map(|at| length(&at)).collect());
    Ok(Location::crossing(place, &series, wanted.cbrt()))
}
