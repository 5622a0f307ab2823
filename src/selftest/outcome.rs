//! The result of one check.

/// An error, and the most that it may be.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Outcome {
    pub name: String,
    pub error: f64,
    pub limit: f64,
}

impl Outcome {
    /// A NaN fails.
    pub fn passed(&self) -> bool {
        self.error <= self.limit
    }
}
