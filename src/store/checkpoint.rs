//! Checkpoints: all that a run needs to continue exactly, including its statistics.
//!
//! The checksum covers the whole file and is stored in HDF5's user block. The HDF5 library can
//! crash on a damaged file, so the checksum is tested before the library reads anything.

use super::atomic::{Draft, rename, set_aside};
use super::folder::{DAMAGED, Folder, LATEST, PREVIOUS};
use super::hdf::{Arrays, Format, read_value, write_value};
use super::ownership::{hdf5_kind, is_replaceable};
use super::statistics::{read_history, write_history};
use crate::record::{Field, Quantity, Statistics};
use crate::solver::{Bounds, CflRates, Position, Solver};
use anyhow::{Context, Result, bail, ensure};
use ndarray::{ArrayView3, Ix3, s};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

const FORMAT: Format = Format {
    name: "updraft-checkpoint",
    version: 1,
};
const HEADER_BYTES: usize = 512;

/// The bytes that the file must begin with: the length and the checksum of the rest.
fn checksum_header(file: &mut File) -> Result<Vec<u8>> {
    file.seek(std::io::SeekFrom::Start(HEADER_BYTES as u64))?;
    let (mut reader, mut hasher, mut length) = (
        BufReader::with_capacity(1 << 20, file),
        crc32fast::Hasher::new(),
        0,
    );
    while let bytes @ [_, ..] = reader.fill_buf()? {
        let count = bytes.len();
        hasher.update(bytes);
        reader.consume(count);
        length += count;
    }
    let mut header = format!(
        "{} length={length} crc32={:08x}\n",
        FORMAT.name,
        hasher.finalize()
    )
    .into_bytes();
    header.resize(HEADER_BYTES, 0);
    Ok(header)
}

fn write_fields(file: &hdf5::File, solver: &Solver, shift: f64) -> Result<()> {
    let grid = &solver.grid;
    Arrays::write(file, |arrays| {
        let along = |axis: usize, first: f64| -> Vec<f64> {
            grid.centres_along(axis)
                .into_iter()
                .map(|centre| centre + first)
                .collect()
        };
        let faces = |axis: usize, shift: f64| match grid.is_walled(axis) {
            true => grid.faces_along(axis)[..grid.cells[axis]].to_vec(),
            false => along(axis, shift - 0.5 * grid.thinnest(axis)),
        };
        arrays.coordinate(
            "x",
            "distance of the cell centres up the plate; the grid moves, and x is periodic",
            &along(0, shift),
        )?;
        arrays.coordinate(
            "x_face",
            "distance of the cells' lower faces up the plate",
            &faces(0, shift),
        )?;
        arrays.coordinate(
            "y",
            "distance of the cell centres from the wall",
            &grid.centres,
        )?;
        arrays.coordinate(
            "y_face",
            "distance of the cells' lower faces from the wall",
            &grid.faces[..grid.rows()],
        )?;
        arrays.coordinate(
            "z",
            "distance of the cell centres across the plate",
            &along(2, 0.0),
        )?;
        arrays.coordinate(
            "z_face",
            "distance of the cells' lower faces across the plate",
            &faces(2, 0.0),
        )?;
        for field in Field::ALL {
            let dimensions = match field {
                Field::U => ["y", "z", "x_face"],
                Field::V => ["y_face", "z", "x"],
                Field::W => ["y", "z_face", "x"],
                Field::Theta | Field::Pressure => ["y", "z", "x"],
            };
            let dataset = arrays.declare_real(
                solver.gpu.precision,
                field.name(),
                field.description(),
                &dimensions,
            )?;
            for rows in solver.row_batches() {
                let values = solver.read_rows(field, rows.clone())?;
                ensure!(
                    values.iter().all(|value| value.is_finite()),
                    "{} is not finite everywhere: the run has blown up",
                    field.name()
                );
                dataset.write_slice(
                    ArrayView3::from_shape((rows.len(), grid.cells[2], grid.cells[0]), &values)?,
                    s![rows, .., ..],
                )?;
            }
        }
        Ok(())
    })
}

