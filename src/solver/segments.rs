//! Joins the wall-normal solves of all segments, exactly, by touching only their seams.

use super::fields::Fields;
use super::parameters::StageBuffers;
use super::ranks::ends::Ends;
use super::ranks::{Operation, kernels};
use crate::gpu::Access::{Read, ReadWrite, Uniform};
use crate::gpu::{Buffer, Dispatch};
use anyhow::Result;
use serde_json::json;
use std::sync::Arc;

/// One slab's pass upward, downward or both. With neither, the kernel only puts the slab's `ends` in their buffer.
pub(super) fn kernel(
    fields: &Fields,
    parameters: &StageBuffers,
    per_mode: Option<&[Buffer]>,
    ends: Option<&Buffer>,
    (index, upward, downward): (usize, bool, bool),
) -> Result<Dispatch> {
    let ((systems, width), top) = (fields.layout.systems(per_mode.is_some()), fields.slabs.len() - 1);
    let slab = &fields.slabs[index];
    let seam = systems * width * slab.segments();
    let (up, down, carries) = (usize::from(upward), usize::from(downward), usize::from(top > 0 || ends.is_some()));
    fields
        .kernel("join_segments", slab)
        .constants(json!({
            "systems": systems, "width": width, "per_mode": per_mode.is_some(), "among_ranks": ends.is_some(),
            "upward": upward, "downward": downward, "lowest": index == 0, "highest": index == top,
        }))
        .bind("stage", "Stage", Uniform, &parameters.stage)
        .bind("couplings", "array<Coupling>", Read, per_mode.map_or(&parameters.couplings, |all| &all[index]))
        .moves(per_mode.map_or(0, |_| (2 * up + down) * width * slab.segments()))
        .field("lower_seams", ReadWrite, &slab.lower_seams, 2 * up * seam)
        .field("upper_seams", ReadWrite, &slab.upper_seams, 2 * (up + down) * seam)
        .field("carried", ReadWrite, ends.unwrap_or(&fields.carried), 2 * carries * systems * width)
        .build(systems * width, 64, 1)
}

/// For the pressure, `per_mode` has each slab's couplings; the diffusion's are among the `parameters`. On
/// several ranks there are `ends`.
pub(super) fn join(
    fields: &Fields,
    parameters: &StageBuffers,
    per_mode: Option<&[Buffer]>,
    ends: &Option<Arc<Ends>>,
) -> Result<Vec<Operation>> {
    if !fields.layout.segmented() {
        return Ok(Vec::new());
    }
    let top = fields.slabs.len() - 1;
    let build = |pass: (usize, bool, bool)| {
        kernel(fields, parameters, per_mode, ends.as_ref().map(|ends| &ends.buffers[pass.0]), pass)
    };
    let Some(ends) = ends else {
        // Up through the slabs, turning round in the highest, and down again.
        let passes = (0..top).map(|index| (index, true, false)).chain([(top, true, true)]);
        return kernels(passes.chain((0..top).rev().map(|index| (index, false, true))).map(build).collect());
    };
    let each = |sweeps: bool| kernels((0..=top).map(|index| build((index, sweeps, sweeps))).collect());
    Ok(each(false)?.into_iter().chain([Operation::Join(Arc::clone(ends))]).chain(each(true)?).collect())
}
