//! Blocks of time in the statistics. Each kind has a prefix, which begins the names of its datasets.

use super::hdf::{Arrays, read_array};
use crate::blocks::Block;
use crate::grid::Grid;
use anyhow::{Result, ensure};
use hdf5::Group;

/// `fields` has each one's name and description.
pub(super) fn write<const FIELDS: usize>(
    arrays: &mut Arrays,
    prefix: &str,
    fields: [(&str, String); FIELDS],
    blocks: &[Block<FIELDS>],
) -> Result<()> {
    let time = format!("{prefix}_time");
    let ends: Vec<f64> = blocks.iter().map(|block| block.times[1]).collect();
    arrays.coordinate(&time, "time of each block's last record", &ends)?;
    let starts = blocks.iter().map(|block| block.times[0]);
    arrays.array(&format!("{prefix}_from"), "time of each block's first record", &[&time], starts)?;
    let counts = blocks.iter().map(|block| block.records);
    arrays.array(&format!("{prefix}_records"), "records in each block", &[&time], counts)?;
    for (index, (name, description)) in fields.iter().enumerate() {
        let values = blocks.iter().flat_map(|block| block.fields[index].iter().copied());
        arrays.array(&format!("{prefix}_{name}"), description, &[&time, "y", "x"], values)?;
    }
    Ok(())
}

pub(super) fn read<const FIELDS: usize>(
    group: &Group,
    prefix: &str,
    fields: [&str; FIELDS],
    grid: &Grid,
) -> Result<Vec<Block<FIELDS>>> {
    let ends: Vec<f64> = read_array(group, &format!("{prefix}_time"), None)?;
    let shape = [ends.len(), grid.rows(), grid.cells[0]];
    let starts: Vec<f64> = read_array(group, &format!("{prefix}_from"), Some(&shape[..1]))?;
    let counts: Vec<u64> = read_array(group, &format!("{prefix}_records"), Some(&shape[..1]))?;
    ensure!(!ends.is_empty() && !counts.contains(&0), "its {prefix}_records are missing or empty");
    let blank = |((from, to), records)| Block { times: [from, to], records, fields: [const { Vec::new() }; FIELDS] };
    let mut blocks: Vec<Block<FIELDS>> = starts.into_iter().zip(ends).zip(counts).map(blank).collect();
    for (index, name) in fields.into_iter().enumerate() {
        let values: Vec<f32> = read_array(group, &format!("{prefix}_{name}"), Some(&shape))?;
        for (block, values) in blocks.iter_mut().zip(values.chunks(shape[1] * shape[2])) {
            block.fields[index] = values.to_vec();
        }
    }
    Ok(blocks)
}
