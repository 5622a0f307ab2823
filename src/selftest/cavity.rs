//! The kernels that only side walls and multigrid use.

use super::projection::projected;
use super::{Outcome, finish};
use crate::analysis::flows::Averaged;
use crate::case::Case;
use crate::experiments::enclosed::benchmark;
use crate::gpu::Gpu;
use crate::solver::Tuning;
use anyhow::{Context, Result};

pub(super) fn check(gpu: &Gpu, tuning: Tuning) -> Result<[Outcome; 2]> {
    let cube = Case::parse(crate::case::shipped("cube")?)?;
    // Large enough that its finer levels are kernels of their own.
    let large = cube.with(&["domain={size=[2,1,1],cells=[48,22,35],wall_spacing=0.01}"])?.0;
    let tuning = Tuning { slabs: None, ..tuning.for_case(&large) };
    let (projection, _) = projected(gpu, tuning, &large.grid())?;

    let small = cube.with(&[
        "flow.rayleigh=1e3",
        "domain={size=[1,1,1],cells=[16,16,15],wall_spacing=0.05}",
        "run.end_time=8",
    ])?;
    let run = Averaged::analyse(String::new(), finish(&small, gpu, tuning)?.statistics, Some(8.0..=8.0));
    let (run, (.., published)) = run.zip(benchmark(&small.0)).context("the cube is no benchmark")?;
    let error = (run.result("nusselt").mean / published - 1.0).abs();
    Ok([projection, Outcome { name: "cubic cavity, Nu at Ra = 1000".to_owned(), error, limit: 0.01 }])
}
