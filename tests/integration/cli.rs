//! The commands, from outside.

use crate::support::*;

#[test]
fn the_same_seed_gives_the_same_bits_and_results_are_not_overwritten_unasked() {
    let desk = Desk::new();
    let ran = desk.succeed(&format!("run small.toml {TINY}"));
    assert!(
        ran.error.contains("Gr_δ") && ran.error.contains("left") && !ran.error.contains('\u{1b}'),
        "{}",
        ran.error
    );
    let statistics = desk.path("results/small/statistics.h5");
    let first = bits(&statistics);
    assert_eq!(
        array(&statistics, "time"),
        [10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.0]
    );

    desk.write("case.toml", SMALL);
    desk.succeed(&format!("run case.toml --out . {TINY}"));
    assert_eq!(desk.read("case-as-written.toml"), SMALL);

    // The case as it ran is a whole case.
    desk.succeed("run results/small/case.toml --out again");
    assert!(first == bits(&desk.path("again/statistics.h5")));

    let other_seed = format!("run small.toml {TINY} --set start.noise.seed=2");
    desk.refuse(&other_seed, &["already holds results", "--overwrite"]);
    assert!(first == bits(&statistics));
    desk.write("results/small/figures/mine.svg", "<svg/>");
    desk.succeed(&format!("{other_seed} --overwrite"));
    assert!(first != bits(&statistics));
    assert_eq!(desk.read("results/small/figures/mine.svg"), "<svg/>");
}

#[test]
fn bad_cases_are_refused_before_any_work() {
    let desk = Desk::new();
    desk.write("slip.toml", SMALL.replace("prandtl", "prandl"));
    desk.refuse(
        "run slip.toml --out out",
        &["slip.toml, line 4", "Did you mean flow.prandtl?"],
    );
    desk.refuse("run plat --out out", &["Did you mean \"plate\"?"]);
    desk.refuse(
        "run plate --out out --set domain.cells=[140,96,64]",
        &["128 or 144"],
    );
    desk.refuse(
        "run plate --out out --set domain.cells=[4096,4096,4096] --set domain.wall_spacing=0.1",
        &["domain.cells", " GB"],
    );
    desk.refuse(
        "run plate --out out --device no-such-card",
        &["no device matches", "0: "],
    );
    assert!(!desk.path("out").exists());
    desk.refuse("report .", &["no statistics.h5"]);
    desk.write("statistics.h5", "not HDF5");
    desk.refuse("report .", &["statistics.h5", "damaged"]);
}

#[test]
fn keys_that_do_not_fit_the_flow_are_refused() {
    let desk = Desk::new();
    for (arguments, phrase) in [
        ("plate --set flow.tilt=30", "is for a cavity or channel"),
        ("plate --set flow.buoyancy=false", "free_stream"),
        ("plate --set run.steady_tolerance=1e-5", "grows for ever"),
        (
            "forced --set flow.pressure_gradient=-1e-5",
            "ten times faster",
        ),
        (
            "forced --set flow.stratification=0.1",
            "cannot be used with a free stream",
        ),
        ("chumakov --set flow.wall=flux", "flux wall"),
        ("cube --set flow.rayleigh=", "flow.rayleigh is missing"),
        ("cube --set domain.size=[1,2,1]", "must be 1 in y"),
        ("cube --set domain.cells=[30,32,32]", "multiple of 4"),
        ("cube --set run.pressure=fft", "side walls"),
        (
            "cube --slabs 2 --set run.pressure=multigrid",
            "cannot be cut",
        ),
        (
            "channel --set domain.side_spacing=[0.01,0.01]",
            "side walls",
        ),
    ] {
        desk.refuse(&format!("check {arguments}"), &[phrase]);
    }
}

