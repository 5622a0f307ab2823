//! Means over successive blocks of time. They give an average over any part of a run, with intervals, in a space that
//! does not grow with its length.

/// The means of some fields of x and y over some records.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Block<const FIELDS: usize> {
    /// The times of its first and last record.
    pub times: [f64; 2],
    pub records: u64,
    /// Each row after row.
    pub fields: [Vec<f32>; FIELDS],
}

impl<const FIELDS: usize> Block<FIELDS> {
    /// Adds this, the latest record's, to the blocks. It stays a block of its own until the next. Where there would be
    /// more than `most`, the two neighbours with the fewest records are merged.
    pub fn append(self, blocks: &mut Vec<Self>, most: usize, merged: fn(&[Self]) -> Self) {
        let shortest = (1..blocks.len()).min_by_key(|&index| blocks[index - 1].records + blocks[index].records);
        if let Some(index) = shortest.filter(|_| blocks.len() >= most) {
            blocks[index - 1] = merged(&blocks[index - 1..=index]);
            blocks.remove(index);
        }
        blocks.push(self);
    }
}
