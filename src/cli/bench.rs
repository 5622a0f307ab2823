//! The command `bench`.

use super::options::Trial;
use super::output::{say, tell};
use crate::bench::accuracy::{self, TimeToAccuracy};
use crate::bench::{self, Cans, Measurement, whole_run};
use crate::case::Case;
use crate::gpu::{DeviceKind, Gpu, shaders_are_checked};
use crate::text::number;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct BenchOptions {
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// A grid to time, as 128 or 256x320x256; may be repeated [default: a sweep that fits the
    /// device]
    #[arg(long, value_parser = parse_size)]
    size: Vec<[usize; 3]>,
    /// Also time a cavity of each size
    #[arg(long, conflicts_with = "cans")]
    cavity: bool,
    /// Also time a plate of each size whose layer grows along x
    #[arg(long, conflicts_with_all = ["cans", "cavity"])]
    spatial: bool,
    /// Instead, time the case `transition` on two grids, and give its errors against converged histories
    #[arg(long, conflicts_with_all = ["size", "cavity", "spatial", "cans"])]
    accuracy: bool,
    /// With --accuracy: time one grid of your own, as in --set 'domain.cells=[96,120,48]'
    #[arg(long, value_name = "KEY=VALUE", requires = "accuracy")]
    set: Vec<String>,
    /// Instead, run this case once, and give the share of its time that the statistics take
    #[arg(long, conflicts_with_all = ["size", "cavity", "spatial", "cans", "accuracy", "rounds", "precision"])]
    case: Option<PathBuf>,
    /// How many times to time each grid; the median is shown
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// A CaNS program to time in turn with Updraft, through mpirun; may be repeated
    #[arg(long, value_name = "BINARY")]
    cans: Vec<PathBuf>,
    /// MPI ranks for CaNS [default: one for each core]
    #[arg(long, value_name = "N")]
    cans_ranks: Option<usize>,
    #[command(flatten)]
    pub trial: Trial,
}

fn parse_size(text: &str) -> Result<[usize; 3], String> {
    match text
        .split(['x', '×', ','])
        .map(|part| part.trim().parse::<u16>().map(usize::from))
        .collect::<Result<Vec<_>, _>>()
        .as_deref()
    {
        Ok(&[side]) => Ok([side; 3]),
        Ok(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("write one number, such as 128, or three, such as 256x320x256".to_owned()),
    }
}

/// What every JSON output of `bench` begins with, and then these members.
fn say_json(gpu: &Gpu, members: serde_json::Value) {
    let mut all = serde_json::json!({
        "format": "updraft-bench",
        "format_version": 1,
        "program_version": env!("CARGO_PKG_VERSION"),
        "device": gpu.adapter.name,
        "shader_checks": shaders_are_checked(),
        "precision": gpu.precision,
    });
    members
        .as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| all[key] = value.clone());
    say!("{all:#}");
}

fn time_to_accuracy(options: &BenchOptions) -> Result<()> {
    let precision = format!("run.precision={}", options.trial.precision.name());
    let case = |changes: &[&str]| accuracy::case(&[&[precision.as_str()], changes].concat());
    let cases = match Vec::from_iter(options.set.iter().map(String::as_str)).as_slice() {
        [] => vec![case(&[accuracy::ROUGH_GRID])?, case(&[])?],
        changes => vec![case(changes)?],
    };
    let gpu = Gpu::open(
        options.trial.device.adapter()?,
        cases[0].settings.run.precision,
    )?;
    tell!(
        "running the case transition {} times on {} ...",
        cases.len() * (usize::from(options.rounds) + 1),
        gpu.adapter.name
    );
    let (tuning, rounds) = (options.trial.device.tuning(), options.rounds.into());
    let measured = cases
        .iter()
        .map(|case| accuracy::measure(case, &gpu, tuning, rounds))
        .collect::<Result<Vec<_>>>()?;
    if options.json {
        let both = serde_json::json!({ "accuracy": measured[0], "fine_accuracy": measured.get(1) });
        say_json(&gpu, both);
        return Ok(());
    }
    say!("{}, {}\n", gpu.adapter.name, gpu.precision.name());
    let row = |name: &str, cell: &dyn Fn(&TimeToAccuracy) -> String| {
        let cells = measured.iter().map(|grid| format!("{:>12}", cell(grid)));
        say!("{name:44}{}", cells.collect::<String>());
    };
    row("cells", &|grid| in_words(grid.cells));
    row("order along x and z", &|grid| {
        (grid.order as u8).to_string()
    });
    row("steps", &|grid| grid.steps.to_string());
    row("seconds of stepping, to t = 100", &|grid| {
        number(grid.seconds, 3)
    });
    row("greatest error from t = 50: wall heat flux", &|grid| {
        per_cent(grid.errors.wall_heat_flux)
    });
    row("  kinetic energy", &|grid| {
        per_cent(grid.errors.kinetic_energy)
    });
    row("  variance of θ", &|grid| {
        per_cent(grid.errors.theta_variance)
    });
    row("bytes moved per cell in unit time", &|grid| {
        format!("{:.0}", grid.bytes_per_cell_time)
    });
    if measured[0].bytes_sent_per_time > 0.0 {
        row("MB in unit time from the busiest rank", &|grid| {
            number(grid.bytes_sent_per_time / 1e6, 3)
        });
    }
    Ok(())
}

fn time_whole_run(options: &BenchOptions, case: &Case) -> Result<()> {
    let device = &options.trial.device;
    let gpu = Gpu::open(device.adapter()?, case.settings.run.precision)?;
    tell!("running the case on {} ...", gpu.adapter.name);
    let run = whole_run::measure(case, &gpu, device.tuning())?;
    if options.json {
        say_json(&gpu, serde_json::json!({ "whole_run": run }));
        return Ok(());
    }
    say!(
        "{} steps and {} records took {} s. The statistics took {} of that. Run it twice, because \
         the first run also compiles the kernels.",
        run.steps,
        run.records,
        number(run.seconds, 3),
        per_cent(run.seconds_of_statistics / run.seconds)
    );
    Ok(())
}

