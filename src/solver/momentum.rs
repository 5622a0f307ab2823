//! The kernels that advance velocity and temperature: predict, substitute back, and correct.

use super::Field;
use super::fields::{Fields, SlabFields};
use super::parameters::StageBuffers;
use crate::gpu::Access::{Read, ReadWrite, Uniform};
use crate::gpu::{Access, Buffer, Dispatch, Kernel};
use anyhow::Result;
use serde_json::{Value, json};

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

/// One kernel for all four fields or, on a device with few bindings, one for each of the `parts`.
fn by_parts(
    fields: &Fields,
    parts: &[&[Field]],
    build: impl Fn(&[Field], Value) -> Result<Vec<Dispatch>>,
) -> Result<Vec<Dispatch>> {
    let parts = if fields.layout.few_bindings { parts } else { &[&Field::ADVANCED[..]] };
    let names = |part: &[Field]| json!({ "written": part.iter().map(|field| field.name()).collect::<Vec<_>>() });
    Ok(parts.iter().map(|part| build(part, names(part))).collect::<Result<Vec<_>>>()?.concat())
}

fn with_seams<'a>(
    kernel: Kernel<'a>,
    fields: &Fields,
    slab: &'a SlabFields,
    access: Access,
    quads: usize,
) -> Kernel<'a> {
    if !fields.layout.segmented() {
        return kernel;
    }
    kernel.field("lower_seams", access, &slab.lower_seams, quads).field("upper_seams", access, &slab.upper_seams, quads)
}

pub(super) fn predict(
    fields: &Fields,
    parameters: &StageBuffers,
    stage: usize,
    has_sources: bool,
) -> Result<Vec<Dispatch>> {
    let (reads_history, writes_history) = (stage > 0, stage < 2);
    by_parts(fields, &[&[Field::U], &[Field::V], &[Field::W], &[Field::Theta]], |written, names| {
        marching(fields, parameters, "predict", |mut kernel, slab, quads, seam| {
            kernel = kernel.constants(names.clone()).constants(
                json!({ "reads_history": reads_history, "writes_history": writes_history, "has_sources": has_sources }),
            );
            for field in Field::ALL {
                let halos = if field == Field::Pressure { seam } else { 2 * seam };
                kernel = kernel.field(field.name(), Read, &slab.state[field as usize], quads + halos);
            }
            for &field in written {
                let history = quads * (usize::from(reads_history) + usize::from(writes_history));
                kernel = kernel.field(
                    &format!("history_{}", field.name()),
                    ReadWrite,
                    &slab.history[field as usize],
                    history,
                );
                kernel =
                    kernel.field(&format!("swept_{}", field.name()), ReadWrite, &slab.swept[field as usize], quads);
            }
            with_seams(kernel, fields, slab, ReadWrite, written.len() * seam)
        })
    })
}

pub(super) fn substitute_back(fields: &Fields, parameters: &StageBuffers) -> Result<Vec<Dispatch>> {
    by_parts(fields, &[&[Field::U, Field::V, Field::W], &[Field::Theta]], |written, names| {
        marching(fields, parameters, "substitute_back", |mut kernel, slab, quads, seam| {
            for &field in written {
                let (access, moved) = if field == Field::V { (ReadWrite, 2 * quads) } else { (Read, quads) };
                kernel = kernel.field(field.name(), ReadWrite, &slab.state[field as usize], quads);
                kernel = kernel.field(&format!("swept_{}", field.name()), access, &slab.swept[field as usize], moved);
            }
            with_seams(kernel.constants(names.clone()), fields, slab, Read, written.len() * seam)
        })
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
