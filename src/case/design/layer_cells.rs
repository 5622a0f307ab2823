//! The cells that a layer on one wall needs. The plan and the running simulation both use this: one
//! with the layer that the laws expect, and the other with the layer that it has.

use super::layer_laws::LayerLaws;
use super::numbers::{periodic_cells, to_figures};
use crate::case::settings::{Domain, Settings};
use crate::grid::{Grid, MAX_CELLS, count_of_graded};
use crate::numerics::{greatest, linear};

/// A new grid's cells are this share of the largest that the checks pass.
pub(crate) const SPARE_OF_DESIGN: f64 = 0.95;
/// The greatest length and width of a cell, divided by the geometric mean of its sides. Longer cells
/// would pass the check of Kolmogorov lengths, but not that of the sharpest fronts.
const ELONGATION: [f64; 2] = [1.7, 1.35];
/// In breakdown, the same divided by √t at the onset. The layer then throws off sheets of warm fluid,
/// and above Pr = 1 these ask for more than the dissipation does.
const FOR_WARM_SHEETS: [f64; 2] = [0.6, 0.48];
/// The most by which a row's height may grow for each unit of y. It is 25 % from row to row.
const STEEPEST: f64 = 0.22;
/// The shortest wave of a disturbance gets this many cells, so that its spectrum ends before the
/// highest third of the wavenumbers holds much of it.
pub(super) const CELLS_PER_WAVE: f64 = 2.7;

/// The most that the layer will ask of a grid, until the next one.
#[derive(Clone, Debug)]
pub(crate) struct Outlook {
    pub wall_shear: f64,
    pub thickness: f64,
    /// The time that sets the thickness of the laminar layer.
    pub laminar_age: f64,
    /// Whether waves still grow, and so need thin rows at their critical layer.
    pub is_in_transition: bool,
    /// Distances from the wall, each with the dissipation there. It is zero beyond the last.
    pub dissipation: Vec<[f64; 2]>,
    /// Further limits on dx and dz.
    pub longest: [f64; 2],
    /// The height of the row at the wall, if that is to stay as it is.
    pub first_row: Option<f64>,
    /// The same for the numbers of cells along x and z.
    pub cells_along_wall: Option<[usize; 2]>,
}

impl Settings {
    pub(super) fn grid_of(&self, domain: Domain) -> Grid {
        Self {
            domain,
            ..self.clone()
        }
        .grid()
    }

    /// Eddies from another run leave a spatial plate, but stay on a periodic one.
    fn may_have_eddies(&self) -> bool {
        self.is_disturbed() || (self.start.from.is_some() && self.is_periodic_along_x())
    }

    /// The greatest dx and dz on which the disturbances are resolved.
    pub fn longest_for_disturbance(&self) -> [f64; 2] {
        let noise = self.start_noise();
        let shortest = noise.map_or(f64::INFINITY, |noise| noise.wavelengths[0]);
        let at_inflow = self
            .inflow_noise()
            .map_or(f64::INFINITY, |noise| noise.wavelengths[0]);
        [0, 1].map(|direction| {
            let waves = greatest(
                self.start
                    .modes
                    .iter()
                    .map(|mode| f64::from(mode.waves[direction])),
            );
            (self.domain.size[2 * direction] / waves)
                .min(shortest)
                .min(at_inflow)
                / CELLS_PER_WAVE
        })
    }

    /// The greatest geometric mean of a cell's sides, where the dissipation is this.
    pub(super) fn largest_cell(&self, dissipation: f64) -> f64 {
        let kolmogorov = (self.flow.viscosity().powi(3) / dissipation).powf(0.25);
        SPARE_OF_DESIGN * self.run.order.largest_cells() * kolmogorov
            / self.flow.prandtl.max(1.0).sqrt()
    }

    fn wall_unit(&self, outlook: &Outlook) -> f64 {
        self.flow.viscosity() / outlook.wall_shear.sqrt()
    }

    /// The greatest dx and dz at a resolution of 1.
    pub(super) fn longest_cells(&self, outlook: &Outlook) -> [f64; 2] {
        // Thin rows take care of the peak at the wall.
        let outer = outlook.dissipation.iter().filter(|[y, _]| {
            *y > 0.3 * outlook.laminar_age.sqrt() + 12.0 * self.wall_unit(outlook)
        });
        let size = self.largest_cell(greatest(outer.map(|point| point[1])));
        let breaks_down = outlook.is_in_transition && !outlook.dissipation.is_empty();
        let thermal = match breaks_down {
            true => outlook.laminar_age.sqrt(),
            false => f64::INFINITY,
        };
        [0, 1].map(|direction| {
            let for_wall = SPARE_OF_DESIGN
                * self.run.order.longest_cells()[direction]
                * self.wall_unit(outlook);
            for_wall
                .min(ELONGATION[direction] * size)
                .min(FOR_WARM_SHEETS[direction] * thermal)
                .min(outlook.longest[direction])
        })
    }

