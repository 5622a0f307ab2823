"""Kills, failing drivers, published and hostile files, and installation. These pass or fail, and give no figures."""

import os
import shutil
import tempfile
from pathlib import Path

from .commands import RESULTS, Commands, checksum, execute, public_files
from .expectations import Expectations


def faults(commands: Commands, _: Expectations) -> None:
    commands.tests("--test recovery", "a_thousand_kills")
    commands.tests("--test faults", "each_of_the_first_submissions")


def readers(commands: Commands, _: Expectations) -> None:
    public_files("betts-bokhari/mt_z0_50_lo.dat", "moser-kim-mansour/chan180.means", "spalart/simul1.dat")
    commands.tests("--lib", "published_files_are_read", afresh=True)


def fuzz(commands: Commands, _: Expectations) -> None:
    # Without a sanitizer, stable Rust will do: these readers have no unsafe code.
    options = ["--fuzz-dir", ".ci/fuzz", "--sanitizer", "none"]
    execute(["cargo", "fuzz", "build", *options])
    for target, samples in [("case", "cases"), ("experiment", "tests/inputs")]:
        corpus = Path(".ci/fuzz/corpus") / target
        corpus.mkdir(parents=True, exist_ok=True)
        limits = ["-max_total_time=600", "-timeout=10", "-max_len=8192"]
        commands.once(["cargo", "fuzz", "run", *options, target, str(corpus), samples, "--", *limits])


def install(commands: Commands, expect: Expectations) -> None:
    """Of the last commit, so commit first."""
    folder = (RESULTS / "install").resolve()
    shutil.rmtree(folder / "package", ignore_errors=True)
    execute(["cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", str(folder)])
    (crate,) = (folder / "package").glob("*.crate")
    # Inside the checkout, cargo would take the package for a stray member of its workspace.
    unpacked = tempfile.TemporaryDirectory()
    shutil.unpack_archive(crate, unpacked.name, "gztar")
    # Sharing the build folder saves compiling the dependencies twice more.
    target = Path(os.environ.get("CARGO_TARGET_DIR", "target")).resolve()
    sources = {
        "from-package": ["--path", str(Path(unpacked.name) / crate.stem)],
        "from-git": ["--git", Path.cwd().as_uri(), "updraft"],
    }
    for name, source in sources.items():
        root = folder / name
        execute(["cargo", "install", "--locked", "--target-dir", str(target), "--root", str(root), *source])
        script = 'rm -rf "$0/empty" && mkdir "$0/empty" && cd "$0/empty" && ../bin/updraft run plate'
        commands.once(["sh", "-c", script, str(root)], UPDRAFT_VALIDATED_PROGRAM=checksum(str(root / "bin")))
        expect.that(f"the install {name} writes a report", (root / "empty/results/plate/report.html").is_file())
    unpacked.cleanup()
