//! Devices, buffers, shader assembly, dispatch and timing. Knows no physics.

mod adapters;
mod buffer;
mod compose;
mod device;
mod dispatch;
mod kernel;
mod memory;
mod readback;
mod shared_struct;
mod tally;

pub(crate) use adapters::{Adapter, DeviceKind, adapters, choose_adapter};
pub(crate) use buffer::Buffer;
pub(crate) use device::Gpu;
pub(crate) use dispatch::Dispatch;
pub(crate) use kernel::{Access, Kernel, MAX_GROUPS, shaders_are_checked};
pub(crate) use readback::{Readback, is_null_device};
pub(crate) use shared_struct::shared_struct;

#[cfg(test)]
pub(crate) use {
    compose::SHADERS, compose::name_of, compose::tests::branches, shared_struct::SharedStruct,
};
