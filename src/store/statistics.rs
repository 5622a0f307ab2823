//! statistics.h5. It is replaced whole, so a reader or a kill never meets it half written.

use super::atomic::write_with;
use super::folder::STATISTICS;
use super::hdf::{Arrays, Format, read_array, read_text, read_value, write_text, write_value};
use crate::case::Case;
use crate::grid::Grid;
use crate::solver::Field;
use crate::statistics::{
    History, INHERITED, Inheritance, Picture, ProbeReading, Profiles, Quantity, Record, Spectra, Statistics,
};
use crate::text::AXES;
use anyhow::{Context, Result, bail};
use hdf5::Group;
use std::path::Path;

const FORMAT: Format = Format { name: "updraft-statistics", version: 1 };
/// Each direction of the spectra, and its coordinate.
const DIRECTIONS: [(&str, &str); 2] = [("x", "kx"), ("z", "kz")];

fn spectrum_name(direction: usize, field: Field) -> String {
    format!("spectrum_{}_{}", DIRECTIONS[direction].0, field.name())
}

fn write_probes(arrays: &mut Arrays, history: &History) -> Result<()> {
    let History { grid, probe_cells, probes, .. } = history;
    if probe_cells.is_empty() {
        return Ok(());
    }
    arrays.coordinate(
        "probe_time",
        "time of each probe reading",
        &probes.iter().map(|reading| reading.time).collect::<Vec<_>>(),
    )?;
    arrays.coordinate(
        "probe",
        "place in output.probes",
        &(0..probe_cells.len()).map(|index| index as f64).collect::<Vec<_>>(),
    )?;
    for (axis, name) in AXES.into_iter().enumerate() {
        let centres = grid.centres_along(axis);
        let description = format!("{name} of the cell centre that each probe reads");
        arrays.array(
            &format!("probe_{name}"),
            &description,
            &["probe"],
            probe_cells.iter().map(|cell| centres[cell[axis]]),
        )?;
    }
    for field in Field::ALL {
        let values = probes
            .iter()
            .flat_map(|reading| reading.values[field as usize..].iter().step_by(Field::ALL.len()).copied());
        arrays.array(&format!("probe_{}", field.name()), field.description(), &["probe_time", "probe"], values)?;
    }
    Ok(())
}

fn read_probes(group: &Group, count: usize) -> Result<Vec<ProbeReading>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let times: Vec<f64> = read_array(group, "probe_time", None)?;
    let read = |field: &Field| read_array(group, &format!("probe_{}", field.name()), Some(&[times.len(), count]));
    let fields: Vec<Vec<f64>> = Field::ALL.iter().map(read).collect::<Result<_>>()?;
    let values = |index: usize| {
        (index * count..(index + 1) * count).flat_map(|at| fields.iter().map(move |field| field[at])).collect()
    };
    Ok(times.iter().enumerate().map(|(index, &time)| ProbeReading { time, values: values(index) }).collect())
}

fn write_inherited(arrays: &mut Arrays, layers: &[[f64; INHERITED.len()]]) -> Result<()> {
    for (index, (name, description)) in INHERITED.into_iter().enumerate().filter(|_| !layers.is_empty()) {
        let (name, values) = (format!("earlier_{name}"), layers.iter().map(|layer| layer[index]));
        if index == 0 {
            arrays.coordinate(&name, description, &values.collect::<Vec<_>>())?;
        } else {
            arrays.array(&name, description, &["earlier_time"], values)?;
        }
    }
    Ok(())
}

fn read_inherited(group: &Group) -> Result<Inheritance> {
    let mut layers = vec![[0.0; INHERITED.len()]; group.dataset("earlier_time").map_or(0, |times| times.size())];
    for (index, (name, _)) in INHERITED.into_iter().enumerate() {
        if !layers.is_empty() {
            let values: Vec<f64> = read_array(group, &format!("earlier_{name}"), Some(&[layers.len()]))?;
            layers.iter_mut().zip(values).for_each(|(layer, value)| layer[index] = value);
        }
    }
    Ok(Inheritance {
        disturbance: read_text(group, "disturbance")?,
        first_failure: read_value(group, "first_failure")?,
        layers,
    })
}

