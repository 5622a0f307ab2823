//! What makes one flow differ from another: diffusivities, forces and boundary conditions.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Boundary {
    Value(f64),
    /// Free slip for a velocity, adiabatic for the temperature.
    NoFlux,
}

impl Boundary {
    /// The value on the boundary, or zero where it has none and nothing reads it.
    pub fn value(self) -> f64 {
        match self {
            Self::Value(value) => value,
            Self::NoFlux => 0.0,
        }
    }
}

/// Arrays are ordered u, v, w, θ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Equations {
    pub viscosity: f64,
    pub thermal_diffusivity: f64,
    /// The force on unit θ, along x and y.
    pub buoyancy: [f64; 2],
    pub lower: [Boundary; 4],
    pub upper: [Boundary; 4],
}

impl Equations {
    /// A hot vertical wall under a free-slip, adiabatic far boundary, in the layer's inner units.
    pub fn plate(prandtl: f64) -> Self {
        use Boundary::{NoFlux, Value};
        Self {
            viscosity: prandtl,
            thermal_diffusivity: 1.0,
            buoyancy: [1.0, 0.0],
            lower: [Value(0.0), Value(0.0), Value(0.0), Value(1.0)],
            upper: [NoFlux, Value(0.0), NoFlux, NoFlux],
        }
    }

    pub fn diffusivities(&self) -> [f64; 4] {
        [self.viscosity, self.viscosity, self.viscosity, self.thermal_diffusivity]
    }

    /// Diffusivity over distance across a face, for a field that sits at the cells' mid-height.
    pub fn conductance(&self, grid: &crate::grid::Grid, field: usize, face: usize) -> f64 {
        let closed = (face == 0 && self.lower[field] == Boundary::NoFlux)
            || (face == grid.rows() && self.upper[field] == Boundary::NoFlux);
        if closed { 0.0 } else { self.diffusivities()[field] / grid.gap(face) }
    }
}
