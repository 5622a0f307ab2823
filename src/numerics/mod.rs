//! Interpolation, peaks and least squares.

pub(crate) mod matrix;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use std::ops::{Range, RangeInclusive};

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// Each term is a weight and a value. The mean of equal values is exactly that value.
pub(crate) fn weighted_mean(terms: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let mut terms = terms.into_iter().peekable();
    let first = terms.peek().map(|term| term.1);
    let origin = first.filter(|value| value.is_finite()).unwrap_or(0.0);
    let (sum, total) = terms.fold((0.0, 0.0), |(sum, total), (weight, value)| {
        (sum + weight * (value - origin), total + weight)
    });
    origin + sum / total
}

/// The greatest magnitude. NaNs are ignored.
pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

pub(crate) fn index_of_greatest(values: &[f64]) -> usize {
    (0..values.len()).fold(0, |best, index| {
        if values[index] > values[best] || values[best].is_nan() {
            index
        } else {
            best
        }
    })
}

/// The indices of the increasing `times` that lie in a window. The ends have a small tolerance,
/// because an output time may differ by round-off from the number that the user typed.
pub(crate) fn within(times: &[f64], window: &RangeInclusive<f64>) -> Range<usize> {
    let first = times
        .iter()
        .position(|time| time * (1.0 + 1e-12) >= *window.start())
        .unwrap_or(times.len());
    first..times.partition_point(|time| time * (1.0 - 1e-12) <= *window.end())
}

/// The weight of each record in a mean from the first of these increasing times to the last.
pub(crate) fn durations(times: &[f64]) -> Vec<f64> {
    durations_of_groups(&times.iter().map(|&time| ([time; 2], 1)).collect::<Vec<_>>())
}

/// The same for successive groups of records. Each has its first and last time, and its count.
///
/// A record stands for the time up to half way to each neighbour, as in the trapezoidal rule. Both
/// ends get half of the typical interval more. So evenly spaced records have equal weights, and at
/// any spacing the mean of a steady drift is its value half way between the ends.
pub(crate) fn durations_of_groups(groups: &[([f64; 2], u64)]) -> Vec<f64> {
    let gaps: Vec<f64> = groups
        .windows(2)
        .map(|pair| pair[1].0[0] - pair[0].0[1])
        .collect();
    if gaps.is_empty() {
        return vec![1.0; groups.len()];
    }
    let inner = groups
        .iter()
        .map(|&([first, last], count)| (last - first, (last - first) / (count.max(2) - 1) as f64));
    let typical = weighted_mean(gaps.iter().map(|&gap| (gap, gap)).chain(inner));
    let gap = |index: Option<usize>| *index.and_then(|index| gaps.get(index)).unwrap_or(&typical);
    let duration = |(index, ([first, last], _)): (usize, &([f64; 2], u64))| {
        last - first + 0.5 * (gap(index.checked_sub(1)) + gap(Some(index)))
    };
    groups.iter().enumerate().map(duration).collect()
}

/// The indices of about `most` of these items, evenly spread over their increasing times. If there
/// are no more than that, it gives them all.
pub(crate) fn thinned<T>(items: &[T], time: impl Fn(&T) -> f64, most: usize) -> Vec<usize> {
    if items.len() <= most {
        return (0..items.len()).collect();
    }
    let interval = (time(&items[items.len() - 1]) - time(&items[0])) / (items.len() - 1) as f64;
    let least_gap = (items.len().div_ceil(most) as f64 - 0.5) * interval;
    let next = |&index: &usize| {
        let next = items.partition_point(|item| time(item) <= time(&items[index]) + least_gap);
        (index < next && next < items.len()).then_some(next)
    };
    std::iter::successors(Some(0), next).collect()
}

/// Transposes a matrix that is stored as rows of `length` values.
pub(crate) fn transpose<T: Copy>(values: &[T], length: usize) -> Vec<T> {
    (0..length)
        .flat_map(|first| values[first..].iter().step_by(length).copied())
        .collect()
}

/// `count` evenly spaced values, both ends included.
pub(crate) fn evenly(
    range: RangeInclusive<f64>,
    count: usize,
) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |index| {
        range.start() + (range.end() - range.start()) * index as f64 / (count - 1) as f64
    })
}

/// Straight-line interpolation in increasing `xs`. NaN outside them.
pub(crate) fn linear(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    match xs.partition_point(|&known| known < x) {
        above if xs.get(above) == Some(&x) => ys[above],
        above if above == 0 || above == xs.len() => f64::NAN,
        above => {
            ys[above - 1]
                + (ys[above] - ys[above - 1]) * (x - xs[above - 1]) / (xs[above] - xs[above - 1])
        }
    }
}

