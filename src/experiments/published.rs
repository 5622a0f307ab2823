//! Measured results for the isothermal plate in air. They are for comparison only: nothing in the
//! solver is fitted to them.

pub(crate) const CHUMAKOV: &str = "Yu. S. Chumakov, “Experimental study of the free-convection flow near a vertical surface” \
    (in Russian): air, an isothermal plate 4.95 m high at 70 °C in a room at 25–28 °C";
pub(crate) const GEORGE_AND_CAPP: &str = "W. K. George and S. P. Capp, “A theory for natural convection turbulent boundary \
    layers next to heated vertical surfaces”, as quoted by Chumakov";

/// A and B of Θ = A + B·y^(−1/3). Chumakov's holds for Gr_x from 7e9 to 5e11.
pub(crate) const THERMAL_LAWS: [(&str, [f64; 2]); 2] = [("Chumakov", [-0.24, 1.25]), ("George & Capp", [-0.35, 1.45])];
pub(crate) const THERMAL_LAW_RANGE: [f64; 2] = [7e9, 5e11];
/// Chumakov's A and B of U = A + B·y^(1/3).
pub(crate) const DYNAMIC_LAW: [f64; 2] = [-9.3, 12.3];

/// The largest θ_rms and u_rms/U_max: at their peak in transition, once settled, and their ζ = y·q.
pub(crate) struct Intensity {
    pub peak: [f64; 2],
    pub settled: [f64; 2],
    pub zeta: [f64; 2],
}

pub(crate) const TEMPERATURE_INTENSITY: Intensity =
    Intensity { peak: [0.23, 0.24], settled: [0.15, 0.17], zeta: [0.7, 0.7] };
/// The paper does not state its velocity scale; U_max is assumed.
pub(crate) const VELOCITY_INTENSITY: Intensity =
    Intensity { peak: [0.50, 0.55], settled: [0.39, 0.45], zeta: [0.8, 0.9] };

/// factor × Gr_x^exponent, over a range of Gr_x.
pub(crate) struct PowerLaw {
    pub regime: &'static str,
    /// Its number in Chumakov's paper.
    pub equation: u32,
    pub factor: f64,
    pub exponent: f64,
    pub range: [f64; 2],
}

impl PowerLaw {
    /// NaN outside its range.
    pub fn at(&self, grashof_x: f64) -> f64 {
        if (self.range[0]..=self.range[1]).contains(&grashof_x) {
            self.factor * grashof_x.powf(self.exponent)
        } else {
            f64::NAN
        }
    }

    /// The same, times Gr_x to this power.
    pub fn compensated(&self, grashof_x: f64, power: f64) -> f64 {
        self.at(grashof_x) * grashof_x.powf(power)
    }
}

/// Nu_x.
pub(crate) const HEAT_TRANSFER: [PowerLaw; 3] = [
    PowerLaw { regime: "laminar", equation: 8, factor: 0.279, exponent: 0.262, range: [5e5, 2.8e9] },
    PowerLaw { regime: "transitional", equation: 10, factor: 3.75e-11, exponent: 1.304, range: [3.5e9, 6.3e9] },
    PowerLaw { regime: "turbulent", equation: 9, factor: 0.0547, exponent: 0.361, range: [1.4e10, 5e11] },
];

/// Another experiment's law for the turbulent layer.
pub(crate) struct OtherLaw {
    pub authors: &'static str,
    pub source: &'static str,
    /// Nu/Gr^(1/3) at a Prandtl number.
    pub nusselt_ratio: fn(f64) -> f64,
}

pub(crate) const OTHER_LAWS: [OtherLaw; 2] = [
    OtherLaw {
        authors: "Siebers and others",
        source: "D. L. Siebers, R. G. Schwind and R. J. Moffat, “Experimental mixed convection heat transfer from a large, vertical \
            surface in a horizontal flow”: for air, at small ΔT. Quoted from NREL's System Advisor Model",
        nusselt_ratio: |prandtl| if (0.66..0.76).contains(&prandtl) { 0.098 } else { f64::NAN },
    },
    OtherLaw {
        authors: "Churchill & Chu",
        source: "S. W. Churchill and H. H. S. Chu, “Correlating equations for laminar and turbulent free convection from a vertical \
            plate”: a fit to many experiments, in its limit of large Ra. Quoted from C. Bell's library ht",
        nusselt_ratio: |prandtl| {
            0.387_f64.powi(2) * prandtl.cbrt() / (1.0 + (0.492 / prandtl).powf(9.0 / 16.0)).powf(16.0 / 27.0)
        },
    },
];

/// τ_w/(ρU_b²).
pub(crate) const WALL_SHEAR: [PowerLaw; 3] = [
    PowerLaw { regime: "laminar", equation: 11, factor: 0.246, exponent: 0.149, range: [5.9e5, 2e9] },
    PowerLaw { regime: "transitional", equation: 13, factor: 8.45e3, exponent: -1.0 / 3.0, range: [2.5e9, 5.5e9] },
    PowerLaw { regime: "turbulent", equation: 12, factor: 0.0752, exponent: 0.183, range: [7.9e9, 4.5e11] },
];

/// The ranges of Gr_x in which Chumakov saw transition start, and end.
pub(crate) type Transition = [Option<[f64; 2]>; 2];

/// For the wall's fluxes, they are the gaps between the ranges of his laws.
pub(crate) fn transition_between(laws: &[PowerLaw; 3]) -> Transition {
    [0, 1].map(|index| Some([laws[index].range[1], laws[index + 1].range[0]]))
}

pub(crate) const TEMPERATURE_INTENSITY_TRANSITION: Transition = [Some([5e8, 7e8]), Some([1e10, 1.5e10])];
pub(crate) const VELOCITY_INTENSITY_TRANSITION: Transition = [Some([7e8, 9e8]), Some([2e10, 3e10])];
pub(crate) const TEMPERATURE_PROFILE_TRANSITION: Transition = [Some([1.9e9; 2]), None];
pub(crate) const VELOCITY_PROFILE_TRANSITION: Transition = [Some([3e9; 2]), None];
