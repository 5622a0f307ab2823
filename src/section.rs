//! A cavity's flow on its mid-span plane, as means over blocks of time. The blocks give an average over
//! any part of a run, with error bars, in a space that does not grow with its length.

/// The names and descriptions of what a section holds.
pub(crate) const SECTION_FIELDS: [(&str, &str); 5] = [
    ("u", "velocity along the hot wall"),
    ("v", "velocity away from the hot wall"),
    ("theta", "temperature"),
    ("u_squared", "square of the velocity along the hot wall"),
    ("theta_squared", "square of the temperature"),
];
const MOST_BLOCKS: usize = 24;

/// Means over some records, row after row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    /// The times of its first and last record.
    pub times: [f64; 2],
    pub records: u64,
    pub fields: [Vec<f32>; SECTION_FIELDS.len()],
}

impl Section {
    /// Adds this, the latest record's, to the blocks. It stays a block of its own until the next.
    pub fn join(self, blocks: &mut Vec<Self>) {
        let shortest = (1..blocks.len()).min_by_key(|&index| blocks[index - 1].records + blocks[index].records);
        if let Some(index) = shortest.filter(|_| blocks.len() >= MOST_BLOCKS) {
            let (later, earlier) = (blocks.remove(index), &mut blocks[index - 1]);
            (earlier.times[1], earlier.records) = (later.times[1], earlier.records + later.records);
            let share = later.records as f32 / earlier.records as f32;
            for (mean, value) in earlier.fields.iter_mut().flatten().zip(later.fields.iter().flatten()) {
                *mean += share * (value - *mean);
            }
        }
        blocks.push(self);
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
