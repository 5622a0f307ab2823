//! One rank's slabs, and the work that can be asked of them. On one device they are the whole
//! domain.

use super::equations::Equations;
use super::exchange::Queue;
use super::fields::Fields;
use super::inflow::Inflow;
use super::layout::Tuning;
use super::memory::Footprint;
use super::scheme::TimeStep;
use super::step::Stepper;
use crate::case::{Clock, Formulas};
use crate::gpu::{Dispatch, Gpu, Readback};
use crate::grid::Grid;
use crate::ranks::Communicator;
use crate::record::Field;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Work that runs the step's kernels.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Stepping {
    Advance(TimeStep),
    Project,
    FindPressure(TimeStep),
    RefreshHalos,
    /// These two serve only to check the device.
    ProjectVelocity,
    TransformAndBack,
}

/// Fields go by their place in [`Field::ALL`].
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Work {
    /// Gives the three CFL rates, and the bytes that the rank sent.
    Step(Stepping),
    /// Evaluates the formulas at another time, and forgets their faults.
    SetClock(Clock),
    /// Gives 1 for each formula that has not been finite, and otherwise 0: four for the sources,
    /// and then four of which the last is the wall's.
    FormulaFaults,
    Write {
        field: usize,
        rows: Range<usize>,
    },
    Read {
        field: usize,
        rows: Range<usize>,
        lines: Range<usize>,
    },
}

pub(super) struct Subdomain {
    stepper: Stepper,
    communicator: Option<&'static Communicator>,
}

impl Subdomain {
    /// With every field zero.
    pub fn new(
        gpu: &Gpu,
        grid: &Grid,
        equations: Equations,
        inflow: Inflow,
        formulas: &Formulas,
        tuning: Tuning,
    ) -> Result<Self> {
        let layout = Footprint::new(&gpu.adapter, gpu.precision, grid, tuning)?.layout;
        let stepper = Stepper::new(
            Fields::new(gpu, &layout, grid, &equations)?.with_formulas(grid, formulas),
            grid,
            equations,
            inflow,
        )?;
        gpu.finish()?;
        Ok(Self {
            stepper,
            communicator: tuning.communicator,
        })
    }

    pub fn fields(&self) -> &Fields {
        &self.stepper.fields
    }

    /// Queues the work. Returns the CFL rates that it will leave, and its kernels.
    pub fn queue(&self, stepping: Stepping) -> Result<(Readback, Vec<Dispatch>)> {
        let (stepper, gpu) = (&self.stepper, &self.fields().gpu);
        let mut queue = Queue::new(gpu, self.communicator);
        gpu.write_integers(&stepper.rates, &[0; 4]);
        match stepping {
            Stepping::Advance(step) => stepper.advance(&mut queue, &step),
            Stepping::Project => stepper.project_base(&mut queue),
            Stepping::FindPressure(step) => stepper.find_pressure(&mut queue, &step),
            Stepping::RefreshHalos => {
                stepper.prepare_for_observers(&mut queue);
                stepper.refresh_halos(&mut queue);
            }
            Stepping::ProjectVelocity => stepper.project_velocity(&mut queue),
            Stepping::TransformAndBack => stepper.transform_and_back(&mut queue),
        }
        let launches = queue.finish()?;
        Ok((gpu.start_reading(&stepper.rates), launches))
    }

    pub fn receive_rates(&self, readback: &Readback) -> Result<Vec<f64>> {
        Ok(self
            .fields()
            .gpu
            .receive_integers(readback)?
            .into_iter()
            .map(|bits| f32::from_bits(bits).into())
            .collect())
    }

    /// The answer to [`Work::Step`], and its kernels.
    pub fn step_and_wait(&self, stepping: Stepping) -> Result<(Vec<f64>, Vec<Dispatch>)> {
        let sent = || {
            self.communicator
                .map_or(0, |communicator| communicator.sent())
        };
        let before = sent();
        let (readback, launches) = self.queue(stepping)?;
        let rates = self.receive_rates(&readback)?;
        Ok((
            [&rates[..3], &[(sent() - before) as f64]].concat(),
            launches,
        ))
    }

    /// `values` are those to write.
    pub fn work(&self, work: Work, values: &[f64]) -> Result<Vec<f64>> {
        match work {
            Work::Step(stepping) => self.step_and_wait(stepping).map(|(answer, _)| answer),
            Work::SetClock(clock) => {
                self.fields().set_clocks([clock; 2]);
                let all = self.fields().formulas().into_iter().flatten();
                all.for_each(|tables| tables.clear_faults(&self.fields().gpu));
                Ok(Vec::new())
            }
            Work::FormulaFaults => {
                let each = self.fields().formulas().map(|tables| {
                    tables.map_or(Ok(vec![0.0; 4]), |tables| tables.faults(&self.fields().gpu))
                });
                Ok(each.into_iter().collect::<Result<Vec<_>>>()?.concat())
            }
            Work::Write { field, rows } => self
                .fields()
                .write_rows(Field::ALL[field], rows, values)
                .map(|()| Vec::new()),
            Work::Read { field, rows, lines } => {
                self.fields().read_lines(Field::ALL[field], rows, lines)
            }
        }
    }
}
