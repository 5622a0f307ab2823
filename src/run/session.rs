//! A run that goes on by itself, until it ends or is told to stop.

use super::Simulation;
use super::files::Files;
use super::fit::NextGridTooLarge;
use super::schedule::Schedule;
use crate::store::Folder;
use crate::text::number;
use anyhow::Result;

/// A simulation, and the folder that it keeps up to date.
pub(crate) struct Session<'a> {
    pub simulation: Simulation,
    folder: &'a Folder,
    schedule: Schedule,
}

impl<'a> Session<'a> {
    pub fn new(simulation: Simulation, folder: &'a Folder) -> Self {
        Self {
            schedule: Schedule::new(simulation.case(), None),
            simulation,
            folder,
        }
    }

    /// For a simulation whose state the folder's checkpoint already holds.
    pub fn resumed(simulation: Simulation, folder: &'a Folder) -> Self {
        Self {
            schedule: Schedule::new(simulation.case(), Some(&simulation.position)),
            simulation,
            folder,
        }
    }

    /// For a program that takes the steps itself. The function must be given this session's folder.
    pub fn hand_over(self) -> impl FnOnce(Folder) -> Simulation + use<> {
        let (mut simulation, schedule) = (self.simulation, self.schedule);
        move |folder| {
            simulation.own_folder = Some((folder, schedule));
            simulation
        }
    }

    fn files(&mut self) -> Files<'_> {
        Files {
            simulation: &mut self.simulation,
            folder: self.folder,
            schedule: &mut self.schedule,
        }
    }

    /// Advances to the end, or until `watch`, which sees each step, gives a reason to stop. Returns
    /// that reason. However it ends, the statistics so far are saved and a good checkpoint stays in
    /// place.
    pub fn advance(
        &mut self,
        warn: &dyn Fn(String),
        watch: impl FnMut(&Simulation) -> Option<String>,
    ) -> Result<Option<String>> {
        let outcome = self.run(warn, watch);
        let finished = self.files().finish_saving(warn);
        let outcome = outcome.and_then(|reason| finished.map(|()| reason));
        if let Err(error) = &outcome {
            self.simulation.statistics.provenance.status = format!("{error:#}");
        }
        let saved = self.files().write_statistics();
        outcome
            .and_then(|reason| saved.map(|()| reason))
            .map_err(|error| match self.schedule.checkpointed {
                Some((_, time)) => anyhow::anyhow!(
                    "{error:#}.\nThe checkpoint from t = {} is intact. When you have fixed the \
                     cause, add --resume",
                    number(time, 5)
                ),
                None => {
                    anyhow::anyhow!(
                        "{error:#}.\nNothing had been computed. When you have fixed the cause, \
                         --resume begins again"
                    )
                }
            })
    }

    fn run(
        &mut self,
        warn: &dyn Fn(String),
        mut watch: impl FnMut(&Simulation) -> Option<String>,
    ) -> Result<Option<String>> {
        self.files().begin(warn)?;
        let mut reason = None;
        while reason.is_none() && !self.simulation.is_finished() {
            reason = match self.files().step(warn).map_err(anyhow::Error::downcast) {
                Ok(()) => watch(&self.simulation).filter(|_| !self.simulation.is_finished()),
                Err(Ok(NextGridTooLarge(words))) => Some(words),
                Err(Err(error)) => return Err(error),
            };
        }
        self.simulation.statistics.provenance.status =
            reason.clone().unwrap_or("finished".to_owned());
        self.files().finish_saving(warn)?;
        self.files().checkpoint_if_new()?;
        Ok(reason)
    }
}