/// The cubic through the four nearest of the increasing `xs`. NaN outside them.
pub(crate) fn cubic(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    if xs.len() < 4 || !(xs[0]..=xs[xs.len() - 1]).contains(&x) {
        return linear(xs, ys, x);
    }
    cubic_weights(xs, x)
        .into_iter()
        .map(|(index, weight)| weight * ys[index])
        .sum()
}

/// The four samples that [`cubic`] uses, with their weights. There must be four.
pub(crate) fn cubic_weights(xs: &[f64], x: f64) -> [(usize, f64); 4] {
    let first = xs
        .partition_point(|&known| known < x)
        .saturating_sub(2)
        .min(xs.len() - 4);
    let used = [first, first + 1, first + 2, first + 3];
    used.map(|own| {
        (
            own,
            used.iter()
                .filter(|&&other| other != own)
                .map(|&other| (x - xs[other]) / (xs[own] - xs[other]))
                .product(),
        )
    })
}

/// The vertex of the parabola through an extreme sample and its neighbours, as (x, y).
pub(crate) fn vertex(xs: &[f64], ys: &[f64], index: usize) -> (f64, f64) {
    if index == 0 || index + 1 == xs.len() {
        return (xs[index], ys[index]);
    }
    let (before, after) = (xs[index] - xs[index - 1], xs[index + 1] - xs[index]);
    let (left, right) = (
        (ys[index] - ys[index - 1]) / before,
        (ys[index + 1] - ys[index]) / after,
    );
    let (slope, curvature) = (
        (left * after + right * before) / (before + after),
        (right - left) / (before + after),
    );
    let offset = -0.5 * slope / curvature;
    if (-before..=after).contains(&offset) {
        (xs[index] + offset, ys[index] + 0.5 * slope * offset)
    } else {
        (xs[index], ys[index])
    }
}

/// Where a profile is greatest, and its value there.
pub(crate) fn peak(xs: &[f64], ys: &[f64]) -> (f64, f64) {
    vertex(xs, ys, index_of_greatest(ys))
}

/// Where a profile's magnitude last falls through `level`. NaN if it does not.
pub(crate) fn edge(xs: &[f64], ys: &[f64], level: f64) -> f64 {
    let inside = ys
        .iter()
        .rposition(|value| value.abs() > level)
        .filter(|inside| inside + 1 < ys.len());
    inside.map_or(f64::NAN, |at| {
        linear(
            &[ys[at + 1].abs(), ys[at].abs()],
            &[xs[at + 1], xs[at]],
            level,
        )
    })
}

/// dy/dx at each sample: second order inside, first order at the ends.
pub(crate) fn gradient(xs: &[f64], ys: &[f64]) -> Vec<f64> {
    let slope = |from: usize| (ys[from + 1] - ys[from]) / (xs[from + 1] - xs[from]);
    let at = |index: usize| match index {
        0 => slope(0),
        _ if index + 1 == xs.len() => slope(index - 1),
        _ => {
            (slope(index - 1) * (xs[index + 1] - xs[index])
                + slope(index) * (xs[index] - xs[index - 1]))
                / (xs[index + 1] - xs[index - 1])
        }
    };
    (0..xs.len()).map(at).collect()
}

/// A least-squares straight line, and the r.m.s. of its residuals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub intercept: f64,
    pub slope: f64,
    pub residual: f64,
}

impl Line {
    pub fn fit(points: impl Iterator<Item = (f64, f64)>) -> Self {
        Self::fit_weighted(&points.map(|point| (1.0, point)).collect::<Vec<_>>())
    }

    /// The trend of a series in time. Each value counts by the time that it stands for.
    pub fn trend(times: &[f64], values: &[f64]) -> Self {
        let points = times.iter().copied().zip(values.iter().copied());
        Self::fit_weighted(&durations(times).into_iter().zip(points).collect::<Vec<_>>())
    }

