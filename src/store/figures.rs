//! The folder of figures, which a user may keep files of their own in.

use super::atomic::explain;
use anyhow::Result;
use std::fs;
use std::io::Read;
use std::path::Path;

/// Marks an SVG file as ours, so that only ours are ever cleared away.
pub(crate) const SIGNATURE: &str = "<desc>Drawn by Updraft</desc>";

pub(crate) fn remove_figures(folder: &Path) -> Result<()> {
    remove_ours(folder).map_err(|error| explain(folder, &error.into()))
}

fn remove_ours(folder: &Path) -> std::io::Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        let mut start = Vec::new();
        if path.extension().is_some_and(|extension| extension == "svg") && path.is_file() {
            fs::File::open(&path)?.take(512).read_to_end(&mut start)?;
        }
        if String::from_utf8_lossy(&start).contains(SIGNATURE) {
            let _ = fs::remove_file(path.with_extension("csv"));
            fs::remove_file(&path)?;
        }
    }
    Ok(())
}

/// Each figure is a name, its SVG and its CSV.
pub(crate) fn write_figures<'a>(
    folder: &Path,
    figures: impl Iterator<Item = (&'a str, &'a str, &'a str)>,
) -> Result<()> {
    let write = || {
        fs::create_dir_all(folder)?;
        for (name, svg, csv) in figures {
            fs::write(folder.join(format!("{name}.svg")), svg)?;
            fs::write(folder.join(format!("{name}.csv")), csv)?;
        }
        std::io::Result::Ok(())
    };
    write().map_err(|error| explain(folder, &error.into()))
}
