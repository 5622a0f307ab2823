//! What the leading rank's solver asks of the others', and how they answer. To the rest of the program, a solver
//! on several ranks is thus the same as one on a single device.

use crate::gpu::{Adapter, Gpu, Precision};
use crate::grid::Grid;
use crate::solver::equations::Sources;
use crate::solver::statistics::Reduced;
use crate::solver::{Equations, Field, KernelSet, Solver, Tuning};
use crate::team::Team;
use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Serialize, Deserialize)]
pub(in crate::solver) enum Order {
    NameDevice,
    /// All ranks must cut the grid alike, so the leader's choices go with it.
    Open {
        number: usize,
        grid: Box<Grid>,
        equations: Box<Equations>,
        precision: Precision,
        kernels: KernelSet,
        slabs: usize,
    },
    Work(usize, Work),
    Close(usize),
    Leave,
}

/// What every rank does to its own slabs. Fields go by their place in [`Field::ALL`].
#[derive(Serialize, Deserialize)]
pub(in crate::solver) enum Work {
    Stages { first: usize, step: f64, frame_speed: f64, sources: Option<Sources> },
    RefreshHalos,
    Write { field: usize, rows: Range<usize> },
    Read { field: usize, rows: Range<usize>, lines: Range<usize> },
    Reduce(Reduced),
}

/// Tells apart the solvers that live at one time.
pub(in crate::solver) fn next_number() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed)
}

/// Has the followers carry out an order while this rank does `own`. Returns all their numbers, in the order of the ranks.
pub(in crate::solver) fn command<T>(
    team: &Team,
    order: &Order,
    load: impl Fn(usize) -> Vec<u8>,
    own: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<f64>)> {
    team.order(order, load);
    let (own, answers) = (own(), team.answers());
    Ok((own?, bytemuck::pod_collect_to_vec(&answers?.concat())))
}

impl Solver {
    pub(in crate::solver) fn led_team(&self) -> Option<&'static Team> {
        self.layout.team.filter(|team| team.leads())
    }

    /// Does some work on every rank, and joins their results.
    pub(in crate::solver) fn together(&self, work: Work, own: impl FnOnce() -> Result<Vec<f64>>) -> Result<Vec<f64>> {
        let Some(team) = self.led_team() else { return own() };
        command(team, &Order::Work(self.number, work), |_| Vec::new(), own).map(|(own, others)| [own, others].concat())
    }

    fn work(&mut self, work: Work, load: &[u8]) -> Result<Vec<f64>> {
        match work {
            Work::Stages { first, step, frame_speed, sources } => {
                self.equations.sources = sources;
                self.run_own_stages(first, step, frame_speed)
            }
            Work::RefreshHalos => self.refresh_halos().map(|()| Vec::new()),
            Work::Write { field, rows } => {
                self.write_own_rows(Field::ALL[field], rows, &self.gpu.precision.widen(load)).map(|()| Vec::new())
            }
            Work::Read { field, rows, lines } => self.read_lines(Field::ALL[field], rows, lines),
            Work::Reduce(reduced) => self.reduce(reduced),
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        if let Some(team) = self.led_team().filter(|_| !std::thread::panicking()) {
            let _ = command(team, &Order::Close(self.number), |_| Vec::new(), || Ok(()));
        }
    }
}

/// The followers' devices. Fails if any has none.
pub(crate) fn follower_devices(team: &Team) -> Result<Vec<String>> {
    team.order(&Order::NameDevice, |_| Vec::new());
    Ok(team.answers()?.iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect())
}

pub(crate) fn dismiss(team: &Team) {
    team.order(&Order::Leave, |_| Vec::new());
}

/// A follower's whole life: it carries out orders until it is dismissed.
pub(crate) fn follow(team: &'static Team, adapter: &Result<Adapter>) -> Result<()> {
    let adapter = || adapter.as_ref().map_err(|error| anyhow!("{error:#}"));
    let (mut solvers, mut gpus) = (HashMap::new(), Vec::<Gpu>::new());
    loop {
        let (order, load) = team.next_order()?;
        let carry_out = || match order {
            Order::Leave => Ok(None),
            Order::NameDevice => Ok(Some(adapter()?.name.clone().into_bytes())),
            Order::Open { number, grid, equations, precision, kernels, slabs } => {
                if gpus.iter().all(|gpu| gpu.precision != precision) {
                    gpus.push(Gpu::open(adapter()?.clone(), precision)?);
                }
                let gpu = gpus.iter().find(|gpu| gpu.precision == precision).context("no device is open")?;
                let tuning =
                    Tuning { kernels: Some(kernels), slabs: Some(slabs), team: Some(team), ..Tuning::default() };
                let solver = Solver::new(gpu, &grid, *equations, tuning)?;
                let needed = solver.layout.all_slabs.len();
                ensure!(needed == slabs, "its device needs smaller slabs than the first rank's. Add --slabs {needed}");
                solvers.insert(number, solver);
                Ok(Some(Vec::new()))
            }
            Order::Work(number, work) => {
                let numbers = solvers.get_mut(&number).context("it has no solver")?.work(work, &load)?;
                Ok(Some(bytemuck::cast_slice(&numbers).to_vec()))
            }
            Order::Close(number) => {
                solvers.remove(&number);
                Ok(Some(Vec::new()))
            }
        };
        let Some(outcome) = carry_out().transpose() else { return Ok(()) };
        team.answer(outcome);
    }
}
