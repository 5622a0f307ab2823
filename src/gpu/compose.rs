//! Assembles a kernel's WGSL. Shader files are Jinja templates: a line that starts with `#` is a
//! statement (`#if`, `#for`, `#include`), and `{{ name }}` is a constant from the host. Loops that
//! index registers are unrolled here, because software drivers do not unroll them.

use anyhow::Result;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value};
use std::sync::LazyLock;

macro_rules! embed {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../shaders/", $name, ".wgsl")))),*] };
}

pub(crate) const SHADERS: &[(&str, &str)] = embed![
    "copy",
    "correct",
    "cosine_modes",
    "cosine_order",
    "diffusion",
    "divergence",
    "halo_message",
    "halos_between_slabs",
    "join_segments",
    "multigrid",
    "multigrid_lines",
    "poisson_tridiagonal",
    "predict",
    "spread_excess",
    "transfer",
    "transform_eigenmodes",
    "transform_line",
    "transform_pass",
    "boundaries/open_sides",
    "boundaries/side_walls",
    "boundaries/walls",
    "equations/all",
    "equations/formulas",
    "equations/momentum",
    "equations/sources",
    "equations/stencil",
    "equations/temperature",
    "equations/transport",
    "sampling/cells",
    "sampling/histograms",
    "sampling/plane_sums",
    "sampling/probe_lines",
    "sampling/processes",
    "sampling/span_means",
    "sampling/spectra_inputs",
    "sampling/spectra_sums",
    "sampling/sum_partials",
    "shared/bindings",
    "shared/butterflies",
    "shared/columns",
    "shared/grid",
    "shared/march",
    "shared/modes",
    "shared/neighbours",
    "shared/parameters",
    "shared/stage",
    "shared/state",
];

static TEMPLATES: LazyLock<Result<Environment<'static>, String>> = LazyLock::new(|| {
    let load = || -> Result<_, minijinja::Error> {
        let mut environment = Environment::new();
        environment.set_syntax(
            SyntaxConfig::builder()
                .line_statement_prefix("#")
                .keep_trailing_newline(true)
                .build()?,
        );
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        for (name, source) in SHADERS {
            #[cfg(test)]
            let source = tests::with_marks(name, source).leak();
            environment.add_template(name, source)?;
        }
        #[cfg(test)]
        {
            let [(name, source)] = embed!["testing/formula_values"];
            environment.add_template(name, source)?;
        }
        Ok(environment)
    };
    load().map_err(|error| format!("{error:#}"))
});

/// A shader's name without its folder.
pub(crate) fn name_of(shader: &str) -> &str {
    shader.rsplit('/').next().unwrap_or(shader)
}

/// The bindings' declarations, followed by the kernel.
pub(super) fn compose(
    shader: &str,
    constants: &serde_json::Map<String, serde_json::Value>,
) -> Result<String> {
    let templates = TEMPLATES
        .as_ref()
        .map_err(|error| anyhow::anyhow!("{error}"))?;
    let context = Value::from(Serde(constants));
    let render = |name| {
        let rendered = templates
            .get_template(name)
            .and_then(|template| template.render(context.clone()));
        rendered.map_err(|error| anyhow::anyhow!("{error:#}"))
    };
    Ok(format!(
        "{}// kernel: {}\n{}",
        render("shared/bindings")?,
        name_of(shader),
        render(shader)?
    ))
}

#[cfg(test)]
pub(super) mod tests {
    const MARK: &str = "/* branch ";

    /// Each branch of the template gets a comment, which shows that a kernel has taken it.
    pub(super) fn with_marks(name: &str, source: &str) -> String {
        let marked = source.lines().enumerate().map(|(index, line)| {
            match ["#if ", "#elif ", "#else"]
                .iter()
                .any(|word| line.starts_with(word))
            {
                true => format!("{line}\n{MARK}{name}:{} {} */\n", index + 1, &line[1..]),
                false => format!("{line}\n"),
            }
        });
        marked.collect()
    }

    /// All those comments.
    pub(crate) fn branches() -> Vec<String> {
        let all = String::from_iter(
            super::SHADERS
                .iter()
                .map(|(name, source)| with_marks(name, source)),
        );
        let marks = all.lines().filter(|line| line.starts_with(MARK));
        marks.map(str::to_owned).collect()
    }
}
