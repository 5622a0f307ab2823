//! Device memory. The host always uses f64, and values are converted to the device's precision
//! here.

use super::Gpu;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use wgpu::BufferUsages;

/// Zero-filled device memory, counted in [`Gpu::allocated_bytes`] while it lives.
pub(crate) struct Buffer {
    pub(super) raw: wgpu::Buffer,
    allocated: Arc<AtomicU64>,
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.allocated.fetch_sub(self.raw.size(), Ordering::Relaxed);
    }
}

impl Gpu {
    fn allocate(&self, bytes: usize, usage: BufferUsages) -> Buffer {
        let size = bytes.next_multiple_of(16).max(16) as u64;
        self.allocated.fetch_add(size, Ordering::Relaxed);
        let usage = usage | BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        };
        Buffer {
            raw: self.device.create_buffer(&descriptor),
            allocated: Arc::clone(&self.allocated),
        }
    }

    pub fn allocated_bytes(&self) -> u64 {
        self.allocated.load(Ordering::Relaxed)
    }

    /// The bytes in a `Quad`: four reals, the unit of all field storage.
    pub fn quad_bytes(&self) -> usize {
        4 * self.precision.bytes()
    }

    pub fn quads(&self, count: usize) -> Buffer {
        self.allocate(count * self.quad_bytes(), BufferUsages::STORAGE)
    }

    /// Storage that holds these reals.
    pub fn reals(&self, values: &[f64]) -> Buffer {
        let buffer = self.quads(values.len().div_ceil(4));
        self.write_reals(&buffer, values);
        buffer
    }

    /// Storage that holds these integers.
    pub fn integers(&self, values: &[u32]) -> Buffer {
        let buffer = self.allocate(size_of_val(values), BufferUsages::STORAGE);
        self.write_integers(&buffer, values);
        buffer
    }

    /// A uniform buffer with room for a `T`.
    pub fn uniform<T>(&self) -> Buffer {
        self.allocate(size_of::<T>(), BufferUsages::UNIFORM)
    }

    /// A uniform buffer that holds these reals, in whole quads.
    pub fn uniform_reals(&self, values: &[f64]) -> Buffer {
        let buffer = self.allocate(
            values.len().div_ceil(4) * self.quad_bytes(),
            BufferUsages::UNIFORM,
        );
        self.write_reals(&buffer, values);
        buffer
    }

    pub fn copy_whole(&self, source: &Buffer, sink: &Buffer) {
        self.submit_copies(|encoder, _| {
            encoder.copy_buffer_to_buffer(&source.raw, 0, &sink.raw, 0, None);
        });
    }

    pub fn write_bytes(&self, buffer: &Buffer, bytes: &[u8]) {
        self.queue.write_buffer(&buffer.raw, 0, bytes);
    }

    pub fn write_integers(&self, buffer: &Buffer, values: &[u32]) {
        self.write_bytes(buffer, bytemuck::cast_slice(values));
    }

    /// Leaves the quads before the `first` as they are.
    pub fn write_reals_from(&self, buffer: &Buffer, first: usize, values: &[f64]) {
        let offset = (first * self.quad_bytes()) as u64;
        self.queue
            .write_buffer(&buffer.raw, offset, &self.precision.narrow(values));
    }

    pub fn write_reals(&self, buffer: &Buffer, values: &[f64]) {
        self.write_bytes(buffer, &self.precision.narrow(values));
    }
}
