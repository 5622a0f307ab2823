//! The advice of the checks works as it is printed, and the report claims no more than a run shows.

use crate::support::*;
use serde_json::Value;
use updraft::{Case, Field, Simulation, Statistics};

/// Every check's key that is not passed.
fn not_passed(summary: &Value) -> Vec<&str> {
    let checks = summary["trust"]["checks"].as_object().unwrap();
    let failed = checks
        .iter()
        .filter(|(_, found)| found["verdict"] != "good");
    failed.map(|(key, _)| key.as_str()).collect()
}

/// Runs the command again with the options that it printed, and gives both summaries.
fn follow_advice(desk: &Desk, command: &str) -> [Value; 2] {
    let ran = desk.succeed(&format!("{command} --out first"));
    let first = desk.summary("first");
    let options = first["trust"]["advice"].as_str().unwrap().to_owned();
    assert_eq!(
        ran.out.matches("--set").count(),
        options.matches("--set").count()
    );
    assert!(ran.out.contains(&format!("\n  {options}\n")), "{}", ran.out);
    assert!(!ran.error.contains("instead of"), "{}", ran.error);
    desk.succeed(&format!(
        "{command} --out second {}",
        options.replace('\'', "")
    ));
    [first, desk.summary("second")]
}

#[test]
fn one_line_of_options_passes_all_the_checks_that_a_coarse_run_did_not() {
    let [first, second] = follow_advice(
        &Desk::new(),
        "run rolls --set domain={size=[2.01578,1,1],cells=[16,12,1]} --set flow.rayleigh=1e6 --set \
         run.end_time=20",
    );
    assert!(not_passed(&first).len() > 1, "{}", first["trust"]);
    assert!(
        first["trust"]["reasons"]
            .to_string()
            .contains("thermal layer")
    );
    assert_eq!(not_passed(&second), [""; 0]);
    assert!(
        !second["trust"]["reasons"]
            .to_string()
            .contains("thermal layer")
    );
    assert!(second["trust"]["advice"].is_null());
}

#[test]
fn every_checks_advice_has_the_numbers_of_the_one_line() {
    let desk = Desk::with_stored_runs();
    let counts = regex::Regex::new(r"use (\d+) cells in ([xyz])").unwrap();
    for run in ["plate", "coarse-plate", "spatial-plate", "flux-wall"] {
        let summary = desk.report(run);
        let options = summary["trust"]["advice"]
            .as_str()
            .unwrap()
            .replace('\'', "");
        let changes: Vec<&str> = options.split(' ').filter(|word| *word != "--set").collect();
        let case = Case::parse(summary["case"].as_str().unwrap()).unwrap();
        let after: toml::Table = case.with(&changes).unwrap().to_toml().parse().unwrap();
        let words = summary["trust"].to_string();
        assert!(counts.is_match(&words), "{words}");
        for found in counts.captures_iter(&words) {
            let cells = &after["domain"]["cells"]["xyz".find(&found[2]).unwrap()];
            assert_eq!(cells.to_string(), found[1], "{run}: {options}");
        }
        assert!(desk.read("out/report.html").contains(changes[0]));
    }
}

#[test]
fn a_flow_that_repeats_its_few_waves_is_told_to_add_noise_and_not_room() {
    let changes = [
        "domain={size=[200,200,100],cells=[32,40,16],wall_spacing=0.6}",
        "start.modes=[{amplitude=0.2,waves=[2,0]},{amplitude=0.1,waves=[2,2]}]",
        "run.end_time=160",
        "start.noise={amplitude=0,wavelengths=[30,200]}",
    ];
    // Noise that is turned off counts as none.
    for changes in [&changes[..3], &changes] {
        let check = &results("breakdown", changes)["trust"]["checks"]["half_box_correlation"];
        assert_eq!(check["verdict"], "failed");
        let cure = check["cure"].as_str().unwrap();
        assert!(cure.contains("start.noise") && !cure.contains("instead of"));
    }
}

