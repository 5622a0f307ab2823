//! The kernels that advance velocity and temperature: predict, substitute back, and correct.

use super::Field;
use super::fields::{Fields, SlabFields};
use super::parameters::StageBuffers;
use crate::gpu::Access::{Read, ReadWrite, Uniform};
use crate::gpu::{Buffer, Dispatch, Kernel};
use anyhow::Result;
use serde_json::json;

/// Builds, for each slab, a kernel whose threads march along y. `bind` also gets the quads in the
/// slab's rows, and in one plane for each of its segments.
fn marching<'a>(
    fields: &'a Fields,
    parameters: &'a StageBuffers,
    shader: &'static str,
    bind: impl Fn(Kernel<'a>, &'a SlabFields, usize, usize) -> Kernel<'a>,
) -> Result<Vec<Dispatch>> {
    let layout = &fields.layout;
    let build = |slab: &'a SlabFields| {
        let kernel = fields.kernel(shader, slab).bind("stage", "Stage", Uniform, &parameters.stage);
        let kernel = kernel.bind("rows", "array<Row>", Read, &parameters.rows);
        let kernel = bind(kernel, slab, layout.plane() * slab.rows(), layout.plane() * slab.segments());
        kernel.build(layout.plane(), layout.group_size(), slab.segments())
    };
    fields.slabs.iter().map(build).collect()
}

pub(super) fn predict(fields: &Fields, parameters: &StageBuffers, stage: usize) -> Result<Vec<Dispatch>> {
    let (reads_history, writes_history) = (stage > 0, stage < 2);
    marching(fields, parameters, "predict", |mut kernel, slab, quads, seam| {
        kernel = kernel.constants(json!({ "reads_history": reads_history, "writes_history": writes_history }));
        kernel = kernel.field("p", Read, &slab.state[Field::Pressure as usize], quads + seam);
        for (index, name) in Field::ADVANCED.map(Field::name).into_iter().enumerate() {
            let history = quads * (usize::from(reads_history) + usize::from(writes_history));
            kernel = kernel
                .field(name, Read, &slab.state[index], quads + 2 * seam)
                .field(&format!("history_{name}"), ReadWrite, &slab.history[index], history)
                .field(&format!("swept_{name}"), ReadWrite, &slab.swept[index], quads);
        }
        if fields.layout.segmented() {
            kernel = kernel.field("lower_seams", ReadWrite, &slab.lower_seams, 4 * seam);
            kernel = kernel.field("upper_seams", ReadWrite, &slab.upper_seams, 4 * seam);
        }
        kernel
    })
}

pub(super) fn substitute_back(fields: &Fields, parameters: &StageBuffers) -> Result<Vec<Dispatch>> {
    marching(fields, parameters, "substitute_back", |mut kernel, slab, quads, seam| {
        for (index, field) in Field::ADVANCED.into_iter().enumerate() {
            let (access, moved) = if field == Field::V { (ReadWrite, 2 * quads) } else { (Read, quads) };
            kernel = kernel.field(field.name(), ReadWrite, &slab.state[index], quads);
            kernel = kernel.field(&format!("swept_{}", field.name()), access, &slab.swept[index], moved);
        }
        if fields.layout.segmented() {
            kernel = kernel.field("lower_seams", Read, &slab.lower_seams, 4 * seam);
            kernel = kernel.field("upper_seams", Read, &slab.upper_seams, 4 * seam);
        }
        kernel
    })
}

pub(super) fn correct_velocity(
    fields: &Fields,
    parameters: &StageBuffers,
    extremes: Option<&Buffer>,
) -> Result<Vec<Dispatch>> {
    marching(fields, parameters, "correct_velocity", |mut kernel, slab, quads, seam| {
        kernel = kernel.constants(json!({ "measures": extremes.is_some() }));
        kernel = kernel.field("potential", Read, slab.potential(), quads + seam);
        for field in [Field::U, Field::V, Field::W, Field::Pressure] {
            kernel = kernel.field(field.name(), ReadWrite, &slab.state[field as usize], 2 * quads);
        }
        match extremes {
            Some(extremes) => kernel.bind("extremes", "array<atomic<u32>, 4>", ReadWrite, extremes),
            None => kernel,
        }
    })
}
