//! The halo planes between this rank's slabs and its neighbours'.

use super::{Faults, Operation};
use crate::gpu::Access::ReadWrite;
use crate::gpu::{Buffer, Dispatch, Gpu, Readback};
use crate::solver::fields::{Fields, SlabFields};
use crate::team::Team;
use anyhow::Result;
use serde_json::json;
use std::sync::Arc;

/// Picks some of a slab's fields.
pub(in crate::solver) type Choice = fn(&SlabFields) -> Vec<&Buffer>;

/// A message's buffer, the rank at its other end, and the kernel that fills or empties it.
struct Passage {
    rank: usize,
    message: Buffer,
    kernel: Dispatch,
}

pub(in crate::solver) struct Borders {
    team: &'static Team,
    outward: Vec<Passage>,
    inward: Vec<Passage>,
}

/// A message's buffer, and the kernel that fills it from a stored row of some fields, or empties it into one.
pub(in crate::solver) fn pack(
    fields: &Fields,
    slab: &SlabFields,
    stored_row: usize,
    chosen: Vec<&Buffer>,
    outward: bool,
) -> Result<(Buffer, Dispatch)> {
    let plane = fields.layout.plane();
    let message = fields.gpu.quads(chosen.len() * plane);
    let constants = json!({ "outward": outward, "stored_row": stored_row, "field_count": chosen.len() });
    let mut kernel = fields.kernel("border", slab).constants(constants).field("message", ReadWrite, &message, 0);
    for (index, field) in chosen.into_iter().enumerate() {
        kernel = kernel.field(&format!("field_{index}"), ReadWrite, field, 2 * plane);
    }
    let kernel = kernel.build(plane, 64, 1)?;
    Ok((message, kernel))
}

impl Borders {
    /// `rising` are the fields that the rank above needs, and `falling` those that the rank below does. `None` on one rank.
    pub fn new(fields: &Fields, rising: Choice, falling: Choice) -> Result<Option<Arc<Self>>> {
        let Some(team) = fields.layout.team else { return Ok(None) };
        let (lowest, highest) = (&fields.slabs[0], &fields.slabs[fields.slabs.len() - 1]);
        let (below, above) = (team.rank.checked_sub(1), Some(team.rank + 1).filter(|&rank| rank < team.size));
        let passages =
            |outward: bool, ends: [(Option<usize>, &SlabFields, usize, Choice); 2]| -> Result<Vec<Passage>> {
                let mut passages = Vec::new();
                for (rank, slab, stored_row, choose) in ends {
                    let chosen = choose(slab);
                    let Some(rank) = rank.filter(|_| !chosen.is_empty()) else { continue };
                    let (message, kernel) = pack(fields, slab, stored_row, chosen, outward)?;
                    passages.push(Passage { rank, message, kernel });
                }
                Ok(passages)
            };
        Ok(Some(Arc::new(Self {
            team,
            outward: passages(true, [(below, lowest, 1, falling), (above, highest, highest.rows(), rising)])?,
            inward: passages(false, [(below, lowest, 0, rising), (above, highest, highest.rows() + 1, falling)])?,
        })))
    }

    /// Does `meanwhile` while the planes travel.
    pub fn around(borders: &Option<Arc<Self>>, meanwhile: Vec<Operation>) -> Vec<Operation> {
        let [send, receive] = [Operation::Send, Operation::Receive].map(|half| borders.clone().map(half));
        send.into_iter().chain(meanwhile).chain(receive).collect()
    }

    pub(super) fn send(&self, gpu: &Gpu) -> Vec<Readback> {
        gpu.submit(self.outward.iter().map(|passage| &passage.kernel));
        self.outward.iter().map(|passage| gpu.start_reading(&passage.message)).collect()
    }

    /// Returns the kernels that put what has come in its place.
    pub(super) fn receive(
        &self,
        gpu: &Gpu,
        sent: &[Readback],
        faults: &mut Faults,
    ) -> impl Iterator<Item = &Dispatch> + use<'_> {
        let planes: Vec<Vec<u8>> = sent.iter().map(|readback| faults.receive(gpu, readback)).collect();
        let messages: Vec<_> =
            self.outward.iter().zip(&planes).map(|(passage, bytes)| (passage.rank, &bytes[..])).collect();
        let sources: Vec<usize> = self.inward.iter().map(|passage| passage.rank).collect();
        for (passage, bytes) in self.inward.iter().zip(self.team.exchange(&messages, &sources)) {
            gpu.write_bytes(&passage.message, &bytes);
        }
        self.inward.iter().map(|passage| &passage.kernel)
    }
}
