//! Drivers and file systems that fail as real ones are known to. The stand-ins are in tests/faults.

#![cfg(target_os = "linux")]

use crate::support::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use std::path::Path;
use std::process::Command;

const RUN: &str = "--set output.checkpoint_minutes=1e-9 --resume --out";

/// The command goes through faulty_vulkan.c, which the desk must hold.
fn through_stand_in(desk: &Desk, arguments: &str) -> Command {
    let folders = [
        format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH),
        "/usr/lib64".to_owned(),
        "/usr/lib".to_owned(),
    ];
    let loader = folders
        .iter()
        .map(|folder| Path::new(folder).join("libvulkan.so.1"))
        .find(|loader| loader.exists());
    let mut command = desk.command(arguments);
    command
        .env("LD_LIBRARY_PATH", desk.path(""))
        .env("REAL_VULKAN", loader.unwrap())
        .env("WGPU_BACKEND", "vulkan");
    command
}

/// The fault is given as the variables of faulty_vulkan.c.
fn run_with(desk: &Desk, folder: &str, fault: &[(&str, u32)]) -> Ran {
    let mut command = through_stand_in(desk, &format!("run {BRIEF} {RUN} {folder}"));
    run(command.envs(
        fault
            .iter()
            .map(|(name, number)| (name, number.to_string())),
    ))
}

/// Tries each kind of fault at the submissions that `moments` gives, from the number that a run
/// makes.
fn try_faults(moments: impl Fn(u32) -> Vec<u32>) {
    let desk = Desk::new();
    desk.build_library("faulty_vulkan.c", "libvulkan.so.1");
    assert_eq!(run_with(&desk, "whole", &[]).code, Some(0));
    let expected = result(&desk, "whole");
    // The stand-in says when it drops work, so the last submission can be found by bisection.
    let (mut reached, mut beyond) = (1, 2048);
    while beyond - reached > 1 {
        let middle = (reached + beyond) / 2;
        let drops = run_with(&desk, &format!("count-{middle}"), &[("DROP_FROM", middle)])
            .error
            .contains("[dropping work]");
        *(if drops { &mut reached } else { &mut beyond }) = middle;
    }
    assert!((100..2047).contains(&reached), "{reached}");
    for (index, moment) in moments(reached).into_iter().enumerate() {
        let kinds = [
            (
                vec![("DROP_FROM", moment), ("DROP_TO", moment)],
                "dropped some of its work",
            ),
            (vec![("DROP_FROM", moment)], "dropped some of its work"),
            (vec![("LOSE_AT", moment)], "the device was lost"),
        ];
        for (fault, cause) in &kinds[..if index % 3 == 0 { 3 } else { 1 }] {
            let ran = run_with(&desk, "out", fault);
            assert_refused(&ran, &[cause, "--resume"]);
            assert!(!ran.error.contains("panicked"), "{fault:?}: {}", ran.error);
            if desk.path("out/checkpoint.h5").exists() {
                assert!(
                    ran.error.contains("The checkpoint from t = ")
                        && desk.read("out/report.html").contains(cause),
                    "{fault:?}"
                );
            }
            assert_eq!(run_with(&desk, "out", &[]).code, Some(0));
            assert!(result(&desk, "out") == expected, "{fault:?}");
            std::fs::remove_dir_all(desk.path("out")).unwrap();
        }
    }
    println!("a run makes {reached} submissions");
}

#[test]
fn dropped_work_and_a_lost_device_stop_the_run_which_then_resumes_to_the_same_bits() {
    try_faults(|last| {
        let mut generator = ChaCha8Rng::seed_from_u64(14);
        [1, 2, 3, last]
            .into_iter()
            .chain((0..12).map(|_| 1 + generator.next_u32() % last))
            .collect()
    });
}

#[test]
#[ignore = "takes minutes"]
fn so_does_each_of_the_first_submissions() {
    try_faults(|_| (1..=120).collect());
}

