//! statistics.h5. It is replaced whole, so a reader or a kill never meets it half written.

use super::atomic::write_with;
use super::folder::STATISTICS;
use super::hdf::{Arrays, Format, read_array, read_text, read_value, write_text, write_value};
use super::records::{read_records, write_dataset, write_records};
use crate::case::Case;
use crate::grid::AXES;
use crate::record::{
    ADDITION_DATASETS, Addition, Epoch, Extras, Field, History, INHERITED, Inheritance, Picture,
    ProbeReading, Statistics,
};
use anyhow::{Context, Result, bail};
use hdf5::Group;
use std::path::Path;

const FORMAT: Format = Format {
    name: "updraft-statistics",
    version: 1,
};

fn write_probes(arrays: &mut Arrays, history: &History) -> Result<()> {
    let History {
        probe_points,
        probes,
        ..
    } = history;
    if probe_points.is_empty() {
        return Ok(());
    }
    arrays.coordinate(
        "probe_time",
        "time of each probe reading",
        &probes
            .iter()
            .map(|reading| reading.time)
            .collect::<Vec<_>>(),
    )?;
    arrays.coordinate(
        "probe",
        "place in output.probes",
        &(0..probe_points.len())
            .map(|index| index as f64)
            .collect::<Vec<_>>(),
    )?;
    for (axis, name) in AXES.into_iter().enumerate() {
        let description = format!("{name} of the point that each probe reads");
        arrays.array(
            &format!("probe_{name}"),
            &description,
            &["probe"],
            probe_points.iter().map(|point| point[axis]),
        )?;
    }
    for field in Field::ALL {
        let values = probes.iter().flat_map(|reading| {
            reading.values[field as usize..]
                .iter()
                .step_by(Field::ALL.len())
                .copied()
        });
        write_dataset(arrays, ProbeReading::dataset(field), values)?;
    }
    Ok(())
}

fn read_probes(group: &Group, count: usize) -> Result<Vec<ProbeReading>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let times: Vec<f64> = read_array(group, "probe_time", None)?;
    let read = |field: &Field| {
        read_array(
            group,
            &ProbeReading::dataset(*field).name,
            Some(&[times.len(), count]),
        )
    };
    let fields: Vec<Vec<f64>> = Field::ALL.iter().map(read).collect::<Result<_>>()?;
    let values = |index: usize| {
        (index * count..(index + 1) * count)
            .flat_map(|at| fields.iter().map(move |field| field[at]))
            .collect()
    };
    Ok(times
        .iter()
        .enumerate()
        .map(|(index, &time)| ProbeReading {
            time,
            values: values(index),
        })
        .collect())
}

fn write_inherited(arrays: &mut Arrays, layers: &[[f64; INHERITED.len()]]) -> Result<()> {
    for (index, (name, description)) in INHERITED
        .into_iter()
        .enumerate()
        .filter(|_| !layers.is_empty())
    {
        let (name, values) = (
            format!("earlier_{name}"),
            layers.iter().map(|layer| layer[index]),
        );
        if index == 0 {
            arrays.coordinate(&name, description, &values.collect::<Vec<_>>())?;
        } else {
            arrays.array(&name, description, &["earlier_time"], values)?;
        }
    }
    Ok(())
}

fn read_inherited(group: &Group) -> Result<Inheritance> {
    let mut layers = vec![
        [0.0; INHERITED.len()];
        group
            .dataset("earlier_time")
            .map_or(0, |times| times.size())
    ];
    for (index, (name, _)) in INHERITED.into_iter().enumerate() {
        if !layers.is_empty() {
            let values: Vec<f64> =
                read_array(group, &format!("earlier_{name}"), Some(&[layers.len()]))?;
            layers
                .iter_mut()
                .zip(values)
                .for_each(|(layer, value)| layer[index] = value);
        }
    }
    Ok(Inheritance {
        disturbance: read_text(group, "disturbance")?,
        fingerprint: read_value(group, "earlier_fingerprint").ok(),
        first_failure: Some(read_value::<f64>(group, "first_failure")?)
            .filter(|time| !time.is_nan()),
        layers,
    })
}

fn write_additions(arrays: &mut Arrays, additions: &[Addition]) -> Result<()> {
    let dimension = ADDITION_DATASETS[0].0;
    for (index, (name, description)) in ADDITION_DATASETS.into_iter().enumerate() {
        let member = |mut each: Addition| each.members().nth(index).copied();
        let values: Vec<f64> = additions.iter().copied().filter_map(member).collect();
        match index {
            _ if values.is_empty() => {}
            0 => arrays.coordinate(name, description, &values)?,
            _ => arrays.array(name, description, &[dimension], values.into_iter())?,
        }
    }
    Ok(())
}

