//! A spatial plate's means over z, at every x and y, in blocks of time.

use crate::blocks::Block;
use crate::profiles::Quantity;

/// What a block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SpanField {
    /// One that a plane's profiles have too.
    Stored(Quantity),
    VMean,
    /// The covariance of u with itself, half the box away in z.
    UuHalfSpan,
}

use SpanField::{Stored, UuHalfSpan, VMean};

/// Each field and, for a central moment, the places in this list of the two means that it is about.
pub(crate) const SPAN_FIELDS: [(SpanField, Option<[usize; 2]>); 13] = [
    (Stored(Quantity::UMean), None),
    (VMean, None),
    (Stored(Quantity::WMean), None),
    (Stored(Quantity::ThetaMean), None),
    (Stored(Quantity::Uu), Some([0, 0])),
    (Stored(Quantity::Vv), Some([1, 1])),
    (Stored(Quantity::Ww), Some([2, 2])),
    (Stored(Quantity::Tt), Some([3, 3])),
    (Stored(Quantity::Uv), Some([0, 1])),
    (Stored(Quantity::Ut), Some([0, 3])),
    (Stored(Quantity::Vt), Some([1, 3])),
    (UuHalfSpan, Some([0, 0])),
    (Stored(Quantity::EnergyDissipation), None),
];
const MOST_BLOCKS: usize = 16;

impl SpanField {
    /// Its place in [`SPAN_FIELDS`].
    pub fn position(self) -> usize {
        SPAN_FIELDS.iter().position(|field| field.0 == self).expect("a field that blocks hold")
    }

    /// The dataset's name, and its description.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Stored(quantity) => [quantity.name(), quantity.description()],
            VMean => ["v_mean", "mean velocity away from the plate"],
            UuHalfSpan => ["uu_half_span", "covariance of u with u half the box away across the plate"],
        }
    }
}

/// Means over z and over some records. Its fields are those of [`SPAN_FIELDS`].
pub(crate) type SpanMeans = Block<{ SPAN_FIELDS.len() }>;

impl SpanMeans {
    /// One field's value in a cell. A moment is taken about the means of `whole`, of which this block is a part.
    pub fn about(&self, whole: &Self, field: usize, cell: usize) -> f64 {
        let departure = |mean: usize| f64::from(self.fields[mean][cell]) - f64::from(whole.fields[mean][cell]);
        f64::from(self.fields[field][cell]) + SPAN_FIELDS[field].1.map_or(0.0, |[a, b]| departure(a) * departure(b))
    }

    /// Of successive blocks together. There must be one.
    pub fn over(blocks: &[Self]) -> Self {
        let records: u64 = blocks.iter().map(|block| block.records).sum();
        let mut whole = Self {
            times: [blocks[0].times[0], blocks[blocks.len() - 1].times[1]],
            records,
            fields: Default::default(),
        };
        // The means come first in the list, so they are ready for the moments.
        for field in 0..SPAN_FIELDS.len() {
            let sum = |cell: usize| {
                blocks.iter().map(|block| block.records as f64 * block.about(&whole, field, cell)).sum::<f64>()
            };
            whole.fields[field] =
                (0..blocks[0].fields[field].len()).map(|cell| (sum(cell) / records as f64) as f32).collect();
        }
        whole
    }

    /// Of the records before `average_from`, only the latest is kept.
    pub fn join(self, blocks: &mut Vec<Self>, average_from: f64) {
        blocks.retain(|block| block.times[0] * (1.0 + 1e-12) >= average_from);
        self.append(blocks, MOST_BLOCKS, Self::over);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::mean;
    use crate::synthetic::Scatter;

    #[test]
    fn merged_blocks_have_the_moments_of_all_their_records() {
        let (mut scatter, mut blocks) = (Scatter::new(2), Vec::new());
        let values: Vec<[f64; 2]> =
            (0..300).map(|_| scatter.next(1.0)).map(|wave| [20.0 + wave, 0.3 - 0.1 * wave]).collect();
        for (time, [u, theta]) in values.iter().enumerate() {
            let mut fields = SPAN_FIELDS.map(|_| vec![0.0]);
            (fields[0][0], fields[3][0], fields[4][0]) = (*u as f32, *theta as f32, 0.5);
            SpanMeans { times: [time as f64; 2], records: 1, fields }.join(&mut blocks, 100.0);
        }
        let (whole, kept) = (SpanMeans::over(&blocks), &values[100..]);
        assert_eq!((blocks.len(), whole.times, whole.records), (MOST_BLOCKS, [100.0, 299.0], 200));
        let centre = mean(kept.iter().map(|value| value[0]));
        let variance = mean(kept.iter().map(|value| (value[0] - centre).powi(2)));
        for (field, expected) in [(0, centre), (4, 0.5 + variance), (7, 0.01 * variance), (9, -0.1 * variance)] {
            assert!((f64::from(whole.fields[field][0]) / expected - 1.0).abs() < 1e-4, "{:?}", SPAN_FIELDS[field]);
        }
    }
}