pub(super) fn write_history(group: &Group, history: &History) -> Result<()> {
    let History { grid, records, pictures, spectra_rows, .. } = history;
    Arrays::write(group, |arrays| {
        arrays.coordinate("time", "time", &records.iter().map(|record| record.time).collect::<Vec<_>>())?;
        arrays.coordinate("y", "distance of the cell centres from the wall", &grid.centres)?;
        arrays.coordinate("y_face", "distance of the cell faces from the wall", &grid.faces)?;
        arrays.array("step", "steps taken", &["time"], records.iter().map(|record| record.step))?;
        for &quantity in Quantity::ALL {
            let values = records.iter().flat_map(|record| record.profiles[quantity].iter().copied());
            arrays.array(quantity.name(), quantity.description(), &["time", "y"], values)?;
        }

        if !spectra_rows.is_empty() {
            let heights: Vec<f64> = spectra_rows.iter().map(|&row| grid.centres[row]).collect();
            arrays.coordinate("spectrum_y", "height of each spectrum (for v, that cell's lower face)", &heights)?;
            for (direction, (axis, coordinate)) in DIRECTIONS.into_iter().enumerate() {
                arrays.coordinate(coordinate, &format!("wavenumber along {axis}"), &history.wavenumbers(direction))?;
                for field in Field::ADVANCED {
                    let values = records
                        .iter()
                        .flat_map(|record| record.spectra[direction][field as usize].iter().flatten().copied());
                    let description = format!("variance of {} in each mode along {axis}", field.name());
                    arrays.array(
                        &spectrum_name(direction, field),
                        &description,
                        &["time", "spectrum_y", coordinate],
                        values,
                    )?;
                }
            }
        }

        write_probes(arrays, history)?;
        if grid.is_walled(0) {
            super::sections::write(arrays, grid, &history.sections)?;
        }
        if grid.is_open() {
            super::span_means::write(arrays, grid, &history.span_means)?;
        }
        if let Some(inherited) = &history.inherited {
            write_text(group, "disturbance", &inherited.disturbance)?;
            write_value(group, "first_failure", inherited.first_failure)?;
            write_inherited(arrays, &inherited.layers)?;
        }

        arrays.coordinate(
            "picture_time",
            "time of each picture",
            &pictures.iter().map(|picture| picture.time).collect::<Vec<_>>(),
        )?;
        arrays.coordinate("picture_x", "distance up the plate", &history.picture_x())?;
        let values = pictures.iter().flat_map(|picture| picture.values.iter().copied());
        arrays.array(
            "picture_theta",
            if grid.is_walled(0) {
                "temperature at mid-span"
            } else {
                "temperature in the first cells across the plate"
            },
            &["picture_time", "y", "picture_x"],
            values,
        )
    })
}

pub(super) fn read_history(group: &Group, case: &Case) -> Result<History> {
    let domain = &case.0.domain;
    let rows = domain.cells[1];
    let faces = read_array(group, "y_face", Some(&[rows + 1]))?;
    let Grid { side_faces, inflow_at, .. } = case.0.grid();
    let mut grid = Grid { side_faces, inflow_at, ..Grid::from_faces(domain.cells, domain.size, faces) };
    let sections = if grid.is_walled(0) { super::sections::read(group, &mut grid)? } else { Vec::new() };
    let heights: Vec<f64> =
        if group.link_exists("spectrum_y") { read_array(group, "spectrum_y", None)? } else { Vec::new() };
    let mut history = History {
        spectra_rows: heights.iter().map(|&y| grid.nearest_row(y)).collect(),
        sections,
        span_means: if grid.is_open() { super::span_means::read(group, &grid)? } else { Vec::new() },
        ..History::new(&case.0, grid)
    };
    history.probes = read_probes(group, history.probe_cells.len())?;
    history.inherited = case.0.start.from.as_ref().map(|_| read_inherited(group)).transpose()?;

    let times: Vec<f64> = read_array(group, "time", None)?;
    if times.is_empty() || !times.windows(2).all(|pair| pair[0] < pair[1]) {
        bail!("its times are missing or out of order");
    }
    let steps: Vec<u64> = read_array(group, "step", Some(&[times.len()]))?;
    let blank = |(&time, step)| Record { time, step, profiles: Profiles::filled(0, 0.0), spectra: Spectra::default() };
    let mut records: Vec<Record> = times.iter().zip(steps).map(blank).collect();
    for &quantity in Quantity::ALL {
        // Files from the first release have no extremes.
        let is_absent =
            matches!(quantity, Quantity::ThetaMin | Quantity::ThetaMax) && !group.link_exists(quantity.name());
        let values: Vec<f64> = match is_absent {
            true => vec![f64::NAN; times.len() * rows],
            false => read_array(group, quantity.name(), Some(&[times.len(), rows]))?,
        };
        for (record, profile) in records.iter_mut().zip(values.chunks(rows)) {
            record.profiles[quantity] = profile.to_vec();
        }
    }
    for direction in (0..2).filter(|_| !heights.is_empty()) {
        let modes = history.wavenumbers(direction).len();
        for field in Field::ADVANCED {
            let values: Vec<f64> =
                read_array(group, &spectrum_name(direction, field), Some(&[times.len(), heights.len(), modes]))?;
            for (record, spectra) in records.iter_mut().zip(values.chunks(heights.len() * modes)) {
                record.spectra[direction][field as usize] = spectra.chunks(modes).map(<[f64]>::to_vec).collect();
            }
        }
    }
    history.records = records;

    let times: Vec<f64> = read_array(group, "picture_time", None)?;
    let values: Vec<f32> = read_array(group, "picture_theta", Some(&[times.len(), rows, history.picture_columns()]))?;
    let pictures = times.into_iter().zip(values.chunks(rows * history.picture_columns()));
    history.pictures = pictures.map(|(time, values)| Picture { time, values: values.to_vec() }).collect();
    Ok(history)
}

impl super::Folder {
    pub fn write_statistics(&self, statistics: &Statistics) -> Result<()> {
        write_with(&self.path.join(STATISTICS), |path| {
            FORMAT.write(path, 0, statistics, |file| write_history(file, &statistics.history))
        })
    }
}

impl Statistics {
    pub(crate) fn is_in(folder: &Path) -> bool {
        folder.join(STATISTICS).is_file()
    }

    /// Opens the statistics in a run's folder, finished or not.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let path = folder.as_ref().join(STATISTICS);
        if !Self::is_in(folder.as_ref()) {
            bail!(
                "{}: there is no {STATISTICS} here. Name the folder that `updraft run` wrote",
                folder.as_ref().display()
            );
        }
        let read = || -> Result<Self> {
            let (file, case, provenance) = FORMAT.open(&path)?;
            Ok(Self { history: read_history(&file, &case)?, case, provenance })
        };
        read().with_context(|| format!("{}: could not be read", path.display()))
    }
}
