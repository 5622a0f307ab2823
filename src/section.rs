//! A cavity's flow on its mid-span plane, as means over blocks of time.

use crate::blocks::Block;

/// The names and descriptions of what a section holds.
pub(crate) const SECTION_FIELDS: [(&str, &str); 5] = [
    ("u", "velocity along the hot wall"),
    ("v", "velocity away from the hot wall"),
    ("theta", "temperature"),
    ("u_squared", "square of the velocity along the hot wall"),
    ("theta_squared", "square of the temperature"),
];
const MOST_BLOCKS: usize = 24;

/// Its fields are those of [`SECTION_FIELDS`].
pub(crate) type Section = Block<{ SECTION_FIELDS.len() }>;

impl Section {
    fn of_pair(pair: &[Self]) -> Self {
        let (mut whole, later) = (pair[0].clone(), &pair[1]);
        (whole.times[1], whole.records) = (later.times[1], whole.records + later.records);
        let share = later.records as f32 / whole.records as f32;
        for (mean, value) in whole.fields.iter_mut().flatten().zip(later.fields.iter().flatten()) {
            *mean += share * (value - *mean);
        }
        whole
    }

    pub fn join(self, blocks: &mut Vec<Self>) {
        self.append(blocks, MOST_BLOCKS, Self::of_pair);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_is_the_mean_of_its_records_and_none_is_long() {
        let mut blocks = Vec::new();
        for time in 0..500_u16 {
            Section { times: [time.into(); 2], records: 1, fields: [(); 5].map(|()| vec![time.into()]) }
                .join(&mut blocks);
        }
        assert_eq!((blocks.len(), blocks[MOST_BLOCKS - 1].times), (MOST_BLOCKS, [499.0; 2]));
        assert_eq!(blocks.iter().map(|block| block.records).sum::<u64>(), 500);
        for Section { times: [from, to], records, fields } in blocks {
            assert!((f64::from(fields[4][0]) - 0.5 * (from + to)).abs() < 1e-3 && records <= 2 * 500 / 20);
        }
    }
}
