//! Measures the speed of a step, and where its time and its memory traffic go.

pub(crate) mod accuracy;
mod cans;
mod timing;
pub(crate) mod whole_run;

pub(crate) use cans::Cans;

use crate::case::{Case, Order};
use crate::gpu::{DeviceKind, Gpu};
use crate::run::{Simulation, Start};
use crate::solver::{Footprint, KernelSet, Traffic, Tuning};
use anyhow::Result;
use serde::Serialize;
use timing::{median, seconds};

/// For the bandwidth of a plain copy. It is far larger than any cache.
pub(crate) const COPY_BYTES: usize = 256 << 20;
/// The least time that one round of steps should take, for the clock to be trusted.
const ROUND_SECONDS: f64 = 0.5;

/// The figures for one grid. Those "per cell" are for a whole step.
#[derive(Serialize)]
pub(crate) struct Measurement {
    pub flow: &'static str,
    pub cells: [usize; 3],
    pub order: Order,
    pub kernel_set: KernelSet,
    pub ranks: usize,
    /// By the rank that sends most.
    pub bytes_sent_per_step: f64,
    /// This figure and those below it, except the times, are for the first rank only.
    pub device_bytes: u64,
    pub slabs: usize,
    /// The median over the rounds, and each of them.
    pub ns_per_cell_step: f64,
    pub rounds: Vec<f64>,
    pub bytes_per_cell_step: f64,
    pub device_bytes_per_cell: f64,
    pub launches_per_step: usize,
    /// The fraction of the device's copy bandwidth that a step reaches.
    pub bandwidth_fraction: f64,
    /// The time of one record divided by that of ten steps.
    pub statistics_share: f64,
    pub kernels: Vec<KernelShare>,
    pub cans: Vec<Peer>,
}

#[derive(Serialize)]
pub(crate) struct KernelShare {
    pub name: &'static str,
    pub share: f64,
    pub bytes_per_cell_step: f64,
}

/// The speed of another program on the same grid.
#[derive(Serialize)]
pub(crate) struct Peer {
    pub binary: String,
    pub ns_per_cell_step: f64,
    /// Our time divided by theirs: the median of the rounds' ratios.
    pub ratio: f64,
}

/// A plate with the spacing and the step of a turbulent layer. It has a slow stream in place of
/// buoyancy, so that it stays stable for any number of steps. The kernels are the same.
pub(crate) fn case([x, y, z]: [usize; 3]) -> Result<Case> {
    let text = format!(
        "flow = {{ kind = 'plate', prandtl = 0.71, buoyancy = false, free_stream = 1 }}
         domain = {{ size = [{}, {}, {}], cells = [{x}, {y}, {z}], wall_spacing = 0.5 }}
         start = {{ time = 10, noise = {{ amplitude = 0.1, wavelengths = [16, 256] }} }}
         run = {{ end_time = 1e6, time_step = 0.25 }}
         output.statistics_every = 1e6",
        4 * x,
        5 * y,
        3 * z
    );
    Case::build("--size", &text, &[])
}

/// Such plates, with these numbers of cells on a side, as far as `copies` of each fit together.
pub(crate) fn cubes_that_fit(
    sides: &[usize],
    copies: u64,
    gpu: &Gpu,
    tuning: Tuning,
) -> Result<Vec<Case>> {
    // Other programs need room too.
    let (mut room, mut cases) = (gpu.adapter.memory().unwrap_or(4 << 30) / 2, Vec::new());
    for &side in sides {
        let case = case([side; 3])?;
        let needed = Footprint::new(&gpu.adapter, gpu.precision, &case.settings.grid(), tuning);
        let Some(left) = needed
            .ok()
            .and_then(|each| room.checked_sub(copies * each.device_bytes))
        else {
            break;
        };
        room = left;
        cases.push(case);
    }
    Ok(cases)
}

