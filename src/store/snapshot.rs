//! Snapshots of fields and planes, and the XDMF files that make each series one data set in ParaView.

use super::Folder;
use super::atomic::{explain, write_bytes, write_with};
use super::hdf::{Arrays, Format, write_text};
use crate::solver::Field;
use crate::statistics::Statistics;
use anyhow::Result;
use ndarray::{ArrayView3, s};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;

const FORMAT: Format = Format { name: "updraft-snapshot", version: 1 };
const FOLDER: &str = "snapshots";

/// The cells that a series covers, along x, y and z.
pub(crate) type Region = [Range<usize>; 3];

/// `fields`, or such as `plane-z12`: the plane's normal and its index.
fn series_name(region: &Region, cells: [usize; 3]) -> String {
    (0..3)
        .find(|&axis| region[axis].len() < cells[axis])
        .map_or("fields".to_owned(), |axis| format!("plane-{}{}", ["x", "y", "z"][axis], region[axis].start))
}

/// The shape along z, y and x of a series, or `None` if the name is not one of ours.
fn shape(series: &str, [x, y, z]: [usize; 3]) -> Option<[usize; 3]> {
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
    /// that XDMF needs.
    pub fn write_snapshot(
        &self,
        statistics: &Statistics,
        time: f64,
        region: &Region,
        batches: &[Range<usize>],
        read: impl Fn(Field, Range<usize>) -> Result<Vec<f64>>,
    ) -> Result<()> {
        let (grid, folder) = (&statistics.history.grid, self.path.join(FOLDER));
        std::fs::create_dir_all(&folder).map_err(|error| explain(&folder, &error.into()))?;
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
        let name = format!("{}-{:08}.h5", series_name(region, grid.cells), statistics.provenance.steps);
        write_with(&folder.join(name), |path| {
            FORMAT.write(path, 0, statistics, |file| Arrays::write(file, |arrays| fill(file, arrays)))
        })
    }

    /// Each of our snapshots: its series, its step and its path.
    pub(super) fn snapshots(&self) -> impl Iterator<Item = (String, u64, PathBuf)> {
        let entries = std::fs::read_dir(self.path.join(FOLDER)).into_iter().flatten().flatten();
        entries.filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let (series, step) = name.trim_end_matches(".partial").strip_suffix(".h5")?.rsplit_once('-')?;
            shape(series, [1; 3])?;
            Some((series.to_owned(), step.parse().ok()?, entry.path()))
        })
    }

    /// Removes the snapshots from this step on, and their series' XDMF.
    pub fn remove_snapshots(&self, from_step: u64) -> Result<()> {
        for (series, _, path) in self.snapshots().filter(|snapshot| snapshot.1 >= from_step) {
            let _ = std::fs::remove_file(path.with_file_name(format!("{series}.xdmf")));
            std::fs::remove_file(&path).map_err(|error| explain(&path, &error.into()))?;
        }
        Ok(())
    }

    /// Writes each series' XDMF from the files that are there, so a resumed run's series is whole.
    pub fn index_snapshots(&self, statistics: &Statistics) -> Result<()> {
        let history = &statistics.history;
        let mut all: BTreeMap<String, BTreeMap<u64, f64>> = BTreeMap::new();
        for (series, step, _) in
            self.snapshots().filter(|snapshot| snapshot.2.extension().is_some_and(|extension| extension == "h5"))
        {
            let record = history.records.binary_search_by_key(&step, |record| record.step);
            all.entry(series).or_default().extend(record.map(|index| (step, history.records[index].time)));
        }
        for (series, times) in all {
            let shape = shape(&series, history.grid.cells).unwrap_or_default();
            write_bytes(
                &self.path.join(FOLDER).join(format!("{series}.xdmf")),
                xdmf(&series, &times, shape, statistics),
            )?;
        }
        Ok(())
    }
}

fn xdmf(series: &str, times: &BTreeMap<u64, f64>, [z, y, x]: [usize; 3], statistics: &Statistics) -> String {
    let mut grids = String::new();
    for (step, time) in times {
        let item = |name: &str, shape: String, bytes: usize| {
            format!(
                "<DataItem Dimensions=\"{shape}\" NumberType=\"Float\" Precision=\"{bytes}\" Format=\"HDF\">{series}-{step:08}.h5:/{name}</DataItem>"
            )
        };
        let geometry = [("x", x), ("y", y), ("z", z)].map(|(name, count)| item(name, count.to_string(), 8)).concat();
        let _ = writeln!(grids, "<Grid Name=\"{series}\" GridType=\"Uniform\">\n  <Time Value=\"{time}\"/>");
        let _ = writeln!(
            grids,
            "  <Topology TopologyType=\"3DRectMesh\" Dimensions=\"{z} {y} {x}\"/>\n  <Geometry GeometryType=\"VXVYVZ\">{geometry}</Geometry>"
        );
        for name in Field::ALL.map(Field::name) {
            let values = item(name, format!("{z} {y} {x}"), statistics.case.0.run.precision.bytes());
            let _ = writeln!(
                grids,
                "  <Attribute Name=\"{name}\" AttributeType=\"Scalar\" Center=\"Node\">{values}</Attribute>"
            );
        }
        grids += "</Grid>\n";
    }
    let made = &statistics.provenance;
    let header = [
        ("format", "updraft-series"),
        ("format_version", "1"),
        ("program_version", &made.program_version),
        ("device", &made.device),
        ("case", &statistics.case.to_toml()),
    ]
    .map(|(name, value)| {
        format!("<Information Name=\"{name}\" Value=\"{}\"/>\n", crate::text::escape(value).replace('\n', "&#10;"))
    });
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<Xdmf Version=\"2.0\">\n{}<Domain>\n\
         <Grid Name=\"{series}\" GridType=\"Collection\" CollectionType=\"Temporal\">\n{grids}</Grid>\n</Domain>\n</Xdmf>\n",
        header.concat()
    )
}
