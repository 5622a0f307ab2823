use super::*;
use crate::testing::Scatter;

/// Straight lines between corners, so that each event's time is known.
fn history(interval: f64, noise: f64, end: f64) -> Vec<Layer> {
    let mut scatter = Scatter::new(3);
    let layer = |time: f64| {
        let mut through = |times: &[f64], values: &[f64]| {
            linear(times, values, time) * (1.0 + scatter.next(noise))
        };
        Layer {
            time,
            // It ends lower than its dip: the onset is the first minimum, not the least.
            heat_flux: through(&[10.0, 80.0, 120.0, 400.0], &[0.18, 0.07, 0.15, 0.05]),
            wall_shear: through(&[10.0, 100.0, 130.0, 400.0], &[1.0, 5.0, 4.0, 9.0]),
            temperature_intensity: through(
                &[10.0, 30.0, 110.0, 130.0, 400.0],
                &[0.3, 0.03, 0.23, 0.16, 0.16],
            ),
            velocity_intensity: through(
                &[10.0, 20.0, 40.0, 120.0, 140.0, 400.0],
                &[0.0, 0.06, 0.05, 0.45, 0.25, 0.25],
            ),
            temperature_departure: through(&[10.0, 80.0, 110.0, 400.0], &[0.0, 0.0, 0.3, 0.3]),
            velocity_departure: through(&[10.0, 90.0, 130.0, 400.0], &[0.0, 0.0, 0.4, 0.5]),
            ..Layer::default()
        }
    };
    (0..)
        .map(|index| 10.0 + f64::from(index) * interval)
        .take_while(|&time| time <= end)
        .map(layer)
        .collect()
}

#[test]
fn each_criterion_finds_its_known_events() {
    // An intensity settles 5 % above its level; a departure's rate is smoothed over ±5 % of the
    // time.
    let expected = [
        (80.0, 120.0),
        (100.0, 130.0),
        (38.0, 127.6),
        (50.0, 138.7),
        (82.0, 112.8),
        (92.0, 133.6),
    ];
    for (interval, noise) in [(0.25, 0.0), (1.0, 0.004), (2.5, 0.004)] {
        let layers = history(interval, noise, 400.0);
        for (criterion, (start, end)) in Criterion::USUAL.into_iter().zip(expected) {
            let found = criterion.detect(&layers);
            let tolerance = interval + 500.0 * noise;
            assert!(
                (found.start.unwrap() - start).abs() <= tolerance
                    && (found.end.unwrap() - end).abs() <= tolerance,
                "{criterion:?} {interval}: {found:?}"
            );
        }
    }
}

#[test]
fn the_overshoot_is_never_taken_for_the_developed_layer() {
    let rise = Transition {
        start: Some(80.0),
        end: Some(120.0),
    };
    let settled = |corners: &[f64], values: &[f64], end: u32| {
        let mut scatter = Scatter::new(5);
        let times: Vec<f64> = (10..=end).map(f64::from).collect();
        let series: Vec<f64> = times
            .iter()
            .map(|&time| linear(corners, values, time) * (1.0 + scatter.next(0.03)))
            .collect();
        settled_from(&times, &series, rise)
    };
    let (corners, values) = (
        [10.0, 80.0, 120.0, 200.0, 900.0],
        [0.14, 0.055, 0.125, 0.09, 0.09],
    );
    assert!(
        [130, 160, 200, 220]
            .iter()
            .all(|&end| settled(&corners, &values, end).is_none())
    );
    assert!(
        [260, 400, 900]
            .iter()
            .all(|&end| (160.0..200.0).contains(&settled(&corners, &values, end).unwrap()))
    );
    let by_age = |onset: f64, end: u32| {
        let times: Vec<f64> = (10..=end).map(f64::from).collect();
        let start = Some(onset);
        past_overshoot_in_air(&times, Transition { start, ..rise })
    };
    assert_eq!([by_age(80.0, 239), by_age(80.0, 240)], [None, Some(192.0)]);
    assert_eq!(by_age(30.0, 900), Some(210.0));
    // A peak with a flat top, and a fall that never ends.
    assert!(settled(&[10.0, 80.0, 120.0, 170.0], &[0.14, 0.055, 0.12, 0.12], 170).is_none());
    assert!(
        settled(
            &[10.0, 80.0, 120.0, 400.0],
            &[0.14, 0.055, 0.125, 0.06],
            400
        )
        .is_none()
    );
}

