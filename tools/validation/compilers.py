"""What can be checked of other systems' compilers and shells from Linux. scripts/setup puts the tools in TOOLS."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import manual
from .commands import Commands, execute, processor_seconds
from .expectations import Expectations

FOLDER = Path(os.environ.get("CARGO_TARGET_DIR", "target")).resolve() / "compiled-elsewhere"


def tools() -> Path:
    return Path(os.environ["TOOLS"])


def hazards(program: str, arguments: Sequence[str], **variables: str) -> int:
    """How many Vulkan's synchronisation validation finds. The command must succeed, unless it has no barriers."""
    loader = re.findall(r"libvulkan\.so\.1 .*=> (.*)", subprocess.check_output(["/sbin/ldconfig", "-p"], text=True))[0]
    validated = {
        "LD_LIBRARY_PATH": str(FOLDER),
        "REAL_VULKAN": loader,
        "WGPU_BACKEND": "vulkan",
        "VK_LAYER_PATH": str(FOLDER / "layers"),
        "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
        "VK_KHRONOS_VALIDATION_VALIDATE_SYNC": "true",
        "VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC": "true",
        # The other checks are slow, and one objects to all that wgpu's compiler writes.
        "VK_KHRONOS_VALIDATION_VALIDATE_CORE": "false",
    }
    command = [program, *arguments, "--kernels", "gpu"]
    print("+", *command, flush=True)
    checks = "NO_BARRIERS" not in variables
    ended = subprocess.run(command, env=os.environ | validated | variables, capture_output=True, text=True, check=False)
    if checks and ended.returncode != 0:
        raise RuntimeError(ended.stdout + ended.stderr)
    return len(re.findall(r"SYNC-HAZARD", ended.stdout + ended.stderr))


def synchronisation(program: str, expect: Expectations) -> None:
    """Of one flow. It makes what `hazards` needs."""
    execute(["cc", "-shared", "-fPIC", "tests/faults/faulty_vulkan.c", "-o", str(FOLDER / "libvulkan.so.1"), "-ldl"])
    name = "VkLayer_khronos_validation"
    layer = (tools() / f"share/vulkan/explicit_layer.d/{name}.json").read_text()
    (FOLDER / "layers").mkdir()
    (FOLDER / "layers/layer.json").write_text(re.sub(rf'"[^"]*lib{name}.so"', f'"{tools()}/lib/lib{name}.so"', layer))
    brief = ["--set", "run.end_time=0.3", "--out", str(FOLDER / "run"), "--overwrite"]
    for order in (2, 4):
        channel = ["run", "channel", "--set", "domain.cells=[48,24,24]", "--set", f"run.order={order}", *brief]
        expect.that(f"the channel at order {order} has no hazard", hazards(program, channel) == 0)
    expect.that("without barriers it has hazards", hazards(program, channel, NO_BARRIERS="1") > 0)


def other_compilers(expect: Expectations) -> int:
    """Gives the number of kernels."""
    kernels = FOLDER / "kernels"
    kernels.mkdir()
    test = ["cargo", "test", "--release", "--locked", "--quiet", "--lib", "every_variant_validates"]
    execute(test, env=os.environ | {"KEEP_KERNELS_IN": str(kernels)})
    count = len(list(kernels.glob("*.wgsl")))
    for file in kernels.glob("*.wgsl"):
        # Tint knows neither of wgpu's extensions. Only software drivers use the 64-bit words.
        text = file.read_text().replace("@coherent", "")
        file.write_text(re.sub(r"(>> |<< vec2\()32u", r"\g<1>16u", text.replace("u64", "u32")))
    dxc = FOLDER / "dxc.exe"
    execute(["x86_64-w64-mingw32-gcc", "-std=gnu17", "tools/dxc.c", "-o", str(dxc)])
    library = tools() / "node_modules/webgpu/dist/win32-x64/dxcompiler.dll"
    in_wine = os.environ | {"WINEPREFIX": str(tools() / "wine"), "WINEDEBUG": "-all"}
    for name, extension, command in [
        ("Tint", "wgsl", ["node", str(Path("tools/tint.mjs").resolve()), str(tools())]),
        ("DXC", "hlsl", ["wine", str(dxc), str(library)]),
    ]:
        (kernels / f"broken.{extension}").write_text("fn main( {")
        files = sorted(file.name for file in kernels.glob(f"*.{extension}"))
        said = execute([*command, *files], cwd=kernels, env=in_wine)
        (FOLDER / f"{name}.txt").write_text(said)
        expect.that(f"{name} accepts all {count} kernels", count > 0 and said.count("accepted ") == count)
        expect.that(f"{name} refuses a broken one", f"refused broken.{extension}" in said)
    return count


def powershell(expect: Expectations) -> None:
    """The scripts run with stand-ins for cargo and the program, which print their arguments."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "release").mkdir()
        for name in ["cargo", "cmake", "release/updraft"]:
            (Path(folder) / name).write_text("#!/bin/sh\nprintf '<%s>' \"$@\"\n")
            (Path(folder) / name).chmod(0o755)
        variables = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "CARGO_TARGET_DIR": folder}
        variables |= {"DOTNET_ROOT": str(tools() / "lib/dotnet"), "POWERSHELL_TELEMETRY_OPTOUT": "1"}
        variables |= {"POWERSHELL_UPDATECHECK": "Off"}
        for line, wanted in [
            ("demo.ps1 --set domain.cells=[64,72,24]", "<--set><domain.cells=[64,72,24]>"),
            # PowerShell spells the later numbers of a list in its own way, before a script sees them.
            ("demo.ps1 --sweep flow.rayleigh=1e4,100000,0.5 --seeds 2", "<flow.rayleigh=1e4,100000,0.5><--seeds><2>"),
            ("test.ps1 --quick", "<--skip><solver::>"),
            ("test.ps1 -Quick", "<--skip><solver::>"),
            ("test.ps1 --quik", "no option"),
        ]:
            # Typed at the prompt, and as the README gives it.
            for words in [["-Command", f"scripts/{line}"], ["-File", *f"scripts/{line}".split()]]:
                command = [str(tools() / "bin/pwsh"), "-NoProfile", *words]
                ended = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
                expect.that(f"{words[0]} {line} gives {wanted}", wanted in ended.stdout + ended.stderr)


def quick_checks(program: str, expect: Expectations) -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    powershell(expect)
    synchronisation(program, expect)


def compilers(commands: Commands, expect: Expectations) -> None:
    before = processor_seconds()
    quick_checks(commands.program, expect)
    expect.that("the selftest, with every flow and order, has no hazard", hazards(commands.program, ["selftest"]) == 0)
    count = other_compilers(expect)
    commands.seconds += processor_seconds() - before
    manual.write("compilers", f"Tint and DXC each compile {count} variants of the kernels in f32.")


# .ci/run makes only the quick checks.
if __name__ == "__main__":
    expectations = Expectations()
    quick_checks(sys.argv[1], expectations)
    sys.exit("\n".join(expectations.misses) or None)
