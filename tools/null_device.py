"""A GPU that takes no time: Mesa's driver for AMD cards, with no card. It compiles kernels, and runs none."""

import json
import os
import subprocess
from pathlib import Path

LAYER = "VK_LAYER_UPDRAFT_null_device"


def environment(
    folder: Path, lists: bool, family: str = "navi21", wave32: bool = False, library: str = "libvulkan_radeon.so"
) -> dict[str, str]:
    """Builds the layer in `folder`, and gives the variables that put Updraft on the null device.

    With `lists`, the layer prints each kernel that is compiled or launched.
    """
    source = Path(__file__).with_suffix(".c")
    (folder / "layers").mkdir()
    flags = ["-shared", "-fPIC", "-Wl,-Bsymbolic", *["-DLISTS"] * lists]
    subprocess.run(["cc", *flags, source, "-o", folder / "layers/layer.so"], check=True)
    layer = {
        "name": LAYER,
        "type": "GLOBAL",
        "library_path": "./layer.so",
        "api_version": "1.3.0",
        "implementation_version": "1",
        "description": "A device that does nothing",
    }
    driver = {"library_path": library, "api_version": "1.3.0"}
    (folder / "layers/layer.json").write_text(json.dumps({"file_format_version": "1.0.0", "layer": layer}))
    (folder / "driver.json").write_text(json.dumps({"file_format_version": "1.0.0", "ICD": driver}))
    return os.environ | {
        "VK_ICD_FILENAMES": str(folder / "driver.json"),
        "VK_DRIVER_FILES": str(folder / "driver.json"),
        "VK_LAYER_PATH": str(folder / "layers"),
        "VK_INSTANCE_LAYERS": LAYER,
        "NODEVICE_SELECT": "1",
        "RADV_FORCE_FAMILY": family,
        "RADV_DEBUG": "nocache",
        "RADV_PERFTEST": "cswave32" * wave32,
        "WGPU_BACKEND": "vulkan",
        "WGPU_DEBUG": str(int(lists)),
        "WGPU_VALIDATION_INDIRECT_CALL": "0",
        "WGPU_ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER": "1",
        "UPDRAFT_DEVICE": "0",
        "UPDRAFT_KERNELS": "gpu",
        "UPDRAFT_NULL_DEVICE": "1",
        "XDG_RUNTIME_DIR": str(folder),
    }