#[test]
fn seeds_that_are_shown_side_by_side_share_one_line() {
    let desk = Desk::new();
    let ran = desk.succeed(&format!("run {BRIEF} --out out --set flow.rayleigh=1e6 --set run.end_time=12 --set run.time_step= --seeds 2"));
    let each = &desk.summary("out")["ensembles"];
    assert!(each[0]["trust"]["advice"].is_string());
    assert_eq!(each[0]["trust"]["advice"], each[1]["trust"]["advice"]);
    assert_eq!(ran.out.matches("domain.cells=").count(), 1, "{}", ran.out);
}

#[test]
fn a_first_row_that_rounding_spoils_is_named_and_not_taken_for_a_short_run() {
    let channel = "run rolls --set domain.cells=[16,32,1] --set domain.wall_spacing=1e-6 --set \
        flow.tilt=90 --set flow.rayleigh=1000 --set run.end_time=100";
    let [first, second] = follow_advice(&Desk::new(), channel);
    let reasons = first["trust"]["reasons"].to_string();
    assert_eq!(
        first["trust"]["checks"]["wall_round_off"]["verdict"],
        "failed"
    );
    assert!(reasons.contains("rounding errors spoil") && reasons.contains("f64"));
    assert!(!reasons.contains("Run longer"), "{reasons}");
    // Heat only conducts across a laminar vertical channel.
    assert_near(&second["nusselt_hot"], 1.0, 1e-3);
    assert_eq!(not_passed(&second), [""; 0]);

    let domain = "domain={size=[64,200,64],cells=[8,48,1],wall_spacing=5e-5}";
    let plate = results("plate", &[domain, "start.noise=", "run.end_time=20"]);
    assert!(not_passed(&plate).contains(&"wall_round_off"));
    assert!(!plate["trust"]["reasons"].to_string().contains("selftest"));
}

#[test]
fn a_laminar_minimum_under_noise_that_decays_is_no_onset() {
    let desk = Desk::new();
    desk.copy_in("inputs", "");
    desk.succeed("run stratified-room.toml --out room");
    let summary = desk.summary("room");
    let ratios: Vec<f64> = (summary["stations"].as_array().unwrap().iter())
        .map(|station| number(station, "/nusselt_over_cbrt_grashof"))
        .collect();
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    assert!(ratios[0].min(ratios[ratios.len() - 1]) > 1.03 * least);
    for criterion in summary["transition"]["criteria"]
        .as_object()
        .unwrap()
        .values()
    {
        assert!(criterion["start"]["x"].is_null() && criterion["end"]["x"].is_null());
    }
}

#[test]
fn a_minimum_that_a_formula_makes_is_no_onset() {
    let desk = Desk::new();
    let onset = |folder: &str| desk.summary(folder)["transition"]["onset"]["time"].as_f64();
    let swinging = "run small.toml --set wall.temperature=1+0.3*sin(0.5*t) --out swinging --resume";
    desk.succeed(&format!("{swinging} --set run.end_time=50"));
    assert_eq!(onset("swinging"), None);
    // Nor is it one for a run that starts from there, on the usual wall.
    let usual =
        "run small.toml --set start.from=swinging --overwrite --out usual --set run.end_time";
    desk.succeed(&format!("{usual}=52"));
    assert_eq!(onset("usual"), None);
    let ran = desk.succeed(&format!("{swinging} --set run.end_time=110"));
    assert!(ran.out.contains("growth of v"), "{}", ran.out);
    // The usual wall's heat transfer is least near t = 75.
    assert!((55.0..95.0).contains(&onset("swinging").unwrap()));

    desk.succeed(&format!("{usual}=125"));
    assert_eq!(onset("usual"), None);
    assert!(desk.summary("usual")["turbulent"]["nusselt_over_cbrt_grashof"].is_number());

    let example = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/formulas/oscillating-wall.toml"
    );
    let rig = results(example, &["domain.resolution=0.7"]);
    assert_eq!(rig["rig"]["stations"][0]["regime"], "in transition");

    let strip = "source.force_x=-u*exp(-((x-520)/20)^2-(y/6)^2)*(1+cos(2*pi*z/32))";
    let domain = "domain={size=[640,120,64],cells=[64,32,8],wall_spacing=0.6}";
    let quiet = ["inflow.noise=", "start.noise=", "run.end_time=300"];
    let changes = [&[strip, domain, "output.average_from=150"][..], &quiet].concat();
    let summary = results("spatial-plate", &changes);
    assert!(summary["transition"]["onset"]["x"].is_null() && summary["turbulent_from"].is_null());
    assert!(!not_passed(&summary).contains(&"half_box_correlation"));
}

