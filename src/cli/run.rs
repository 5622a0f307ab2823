//! `updraft run`.

use super::progress::Progress;
use super::{CaseOptions, DeviceOptions, report, tell, warn};
use crate::case::Case;
use crate::gpu::Gpu;
use crate::run::{Session, Simulation, Start};
use crate::solver::Layout;
use crate::statistics::Statistics;
use crate::store::{Checkpoint, Folder, seed_folders};
use crate::text::number;
use anyhow::{Context, Result, bail, ensure};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Options {
    #[command(flatten)]
    case: CaseOptions,
    /// The folder for the results [default: results/ and the case's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Go on from the folder's checkpoint
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,
    /// Replace the results that are already in the folder
    #[arg(long)]
    overwrite: bool,
    /// Run this many seeds, counting from the case's own, into DIR/seed-N, and report on them together
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=1000))]
    seeds: Option<u32>,
    #[command(flatten)]
    device: DeviceOptions,
}

/// What may stop a run before its end.
struct Interruptions {
    began: Instant,
    signal: Arc<AtomicUsize>,
}

impl Interruptions {
    /// The first Ctrl-C or SIGTERM asks for a checkpoint. A second Ctrl-C ends the program at once; a
    /// second SIGTERM does not, because schedulers send one to each process and again to the group.
    fn watch() -> Result<Self> {
        let (signal, asked) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
        signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, Arc::clone(&asked))?;
        signal_hook::flag::register(SIGINT, asked)?;
        for number in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        Ok(Self { began: Instant::now(), signal })
    }

    fn reason(&self, simulation: &Simulation) -> Option<String> {
        let over_time = simulation
            .case()
            .run
            .wall_minutes
            .is_some_and(|minutes| self.began.elapsed().as_secs_f64() > 60.0 * minutes);
        let cause = if self.signal.load(Ordering::Relaxed) != 0 {
            Some("on request")
        } else {
            over_time.then_some("by run.wall_minutes")
        };
        cause.map(|cause| format!("stopped {cause} at t = {}", number(simulation.time(), 5)))
    }

    /// The shell's convention for a signal. A wall-time limit is planned, and so no failure.
    fn exit_code(&self) -> ExitCode {
        match self.signal.load(Ordering::Relaxed) {
            0 => ExitCode::SUCCESS,
            number => ExitCode::from(128 + number as u8),
        }
    }
}

impl Options {
    fn folder(&self) -> PathBuf {
        let case = &self.case.case;
        let beside = case.parent().map(|parent| if parent.as_os_str().is_empty() { Path::new(".") } else { parent });
        // A folder's own case.toml resumes that folder.
        let holds_results = |folder: &&Path| Statistics::is_in(folder) || !seed_folders(folder).is_empty();
        let own = beside.filter(|_| self.resume && case.ends_with("case.toml")).filter(holds_results);
        self.out
            .as_deref()
            .or(own)
            .map_or_else(|| Path::new("results").join(case.file_stem().unwrap_or_default()), Path::to_owned)
    }

    /// Each case to run, with its folder.
    fn members(&self, case: Case, out: &Path) -> Result<Vec<(Case, PathBuf)>> {
        let Some(count) = self.seeds else { return Ok(vec![(case, out.to_owned())]) };
        let noise = case.0.start.noise.filter(|noise| noise.amplitude > 0.0);
        let first =
            noise.context("--seeds needs a case with start.noise: without it every run would be the same")?.seed;
        ensure!(
            self.overwrite || !Statistics::is_in(out),
            "{} holds a single run, whose report would be lost. Choose another folder with --out",
            out.display()
        );
        let member =
            |seed: u64| Ok((case.with(&[&format!("start.noise.seed={seed}")])?, out.join(format!("seed-{seed}"))));
        (0..count).map(|index| member(u64::from(first) + u64::from(index))).collect()
    }

    fn claim(&self, out: &Path) -> Result<Folder> {
        let folder = Folder::claim(out)?;
        if let Some(result) = folder.existing_result().filter(|_| !self.overwrite && !self.resume) {
            bail!(
                "{} already holds results ({result}). Go on with --resume, replace them with --overwrite, or choose another --out",
                out.display()
            );
        }
        Ok(folder)
    }