#[test]
fn a_disturbance_that_decays_is_no_transition_whatever_the_means_do() {
    let corners = [10.0, 20.0, 40.0, 60.0, 400.0];
    // Weak noise, strong noise, noise that recovers for a while, and waves that stay weak.
    for sizes in [
        [0.03, 0.01, 0.002, 0.0, 0.0],
        [0.5, 0.3, 0.1, 0.04, 0.001],
        [0.5, 0.06, 0.08, 0.03, 0.001],
        [0.02, 0.005, 0.01, 0.02, 0.03],
    ] {
        let with_noise = |layer: Layer| {
            let size = linear(&corners, &sizes, layer.time);
            Layer {
                temperature_intensity: size,
                velocity_intensity: size * (0.1 * layer.time - 1.0).min(1.0),
                ..layer
            }
        };
        let layers: Vec<_> = history(1.0, 0.0, 400.0)
            .into_iter()
            .map(with_noise)
            .collect();
        for criterion in Criterion::USUAL {
            let found = criterion.detect(&layers);
            assert!(
                found.start.is_none() && found.end.is_none(),
                "{criterion:?} {sizes:?}: {found:?}"
            );
        }
    }
}

#[test]
fn a_laminar_minimum_before_the_eddies_grow_is_passed_over() {
    let with_dip = |layer: Layer| {
        let through = |times: &[f64], values: &[f64]| linear(times, values, layer.time);
        let size = through(
            &[10.0, 20.0, 60.0, 110.0, 400.0],
            &[0.03, 0.001, 0.005, 0.2, 0.16],
        );
        let dip = through(&[10.0, 30.0, 50.0, 400.0], &[1.0, 0.5, 1.0, 1.0]);
        Layer {
            heat_flux: dip * layer.heat_flux,
            wall_shear: layer.wall_shear / dip.powi(2),
            temperature_intensity: size,
            velocity_intensity: size,
            ..layer
        }
    };
    let layers: Vec<_> = history(1.0, 0.0, 400.0).into_iter().map(with_dip).collect();
    for (criterion, time) in [(Criterion::HeatFlux, 80.0), (Criterion::WallShear, 100.0)] {
        let found = criterion.detect(&layers);
        assert!((found.start.unwrap() - time).abs() < 1.0, "{found:?}");
    }
}

#[test]
fn the_normal_velocity_shows_only_waves_that_break_down() {
    let found = |sizes: [f64; 5]| {
        let with_v = |layer: Layer| Layer {
            normal_intensity: linear(&[10.0, 20.0, 60.0, 120.0, 400.0], &sizes, layer.time),
            ..layer
        };
        let layers = Vec::from_iter(history(1.0, 0.0, 400.0).into_iter().map(with_v));
        let Transition { start, end } = Criterion::NormalIntensity.detect(&layers);
        [start, end].map(|time| time.map(f64::round))
    };
    for first in [0.0, 0.5, f64::NAN] {
        assert_eq!(
            found([first, 0.01, 0.01, 0.25, 0.1]),
            [Some(70.0), Some(120.0)]
        );
        assert_eq!(found([first, 0.01, 0.08, 0.02, 0.09]), [None, None]);
    }
    assert_eq!(
        found([f64::NAN, 0.07, 0.08, 0.25, 0.1]),
        [None, Some(120.0)]
    );
    assert_eq!(found([0.0, 0.01, 0.01, 0.25, 0.3]), [Some(70.0), None]);
}

#[test]
fn what_was_not_reached_is_not_reported() {
    for criterion in Criterion::USUAL {
        let early = criterion.detect(&history(1.0, 0.004, 35.0));
        assert!(
            early.start.is_none() && early.end.is_none(),
            "{criterion:?}: {early:?}"
        );
        assert!(
            criterion.detect(&history(1.0, 0.004, 105.0)).end.is_none(),
            "{criterion:?}"
        );
    }
}