#[test]
fn a_blow_up_stops_with_its_cause_and_keeps_its_statistics() {
    let desk = Desk::new();
    let unstable = "--set run.time_step=2.5 --set output.statistics_every=5 --set run.end_time=500";
    desk.refuse(
        &format!("run small.toml --out out {TINY} {unstable}"),
        &["blew up", "run.time_step = 2.5 is above the stable limit"],
    );
    let statistics = desk.path("out/statistics.h5");
    assert!((2..20).contains(&array(&statistics, "time").len()));
    assert!(
        array(&statistics, "uu")
            .iter()
            .all(|value| value.is_finite())
    );
    assert!(
        desk.summary("out")["status"]
            .as_str()
            .unwrap()
            .contains("blew up")
    );
    assert!(desk.read("out/report.html").contains("The run has failed"));
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_driver_it_says_what_to_install_and_still_reports() {
    let desk = Desk::new();
    desk.succeed(&format!("run small.toml --out out {TINY}"));
    let without_driver = |arguments: &str| {
        let hidden = [
            ("WGPU_BACKEND", "vulkan"),
            ("VK_ICD_FILENAMES", "none.json"),
            ("VK_DRIVER_FILES", "none.json"),
        ];
        run(desk.command(arguments).envs(hidden))
    };
    assert_refused(&without_driver("devices"), &["mesa-vulkan-drivers"]);
    assert_refused(&without_driver("run plate"), &["mesa-vulkan-drivers"]);
    let before = desk.summary("out");
    assert_eq!(without_driver("report out").code, Some(0));
    assert_eq!(desk.summary("out"), before);
}

#[test]
fn cases_check_and_devices_describe_without_running() {
    let desk = Desk::new();
    let listed = desk.succeed("cases").out;
    assert!(listed.contains("breakdown"));
    for line in listed.lines() {
        desk.succeed(&format!("cases {}", line.split(' ').next().unwrap()));
    }
    assert!(desk.succeed("check tall-cavity").out.contains("dx = 0.035"));
    desk.write("copy.toml", desk.succeed("cases plate").out);
    let checked = desk.succeed("check copy.toml");
    assert!(
        checked.out.contains("96 × 100 × 48")
            && checked.out.contains("bytes a cell")
            && checked.out.contains("steps")
    );
    assert!(checked.out.contains("add --time"));
    assert!(
        desk.succeed(&format!("check small.toml {TINY} --time"))
            .out
            .contains("s for each step")
    );
    let hot = desk.succeed(
        "check chumakov --set fluid.wall_temperature=300 --set fluid.ambient_temperature=293.15",
    );
    assert!(
        hot.out.contains("at 293.15 °C, by a wall at 300 °C") && hot.out.contains("\"293.15 K\"")
    );
    let devices = desk.succeed("devices").out;
    assert_eq!(
        devices.lines().nth(1).unwrap().contains("software"),
        checked.error.contains("no GPU was found")
    );
}

#[test]
#[cfg(unix)]
fn bash_completes_shipped_cases_files_and_keys() {
    let desk = Desk::new();
    desk.write("complete.sh", desk.succeed("completions bash").out);
    for (typed, expected) in [
        ("run s", &["square-cavity", "small.toml"][..]),
        ("check plate --set flow.ray", &["flow.rayleigh="]),
    ] {
        let script = format!(
            "source complete.sh; COMP_WORDS=(updraft {typed}); \
             COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _updraft_or_file updraft \
             ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[@]}}"
        );
        let offered = run(std::process::Command::new("bash")
            .args(["-c", &script])
            .current_dir(desk.path("")))
        .out;
        assert!(
            expected
                .iter()
                .all(|word| offered.split_whitespace().any(|each| each == *word)),
            "{typed}: {offered}"
        );
    }
}

#[test]
fn selftest_passes_and_its_report_is_small_and_names_no_folder() {
    let desk = Desk::new();
    let printed = desk.succeed("device-report --out sent").out;
    assert!(printed.contains("All 34 checks passed"), "{printed}");
    let text = desk.read("sent/updraft-device.json");
    assert!(
        text.len() < 30_000 && !text.contains(desk.path("").to_str().unwrap()),
        "{text}"
    );
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert!(
        report["selftest"]["passed"] == true
            && number(&report, "/bench/grids/1/bandwidth_fraction") > 0.0
    );
    let first = include_str!("../formats/version-1-device-report/updraft-device.json");
    let first: serde_json::Value = serde_json::from_str(first).unwrap();
    for place in [
        "",
        "/selftest",
        "/selftest/checks/0",
        "/bench",
        "/bench/grids/0",
    ] {
        let [old, new] =
            [&first, &report].map(|each| each.pointer(place).unwrap().as_object().unwrap());
        assert!(old.keys().all(|key| new.contains_key(key)), "{place}");
    }
    desk.write("updraft-device.json", "mine");
    desk.refuse("device-report", &["Updraft did not write it"]);
    assert!(
        printed.contains("with bounds checks"),
        "the tests must run with UPDRAFT_SHADER_CHECKS=1"
    );
}

#[test]
fn bench_accounts_for_every_kernel() {
    let desk = Desk::new();
    let results: serde_json::Value =
        serde_json::from_str(&desk.succeed("bench --json --size 32x20x24 --rounds 1").out).unwrap();
    let grid = &results["grids"][0];
    let kernels = grid["kernels"].as_array().unwrap();
    let names: Vec<_> = kernels
        .iter()
        .map(|kernel| kernel["name"].as_str().unwrap())
        .collect();
    for name in [
        "predict",
        "diffusion",
        "divergence",
        "transform_x",
        "transform_z",
        "poisson_tridiagonal",
        "correct",
    ] {
        assert!(names.contains(&name), "{name} is not among {names:?}");
    }
    assert!(kernels.iter().all(|kernel| number(kernel, "/share") > 0.0));
    // In each of two projections, with 4 bytes a value: a transform reads and writes φ, forwards
    // and back, and the divergence reads u, v and w and writes φ.
    let bytes = |name: &str| &kernels[names.iter().position(|known| *known == name).unwrap()]["bytes_per_cell_step"];
    for name in ["transform_x", "transform_z", "divergence"] {
        assert_near(bytes(name), 2.0 * 4.0 * 4.0, 0.02);
    }
    assert!((400.0..500.0).contains(&number(grid, "/bytes_per_cell_step")));
    assert!(grid["ns_per_cell_step"].is_f64() && grid["bandwidth_fraction"].is_f64());
    desk.refuse("bench --size 100", &["96 or 120"]);
    desk.refuse("bench --cans missing", &["--cans missing"]);
}

#[test]
fn the_transition_case_is_within_12_per_cent_and_a_coarser_grid_is_not() {
    let desk = Desk::new();
    let worst = |changes: &str| {
        let printed = desk
            .succeed(&format!("bench --accuracy --rounds 1 --json {changes}"))
            .out;
        let results: serde_json::Value = serde_json::from_str(&printed).unwrap();
        results["accuracy"]["errors"]
            .as_object()
            .unwrap()
            .values()
            .map(|error| error.as_f64().unwrap())
            .fold(0.0, f64::max)
    };
    assert!(worst("") < 0.12 && worst("--set domain.cells=[64,40,24]") > 0.2);
    desk.refuse(
        "bench --accuracy --set flow.prandtl=1",
        &["flow.prandtl", "valid only for this flow"],
    );
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_run_copies() {
    let desk = Desk::new();
    let as_rank = || {
        let mut command = desk.command(&format!("run small.toml {TINY}"));
        command.env("OMPI_COMM_WORLD_SIZE", "2");
        command
    };
    assert_refused(
        &run(&mut as_rank()),
        &["built without MPI", "--features mpi"],
    );
    assert!(!desk.path("results").exists());
    assert_eq!(run(as_rank().env("UPDRAFT_INDEPENDENT", "1")).code, Some(0));
}