/// The same cells with open sides, and the same step wherever the layer is slow enough for it.
pub(crate) fn spatial_plate([x, y, z]: [usize; 3]) -> Result<Case> {
    let step = (12.0 / (100.0 + 4.0 * x as f64).sqrt()).min(0.25);
    let text = format!(
        "flow = {{ kind = 'spatial-plate', prandtl = 0.71, inflow_at = 100 }}
         domain = {{ size = [{}, {}, {}], cells = [{x}, {y}, {z}], wall_spacing = 0.5 }}
         inflow.noise = {{ amplitude = 0.1, wavelengths = [16, 256] }}
         run = {{ end_time = 1e6, time_step = {step} }}
         output.statistics_every = 1e6",
        4 * x,
        5 * y,
        3 * z
    );
    Case::build("--size", &text, &[])
}

/// The same cases at fourth order, as far as they can have it.
pub(crate) fn at_fourth_order(cases: &[Case]) -> Vec<Case> {
    let possible = cases.iter().map(|case| case.with(&["run.order=4"]));
    possible.flatten().collect()
}

/// A cube, heated from the side, with cells at its walls a third of the uniform size.
pub(crate) fn cavity([x, y, z]: [usize; 3]) -> Result<Case> {
    let text = format!(
        "flow = {{ kind = 'cavity', prandtl = 0.71, rayleigh = 1e4 }}
         domain = {{ size = [1, 1, 1], cells = [{x}, {y}, {z}], wall_spacing = {} }}
         run = {{ end_time = 1e6 }}
         output.statistics_every = 1e6",
        1.0 / (3 * y) as f64
    );
    Case::build("--size", &text, &[])
}

struct TimedCase {
    simulation: Simulation,
    device_bytes: u64,
    steps_per_round: usize,
    rounds: Vec<f64>,
    statistics_shares: Vec<f64>,
    peer_rounds: Vec<Vec<f64>>,
}

impl TimedCase {
    fn new(case: &Case, gpu: &Gpu, tuning: Tuning) -> Result<Self> {
        let before = gpu.allocated_bytes();
        let simulation = Simulation::start(&Start::new(case, &mut drop)?, gpu, tuning)?;
        let device_bytes = gpu.allocated_bytes() - before;
        let mut timed = Self {
            simulation,
            device_bytes,
            steps_per_round: 1,
            rounds: Vec::new(),
            statistics_shares: Vec::new(),
            peer_rounds: Vec::new(),
        };
        // The first use of each kernel compiles it.
        timed.time_step()?;
        timed.simulation.step_before()?;
        timed.steps_per_round = ((ROUND_SECONDS / timed.time_step()?) as usize).clamp(3, 2000);
        Ok(timed)
    }

    fn time_step(&mut self) -> Result<f64> {
        let steps = || {
            (0..self.steps_per_round)
                .try_for_each(|_| self.simulation.step())
                .and_then(|()| self.simulation.wait_for_step())
        };
        Ok(seconds(steps)? / self.steps_per_round as f64)
    }