impl Folder {
    /// Takes the fields from the device. The function that it returns does the rest, and needs no
    /// device. The existing checkpoints are not touched until the new one is complete and on the disk.
    pub fn begin_checkpoint(
        &self,
        statistics: &Statistics,
        solver: &Solver,
        position: &Position,
    ) -> Result<impl FnOnce() -> Result<()> + Send + use<>> {
        let [latest, previous] = [LATEST, PREVIOUS].map(|name| self.path.join(name));
        let draft = Draft::new(&latest);
        draft.fill_unforced(|path| {
            FORMAT.write(path, HEADER_BYTES as u64, statistics, |file| {
                write_value(file, "time", position.time)?;
                write_value(file, "shift", position.shift)?;
                let rates = position
                    .rates
                    .map(|rates| [rates.forward, rates.backward, rates.speed]);
                file.new_attr_builder()
                    .with_data(rates.as_flattened())
                    .create("motion")?;
                file.new_attr_builder()
                    .with_data(&position.bounds.0)
                    .create("theta_bounds")?;
                write_value(file, "acceleration", position.acceleration)?;
                if position.given_speed > 0.0 {
                    write_value(file, "given_speed", position.given_speed)?;
                }
                if let Some(length) = position.last_step {
                    write_value(file, "last_step", length)?;
                }
                write_fields(file, solver, position.shift)?;
                write_history(&file.create_group("statistics")?, statistics)
            })
        })?;
        Ok(move || {
            draft.fill(|path| {
                let mut file = File::options().read(true).write(true).open(path)?;
                let header = checksum_header(&mut file)?;
                file.rewind()?;
                Ok(file.write_all(&header)?)
            })?;
            if latest.exists() {
                rename(&latest, &previous)?;
            }
            draft.commit()
        })
    }

    /// Renames damaged checkpoints. Otherwise the next save would move a damaged one over the good
    /// one.
    pub fn set_aside_damaged(&self, good: &Checkpoint) -> Result<()> {
        let [latest, previous] = [LATEST, PREVIOUS].map(|name| self.path.join(name));
        let damaged = [
            (good.path != latest && latest.exists(), latest),
            (!is_replaceable(&previous), previous),
        ];
        for (_, path) in damaged.iter().filter(|(is_damaged, _)| *is_damaged) {
            set_aside(path, DAMAGED.trim_end_matches(".h5"))?;
        }
        Ok(())
    }
}

pub(crate) struct Checkpoint {
    pub path: PathBuf,
    pub statistics: Statistics,
    pub position: Position,
    file: hdf5::File,
}

fn has_valid_checksum(path: &Path) -> Result<bool> {
    let mut file = File::open(path)?;
    let mut found = Vec::new();
    Read::by_ref(&mut file)
        .take(HEADER_BYTES as u64)
        .read_to_end(&mut found)?;
    Ok(found == checksum_header(&mut file)?)
}

impl Checkpoint {
    fn read(path: &Path) -> Result<Self> {
        let (file, case, provenance) = FORMAT.open(path)?;
        let history = read_history(&file.group("statistics")?, &case)?;
        let Ok([a, b, c, d, e, f]) = <[f64; 6]>::try_from(file.attr("motion")?.read_raw()?) else {
            bail!("its attribute \"motion\" does not hold six numbers")
        };
        let position = Position {
            time: read_value(&file, "time")?,
            steps: provenance.steps,
            shift: read_value(&file, "shift")?,
            rates: [[a, b, c], [d, e, f]].map(|[forward, backward, speed]| CflRates {
                forward,
                backward,
                speed,
            }),
            // The releases did not store these.
            acceleration: read_value(&file, "acceleration").unwrap_or(0.0),
            last_step: read_value(&file, "last_step").ok(),
            given_speed: read_value(&file, "given_speed").unwrap_or(0.0),
            bounds: match file
                .attr("theta_bounds")
                .and_then(|both| both.read_raw())
                .as_deref()
            {
                Ok(&[least, greatest]) => Bounds([least, greatest]),
                _ => Bounds::new(case.settings.flow.theta_range()),
            },
        };
        Ok(Self {
            path: path.to_owned(),
            statistics: Statistics {
                case,
                provenance,
                history,
            },
            position,
            file,
        })
    }

