//! Finding the machine's devices and choosing one.

use super::memory;
use crate::case::Precision;
use anyhow::{Result, bail};

const NO_DRIVER: &str = "no graphics driver with compute shaders was found.\n\
    If you have a GPU, install its maker's driver. If not, install a software driver:\n  \
    Debian, Ubuntu:  sudo apt-get install mesa-vulkan-drivers libvulkan1\n  \
    Fedora:          sudo dnf install mesa-vulkan-drivers vulkan-loader\n  \
    macOS, Windows:  Metal and Direct3D 12 come with the system, so update the system";

/// Mesa 26's lavapipe has run these kernels up to three times as fast as Mesa 22's.
const CURRENT_MESA: u32 = 26;

/// Kinds of device, fastest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DeviceKind {
    Discrete,
    Integrated,
    Other,
    Software,
}

impl DeviceKind {
    pub fn description(self) -> &'static str {
        match self {
            Self::Discrete => "discrete GPU",
            Self::Integrated => "integrated GPU",
            Self::Other => "GPU",
            Self::Software => "software driver on the CPU",
        }
    }
}

/// A device that has not been opened yet.
#[derive(Clone, Debug)]
pub(crate) struct Adapter {
    pub(super) raw: wgpu::Adapter,
    pub name: String,
    pub kind: DeviceKind,
    pub has_f64: bool,
    /// The most bytes that one buffer may show to a shader.
    pub binding_limit: u64,
}

impl Adapter {
    fn new(raw: wgpu::Adapter) -> Self {
        let info = raw.get_info();
        let limits = raw.limits();
        let driver = format!("{} {} {}", info.backend, info.driver, info.driver_info);
        Self {
            name: format!(
                "{} [{}]",
                info.name,
                driver.split_whitespace().collect::<Vec<_>>().join(" ")
            ),
            kind: match info.device_type {
                wgpu::DeviceType::DiscreteGpu => DeviceKind::Discrete,
                wgpu::DeviceType::IntegratedGpu => DeviceKind::Integrated,
                wgpu::DeviceType::Cpu => DeviceKind::Software,
                wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => DeviceKind::Other,
            },
            has_f64: raw.features().contains(wgpu::Features::SHADER_F64),
            binding_limit: limits
                .max_storage_buffer_binding_size
                .min(limits.max_buffer_size),
            raw,
        }
    }

    pub fn require(&self, precision: Precision) -> Result<()> {
        if precision == Precision::F64 && !self.has_f64 {
            bail!(
                "{} does not support double precision (f64). Set run.precision = \"f32\", or \
                 choose another device (see `updraft devices`)",
                self.name
            );
        }
        Ok(())
    }

    /// Advice to upgrade, if this is a software driver that is much slower than a current one.
    /// scripts/setup looks for the first words of the message.
    pub fn driver_advice(&self) -> Option<String> {
        let version = old_mesa_version(&self.name).filter(|_| self.kind == DeviceKind::Software)?;
        Some(format!(
            "this software driver is old (Mesa {version}). Mesa {CURRENT_MESA} can be three \
             times as fast. Install it with your system's package manager, or from \
             conda-forge:\n  conda create -p ~/lavapipe -c conda-forge mesa-lavapipe\n  export \
             VK_ICD_FILENAMES=$(echo ~/lavapipe/share/vulkan/icd.d/lvp_icd*.json)"
        ))
    }

    /// Another value of `WGPU_BACKEND` that may reach the same card through another compiler.
    pub fn other_backend(&self) -> Option<&'static str> {
        match self.raw.get_info().backend {
            wgpu::Backend::Metal => None,
            wgpu::Backend::Vulkan if cfg!(windows) => Some("dx12"),
            wgpu::Backend::Vulkan => Some("gl"),
            _ => Some("vulkan"),
        }
    }

    pub fn storage_buffer_limit(&self) -> u32 {
        self.raw.limits().max_storage_buffers_per_shader_stage
    }

    /// The bytes of memory that one workgroup may share.
    pub fn workgroup_memory_limit(&self) -> usize {
        self.raw.limits().max_compute_workgroup_storage_size as usize
    }

    /// The bytes that the device can hold, where that can be learned before allocating.
    pub fn memory(&self) -> Option<u64> {
        match self.kind {
            // The heap size that lavapipe reports is not its real limit.
            DeviceKind::Software => memory::of_host(),
            DeviceKind::Integrated => memory::of_device(&self.raw)
                .into_iter()
                .chain(memory::of_host())
                .min(),
            DeviceKind::Discrete | DeviceKind::Other => memory::of_device(&self.raw),
        }
    }
}

/// The version of Mesa that a device's name gives, if it is older than the current one.
fn old_mesa_version(name: &str) -> Option<&str> {
    let version = name.split("Mesa ").nth(1)?.split([' ', ']']).next()?;
    (version.split('.').next()?.parse::<u32>().ok()? < CURRENT_MESA).then_some(version)
}

fn adapters_on(backend: wgpu::Backends) -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends = backend;
    // With a memory budget, Direct3D refuses an allocation instead of paging it, which would be
    // slow. Vulkan gets no budget: wgpu would limit uploads to a card's small mapped heap, and
    // refuse some that fit elsewhere. Its budget is asked for in memory.rs instead.
    descriptor.memory_budget_thresholds.for_resource_creation =
        (backend == wgpu::Backends::DX12).then_some(100);
    pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backend))
}

