//! An open device: its queue, its compiled kernels and its faults.

use super::tally::{Receipt, Tally};
use super::{Adapter, Dispatch};
use crate::case::Precision;
use anyhow::{Context, Result, bail};
use std::collections::HashMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, OnceLock};
use wgpu::Features;

/// Systems kill a submission that takes too long: Apple's after a few tenths of a second. The
/// slowest GPU moves these bytes in a tenth.
const MAX_BYTES_IN_SUBMISSION: usize = 2_000_000_000;

pub(super) type Pipeline = (wgpu::ComputePipeline, wgpu::BindGroupLayout);

/// An open device, working in one precision. Clones share it.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub adapter: Adapter,
    pub precision: Precision,
    /// Compiled kernels by their source, so that slabs and stages share them.
    pub(super) pipelines: Arc<Mutex<HashMap<String, Pipeline>>>,
    pub(super) allocated: Arc<AtomicU64>,
    tally: Arc<Tally>,
    #[cfg(test)]
    launched: Arc<Mutex<Vec<wgpu::ComputePipeline>>>,
    /// The first fault that the driver reported. wgpu would otherwise panic.
    fault: Arc<OnceLock<String>>,
    loss: Arc<OnceLock<String>>,
}

impl Gpu {
    pub fn open(adapter: Adapter, precision: Precision) -> Result<Self> {
        adapter.require(precision)?;
        let wanted =
            Features::SHADER_F64 | Features::SHADER_INT64 | Features::MEMORY_DECORATION_COHERENT;
        let (device, queue) =
            pollster::block_on(adapter.raw.request_device(&wgpu::DeviceDescriptor {
                required_features: adapter.raw.features() & wanted,
                required_limits: adapter.raw.limits(),
                memory_hints: wgpu::MemoryHints::MemoryUsage,
                ..Default::default()
            }))
            .with_context(|| format!("could not open {}", adapter.name))?;

        let fault = Arc::new(OnceLock::new());
        let on_error = Arc::clone(&fault);
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => {
                    "the device is out of memory. Use fewer cells, or close other programs that \
                     use it"
                        .to_owned()
                }
                other => format!("the device refused a command: {other}"),
            });
        }));
        let loss = Arc::new(OnceLock::new());
        let on_loss = Arc::clone(&loss);
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| {
                format!(
                    "the device was lost ({})",
                    format!("{reason:?} {message}").trim()
                )
            });
        });
        Ok(Self {
            tally: Arc::new(Tally::new(&device, &queue)),
            device,
            queue,
            adapter,
            precision,
            pipelines: Arc::default(),
            allocated: Arc::default(),
            #[cfg(test)]
            launched: Arc::default(),
            fault,
            loss,
        })
    }

    /// Fails if the driver has reported any fault so far.
    pub fn check(&self) -> Result<()> {
        if self.fault.get().is_some() {
            // Commands fail on a lost device before a poll tells of the loss, which is the true
            // cause.
            self.wait_for(None);
        }
        match self.loss.get().or(self.fault.get()) {
            Some(fault) => bail!("{}: {fault}", self.adapter.name),
            None => Ok(()),
        }
    }

    /// Queues the dispatches in order, without waiting for them.
    pub fn submit<'a>(&self, dispatches: impl IntoIterator<Item = &'a Dispatch>) {
        let dispatches: Vec<&Dispatch> = dispatches.into_iter().collect();
        #[cfg(test)]
        for Dispatch { pipeline, .. } in &dispatches {
            let mut launched = self.launched.lock().unwrap();
            if !launched.contains(pipeline) {
                launched.push(pipeline.clone());
            }
        }
        for batch in batches(&dispatches, |dispatch| dispatch.bytes_moved) {
            self.tally
                .submit((&self.device, &self.queue), batch, |_, _| ());
        }
    }

    pub(super) fn submit_copies(
        &self,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Receipt {
        self.tally.submit((&self.device, &self.queue), &[], copy)
    }

    /// Waits for a submission, or for all. [`Self::check`] then tells of any failure.
    pub(super) fn wait_for(&self, submission_index: Option<wgpu::SubmissionIndex>) {
        // wgpu panics when the driver answers a wait with an error.
        let waited = crate::panics::catch(|| {
            self.device.poll(wgpu::PollType::Wait {
                submission_index,
                timeout: None,
            })
        });
        if let Err(cause) = waited.and_then(|polled| polled.map_err(|error| error.to_string())) {
            self.give_up(format!("the device was lost ({cause})"));
        }
    }

    /// From now on every check fails, with this cause or an earlier one.
    pub(super) fn give_up(&self, cause: String) {
        self.loss.get_or_init(|| cause);
        // Closing the queue would wait for the device once more, and could panic or hang.
        std::mem::forget(self.queue.clone());
    }

    /// The source of every kernel compiled so far.
    #[cfg(test)]
    pub fn sources(&self) -> Vec<String> {
        self.pipelines.lock().unwrap().keys().cloned().collect()
    }

    /// And of those that have run.
    #[cfg(test)]
    pub fn launched_sources(&self) -> Vec<String> {
        let (all, launched) = (
            self.pipelines.lock().unwrap(),
            self.launched.lock().unwrap(),
        );
        let run = all
            .iter()
            .filter(|(_, (pipeline, _))| launched.contains(pipeline));
        run.map(|(source, _)| source.clone()).collect()
    }

    #[cfg(test)]
    pub fn destroy(&self) {
        self.device.destroy();
    }
}

/// Runs of items, each within the limit unless it is one item alone.
fn batches<T>(items: &[T], bytes: impl Fn(&T) -> usize) -> impl Iterator<Item = &[T]> {
    let mut so_far = 0;
    items.chunk_by(move |last, next| {
        so_far += bytes(last);
        let fits = so_far + bytes(next) <= MAX_BYTES_IN_SUBMISSION;
        so_far *= usize::from(fits);
        fits
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn submissions_are_cut_by_the_bytes_that_they_move() {
        let tenths_of_gigabytes = [9, 9, 2, 1, 50, 10, 10, 1];
        let batches: Vec<_> =
            super::batches(&tenths_of_gigabytes, |tenths| tenths * 100_000_000).collect();
        assert_eq!(batches, [&[9, 9, 2][..], &[1], &[50], &[10, 10], &[1]]);
    }
}
