use super::*;
use crate::case::Precision;
use crate::gpu::Gpu;
use crate::numerics::worst;
use crate::record::Field;
use crate::selftest::breakdown;
use crate::selftest::projection::divergence;
use crate::selftest::tests::coarse_breakdown;
use crate::solver::Tuning;
use crate::solver::tests::open;
use crate::store::{Checkpoint, Folder};
use crate::{Case, Statistics};
use anyhow::Result;
use std::path::Path;

fn start(case: &Case, gpu: &Gpu) -> Result<Simulation> {
    Simulation::start(
        &Start::new(case, &mut |warning| panic!("{warning}"))?,
        gpu,
        Tuning::default(),
    )
}

fn finish(case: &Case, path: &Path) -> Simulation {
    let folder = Folder::claim(path).unwrap();
    let mut session = Session::new(start(case, &open(Precision::F32)).unwrap(), &folder);
    session.advance(&drop, |_| None).unwrap();
    session.simulation
}

fn small_breakdown(changes: &[&str]) -> Case {
    coarse_breakdown(&[
        "domain.cells=[32,24,16]",
        "domain.wall_spacing=0.7",
        "run.end_time=44",
    ])
    .with(changes)
    .unwrap()
}

fn from(path: &Path) -> String {
    format!("start.from={}", toml::Value::from(path.to_str().unwrap()))
}

#[test]
fn a_device_destroyed_at_any_point_leaves_a_checkpoint_that_resumes() {
    let case = small_breakdown(&[
        "output.statistics_every=1",
        "output.checkpoint_minutes=1e-9",
    ]);
    let unbroken = finish(&case, tempfile::tempdir().unwrap().path());
    // Before an ordinary step, a record, and a checkpoint.
    for (fatal_step, minutes) in [(1, 10.0), (2, 10.0), (3, 1e-9), (4, 1e-9)] {
        let (desk, gpu) = (tempfile::tempdir().unwrap(), open(Precision::F32));
        let (folder, case) = (
            Folder::claim(desk.path()).unwrap(),
            case.with(&[&format!("output.checkpoint_minutes={minutes:?}")])
                .unwrap(),
        );
        let outcome =
            Session::new(start(&case, &gpu).unwrap(), &folder).advance(&drop, |simulation| {
                if simulation.position.steps == fatal_step {
                    gpu.destroy();
                }
                None
            });
        let message = format!("{:#}", outcome.unwrap_err());
        assert!(
            message.contains("the device was lost") && message.contains("--resume"),
            "{message}"
        );
        assert!(
            Statistics::open(desk.path())
                .unwrap()
                .provenance
                .status
                .contains("lost")
        );

        let checkpoint = Checkpoint::find(desk.path(), &mut |warning| panic!("{warning}"))
            .unwrap()
            .unwrap();
        let mut session = Session::resumed(
            Simulation::resume(&case, &checkpoint, &open(Precision::F32), Tuning::default())
                .unwrap(),
            &folder,
        );
        session.advance(&drop, |_| None).unwrap();
        assert_eq!(
            session.simulation.field(Field::V).unwrap(),
            unbroken.field(Field::V).unwrap()
        );
    }
}

#[test]
fn fields_that_are_not_finite_never_replace_a_checkpoint() {
    let desk = tempfile::tempdir().unwrap();
    let simulation = finish(&small_breakdown(&[]), desk.path());
    let before = std::fs::read(desk.path().join("checkpoint.h5")).unwrap();
    simulation
        .solver()
        .write_rows(Field::Pressure, 3..4, &[f64::INFINITY; 32 * 16])
        .unwrap();
    let written = Folder::claim(desk.path()).unwrap().begin_checkpoint(
        &simulation.statistics,
        simulation.solver(),
        &simulation.position,
    );
    assert!(written.err().unwrap().to_string().contains("not finite"));
    assert!(before == std::fs::read(desk.path().join("checkpoint.h5")).unwrap());
}

