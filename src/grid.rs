//! The mesh: uniform and periodic in x and z, stretched away from the wall in y.

/// The most cells along any axis.
pub(crate) const MOST_CELLS: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub cells: [usize; 3],
    pub size: [f64; 3],
    /// The y of each cell's lower face, then of the far boundary.
    pub faces: Vec<f64>,
    pub centres: Vec<f64>,
}

impl Grid {
    /// A grid whose first cell is `wall_spacing` high. At the uniform spacing or above, it is uniform.
    pub fn new(cells: [usize; 3], size: [f64; 3], wall_spacing: f64) -> Self {
        let count = cells[1] as f64;
        // 1 + tanh(γ(s − 1))/tanh γ, in a form that does not cancel near the wall.
        let face =
            |strength: f64, s: f64| size[1] * (strength * s).sinh() / (strength.sinh() * (strength * (1.0 - s)).cosh());
        let (mut weak, mut strong) = (1e-9, 30.0);
        for _ in 0..100 {
            let middle = 0.5 * (weak + strong);
            *(if face(middle, 1.0 / count) > wall_spacing { &mut weak } else { &mut strong }) = middle;
        }
        let faces = (0..=cells[1]).map(|row| face(weak, row as f64 / count)).collect();
        Self::from_faces(cells, size, faces)
    }

    pub fn from_faces(cells: [usize; 3], size: [f64; 3], faces: Vec<f64>) -> Self {
        let centres = faces.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        Self { cells, size, faces, centres }
    }

    pub fn rows(&self) -> usize {
        self.cells[1]
    }

    pub fn plane_cells(&self) -> usize {
        self.cells[0] * self.cells[2]
    }

    pub fn cell_count(&self) -> usize {
        self.plane_cells() * self.rows()
    }

    pub fn dx(&self) -> f64 {
        self.size[0] / self.cells[0] as f64
    }

    pub fn dz(&self) -> f64 {
        self.size[2] / self.cells[2] as f64
    }

    pub fn height(&self, row: usize) -> f64 {
        self.faces[row + 1] - self.faces[row]
    }

    /// The distance between the centres on either side of a face; at a boundary, to the boundary.
    pub fn gap(&self, face: usize) -> f64 {
        let below = if face == 0 { self.faces[0] } else { self.centres[face - 1] };
        self.centres.get(face).unwrap_or(&self.faces[face]) - below
    }

    /// The greatest ratio between the heights of neighbouring cells.
    pub fn greatest_growth(&self) -> f64 {
        (1..self.rows()).map(|row| self.height(row) / self.height(row - 1)).fold(1.0, f64::max)
    }

    /// ∫ dy of a profile given at the centres.
    pub fn integrate(&self, profile: &[f64]) -> f64 {
        profile.iter().enumerate().map(|(row, value)| value * self.height(row)).sum()
    }

    /// The cell centres along x (0), y (1) or z (2).
    pub fn centres_along(&self, axis: usize) -> Vec<f64> {
        let uniform = |index: usize| (index as f64 + 0.5) * self.size[axis] / self.cells[axis] as f64;
        if axis == 1 { self.centres.clone() } else { (0..self.cells[axis]).map(uniform).collect() }
    }

    pub fn nearest_along(&self, axis: usize, position: f64) -> usize {
        let distances = self.centres_along(axis).into_iter().map(|centre| (centre - position).abs());
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |nearest| nearest.0)
    }

    pub fn nearest_row(&self, y: f64) -> usize {
        self.nearest_along(1, y)
    }
}

/// Every number of cells that a periodic direction may have.
pub(crate) fn periodic_sizes() -> impl Iterator<Item = usize> {
    (8..=MOST_CELLS).step_by(8).filter(|&size| {
        let strip = |mut rest: usize, factor: usize| {
            while rest.is_multiple_of(factor) {
                rest /= factor;
            }
            rest
        };
        [2, 3, 5].into_iter().fold(size, strip) == 1
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_cell_has_the_height_asked_for_and_cells_grow() {
        for spacing in [1e-4, 0.14, 0.5, 6.0] {
            let grid = Grid::new([8, 96, 8], [1.0, 600.0, 1.0], spacing);
            assert!((grid.height(0) / spacing - 1.0).abs() < 1e-9);
            assert!((grid.faces[96] - 600.0).abs() < 1e-9);
            assert!((1..96).all(|row| grid.height(row) > grid.height(row - 1)));
        }
        assert!(Grid::new([8, 96, 8], [1.0, 600.0, 1.0], 6.25).greatest_growth() < 1.0 + 1e-9);
    }

    #[test]
    fn periodic_sizes_are_the_smooth_multiples_of_eight() {
        let sizes: Vec<_> = periodic_sizes().collect();
        assert_eq!(sizes[..10], [8, 16, 24, 32, 40, 48, 64, 72, 80, 96]);
        assert_eq!(sizes[sizes.len() - 3..], [3888, 4000, 4096]);
    }
}