#[test]
fn a_laminar_plate_has_its_results_in_physical_units_too() {
    let desk = Desk::new();
    desk.copy_in("inputs", "");
    desk.succeed("run cold-water.toml --out cold");
    let summary = desk.summary("cold");
    let results = &summary["physical"]["results"];
    // Conduction into a half-space.
    let exact =
        number(&summary, "/physical/scales/heat_flux") / (std::f64::consts::PI * 30.0).sqrt();
    assert_near(&results["heat_flux_w_m2"], exact, 0.005);
    assert_near(&results["heat_transfer_w_m2_k"], exact / 4.0, 0.005);
    assert!(results["u_max_m_s"].is_number() && results["thermal_outer_mm"].is_null());
    assert!(!desk.read("cold/report.html").contains("Chumakov"));
}

#[test]
fn a_sweeps_files_say_which_results_have_not_settled() {
    let desk = Desk::new();
    desk.succeed("run rolls --out out --set domain.cells=[16,32,1] --sweep run.end_time=16,1000");
    let table = desk.read("out/figures/sweep-nusselt.csv");
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(
        lines[0],
        "series,run.end_time,Nu,half-width of the 95 % interval,settled,verdict"
    );
    assert!(
        lines[1].ends_with(",false,marginal") && lines[2].ends_with(",true,good"),
        "{table}"
    );
    assert!(
        desk.read("out/figures/sweep-nusselt.svg")
            .contains("not settled")
    );
}

#[test]
fn the_stability_of_an_oil_is_computed() {
    let ran = Desk::new().succeed("stability --prandtl 50 --polynomials 32 --json");
    let results: Value = serde_json::from_str(&ran.out).unwrap();
    assert!(number(&results, "/neutral_curve/8/fastest/growth_rate") > 0.0);
}

#[test]
fn the_balances_allow_for_fields_that_are_set_and_still_find_a_fault() {
    let domain = "domain={size=[64,200,64],cells=[8,48,1],wall_spacing=0.3}";
    let changes = [
        domain,
        "start.noise=",
        "run.end_time=14",
        "run.time_step=0.1",
    ];
    let mut simulation =
        Simulation::new(&Case::load("plate").unwrap().with(&changes).unwrap()).unwrap();
    let [_, heights, _] = simulation.coordinates();
    while !simulation.is_finished() {
        simulation.step().unwrap();
        // The source takes θ well above the wall's.
        for field in [Field::Theta, Field::U] {
            let mut values = simulation.field(field).unwrap();
            for (row, y) in values.chunks_mut(8).zip(&heights) {
                let source = 0.05 * (-(y / 5.0 - 3.0).powi(2)).exp();
                row.iter_mut().for_each(|value| *value += source);
            }
            simulation.set_field(field, &values).unwrap();
        }
    }
    let desk = Desk::new();
    simulation.statistics().save(desk.path("saved")).unwrap();
    let reopened = || {
        Statistics::open(desk.path("saved"))
            .unwrap()
            .analyse()
            .unwrap()
    };
    for summary in [simulation.statistics().analyse().unwrap(), reopened()] {
        assert_eq!(not_passed(&summary), [""; 0]);
        assert_eq!(
            summary["earlier_settings"],
            "u was set 40 times, from t = 10.100 to 14.000; theta was set 40 times, from t = \
             10.100 to 14.000"
        );
    }
    let path = desk.path("saved/statistics.h5");
    for name in ["theta_mean", "u_mean"] {
        let mut values = array(&path, name);
        let last = values.len() - 48;
        values[last + 15..last + 30]
            .iter_mut()
            .for_each(|value| *value *= 1.5);
        let file = hdf5::File::open_rw(&path).unwrap();
        file.dataset(name).unwrap().write_raw(&values).unwrap();
    }
    assert_eq!(
        not_passed(&reopened()),
        ["heat_balance", "momentum_balance"]
    );
}