    /// `area` is that of a cell's side along the wall.
    fn first_row(&self, outlook: &Outlook, resolution: f64, area: f64) -> f64 {
        let at_wall = outlook.dissipation.first().map_or(0.0, |point| point[1]);
        let for_checks = (1.8 * self.wall_unit(outlook) / resolution)
            .min((self.largest_cell(at_wall) / resolution).powi(3) / area);
        let designed = match outlook.first_row {
            Some(height) if height < 1.04 * for_checks => height,
            _ => for_checks.min(0.055 * outlook.laminar_age.sqrt() / resolution),
        };
        self.domain.wall_spacing.unwrap_or(designed)
    }

    /// Pairs of a distance and the row height there. Each distance is `ratio` times the one before.
    fn row_heights(
        &self,
        outlook: &Outlook,
        resolution: f64,
        area: f64,
        ratio: f64,
    ) -> Vec<[f64; 2]> {
        let (first, thermal) = (
            self.first_row(outlook, resolution, area),
            outlook.laminar_age.sqrt(),
        );
        // At a low Pr the temperature reaches further than the velocity.
        let thickness = outlook.thickness.max(1.7 * thermal);
        let critical = 0.08 * thermal * (self.flow.prandtl / 0.71).cbrt().min(1.0);
        // In a liquid the waves carry warm fluid far out into the layer of velocity.
        let wave_zone = thermal * (1.18 * (1.0 + self.flow.prandtl.sqrt())).clamp(2.2, 4.5);
        let (distances, dissipations): (Vec<f64>, Vec<f64>) = outlook
            .dissipation
            .iter()
            .map(|point| (point[0], point[1]))
            .unzip();
        let highest = |y: f64| {
            let beyond = |edge: f64| (y - edge).max(0.0) / resolution;
            let within = y.min(1.3 * thickness) / (3.5 * first * resolution);
            let for_means = first * (0.86 + within).sqrt() + 0.05 * beyond(1.3 * thickness);
            let for_waves = match outlook.is_in_transition {
                true => critical / resolution + 0.05 * beyond(wave_zone),
                false => f64::INFINITY,
            };
            // It is NaN where there are no eddies, and `min` then ignores it.
            let size = self.largest_cell(linear(&distances, &dissipations, y)) / resolution;
            (for_means.min(for_waves) + 0.17 * beyond(2.5 * thickness)).min(size.powi(3) / area)
        };
        let far = self.domain.size[1];
        let ys =
            std::iter::successors(Some(2.0 * first), |y| Some(ratio * y)).take_while(|&y| y < far);
        let ys = [0.0].into_iter().chain(ys.take(200)).chain([far]);
        let mut points: Vec<[f64; 2]> = ys.map(|y| [y, highest(y)]).collect();
        let neighbours = (1..points.len()).map(|index| (index - 1, index));
        for (from, to) in neighbours
            .clone()
            .chain(neighbours.rev().map(|(one, other)| (other, one)))
        {
            let most = points[from][1] + STEEPEST * (points[to][0] - points[from][0]).abs();
            points[to][1] = points[to][1].min(most);
        }
        points
    }

    /// A list that is short enough for a case file.
    pub(super) fn coarse_row_heights(&self, outlook: &Outlook) -> Vec<[f64; 2]> {
        let [length, width] = self.longest_cells(outlook);
        let points = self.row_heights(outlook, 1.0, length * width, 2.0);
        let mut rounded: Vec<_> = points
            .into_iter()
            .map(|point| point.map(|value| to_figures(value, 3)))
            .collect();
        rounded.dedup_by_key(|point| point[0]);
        rounded
    }

