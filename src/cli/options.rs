//! The options that several commands share: which case, and which device.

use super::{ranks, terminal};
use crate::case::Precision;
use crate::gpu::{Adapter, Gpu};
use crate::solver::{KernelSet, Tuning};
use crate::study::{CaseSource, DeviceChoice};
use anyhow::Result;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct CaseOptions {
    /// A case file, or the name of a shipped case
    pub case: PathBuf,
    /// Change a key of the case, as in --set run.end_time=200. An empty value removes the key
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl CaseOptions {
    pub fn source(&self) -> CaseSource {
        CaseSource {
            path: self.case.clone(),
            changes: self.set.clone(),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Device")]
pub(super) struct DeviceOptions {
    /// A number from `updraft devices`, or part of a name; under mpirun also a list, as 0,2
    /// [default: the best]
    #[arg(long, env = "UPDRAFT_DEVICE")]
    pub device: Option<String>,
    /// The shape of the kernels [default: by the type of device]
    #[arg(long, env = "UPDRAFT_KERNELS")]
    pub kernels: Option<KernelSet>,
    /// Cut the fields into at least this many slabs [default: as few as the device allows]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    pub slabs: Option<u16>,
}

impl DeviceOptions {
    pub fn choice(&self) -> DeviceChoice {
        DeviceChoice {
            name: self.device.clone(),
            kernels: self.kernels,
            slabs: self.slabs.map(usize::from),
            communicator: ranks::communicator(),
        }
    }

    pub fn adapter(&self) -> Result<Adapter> {
        self.choice().adapter(&terminal::show)
    }

    pub fn tuning(&self) -> Tuning {
        self.choice().tuning()
    }
}

/// A device to try, with no case.
#[derive(Args)]
pub(super) struct Trial {
    /// The floating-point type to try
    #[arg(long, default_value = "f32")]
    pub precision: Precision,
    #[command(flatten)]
    pub device: DeviceOptions,
}

impl Trial {
    pub fn open(&self) -> Result<Gpu> {
        Gpu::open(self.device.adapter()?, self.precision)
    }
}
