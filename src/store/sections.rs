//! A cavity's part of the statistics: its grid along x and z, and its sections.

use super::hdf::{Arrays, read_array};
use crate::grid::Grid;
use crate::section::{SECTION_FIELDS, Section};
use anyhow::Result;
use hdf5::Group;

const SIDES: [(usize, &str); 2] = [(0, "x_face"), (2, "z_face")];

pub(super) fn write(arrays: &mut Arrays, grid: &Grid, sections: &[Section]) -> Result<()> {
    for (axis, name) in SIDES {
        arrays.coordinate(name, "position of the cell faces", &grid.faces_along(axis))?;
    }
    arrays.coordinate("x", "position of the cell centres along the hot wall", &grid.centres_along(0))?;
    let ends: Vec<f64> = sections.iter().map(|section| section.times[1]).collect();
    arrays.coordinate("section_time", "time of each block's last record", &ends)?;
    let starts = sections.iter().map(|section| section.times[0]);
    arrays.array("section_from", "time of each block's first record", &["section_time"], starts)?;
    let counts = sections.iter().map(|section| section.records);
    arrays.array("section_records", "records in each block", &["section_time"], counts)?;
    for (index, (name, description)) in SECTION_FIELDS.into_iter().enumerate() {
        let values = sections.iter().flat_map(|section| section.fields[index].iter().copied());
        let description = format!("{description} at mid-span, averaged over each block");
        arrays.array(&format!("section_{name}"), &description, &["section_time", "y", "x"], values)?;
    }
    Ok(())
}

/// Also puts the stored faces in place of those that the case gives today.
pub(super) fn read(group: &Group, grid: &mut Grid) -> Result<Vec<Section>> {
    for ((axis, name), faces) in SIDES.into_iter().zip(&mut grid.side_faces) {
        if faces.is_some() {
            *faces = Some(read_array(group, name, Some(&[grid.cells[axis] + 1]))?);
        }
    }
    let ends: Vec<f64> = read_array(group, "section_time", None)?;
    let shape = [ends.len(), grid.rows(), grid.cells[0]];
    let starts: Vec<f64> = read_array(group, "section_from", Some(&shape[..1]))?;
    let counts: Vec<u64> = read_array(group, "section_records", Some(&shape[..1]))?;
    let read = |(name, _): &(&str, &str)| read_array(group, &format!("section_{name}"), Some(&shape));
    let (fields, size): (Vec<Vec<f32>>, _) =
        (SECTION_FIELDS.iter().map(read).collect::<Result<_>>()?, shape[1] * shape[2]);
    let section = |index: usize| Section {
        times: [starts[index], ends[index]],
        records: counts[index],
        fields: std::array::from_fn(|field| fields[field][index * size..][..size].to_vec()),
    };
    Ok((0..ends.len()).map(section).collect())
}
