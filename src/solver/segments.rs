//! Joins the wall-normal solves of all segments, exactly, by touching only their seams.

use super::fields::Fields;
use super::parameters::StageBuffers;
use crate::gpu::Access::{Read, ReadWrite, Uniform};
use crate::gpu::{Buffer, Dispatch};
use anyhow::Result;
use serde_json::json;

pub(super) fn join_diffusion(fields: &Fields, parameters: &StageBuffers) -> Result<Vec<Dispatch>> {
    join(fields, parameters, None)
}

/// `couplings` has a buffer for each slab.
pub(super) fn join_pressure(fields: &Fields, parameters: &StageBuffers, couplings: &[Buffer]) -> Result<Vec<Dispatch>> {
    join(fields, parameters, Some(couplings))
}

fn join(fields: &Fields, parameters: &StageBuffers, per_mode: Option<&[Buffer]>) -> Result<Vec<Dispatch>> {
    let layout = &fields.layout;
    if !layout.segmented() {
        return Ok(Vec::new());
    }
    let (systems, width) = if per_mode.is_some() { (2, layout.pairs()) } else { (4, layout.plane()) };
    let top = fields.slabs.len() - 1;
    // Up through the slabs, turning round in the highest, and down again.
    let passes = (0..top).map(|index| (index, true, false)).chain([(top, true, true)]);
    let passes = passes.chain((0..top).rev().map(|index| (index, false, true)));
    let build = |(index, upward, downward): (usize, bool, bool)| {
        let slab = &fields.slabs[index];
        let seam = systems * width * slab.segments();
        let (up, down) = (usize::from(upward), usize::from(downward));
        fields
            .kernel("join_segments", slab)
            .constants(json!({
                "systems": systems, "width": width, "per_mode": per_mode.is_some(),
                "upward": upward, "downward": downward, "lowest": index == 0, "highest": index == top,
            }))
            .bind("stage", "Stage", Uniform, &parameters.stage)
            .bind("couplings", "array<Coupling>", Read, per_mode.map_or(&parameters.couplings, |all| &all[index]))
            .moves(per_mode.map_or(0, |_| (2 * up + down) * width * slab.segments()))
            .field("lower_seams", ReadWrite, &slab.lower_seams, 2 * up * seam)
            .field("upper_seams", ReadWrite, &slab.upper_seams, 2 * (up + down) * seam)
            .field("carried", ReadWrite, &fields.carried, 2 * top.min(1) * systems * width)
            .build(systems * width, 64, 1)
    };
    passes.map(build).collect()
}
