//! Made-up data with known answers, for the tests.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Seeded noise.
pub(crate) struct Scatter(ChaCha8Rng);

impl Scatter {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Uniform between −size and size.
    pub fn next(&mut self, size: f64) -> f64 {
        size * (f64::from(self.0.next_u32()) / 2_f64.powi(31) - 1.0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }
}
