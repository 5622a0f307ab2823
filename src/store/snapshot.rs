//! Snapshots of fields and planes.

use super::Folder;
use super::atomic::{Draft, create_folder, remove, write_with};
use super::folder::SNAPSHOTS;
use super::hdf::{Arrays, Format, write_text};
use super::ownership::is_ours;
use crate::solver::Field;
use crate::statistics::Statistics;
use crate::text::AXES;
use anyhow::Result;
use ndarray::{ArrayView3, s};
use std::ops::Range;
use std::path::PathBuf;

const FORMAT: Format = Format { name: "updraft-snapshot", version: 1 };

/// The cells that a series covers, along x, y and z.
pub(crate) type Region = [Range<usize>; 3];

/// `fields`, or such as `plane-z12`: the plane's normal and its index.
fn series_name(region: &Region, cells: [usize; 3]) -> String {
    (0..3)
        .find(|&axis| region[axis].len() < cells[axis])
        .map_or("fields".to_owned(), |axis| format!("plane-{}{}", AXES[axis], region[axis].start))
}

/// The shape along z, y and x of a series, or `None` if the name is not one of ours.
pub(super) fn shape(series: &str, [x, y, z]: [usize; 3]) -> Option<[usize; 3]> {
    match series.trim_end_matches(|character: char| character.is_ascii_digit()) {
        "fields" => Some([z, y, x]),
        "plane-x" => Some([z, y, 1]),
        "plane-y" => Some([z, 1, x]),
        "plane-z" => Some([1, y, x]),
        _ => None,
    }
}

impl Folder {
    /// `read` gives whole lines along x at some rows, for the region's z. Files hold z, y, x, the order
    /// that XDMF needs. Returns the name of the series.
    pub fn write_snapshot(
        &self,
        statistics: &Statistics,
        time: f64,
        region: &Region,
        batches: &[Range<usize>],
        read: impl Fn(Field, Range<usize>) -> Result<Vec<f64>>,
    ) -> Result<String> {
        let (grid, folder) = (&statistics.history.grid, self.path.join(SNAPSHOTS));
        create_folder(&folder)?;
        let fill = |file: &hdf5::File, arrays: &mut Arrays| {
            let clock = file.new_dataset::<f64>().obj_track_times(false).create("time")?;
            clock.write_scalar(&time)?;
            write_text(&clock, "long_name", "time")?;
            for (axis, (name, description)) in
                [("x", "distance up the plate"), ("y", "distance from the wall"), ("z", "distance across the plate")]
                    .into_iter()
                    .enumerate()
            {
                arrays.coordinate(name, description, &grid.centres_along(axis)[region[axis].clone()])?;
            }
            for field in Field::ALL {
                let dataset = arrays.declare_real(
                    statistics.case.0.run.precision,
                    field.name(),
                    field.description(),
                    &["z", "y", "x"],
                )?;
                write_text(&dataset, "coordinates", "time")?;
                for rows in batches
                    .iter()
                    .map(|batch| batch.start.max(region[1].start)..batch.end.min(region[1].end))
                    .filter(|rows| !rows.is_empty())
                {
                    let values = read(field, rows.clone())?;
                    let lines = ArrayView3::from_shape((rows.len(), region[2].len(), grid.cells[0]), &values)?;
                    let turned = lines.slice(s![.., .., region[0].clone()]).permuted_axes([1, 0, 2]);
                    dataset.write_slice(
                        turned.as_standard_layout().view(),
                        s![.., rows.start - region[1].start..rows.end - region[1].start, ..],
                    )?;
                }
            }
            Ok(())
        };
        let series = series_name(region, grid.cells);
        write_with(&folder.join(format!("{series}-{:08}.h5", statistics.provenance.steps)), |path| {
            FORMAT.write(path, 0, statistics, |file| Arrays::write(file, |arrays| fill(file, arrays)))
        })?;
        Ok(series)
    }

    /// The files with a snapshot's name: the series, the step and the path of each. None behind a link.
    fn named_as_snapshots(&self) -> impl Iterator<Item = (String, u64, PathBuf)> {
        let folder = Some(self.path.join(SNAPSHOTS)).filter(|folder| !folder.is_symlink());
        folder.into_iter().flat_map(std::fs::read_dir).flatten().flatten().filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let (series, step) = name.trim_end_matches(".partial").strip_suffix(".h5")?.rsplit_once('-')?;
            shape(series, [1; 3])?;
            Some((series.to_owned(), step.parse().ok().filter(|number| format!("{number:08}") == step)?, entry.path()))
        })
    }

    pub(super) fn snapshots(&self) -> impl Iterator<Item = (String, u64, PathBuf)> {
        self.named_as_snapshots().filter(|(.., path)| is_ours(path))
    }

    /// Removes our snapshots from this step on, with their drafts and their series' XDMF.
    pub fn remove_snapshots(&self, from_step: u64) -> Result<()> {
        for (series, _, path) in self.named_as_snapshots().filter(|snapshot| snapshot.1 >= from_step) {
            if path.extension().is_some_and(|extension| extension == "partial") {
                drop(Draft::new(&path.with_extension("")));
            } else if is_ours(&path) {
                remove(&path.with_file_name(format!("{series}.xdmf")))?;
                remove(&path)?;
            }
        }
        Ok(())
    }
}