fn read_additions(group: &Group) -> Result<Vec<Addition>> {
    let times = group.dataset(ADDITION_DATASETS[0].0);
    let mut additions = vec![Addition::default(); times.map_or(0, |times| times.size())];
    if additions.is_empty() {
        return Ok(additions);
    }
    for (index, (name, _)) in ADDITION_DATASETS.into_iter().enumerate() {
        let values: Vec<f64> = read_array(group, name, Some(&[additions.len()]))?;
        let members = additions
            .iter_mut()
            .filter_map(|each| each.members().nth(index));
        members
            .zip(values)
            .for_each(|(member, value)| *member = value);
    }
    Ok(additions)
}

pub(super) fn write_history(
    group: &Group,
    Statistics { case, history, .. }: &Statistics,
) -> Result<()> {
    let History {
        grid,
        records,
        pictures,
        spectra_rows,
        ..
    } = history;
    let extras = Extras::of(&case.settings.flow);
    Arrays::write(group, |arrays| {
        write_records(arrays, grid, spectra_rows, records, extras)?;
        if case.settings.designs_its_grids() {
            super::epochs::write(arrays, group, history, extras)?;
        }
        super::wall::write(arrays, group, history)?;
        super::row_spectra::write(arrays, grid, &history.row_spectra)?;
        super::stations::write(arrays, group, history, extras)?;
        super::densities::write(arrays, history)?;
        write_probes(arrays, history)?;
        write_additions(arrays, &history.additions)?;
        if grid.is_walled(0) {
            super::sections::write(arrays, grid, &history.sections)?;
        }
        if grid.is_open() {
            super::span_means::write(arrays, grid, &history.span_means)?;
        }
        super::wall::write_lines(arrays, history)?;
        super::user_series::write(arrays, history)?;
        if let Some(inherited) = &history.inherited {
            write_text(group, "disturbance", &inherited.disturbance)?;
            write_value(
                group,
                "first_failure",
                inherited.first_failure.unwrap_or(f64::NAN),
            )?;
            if let Some(fingerprint) = inherited.fingerprint {
                write_value(group, "earlier_fingerprint", fingerprint)?;
            }
            write_inherited(arrays, &inherited.layers)?;
        }

        arrays.coordinate(
            "picture_time",
            "time of each picture",
            &pictures
                .iter()
                .map(|picture| picture.time)
                .collect::<Vec<_>>(),
        )?;
        arrays.coordinate("picture_x", "distance up the plate", &history.picture_x())?;
        let values = pictures
            .iter()
            .flat_map(|picture| picture.values.iter().copied());
        write_dataset(arrays, Picture::dataset(grid), values)
    })
}

pub(super) fn read_history(group: &Group, case: &Case) -> Result<History> {
    let Epoch {
        grid,
        spectra_rows,
        records,
    } = read_records(group, case.settings.grid())?;
    let rows = grid.rows();
    let mut history = History {
        spectra_rows,
        records,
        ..History::new(&case.settings, grid)
    };
    if history.grid.is_walled(0) {
        history.sections = super::sections::read(group, &history.grid)?;
    }
    if history.grid.is_open() {
        history.span_means = super::span_means::read(group, &history.grid)?;
    }
    super::wall::read(group, &mut history)?;
    history.row_spectra = super::row_spectra::read(group)?;
    super::stations::read(group, &mut history, Extras::of(&case.settings.flow))?;
    super::user_series::read(group, &mut history)?;
    super::densities::read(group, &mut history)?;
    history.probes = read_probes(group, history.probe_points.len())?;
    history.additions = read_additions(group)?;
    history.inherited = case
        .settings
        .start
        .from
        .as_ref()
        .map(|_| read_inherited(group))
        .transpose()?;

    history.earlier_epochs = super::epochs::read(group, &history)?;

    let times: Vec<f64> = read_array(group, "picture_time", None)?;
    let values: Vec<f32> = read_array(
        group,
        &Picture::dataset(&history.grid).name,
        Some(&[times.len(), rows, history.picture_columns()]),
    )?;
    let pictures = times
        .into_iter()
        .zip(values.chunks(rows * history.picture_columns()));
    history.pictures = pictures
        .map(|(time, values)| Picture {
            time,
            values: values.to_vec(),
        })
        .collect();
    Ok(history)
}

fn write_in(folder: &Path, statistics: &Statistics) -> Result<()> {
    write_with(&folder.join(STATISTICS), |path| {
        FORMAT.write(path, 0, statistics, |file| write_history(file, statistics))
    })
}

impl super::Folder {
    pub fn write_statistics(&self, statistics: &Statistics) -> Result<()> {
        write_in(&self.path, statistics)
    }

    /// The same as a function, with its own copy of them, for another thread.
    pub fn statistics_writer(
        &self,
        statistics: &Statistics,
    ) -> impl FnOnce() -> Result<()> + Send + use<> {
        let (folder, statistics) = (self.path.clone(), statistics.clone());
        move || write_in(&folder, &statistics)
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
            Ok(Self {
                history: read_history(&file, &case)?,
                case,
                provenance,
            })
        };
        read().with_context(|| format!("{}: could not be read", path.display()))
    }
}
