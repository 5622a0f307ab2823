//! The queue that a step's kernels go through. It is the only part of a step that knows of ranks:
//! where halos or interface values must come from another rank, it waits for the device and trades
//! them through the host.

use super::halos::{Halos, Message};
use super::interfaces::{CouplingOf, Interfaces, join_slabs};
use crate::gpu::{Buffer, Dispatch, Gpu};
use crate::ranks::Communicator;
use anyhow::Result;
use std::ops::Range;

pub(super) struct Queue<'a> {
    gpu: &'a Gpu,
    communicator: Option<&'static Communicator>,
    launches: Vec<Dispatch>,
    submitted: usize,
    /// A rank whose device has failed must go on trading, since the others would wait for it for
    /// ever.
    first_fault: Result<()>,
}

/// The quads of systems that a rank joins. They come in fours, so that no mode or quad of cells is
/// split.
pub(super) fn share(systems: usize, rank: usize, ranks: usize) -> Range<usize> {
    let start = |rank: usize| (rank * systems / ranks).next_multiple_of(4).min(systems);
    start(rank)..start(rank + 1)
}

impl<'a> Queue<'a> {
    pub fn new(gpu: &'a Gpu, communicator: Option<&'static Communicator>) -> Self {
        Self {
            gpu,
            communicator,
            launches: Vec::new(),
            submitted: 0,
            first_fault: Ok(()),
        }
    }

    pub fn run(&mut self, kernels: &[Dispatch]) {
        self.launches.extend_from_slice(kernels);
    }

    /// For kernels that now move this share of the bytes that they declared. With no work to do,
    /// they are left out.
    pub fn run_share(&mut self, kernels: &[Dispatch], share: f64) {
        for mut kernel in kernels.iter().filter(|_| share > 0.0).cloned() {
            kernel.bytes_moved = (share * kernel.bytes_moved as f64) as usize;
            self.launches.push(kernel);
        }
    }

    pub fn submit(&mut self) {
        if self.submitted < self.launches.len() {
            self.gpu.submit(&self.launches[self.submitted..]);
            self.submitted = self.launches.len();
        }
    }