    /// The other programs are of second order, so only such a case is compared with them.
    fn peers<'a>(&self, peers: &'a [Cans]) -> &'a [Cans] {
        match self.simulation.case().run.order {
            Order::Second => peers,
            Order::Fourth => &[],
        }
    }

    fn round(&mut self, peers: &[Cans]) -> Result<()> {
        let peers = self.peers(peers);
        let step = self.time_step()?;
        let simulation = &mut self.simulation;
        let record = seconds(|| {
            simulation
                .step_before()
                .and_then(|earlier| simulation.record(Some((&earlier, 1.0))))
        })?;
        let grid = &simulation.solver().grid;
        self.rounds.push(1e9 * step / grid.cell_count() as f64);
        self.statistics_shares.push(record / (10.0 * step));
        self.peer_rounds.push(
            peers
                .iter()
                .map(|peer| peer.time(grid.cells))
                .collect::<Result<_>>()?,
        );
        Ok(())
    }

    /// Runs each kernel alone, which leaves the fields meaningless.
    fn finish(self, peers: &[Cans], bandwidth: f64) -> Result<Measurement> {
        let (solver, peers) = (self.simulation.solver(), self.peers(peers));
        let (cells, ranks) = (solver.layout.own_cells() as f64, solver.layout.ranks);
        let length = (self.simulation.time() - self.simulation.case().start.time)
            / self.simulation.position.steps as f64;
        let (step, mut traffic) = (
            solver.step(self.simulation.time_step(length, 0.0))?,
            Traffic::default(),
        );
        traffic.count(&step);
        let repeats = if solver.gpu.adapter.kind == DeviceKind::Software {
            1
        } else {
            8
        };
        // Other work on the machine can only add time.
        let least_time = |dispatch| {
            self.rounds.iter().try_fold(f64::INFINITY, |least, _| {
                anyhow::Ok(least.min(solver.gpu.time(dispatch, repeats)?))
            })
        };
        let mut kernels: Vec<KernelShare> = Vec::new();
        for dispatch in &step.launches {
            let (share, bytes_per_cell_step) =
                (least_time(dispatch)?, dispatch.bytes_moved as f64 / cells);
            match kernels
                .iter_mut()
                .find(|kernel| kernel.name == dispatch.label)
            {
                Some(kernel) => {
                    (kernel.share, kernel.bytes_per_cell_step) = (
                        kernel.share + share,
                        kernel.bytes_per_cell_step + bytes_per_cell_step,
                    )
                }
                None => kernels.push(KernelShare {
                    name: dispatch.label,
                    share,
                    bytes_per_cell_step,
                }),
            }
        }
        let total: f64 = kernels.iter().map(|kernel| kernel.share).sum();
        kernels.iter_mut().for_each(|kernel| kernel.share /= total);
        let peer = |(index, peer): (usize, &Cans)| Peer {
            binary: peer.binary.display().to_string(),
            ns_per_cell_step: median(self.peer_rounds.iter().map(|round| round[index])),
            ratio: median(
                self.rounds
                    .iter()
                    .zip(&self.peer_rounds)
                    .map(|(ours, theirs)| ours / theirs[index]),
            ),
        };
        let ns_per_cell_step = median(self.rounds.clone());
        let bytes_per_cell_step: f64 = kernels
            .iter()
            .map(|kernel| kernel.bytes_per_cell_step)
            .sum();
        Ok(Measurement {
            flow: self.simulation.case().flow.name(),
            cells: solver.grid.cells,
            order: solver.equations.order,
            kernel_set: solver.layout.kernels,
            ranks,
            bytes_sent_per_step: traffic.most_sent(),
            device_bytes: self.device_bytes,
            slabs: solver.layout.slabs.len(),
            ns_per_cell_step,
            bytes_per_cell_step,
            device_bytes_per_cell: self.device_bytes as f64 / cells,
            launches_per_step: step.launches.len(),
            bandwidth_fraction: 1e9 * bytes_per_cell_step
                / ns_per_cell_step
                / (bandwidth * ranks as f64),
            statistics_share: median(self.statistics_shares),
            cans: peers.iter().enumerate().map(peer).collect(),
            rounds: self.rounds,
            kernels,
        })
    }
}

/// Measured on a few steps of the case itself, with its kernels already compiled.
pub(crate) fn seconds_per_step(case: &Case, gpu: &Gpu, tuning: Tuning) -> Result<f64> {
    let mut simulation = Simulation::start(&Start::new(case, &mut drop)?, gpu, tuning)?;
    // A driver may compile a kernel at its first use, and some are first used in the second step.
    const COMPILING: usize = 2;
    let mut times = Vec::new();
    while !simulation.is_finished()
        && (times.len() < COMPILING + 3 || times[COMPILING..].iter().sum::<f64>() < ROUND_SECONDS)
    {
        times.push(seconds(|| {
            simulation.step().and_then(|()| simulation.wait_for_step())
        })?);
    }
    let timed_from = COMPILING.min(times.len().saturating_sub(1));
    Ok(median(times.split_off(timed_from)))
}

/// Times the cases and the other programs in turn, so that other work on the machine slows them all
/// equally. The cases must fit the device together.
pub(crate) fn measure(
    cases: &[Case],
    gpu: &Gpu,
    tuning: Tuning,
    rounds: usize,
    peers: &[Cans],
    bandwidth: f64,
) -> Result<Vec<Measurement>> {
    let mut timed_cases: Vec<TimedCase> = cases
        .iter()
        .map(|case| TimedCase::new(case, gpu, tuning))
        .collect::<Result<_>>()?;
    for _ in 0..rounds {
        timed_cases
            .iter_mut()
            .try_for_each(|timed| timed.round(peers))?;
    }
    timed_cases
        .into_iter()
        .map(|timed| timed.finish(peers, bandwidth))
        .collect()
}
