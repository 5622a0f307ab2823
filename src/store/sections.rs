//! A cavity's part of the statistics: its grid along x and z, and its sections.

use super::blocks;
use super::hdf::{Arrays, read_array};
use crate::grid::Grid;
use crate::section::{SECTION_FIELDS, Section};
use anyhow::Result;
use hdf5::Group;

const PREFIX: &str = "section";
const SIDES: [(usize, &str); 2] = [(0, "x_face"), (2, "z_face")];

pub(super) fn write(arrays: &mut Arrays, grid: &Grid, sections: &[Section]) -> Result<()> {
    for (axis, name) in SIDES {
        arrays.coordinate(name, "position of the cell faces", &grid.faces_along(axis))?;
    }
    arrays.coordinate("x", "position of the cell centres along the hot wall", &grid.centres_along(0))?;
    let described = |(name, description)| (name, format!("{description} at mid-span, averaged over each block"));
    blocks::write(arrays, PREFIX, SECTION_FIELDS.map(described), sections)
}

/// Also puts the stored faces in place of those that the case gives today.
pub(super) fn read(group: &Group, grid: &mut Grid) -> Result<Vec<Section>> {
    for ((axis, name), faces) in SIDES.into_iter().zip(&mut grid.side_faces) {
        if faces.is_some() {
            *faces = Some(read_array(group, name, Some(&[grid.cells[axis] + 1]))?);
        }
    }
    blocks::read(group, PREFIX, SECTION_FIELDS.map(|(name, _)| name), grid)
}
