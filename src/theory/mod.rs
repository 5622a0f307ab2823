//! Exact solutions and one-dimensional models.

pub(crate) mod laminar;