    pub(super) fn domain_for(&self, outlook: &Outlook, resolution: f64) -> Domain {
        let (size, longest) = (self.domain.size, self.longest_cells(outlook));
        let for_waves = self.longest_for_disturbance();
        let [along_x, along_z] = [0, 1].map(|direction| {
            // A coarser grid could not hold the disturbance at all.
            let longest =
                (longest[direction] / resolution).min(0.48 * CELLS_PER_WAVE * for_waves[direction]);
            periodic_cells(size[2 * direction], longest)
        });
        let along_z = if self.may_have_eddies() { along_z } else { 1 };
        let [along_x, along_z] = outlook.cells_along_wall.unwrap_or([along_x, along_z]);
        let area = size[0] / along_x as f64 * size[2] / along_z as f64;
        let given = self
            .domain
            .row_heights
            .clone()
            .filter(|_| !self.is_estimate("domain.row_heights"));
        let scale = if given.is_some() { resolution } else { 1.0 };
        let heights = given.unwrap_or_else(|| self.row_heights(outlook, resolution, area, 1.15));
        let rows = (scale * count_of_graded(size[1], &heights)).ceil() as usize;
        Domain {
            cells: [along_x, rows.clamp(8, MAX_CELLS), along_z],
            row_heights: Some(heights),
            ..self.domain.clone()
        }
    }

    pub fn grid_for(&self, outlook: &Outlook) -> Grid {
        let grid = self.grid_of(self.domain_for(outlook, self.resolution()));
        // With the same row at the wall, a change of grid leaves the wall's fluxes as they are.
        let lift =
            self.first_row(outlook, self.resolution(), grid.dx() * grid.dz()) - grid.faces[1];
        if !self.is_estimate("domain.row_heights") || lift.abs() > 0.15 * grid.faces[1] {
            return grid;
        }
        let (mut faces, rows) = (grid.faces, grid.cells[1]);
        faces[1..rows].iter_mut().for_each(|face| *face += lift);
        Grid::from_faces(grid.cells, grid.size, faces)
    }

    fn time_at_top(&self) -> Option<f64> {
        let laws = LayerLaws::of(&self.flow);
        Some(laws.at_height(laws.height_of(self.top()?)).time)
    }

    /// When the run should end.
    pub fn expected_end(&self) -> f64 {
        let at_top = self.ends_at_height().then(|| self.time_at_top());
        at_top.flatten().unwrap_or(self.run.end_time)
    }

    /// The age of the layer that is designed for. A run that is cut short keeps the design of its
    /// whole rig, so that it can be continued.
    pub(super) fn oldest_layer(&self) -> f64 {
        self.expected_end().max(self.time_at_top().unwrap_or(0.0))
    }

    /// By the laws, for a layer that grows in time.
    pub fn outlook_until(&self, time: f64) -> Outlook {
        let laws = LayerLaws::of(&self.flow);
        let layer = laws.at_time(time);
        let has_eddies = self.may_have_eddies() && time > 0.9 * laws.onset;
        let is_in_transition = time < 1.6 * laws.onset;
        Outlook {
            wall_shear: layer.wall_shear,
            thickness: layer.thickness,
            laminar_age: laws.onset.min(self.oldest_layer()),
            is_in_transition,
            dissipation: match has_eddies {
                true => laws.dissipation(layer.thickness, !is_in_transition),
                false => Vec::new(),
            },
            longest: match is_in_transition {
                true => self.longest_for_disturbance(),
                false => [f64::INFINITY; 2],
            },
            first_row: None,
            cells_along_wall: None,
        }
    }

    /// The same on the cells along the wall, and the row at the wall, that serve from the waves
    /// to the end. Changing those costs a compilation, and would save little.
    pub fn planned_outlook(&self, time: f64) -> Outlook {
        let (onset, end) = (LayerLaws::of(&self.flow).onset, self.expected_end());
        let in_breakdown = self.outlook_until(end.min(1.5 * onset));
        let hardest = Outlook {
            wall_shear: self.outlook_until(end).wall_shear,
            ..in_breakdown
        };
        let (resolution, size) = (self.resolution(), self.domain.size);
        let [along_x, _, along_z] = self.domain_for(&hardest, resolution).cells;
        let area = size[0] / along_x as f64 * size[2] / along_z as f64;
        Outlook {
            first_row: Some(self.first_row(&hardest, resolution, area)),
            cells_along_wall: Some([along_x, along_z]),
            ..self.outlook_until(time)
        }
    }

    pub(super) fn outlook_while_laminar(&self) -> Outlook {
        let (onset, end) = (LayerLaws::of(&self.flow).onset, self.expected_end());
        self.planned_outlook((0.9 * onset).min(1.15 * end).max(self.start.time))
    }
}