/// The first `spared` variants of the kernel are right.
fn miscompiled(desk: &Desk, arguments: &str, kernel: &str, spared: usize) -> Ran {
    let spared = spared.to_string();
    let fault = [
        ("WGPU_DEBUG", "1"),
        ("MISCOMPILE", kernel),
        ("SPARE", &spared),
    ];
    run(through_stand_in(desk, arguments).envs(fault))
}

#[test]
fn a_driver_that_computes_wrongly_is_blamed_before_anything_is_saved() {
    let desk = Desk::new();
    desk.build_library("faulty_vulkan.c", "libvulkan.so.1");
    let plate = format!("small.toml {TINY} --set output.snapshot_every=100");
    for (case, kernel, symptom) in [
        (
            format!("{plate} --kernels gpu"),
            "transform_line",
            "there and back",
        ),
        (plate.clone(), "transform_pass", "there and back"),
        (plate.clone(), "poisson_tridiagonal", "left divergence"),
        (plate.clone(), "divergence", "left divergence"),
        (
            SMALL_SPATIAL_PLATE.to_owned(),
            "cosine_modes",
            "there and back",
        ),
        (
            format!("{SMALL_CAVITY} --set run.pressure=multigrid"),
            "multigrid",
            "left divergence",
        ),
    ] {
        let ran = miscompiled(&desk, &format!("run {case} --out out"), kernel, 0);
        assert_refused(&ran, &["computes wrongly", symptom, "--kernels"]);
        assert!(
            !desk.path("out/statistics.h5").exists() && !desk.path("out/checkpoint.h5").exists()
        );
    }

    // A run that is resumed on such a device keeps what it has.
    desk.succeed(&format!("run {plate} --out good"));
    let before = result(&desk, "good");
    let resume = format!("run {plate} --set run.end_time=18 --out good --resume");
    assert_refused(
        &miscompiled(&desk, &resume, "divergence", 0),
        &["computes wrongly"],
    );
    assert!(result(&desk, "good") == before);

    let ran = miscompiled(&desk, "device-report", "divergence", 0);
    assert_refused(&ran, &["computes wrongly"]);
    let report: serde_json::Value =
        serde_json::from_str(&desk.read("updraft-device.json")).unwrap();
    assert!(report["selftest"]["passed"] == false && report["selftest"]["error"].is_string());
}

#[test]
fn a_kernel_that_is_wrong_only_on_a_later_grid_stops_the_run_there() {
    let desk = Desk::new();
    desk.build_library("faulty_vulkan.c", "libvulkan.so.1");
    let case = "run square-cavity --set flow.rayleigh=1e3 --set domain.cells= --set domain.wall_spacing= \
        --set run.end_time=6 --set output.snapshot_every=2 --resume --out";
    let ran = miscompiled(&desk, &format!("{case} out"), "divergence", 1);
    assert_refused(&ran, &["computes wrongly", "is intact"]);
    assert_eq!(desk.summary("out")["grids"].as_array().unwrap().len(), 1);
    desk.succeed(&format!("{case} out"));
    desk.succeed(&format!("{case} whole"));
    assert!(result(&desk, "out") == result(&desk, "whole"));
}

#[test]
fn the_lock_holds_as_on_windows_and_only_a_real_failure_to_sync_ends_a_run() {
    let desk = Desk::new();
    let library = desk.build_library("faulty_files.c", "faulty_files.so");
    let faulty = |folder: &str, name: &str, value: i32| {
        let mut command = desk.command(&format!("run {BRIEF} --out {folder}"));
        run(command
            .env("LD_PRELOAD", &library)
            .env(name, value.to_string()))
    };
    std::fs::create_dir(desk.path("held")).unwrap();
    let lock = std::fs::File::create(desk.path("held/.lock")).unwrap();
    lock.lock().unwrap();
    assert_refused(
        &faulty("held", "WINDOWS_LOCKS", 1),
        &["another run is writing"],
    );
    for error in [libc::ENOTSUP, libc::ENOTTY, libc::EINVAL] {
        let ran = faulty(&format!("share-{error}"), "SYNC_ERROR", error);
        assert_eq!(ran.code, Some(0), "{}", ran.error);
    }
    assert_refused(
        &faulty("broken", "SYNC_ERROR", libc::EIO),
        &["could not write"],
    );
}

