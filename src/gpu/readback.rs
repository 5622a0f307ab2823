//! Results on their way to the host. None is handed on unless the device has done all the work
//! before it.

use super::tally::{Receipt, TALLY_BYTES};
use super::{Buffer, Dispatch, Gpu};
use anyhow::{Context, Result};
use std::time::Instant;
use wgpu::BufferUsages;

const DROPPED: &str = "the device dropped some of its work without an error, so what it holds \
    cannot be trusted. Systems do that when a GPU is overloaded or short of memory: close \
    other programs that use it";

/// Whether the device is that of tools/null_device.py, which is known to do nothing.
pub(crate) fn is_null_device() -> bool {
    std::env::var_os("UPDRAFT_NULL_DEVICE").is_some()
}

/// A copy of a buffer, followed by one of the tally.
pub(crate) struct Readback {
    staging: wgpu::Buffer,
    receipt: Receipt,
}

impl Readback {
    pub fn bytes(&self) -> usize {
        (self.staging.size() - TALLY_BYTES) as usize
    }
}

impl Gpu {
    /// Queues a copy of the buffer to the host, behind all work queued so far.
    pub fn start_reading(&self, buffer: &Buffer) -> Readback {
        self.start_reading_bytes(Some(buffer), buffer.raw.size())
    }

    /// The same, for its first few quads.
    pub fn start_reading_quads(&self, buffer: &Buffer, quads: usize) -> Readback {
        self.start_reading_bytes(Some(buffer), (quads * self.quad_bytes()) as u64)
    }

    fn start_reading_bytes(&self, buffer: Option<&Buffer>, size: u64) -> Readback {
        let staging = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size + TALLY_BYTES,
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let receipt = self.submit_copies(|encoder, tally| {
            if let Some(buffer) = buffer {
                encoder.copy_buffer_to_buffer(&buffer.raw, 0, &staging, 0, size);
            }
            encoder.copy_buffer_to_buffer(tally, 0, &staging, size, TALLY_BYTES);
        });
        // A failed mapping shows when the range is asked for.
        staging.map_async(wgpu::MapMode::Read, .., |_| ());
        Readback { staging, receipt }
    }

    fn receive<T>(&self, readback: &Readback, convert: impl FnOnce(&[u8]) -> T) -> Result<T> {
        self.check()?;
        self.wait_for(readback.receipt.index.clone());
        self.check()?;
        let view = readback.staging.get_mapped_range(..);
        let view = view.with_context(|| format!("{}: the device was lost", self.adapter.name))?;
        let (bytes, tally) = view.split_at(readback.bytes());
        if !readback.receipt.is_confirmed_by(tally) && !is_null_device() {
            self.give_up(DROPPED.to_owned());
        }
        self.check().map(|()| convert(bytes))
    }

    pub fn receive_bytes(&self, readback: &Readback) -> Result<Vec<u8>> {
        self.receive(readback, <[u8]>::to_vec)
    }

    pub fn receive_integers(&self, readback: &Readback) -> Result<Vec<u32>> {
        self.receive(readback, bytemuck::pod_collect_to_vec)
    }

    pub fn receive_reals(&self, readback: &Readback) -> Result<Vec<f64>> {
        self.receive(readback, |bytes| self.precision.widen(bytes))
    }

    /// Waits for everything that is queued.
    pub fn finish(&self) -> Result<()> {
        self.receive(&self.start_reading_bytes(None, 0), |_| ())
    }

    /// The seconds that one dispatch takes. This uses the host's clock, because timestamps are zero
    /// on some Macs; the repeats hide the cost of waiting.
    pub fn time(&self, dispatch: &Dispatch, repeats: usize) -> Result<f64> {
        self.finish()?;
        let start = Instant::now();
        self.submit(std::iter::repeat_n(dispatch, repeats));
        self.finish()?;
        Ok(start.elapsed().as_secs_f64() / repeats as f64)
    }
}
