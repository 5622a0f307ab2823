//! Structs that both the host and the shaders declare.

/// Where the host puts each member, for the test that compares it with the shader's layout.
#[cfg(test)]
pub(crate) trait SharedStruct {
    const NAME: &'static str;
    const MEMBERS: &'static [(&'static str, usize)];
}

/// Declares the host's twin of a WGSL struct. Its members are all u32 or all f64, so that the whole
/// struct can be narrowed to the device's precision word by word.
macro_rules! shared_struct {
    ($(#[$attribute:meta])* struct $name:ident { $($member:ident: $kind:ty),* $(,)? }) => {
        $(#[$attribute])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
        pub(crate) struct $name { $(pub $member: $kind),* }

        #[cfg(test)]
        impl $crate::gpu::SharedStruct for $name {
            const NAME: &'static str = stringify!($name);
            const MEMBERS: &'static [(&'static str, usize)] =
                &[$((stringify!($member), std::mem::offset_of!($name, $member))),*];
        }
    };
}

pub(crate) use shared_struct;