    /// The checkpoint in this file, or the latest undamaged one in this folder. `None` if the
    /// folder has none at all. `warn` is called for each damaged one that is skipped.
    pub fn find(path: &Path, warn: &mut dyn FnMut(String)) -> Result<Option<Self>> {
        let candidates = if path.is_dir() {
            vec![path.join(LATEST), path.join(PREVIOUS)]
        } else {
            vec![path.to_owned()]
        };
        if let Some(kind) = hdf5_kind(path).filter(|kind| *kind != "checkpoint") {
            let what = if kind == "snapshot" {
                "a snapshot".to_owned()
            } else {
                format!("a run's {kind}")
            };
            bail!(
                "{} is {what}, not a checkpoint. Name the run's folder, which holds its {LATEST}",
                path.display()
            );
        }
        let mut problems = Vec::new();
        for candidate in candidates.iter().filter(|candidate| candidate.exists()) {
            // A read error may be temporary, so it is no reason to use the earlier checkpoint.
            if !has_valid_checksum(candidate)
                .with_context(|| format!("{}: could not be read", candidate.display()))?
            {
                problems.push(format!(
                    "{}: its checksum does not match, so the file is incomplete, has been \
                     changed, or is not a checkpoint",
                    candidate.display()
                ));
                continue;
            }
            let found = Self::read(candidate)
                .with_context(|| format!("{}: could not be read", candidate.display()))?;
            problems.extend(
                (!candidates[0].exists())
                    .then(|| format!("{} is missing", candidates[0].display())),
            );
            for problem in problems {
                warn(format!(
                    "{problem}. Using the earlier checkpoint, from t = {}",
                    crate::text::number(found.position.time, 5)
                ));
            }
            return Ok(Some(found));
        }
        ensure!(
            problems.is_empty(),
            "no checkpoint is usable. Restore one from a backup, or start the run again\n  {}",
            problems.join("\n  ")
        );
        Ok(None)
    }

    /// The same for the same state of a run, whatever its timings and wherever it is kept.
    pub fn fingerprint(&self) -> u32 {
        let Position {
            time,
            shift,
            rates: [_, rates],
            ..
        } = self.position;
        let mut hasher = crc32fast::Hasher::new();
        let last = self.statistics.history.records.last();
        let profiles = last.iter().flat_map(|record| {
            [Quantity::UMean, Quantity::ThetaMean, Quantity::Tt]
                .map(|quantity| &record.profiles[quantity])
        });
        for value in [time, shift, rates.forward, rates.backward, rates.speed]
            .iter()
            .chain(profiles.flatten())
        {
            hasher.update(&value.to_le_bytes());
        }
        hasher.finalize()
    }

    /// Every dataset of numbers, by its path in the file.
    pub fn datasets(&self) -> Result<Vec<(String, Vec<f64>)>> {
        let (mut groups, mut all) = (vec![self.file.as_group()?], Vec::new());
        while let Some(group) = groups.pop() {
            groups.extend(group.groups()?);
            for dataset in group.datasets()? {
                all.extend(
                    dataset
                        .read_raw()
                        .ok()
                        .map(|values| (dataset.name(), values)),
                );
            }
        }
        Ok(all)
    }

    /// Whole planes of a field as the solver held it: staggered, on the moving grid.
    pub fn read_rows(&self, field: Field, rows: Range<usize>) -> Result<Vec<f64>> {
        let read = self
            .file
            .dataset(field.name())
            .and_then(|dataset| dataset.read_slice::<f64, _, Ix3>(s![rows, .., ..]));
        Ok(read
            .with_context(|| format!("{}: could not read {}", self.path.display(), field.name()))?
            .into_raw_vec_and_offset()
            .0)
    }
}