#[test]
fn fields_are_given_in_the_walls_frame() {
    let run = |frame: &str| {
        finish(
            &coarse_breakdown(&["run.end_time=46", frame]),
            tempfile::tempdir().unwrap().path(),
        )
    };
    let (moving, fixed) = (run("run.moving_frame=true"), run("run.moving_frame=false"));
    assert!(moving.position.shift > 20.0 && fixed.position.shift == 0.0);
    for field in [Field::V, Field::W, Field::Theta, Field::Pressure] {
        let [moving, fixed] = [&moving, &fixed].map(|simulation| simulation.field(field).unwrap());
        let variation = worst(
            fixed
                .iter()
                .zip(&fixed[32..])
                .step_by(64)
                .map(|(a, b)| a - b),
        );
        assert!(
            worst(moving.iter().zip(&fixed).map(|(a, b)| a - b)) < 0.06 * variation,
            "{field:?}"
        );
    }
}

#[test]
fn a_refined_restart_is_divergence_free_and_nearer_the_reference() {
    let (early, whole) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    finish(&coarse_breakdown(&["run.end_time=50"]), early.path());
    let coarse = finish(&coarse_breakdown(&[]), whole.path());
    let case = Case::load("breakdown")
        .unwrap()
        .with(&[&from(early.path())])
        .unwrap();
    let mut refined = start(&case, &open(Precision::F32)).unwrap();
    let left = divergence(refined.solver()).unwrap();
    assert!(refined.time() == 50.0 && left < 1e-5, "{left}");
    while !refined.is_finished() {
        refined.step().unwrap();
    }
    for (coarse, refined) in breakdown::compare(coarse.history())
        .iter()
        .zip(breakdown::compare(refined.history()))
        .skip(2)
    {
        crate::testing::measured("refined", [coarse.error, refined.error]);
        assert!(refined.error < coarse.error);
    }
    // The conventional x carries on from the first run.
    let [coarse, refined] = [&coarse, &refined].map(|run| {
        crate::analysis::layer::layer_history(run.history(), &crate::case::Flow::plate(0.71))
            .last()
            .unwrap()
            .x
    });
    assert!((refined / coarse - 1.0).abs() < 0.01);
}

#[test]
fn a_wider_and_taller_box_holds_copies_that_the_disturbance_parts() {
    let (desk, gpu) = (tempfile::tempdir().unwrap(), open(Precision::F32));
    let parent = finish(&small_breakdown(&[]), desk.path());
    let child = |changes: &[&str]| {
        start(
            &small_breakdown(&[&from(desk.path()), "run.end_time=50"])
                .with(changes)
                .unwrap(),
            &gpu,
        )
    };

    let wider = child(&["domain.size=[256,120,192]", "domain.cells=[64,24,48]"]).unwrap();
    let miss = |field: Field| {
        let (old, new) = (parent.field(field).unwrap(), wider.field(field).unwrap());
        worst(new.iter().enumerate().map(|(cell, value)| {
            value - old[(cell / (64 * 48) * 16 + cell / 64 % 16) * 32 + cell % 32]
        }))
    };
    assert!(worst([Field::U, Field::V, Field::W].map(miss)) < 1e-4);
    assert!(miss(Field::Theta) > 0.1);

    let taller = child(&[
        "domain.size=[128,200,64]",
        "domain.cells=[32,40,16]",
        "domain.wall_spacing=0.5",
    ])
    .unwrap();
    let [old, new] = [&parent, &taller].map(|run| {
        *crate::analysis::layer::layer_history(run.history(), &crate::case::Flow::plate(0.71))
            .last()
            .unwrap()
    });
    assert!(
        worst([
            new.heat / old.heat - 1.0,
            new.momentum / old.momentum - 1.0,
            new.temperature_intensity / old.temperature_intensity - 1.0
        ]) < 0.01
    );

    for (change, cause) in [
        (&["domain.size=[200,120,64]"][..], "whole multiples"),
        (&["domain.size=[128,100,64]"], "no smaller"),
        (
            &["domain.size=[256,120,64]", "start.modes=[]"],
            "would stay identical",
        ),
        (&["flow.prandtl=1"], "flow.prandtl"),
        (&["run.end_time=43"], "must be later"),
    ] {
        assert!(
            child(change).err().unwrap().to_string().contains(cause),
            "{change:?}"
        );
    }
}

#[test]
fn the_steps_of_a_designed_plate_are_estimated_in_any_fluid() {
    // The counts are from real runs.
    for (name, steps) in [("water", 811.0), ("foil", 362.0), ("viscous", 795.0)] {
        let path = format!("{}/examples/rigs/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let estimate = estimate_work(&Case::load(&path).unwrap().settings).steps;
        assert!((estimate / steps).ln().abs() < 0.4, "{name}: {estimate}");
    }
}