/// Every usable device, best first. `WGPU_BACKEND` narrows the search to one back end.
pub(crate) fn adapters() -> Result<Vec<Adapter>> {
    let on = |backends: wgpu::Backends| {
        let found = (backends & wgpu::Instance::enabled_backend_features())
            .iter()
            .flat_map(adapters_on);
        let computes = |raw: &wgpu::Adapter| {
            raw.get_downlevel_capabilities()
                .flags
                .contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
        };
        found.filter(computes).map(Adapter::new).collect::<Vec<_>>()
    };
    let mut found = match wgpu::Backends::from_env() {
        Some(backends) => on(backends),
        None => {
            let mut found = on(wgpu::Backends::PRIMARY);
            // OpenGL is the slowest back end, so it is tried only when no other finds a GPU.
            if found
                .iter()
                .all(|adapter| adapter.kind == DeviceKind::Software)
            {
                found.extend(on(wgpu::Backends::GL));
            }
            found
        }
    };
    if found.is_empty() {
        bail!(NO_DRIVER);
    }
    found.sort_by_key(|adapter| {
        let backend = adapter.raw.get_info().backend;
        (
            adapter.kind,
            backend == wgpu::Backend::Gl,
            backend != wgpu::Backend::Vulkan,
        )
    });
    Ok(found)
}

/// The best device, or the one that `wanted` names by its number or by part of its name.
///
/// The ranks on one machine take devices in turn. If `wanted` lists numbers, they take those.
/// Otherwise they take the devices whose names match it, and whose kind and back end are those of
/// the best match.
pub(crate) fn choose_adapter(wanted: Option<&str>, local_rank: usize) -> Result<Adapter> {
    let mut found = adapters()?;
    // One card is listed once for each back end that reaches it.
    let known: Vec<_> = found
        .iter()
        .map(|adapter| {
            (
                adapter.name.as_str(),
                (adapter.kind, adapter.raw.get_info().backend),
            )
        })
        .collect();
    match place_for_rank(&known, wanted.unwrap_or(""), local_rank) {
        Some(position) => Ok(found.swap_remove(position)),
        None => {
            let list: String = found
                .iter()
                .enumerate()
                .map(|(number, adapter)| format!("\n  {number}: {}", adapter.name))
                .collect();
            bail!(
                "no device matches \"{}\". Give the number, or part of the name, of one of \
                 these:{list}",
                wanted.unwrap_or("")
            )
        }
    }
}

fn place_for_rank<Class: PartialEq>(
    devices: &[(&str, Class)],
    wanted: &str,
    local_rank: usize,
) -> Option<usize> {
    // A larger number is part of a name, such as 4090.
    let numbers = wanted.split(',').map(|part| {
        part.trim()
            .parse::<usize>()
            .ok()
            .filter(|&number| number < 100)
    });
    let places = numbers.collect::<Option<Vec<_>>>().unwrap_or_else(|| {
        let named = || {
            (0..devices.len()).filter(|&place| {
                devices[place]
                    .0
                    .to_lowercase()
                    .contains(&wanted.to_lowercase())
            })
        };
        named()
            .filter(|&place| {
                named()
                    .next()
                    .is_some_and(|best| devices[best].1 == devices[place].1)
            })
            .collect()
    });
    places
        .get(local_rank % places.len().max(1))
        .copied()
        .filter(|&place| place < devices.len())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_old_mesa_is_called_old() {
        for (name, version) in [
            (
                "llvmpipe (LLVM 15.0.6, 256 bits) [vulkan llvmpipe Mesa 22.3.6 (LLVM 15.0.6)]",
                Some("22.3.6"),
            ),
            (
                "llvmpipe [gl 4.5 (Core Profile) Mesa 25.0.7-0ubuntu0.24.04.1]",
                Some("25.0.7-0ubuntu0.24.04.1"),
            ),
            (
                "llvmpipe (LLVM 23.1.1, 256 bits) [vulkan llvmpipe Mesa 26.2.3 (LLVM 23.1.1)]",
                None,
            ),
            (
                "SwiftShader Device (Subzero) [vulkan SwiftShader driver]",
                None,
            ),
        ] {
            assert_eq!(super::old_mesa_version(name), version);
        }
    }

    #[test]
    fn ranks_take_a_card_each_and_never_one_card_through_two_back_ends() {
        let devices = [
            ("RTX 4090 [vulkan]", 0),
            ("RTX 3060 [vulkan]", 0),
            ("RTX 4090 [dx12]", 1),
            ("llvmpipe (LLVM 15, 256 bits)", 2),
        ];
        let places =
            |wanted: &str| [0, 1, 2].map(|rank| super::place_for_rank(&devices, wanted, rank));
        assert_eq!(places(""), [0, 1, 0].map(Some));
        assert_eq!(places("3,1"), [3, 1, 3].map(Some));
        assert_eq!(
            (places("4090"), places("15, 256")),
            ([Some(0); 3], [Some(3); 3])
        );
        assert_eq!((places("radeon"), places("0,4")[1]), ([None; 3], None));
    }
}