    fn fit_weighted(points: &[(f64, (f64, f64))]) -> Self {
        let average = |value: &dyn Fn(f64, f64) -> f64| {
            weighted_mean(points.iter().map(|&(weight, (x, y))| (weight, value(x, y))))
        };
        let (x_mean, y_mean) = (average(&|x, _| x), average(&|_, y| y));
        let slope =
            average(&|x, y| (x - x_mean) * (y - y_mean)) / average(&|x, _| (x - x_mean).powi(2));
        let intercept = y_mean - slope * x_mean;
        Self {
            intercept,
            slope,
            residual: average(&|x, y| (y - intercept - slope * x).powi(2)).sqrt(),
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// The position of a function's only minimum in the range, by golden-section search.
pub(crate) fn minimise(
    range: RangeInclusive<f64>,
    rounds: usize,
    mut function: impl FnMut(f64) -> f64,
) -> f64 {
    let ratio = 0.5 * (5_f64.sqrt() - 1.0);
    let (mut outer, mut far) = range.into_inner();
    let mut inner = outer + ratio * (far - outer);
    let mut least = function(inner);
    for _ in 0..rounds {
        let trial = inner + (1.0 - ratio) * (outer - inner);
        let value = function(trial);
        if value < least {
            (far, inner, least) = (inner, trial, value);
        } else {
            (outer, far) = (far, trial);
        }
    }
    inner
}

/// The greatest magnitude. Unlike `f64::max`, it keeps a NaN, which a faulty device may well
/// produce.
pub(crate) fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors
        .into_iter()
        .map(f64::abs)
        .max_by(f64::total_cmp)
        .unwrap_or(f64::NAN)
}

/// Uniform in (−1, 1), and exact in f32.
pub(crate) fn random(seed: u64, count: usize) -> Vec<f64> {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    (0..count)
        .map(|_| f64::from(generator.next_u32() >> 8) / f64::from(1 << 23) - 1.0)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNEVEN: [f64; 6] = [0.0, 0.3, 1.0, 1.4, 2.5, 4.0];

    #[test]
    fn records_count_by_their_time() {
        assert_eq!(durations(&[3.0, 3.5, 4.0, 4.5]), [0.5; 4]);
        assert_eq!((durations(&[]), durations(&[7.0])), (vec![], vec![1.0]));
        let middle = weighted_mean(durations(&UNEVEN).into_iter().zip(UNEVEN));
        assert!((middle - 2.0).abs() < 1e-12);
        assert_eq!(
            durations_of_groups(&[([0.0, 4.0], 3), ([6.0, 6.0], 1), ([8.0, 10.0], 2)]),
            [6.0, 2.0, 4.0]
        );

        // Nine tenths of these records lie in the last tenth of the time.
        let times: Vec<f64> = evenly(0.0..=0.89, 90)
            .chain(evenly(0.9..=1.0, 900))
            .collect();
        let squares: Vec<f64> = times.iter().map(|time| time * time).collect();
        // The straight line nearest to t² between 0 and 1 is t − 1/6.
        let trend = Line::trend(&times, &squares);
        assert!((trend.slope - 1.0).abs() < 1e-3 && (trend.intercept + 1.0 / 6.0).abs() < 3e-3);
        let kept = thinned(&times, |&time| time, 10);
        assert!(
            (10..=11).contains(&kept.len())
                && kept.iter().filter(|&&index| index >= 90).count() <= 2
        );
        assert_eq!(thinned(&times[..7], |&time| time, 3), [0, 3, 6]);
    }

    #[test]
    fn each_is_exact_for_its_own_order() {
        let parabola = UNEVEN.map(|x| 3.0 - (x - 1.3).powi(2));
        let (position, height) = peak(&UNEVEN, &parabola);
        assert!((position - 1.3).abs() < 1e-12 && (height - 3.0).abs() < 1e-12);
        assert!((gradient(&UNEVEN, &parabola)[2] - 0.6).abs() < 1e-12);
        assert!((cubic(&UNEVEN, &UNEVEN.map(|x| x * x * x - x), 3.0) - 24.0).abs() < 1e-12);
        assert!((linear(&UNEVEN, &UNEVEN.map(|x| 2.0 * x), 0.5) - 1.0).abs() < 1e-12);
        assert!(
            linear(&UNEVEN, &parabola, 4.1).is_nan() && cubic(&UNEVEN, &parabola, -0.1).is_nan()
        );
        let line = Line::fit(UNEVEN.into_iter().map(|x| (x, 2.0 - 3.0 * x)));
        assert!((line.at(10.0) + 28.0).abs() < 1e-12 && line.residual < 1e-12);
        for least in [-1.9, 0.2, 2.7] {
            assert!((minimise(-2.0..=3.0, 50, |x| (x - least).powi(2)) - least).abs() < 1e-7);
        }
    }
}
