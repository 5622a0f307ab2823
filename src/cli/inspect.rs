//! The commands that only look: `cases`, `devices` and `check`.

use super::options::{CaseOptions, DeviceOptions};
use super::output::{say, tell, warn};
use crate::case::{SHIPPED, shipped};
use crate::gpu::adapters;
use crate::run::{Start, estimate_steps};
use crate::solver::Footprint;
use crate::text::number;
use anyhow::{Context, Result};

pub(super) fn cases(name: Option<&str>) -> Result<()> {
    match name {
        Some(name) => say!("{}", shipped(name)?.trim_end()),
        None => {
            let width = SHIPPED.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
            for (name, text) in SHIPPED {
                say!("{name:width$}  {}", text.lines().next().unwrap_or("").trim_start_matches("# "));
            }
        }
    }
    Ok(())
}

pub(super) fn devices() -> Result<()> {
    let adapters = adapters()?;
    for (index, adapter) in adapters.iter().enumerate() {
        say!("{index}: {}{}", adapter.name, if index == 0 { "  (default)" } else { "" });
        let memory =
            adapter.memory().map_or("memory unknown".to_owned(), |bytes| format!("{:.1} GB", bytes as f64 / 1e9));
        say!(
            "   {}, {memory}, {}",
            adapter.kind.description(),
            if adapter.has_f64 { "f32 and f64" } else { "f32 only" }
        );
    }
    if let Some(advice) = adapters[0].driver_advice() {
        tell!("note: {advice}");
    }
    Ok(())
}

pub(super) fn check(options: &CaseOptions, device: &DeviceOptions) -> Result<()> {
    let start = Start::new(&options.load()?, &mut warn)?;
    let case = &start.case.0;
    let grid = case.grid();
    let ([x, y, z], [length_x, length_y, length_z]) = (grid.cells, grid.size);
    let show = |value: f64| number(value, 3);
    say!("flow         {}, from t = {} to {}", case.flow.describe(), case.start.time, case.run.end_time);
    say!(
        "disturbance  {}",
        start.inheritance().map_or_else(|| case.describe_disturbance(), |inherited| inherited.disturbance)
    );
    say!(
        "grid         {x} × {y} × {z} = {} million cells in a box of {length_x} × {length_y} × {length_z}",
        show(grid.cell_count() as f64 / 1e6)
    );
    let spacing = |axis: usize| match [grid.thinnest(axis), grid.widest(axis)] {
        [least, most] if most < 1.001 * least || show(least) == show(most) => format!("= {}", show(most)),
        [least, most] => format!("from {} to {}", show(least), show(most)),
    };
    say!(
        "spacing      dx {}, dz {}; dy {}, changing by at most {:.1} % from row to row",
        spacing(0),
        spacing(2),
        spacing(1),
        100.0 * (grid.greatest_growth() - 1.0)
    );
    for advice in case.advice_on_rows(&grid) {
        say!("advice       {advice}");
    }
    if let Some(fluid) = case.fluid {
        say!("fluid        {}", fluid.describe());
    }
    if let Some(fluid) = case.fluid.filter(|_| case.flow.has_physical_units()) {
        let scales = fluid.scales().for_flow(&case.flow, 1.0, None);
        let [length, depth, width] = grid.size.map(|size| show(1e3 * scales.length * size));
        say!(
            "in {:10}{length} × {depth} × {width} mm, until {} s after heating",
            fluid.name.name(),
            show(case.run.end_time * scales.time)
        );
    }
    let steps = estimate_steps(case, &grid);
    say!(
        "cost         roughly {} steps{}: {} s for each ns per cell per step that `updraft bench{}` reports",
        number(steps, 2),
        if case.run.steady_tolerance.is_some() { ", or fewer if it settles" } else { "" },
        number(steps * grid.cell_count() as f64 / 1e9, 2),
        if case.has_side_walls(0) {
            " --cavity"
        } else if case.flow.has_open_sides() {
            " --spatial"
        } else {
            ""
        }
    );
    let adapter = device.adapter()?;
    say!("device       {}", adapter.name);
    adapter.require(case.run.precision)?;
    let Footprint { layout, device_bytes } =
        Footprint::new(&adapter, case.run.precision, &grid, device.tuning().for_case(case))
            .with_context(|| options.case.display().to_string())?;
    let bytes = device_bytes as f64;
    say!(
        "memory       {} GB in {} ({:.0} bytes a cell), in {} slab(s){}",
        show(bytes / 1e9),
        case.run.precision.name(),
        bytes / layout.own_cells() as f64,
        layout.slabs.len(),
        if layout.ranks > 1 { ", on each rank" } else { "" }
    );
    Ok(())
}