    /// Clears the folder and all its seeds at once, so that old and new results are never mixed.
    fn clear(case: &Case, whole: &Folder) -> Result<()> {
        Start::new(case, &mut drop)?;
        let seeds = seed_folders(&whole.path);
        if let Some(from) = case.0.start.from.as_ref().and_then(|from| from.canonicalize().ok()) {
            let holds_it = |folder: &PathBuf| {
                folder.canonicalize().is_ok_and(|folder| from == folder || from.parent() == Some(&folder))
            };
            ensure!(
                !seeds.iter().chain([&whole.path]).any(holds_it),
                "start.from lies in {}, and would be erased. Choose another --out",
                whole.path.display()
            );
        }
        let seeds: Vec<Folder> = seeds.iter().map(|path| Folder::claim(path)).collect::<Result<_>>()?;
        seeds.iter().chain([whole]).try_for_each(Folder::remove_results)
    }

    fn session<'a>(&self, case: &Case, folder: &'a Folder, gpu: &Gpu) -> Result<Session<'a>> {
        let (tuning, path) = (self.device.tuning(), folder.path.display());
        if self.resume {
            if let Some(checkpoint) = Checkpoint::find(&folder.path, &mut warn)? {
                let simulation = Simulation::resume(case, &checkpoint, gpu, tuning)?;
                folder.set_aside_damaged(&checkpoint)?;
                tell!("resuming {path} from t = {}", number(simulation.time(), 5));
                return Ok(Session::new(simulation, folder, true));
            }
            ensure!(
                !Statistics::is_in(&folder.path),
                "{path} has results but no checkpoint to resume from. Restore one, or use --overwrite"
            );
            tell!("note: {path} has no checkpoint yet, so the run starts from the beginning");
        }
        let start = Start::new(case, &mut warn)?;
        let simulation =
            Simulation::start(&if self.seeds.is_some() { start.always_disturbed() } else { start }, gpu, tuning)?;
        if case.0.start.from.is_some() {
            tell!("disturbance: {}", simulation.statistics.disturbance());
        }
        // A run that was killed before its first checkpoint may have left some.
        folder.remove_snapshots(0)?;
        Ok(Session::new(simulation, folder, false))
    }
}

pub(super) fn run(options: &Options) -> Result<ExitCode> {
    let interruptions = Interruptions::watch()?;
    let case = options.case.load()?;
    let out = options.folder();
    let gpu = Gpu::open(options.device.adapter()?, case.0.run.precision)?;
    Layout::new(&gpu.adapter, gpu.precision, &case.0.grid(), options.device.tuning().for_case(&case.0))
        .with_context(|| options.case.case.display().to_string())?;
    let members = options.members(case.clone(), &out)?;
    let whole = options.claim(&out)?;
    if options.overwrite {
        Options::clear(&case, &whole)?;
    }
    let is_ensemble = seed_folders(&out).iter().any(|seed| Statistics::is_in(seed));
    ensure!(
        options.seeds.is_some() || !is_ensemble,
        "{} holds an ensemble. Add --seeds, or choose another --out",
        out.display()
    );
    // Every folder is claimed first, so that the last seed is not refused hours from now.
    let seeds: Vec<Folder> =
        members.iter().filter(|(_, path)| *path != out).map(|(_, path)| options.claim(path)).collect::<Result<_>>()?;
    let folders = if seeds.is_empty() { std::slice::from_ref(&whole) } else { &seeds };
    let has_its_case = options.resume && out.join("case.toml").exists();
    if options.seeds.is_some() && !has_its_case {
        whole.write_case(&case)?;
    }
    tell!("device: {}", gpu.adapter.name);

    for ((case, path), folder) in members.iter().zip(folders) {
        let mut session = options.session(case, folder, &gpu)?;
        let mut progress = Progress::new();
        let outcome = session.advance(|simulation| {
            progress.update(simulation);
            interruptions.reason(simulation)
        });
        drop((progress, session));
        // What a failed run recorded is still worth a report, but its own error is the one to show.
        let reported = report::report(&report::Options::of(vec![path.clone()], path));
        if let Some(reason) = outcome.and_then(|reason| reported.map(|()| reason))? {
            tell!("{reason}, with a checkpoint. To go on, give the same command with --resume");
            return Ok(interruptions.exit_code());
        }
    }
    if options.seeds.is_some() {
        tell!("\nall seeds together:");
        report::report(&report::Options::of(members.into_iter().map(|(_, path)| path).collect(), &out))?;
    }
    Ok(ExitCode::SUCCESS)
}