fn per_cent(share: f64) -> String {
    format!("{:.1} %", 100.0 * share)
}

fn in_words(cells: [usize; 3]) -> String {
    cells.map(|count| count.to_string()).join("×")
}

pub(super) fn bench(options: &BenchOptions) -> Result<()> {
    if let Some(case) = &options.case {
        return time_whole_run(options, &Case::load(case)?);
    }
    if options.accuracy {
        return time_to_accuracy(options);
    }
    let ranks = options
        .cans_ranks
        .or_else(sysinfo::System::physical_core_count)
        .unwrap_or(1);
    let peers: Vec<Cans> = options
        .cans
        .iter()
        .map(|binary| Cans::new(binary, ranks))
        .collect::<Result<_>>()?;
    let (gpu, tuning) = (options.trial.open()?, options.trial.device.tuning());
    let mut cases = options
        .size
        .iter()
        .map(|&cells| bench::case(cells))
        .collect::<Result<Vec<_>>>()?;
    if cases.is_empty() {
        let sides: &[usize] = if gpu.adapter.kind == DeviceKind::Software {
            &[32, 64, 96, 128, 160]
        } else {
            &[64, 128, 192, 256, 320]
        };
        let copies = if options.cavity || options.spatial {
            5
        } else {
            2
        };
        cases = bench::cubes_that_fit(sides, copies, &gpu, tuning)?;
    }
    if options.cavity || options.spatial {
        let other = if options.cavity {
            bench::cavity
        } else {
            bench::spatial_plate
        };
        let both = |plate: Case| Ok([other(plate.settings.domain.cells)?, plate]);
        cases = cases
            .into_iter()
            .map(both)
            .collect::<Result<Vec<_>>>()?
            .concat();
    }
    let at_second_order = cases.len();
    cases.extend(bench::at_fourth_order(&cases));
    tell!("timing {} grid(s) on {} ...", cases.len(), gpu.adapter.name);
    let bandwidth = gpu.copy_bandwidth(bench::COPY_BYTES)?;
    let measured = bench::measure(
        &cases,
        &gpu,
        tuning,
        options.rounds.into(),
        &peers,
        bandwidth,
    )?;
    let (second, fourth) = measured.split_at(at_second_order);
    if options.json {
        say_json(
            &gpu,
            serde_json::json!({
                "copy_bytes_per_second": bandwidth,
                "grids": second,
                "grids_at_order_4": fourth,
            }),
        );
    } else {
        say!(
            "{}, {}: copies at {} GB/s",
            gpu.adapter.name,
            gpu.precision.name(),
            number(bandwidth / 1e9, 3)
        );
        [second, fourth]
            .into_iter()
            .filter(|grids| !grids.is_empty())
            .for_each(print_tables);
    }
    Ok(())
}

fn print_tables(measured: &[Measurement]) {
    let row = |name: &str, cell: &dyn Fn(&Measurement) -> String| {
        say!(
            "{name:34}{}",
            measured
                .iter()
                .map(|grid| format!("{:>15}", cell(grid)))
                .collect::<String>()
        );
    };
    say!("\nat order {}", measured[0].order as u8);
    row("flow", &|grid| grid.flow.to_owned());
    row("cells", &|grid| in_words(grid.cells));
    row("ns per cell per step", &|grid| {
        number(grid.ns_per_cell_step, 3)
    });
    row("bytes moved per cell per step", &|grid| {
        format!("{:.0}", grid.bytes_per_cell_step)
    });
    row("share of the copy bandwidth", &|grid| {
        per_cent(grid.bandwidth_fraction)
    });
    row("bytes held per cell", &|grid| {
        format!("{:.1}", grid.device_bytes_per_cell)
    });
    row("statistics every ten steps cost", &|grid| {
        per_cent(grid.statistics_share)
    });
    row("kernels, slabs, launches", &|grid| {
        format!(
            "{:?}, {}, {}",
            grid.kernel_set, grid.slabs, grid.launches_per_step
        )
        .to_lowercase()
    });
    if measured.iter().any(|grid| grid.ranks > 1) {
        row("MB held by the first rank", &|grid| {
            number(grid.device_bytes as f64 / 1e6, 3)
        });
        row("MB a step from the busiest rank", &|grid| {
            number(grid.bytes_sent_per_step / 1e6, 3)
        });
    }
    for (index, peer) in measured
        .iter()
        .take(1)
        .flat_map(|grid| &grid.cans)
        .enumerate()
    {
        say!("\n{}", peer.binary);
        row("  its ns per cell per step", &|grid| {
            number(grid.cans[index].ns_per_cell_step, 3)
        });
        row("  our time over its time", &|grid| {
            format!("{:.2}", grid.cans[index].ratio)
        });
    }
    say!("\neach kernel's share of the time, and its bytes per cell per step");
    let names: std::collections::BTreeSet<_> = measured
        .iter()
        .flat_map(|grid| &grid.kernels)
        .map(|kernel| kernel.name)
        .collect();
    for name in names {
        let cell = |kernel: &bench::KernelShare| {
            format!(
                "{} {:4.0}",
                per_cent(kernel.share),
                kernel.bytes_per_cell_step
            )
        };
        row(&format!("  {name}"), &|grid| {
            grid.kernels
                .iter()
                .find(|kernel| kernel.name == name)
                .map_or("–".to_owned(), cell)
        });
    }
}