#[test]
fn a_file_system_without_locks_works_and_a_reader_does_not_end_a_run() {
    let desk = Desk::new();
    let library = desk.build_library("faulty_files.c", "faulty_files.so");
    desk.succeed(&format!("run {BRIEF} {RUN} whole"));
    let faulty = |arguments: &str| {
        run(desk
            .command(arguments)
            .env("LD_PRELOAD", &library)
            .env("HELD_OPEN", "checkpoint-previous"))
    };
    let ran = faulty(&format!("run {BRIEF} {RUN} out"));
    assert!(
        ran.code == Some(0)
            && ran
                .error
                .matches("Close any program that has it open")
                .count()
                == 1,
        "{}",
        ran.error
    );
    assert!(result(&desk, "out") == result(&desk, "whole"));
    assert_eq!(faulty("report out").code, Some(0));
}

#[test]
fn a_scheduler_that_may_mislead_is_named() {
    let desk = Desk::new();
    let warnings = |arguments: &str, variables: &[(&str, &str)]| {
        run(desk.command(arguments).envs(variables.iter().copied())).error
    };
    assert!(
        warnings("check plate", &[("CUDA_VISIBLE_DEVICES", "1")])
            .contains("CUDA_VISIBLE_DEVICES is set")
    );
    assert!(
        !warnings("check plate --device 0", &[("CUDA_VISIBLE_DEVICES", "1")]).contains("warning")
    );
    let tasks = ("SLURM_STEP_NUM_TASKS", "4");
    assert!(warnings("check plate", &[tasks]).contains("--mpi=pmix"));
    // The second task takes the second of these devices, which is not there.
    for (rank, fails) in [("0", false), ("1", true)] {
        let said = warnings(
            "check plate --device 0,99",
            &[tasks, ("UPDRAFT_INDEPENDENT", "1"), ("SLURM_LOCALID", rank)],
        );
        assert!(
            said.contains("no device matches") == fails && !said.contains("--mpi=pmix"),
            "{said}"
        );
    }
}

/// The bytes that a run writes, and those that it leaves in its snapshots.
fn written_and_kept(desk: &Desk, arguments: &str) -> [f64; 2] {
    let ran = desk.in_shell(
        "",
        &format!("{arguments} --out out --overwrite"),
        "grep wchar /proc/$$/io",
    );
    let written = ran
        .out
        .rsplit("wchar: ")
        .next()
        .unwrap()
        .trim()
        .parse()
        .unwrap_or_else(|_| panic!("{}", ran.error));
    let files = std::fs::read_dir(desk.path("out/snapshots")).unwrap();
    [
        written,
        files
            .map(|file| file.unwrap().metadata().unwrap().len() as f64)
            .sum(),
    ]
}

#[test]
fn output_costs_what_it_holds() {
    let desk = Desk::new();
    let planes = |every: f64| {
        let output =
            format!("--set output={{statistics_every={every},planes=[{{normal='y',at=0.5}}]}}");
        written_and_kept(&desk, &format!("run {BRIEF} {output}"))[0]
    };
    let [few, many] = [0.05, 0.005].map(planes);
    assert!(
        many < 10.0 * few,
        "{few} bytes for 40 records, and {many} for 400"
    );
    // Two checkpoints and two snapshots, each of which is written in several batches of rows.
    let large = "run small.toml --set domain.cells=[64,160,256] --set run.end_time=10.01 --set \
        output.snapshot_every=100";
    let [written, kept] = written_and_kept(&desk, large);
    assert!(
        written < 2.2 * kept,
        "{written} bytes written for {kept} of snapshots"
    );
}
