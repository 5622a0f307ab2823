//! How much memory a device will give. wgpu does not say, so each back end is asked through its own
//! interface.

/// The memory of the machine, or the limit of its container.
pub(super) fn of_host() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system
        .cgroup_limits()
        .map_or(system.total_memory(), |limits| limits.total_memory);
    (total > 0).then_some(total)
}

/// `None` under OpenGL, which has no way to ask.
pub(super) fn of_device(adapter: &wgpu::Adapter) -> Option<u64> {
    match adapter.get_info().backend {
        #[cfg(any(target_os = "linux", target_os = "windows"))]
        wgpu::Backend::Vulkan => vulkan_budget(adapter),
        #[cfg(target_os = "windows")]
        wgpu::Backend::Dx12 => direct3d_budget(adapter),
        #[cfg(target_os = "macos")]
        wgpu::Backend::Metal => metal_working_set(adapter),
        _ => None,
    }
}

#[cfg(any(target_os = "linux", target_os = "windows"))]
fn vulkan_budget(adapter: &wgpu::Adapter) -> Option<u64> {
    use ash::vk;
    let is_integrated = adapter.get_info().device_type == wgpu::DeviceType::IntegratedGpu;
    let mut budgets = vk::PhysicalDeviceMemoryBudgetPropertiesEXT::default();
    // SAFETY: queries through Vulkan's FFI. They only read, `adapter` keeps both handles alive, and
    // the second is made only where Vulkan 1.1 and the extension allow it.
    let properties = unsafe {
        let adapter = adapter.as_hal::<wgpu::hal::api::Vulkan>()?;
        let (shared, card) = (adapter.shared_instance(), adapter.raw_physical_device());
        let abilities = adapter.physical_device_capabilities();
        let version = shared
            .instance_api_version()
            .min(abilities.properties().api_version);
        if version >= vk::API_VERSION_1_1
            && abilities.supports_extension(ash::ext::memory_budget::NAME)
        {
            let mut both = vk::PhysicalDeviceMemoryProperties2::default().push_next(&mut budgets);
            shared
                .raw_instance()
                .get_physical_device_memory_properties2(card, &mut both);
        }
        shared
            .raw_instance()
            .get_physical_device_memory_properties(card)
    };
    let heaps = properties
        .memory_heaps_as_slice()
        .iter()
        .zip(budgets.heap_budget);
    let heaps = heaps.map(|(heap, budget)| {
        let is_local = heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL);
        (is_local, heap.size, budget)
    });
    usable(heaps, is_integrated)
}

/// Of heaps that are local to the device or not, with their sizes and budgets. A budget is what
/// other programs leave, and 0 if it is not known. Beyond it the system pages memory, and a run
/// crawls. An integrated GPU's own heap may be tiny, and the host's heap is as fast.
#[cfg(any(test, target_os = "linux", target_os = "windows"))]
fn usable(heaps: impl Iterator<Item = (bool, u64, u64)>, is_integrated: bool) -> Option<u64> {
    let room = heaps
        .filter(|&(is_local, ..)| is_local || is_integrated)
        .map(|(_, size, budget)| if budget > 0 { budget.min(size) } else { size });
    match is_integrated {
        true => room.reduce(u64::saturating_add),
        false => room.max(),
    }
}

/// Beyond this budget Windows pages memory, so a run becomes very slow instead of failing. An
/// integrated GPU gets up to half the RAM.
#[cfg(target_os = "windows")]
fn direct3d_budget(adapter: &wgpu::Adapter) -> Option<u64> {
    // SAFETY: the FFI handle is only read, and not kept.
    let adapter = unsafe { adapter.as_hal::<wgpu::hal::api::Dx12>() }?;
    // The default segment group is the one local to the device.
    Some(
        adapter
            .raw_adapter()
            .query_video_memory_info(Default::default())
            .ok()?
            .Budget,
    )
}

/// About two thirds of the RAM on Apple's chips.
#[cfg(target_os = "macos")]
fn metal_working_set(adapter: &wgpu::Adapter) -> Option<u64> {
    use objc2_metal::MTLDevice;
    // SAFETY: the FFI handle is only read, and not kept.
    let adapter = unsafe { adapter.as_hal::<wgpu::hal::api::Metal>() }?;
    Some(adapter.raw_device().recommendedMaxWorkingSetSize())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_card_offers_its_budget_and_an_integrated_gpu_all_its_heaps() {
        let megabytes =
            |heaps: &[_], is_integrated| super::usable(heaps.iter().copied(), is_integrated);
        let busy_card = [(true, 8192, 6500), (false, 16000, 15000), (true, 256, 220)];
        assert_eq!(megabytes(&busy_card, false), Some(6500));
        assert_eq!(
            megabytes(&[(true, 8192, 0), (false, 16000, 0)], false),
            Some(8192)
        );
        assert_eq!(
            megabytes(&[(true, 256, 200), (false, 4096, 3800)], true),
            Some(4000)
        );
    }
}