    /// Copies the first buffer of each pair into the second, which has the same size.
    pub fn copy<'b>(&mut self, pairs: impl Iterator<Item = [&'b Buffer; 2]>) {
        self.submit();
        pairs.for_each(|[source, sink]| self.gpu.copy_whole(source, sink));
    }

    /// Submits what is left, and returns every kernel that was launched.
    pub fn finish(mut self) -> Result<Vec<Dispatch>> {
        self.submit();
        self.first_fault.map(|()| self.launches)
    }

    /// The first quads of each buffer once the queued kernels have run or, from a device that has
    /// failed, as many zeros.
    fn read<'b>(&mut self, buffers: impl Iterator<Item = (&'b Buffer, usize)>) -> Vec<Vec<u8>> {
        self.submit();
        let pending: Vec<_> = buffers
            .map(|(buffer, quads)| self.gpu.start_reading_quads(buffer, quads))
            .collect();
        let receive = |readback| {
            self.gpu.receive_bytes(readback).unwrap_or_else(|error| {
                self.first_fault = std::mem::replace(&mut self.first_fault, Ok(())).and(Err(error));
                vec![0; readback.bytes()]
            })
        };
        pending.iter().map(receive).collect()
    }

    pub fn fill(&mut self, halos: &Halos) {
        self.run(&halos.on_device);
        let Some(communicator) = self.communicator else {
            return;
        };
        let neighbour = |message: &Message| {
            if message.is_above {
                communicator.rank + 1
            } else {
                communicator.rank - 1
            }
        };
        self.launches
            .extend(halos.outward.iter().map(|message| message.kernel.clone()));
        let planes = self.read(
            halos
                .outward
                .iter()
                .map(|message| (&*message.buffer, message.quads)),
        );
        let addressed: Vec<_> = halos
            .outward
            .iter()
            .map(neighbour)
            .zip(planes.iter().map(Vec::as_slice))
            .collect();
        let sources: Vec<usize> = halos.inward.iter().map(neighbour).collect();
        for (message, bytes) in halos
            .inward
            .iter()
            .zip(communicator.exchange(&addressed, &sources))
        {
            self.gpu.write_bytes(&message.buffer, &bytes);
            self.launches.push(message.kernel.clone());
        }
    }

    /// `crossed` says, for each face between two slabs of any ranks, whether the systems are
    /// coupled across it.
    pub fn join(&mut self, interfaces: &Interfaces, crossed: &[bool], coupling: CouplingOf) {
        if let Some(communicator) = self.communicator {
            self.run(&interfaces.summarise);
            self.join_among_ranks(communicator, interfaces, crossed, coupling);
        }
        self.run(&interfaces.join);
    }

    /// The systems are shared out, so that every rank gets all the slabs' interface values for some
    /// of them. It finds what enters each slab, and sends that back. So no rank waits its turn, and
    /// what one sends does not grow with the number of ranks.
    fn join_among_ranks(
        &mut self,
        communicator: &Communicator,
        interfaces: &Interfaces,
        crossed: &[bool],
        coupling: CouplingOf,
    ) {
        let (gpu, slabs) = (self.gpu, interfaces.crossings.len());
        // A rank's slabs and directions (0 is up) in which a value leaves through a crossed face,
        // or enters through one.
        let ends = |rank: usize, enters: bool| {
            let is_crossed = move |&(slab, direction): &(usize, usize)| {
                let face = if (direction == 0) == enters {
                    slab.checked_sub(1)
                } else {
                    Some(slab)
                };
                face.and_then(|face| crossed.get(face)) == Some(&true)
            };
            (rank * slabs..(rank + 1) * slabs)
                .flat_map(|slab| [(slab, 0), (slab, 1)])
                .filter(is_crossed)
        };
        let buffer =
            |(slab, direction): (usize, usize)| &interfaces.crossings[slab % slabs][direction];
        let bytes_of = |rank: usize| {
            let quads = share(interfaces.systems, rank, communicator.size);
            quads.start * gpu.quad_bytes()..quads.end * gpu.quad_bytes()
        };
        let piece = |message: &[u8], index: usize, rank: usize| {
            message[index * bytes_of(rank).len()..][..bytes_of(rank).len()].to_vec()
        };

        let leaving =
            self.read(ends(communicator.rank, false).map(|end| (buffer(end), interfaces.systems)));
        let for_rank = |rank: usize| {
            leaving
                .iter()
                .flat_map(|values| &values[bytes_of(rank)])
                .copied()
                .collect()
        };
        let own = share(interfaces.systems, communicator.rank, communicator.size);
        let mut values =
            vec![[(); 2].map(|()| vec![0.0; 4 * own.len()]); communicator.size * slabs];
        for (rank, message) in communicator
            .all_to_all((0..communicator.size).map(for_rank).collect())
            .iter()
            .enumerate()
        {
            for (index, (slab, direction)) in ends(rank, false).enumerate() {
                values[slab][direction] =
                    gpu.precision
                        .widen(&piece(message, index, communicator.rank));
            }
        }

        join_slabs(&mut values, own.start, coupling);

        let for_rank = |rank: usize| {
            ends(rank, true)
                .flat_map(|(slab, direction)| gpu.precision.narrow(&values[slab][direction]))
                .collect()
        };
        let entering = communicator.all_to_all((0..communicator.size).map(for_rank).collect());
        for (index, end) in ends(communicator.rank, true).enumerate() {
            let pieces = entering
                .iter()
                .enumerate()
                .map(|(rank, message)| piece(message, index, rank));
            gpu.write_bytes(buffer(end), &pieces.collect::<Vec<_>>().concat());
        }
    }
}
