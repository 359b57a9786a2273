//! The validation page, in Markdown.

use stokesd_analysis::digits::{rounded, with_errors};
use stokesd_analysis::{PointResult, VERSION};
use stokesd_common::REFERENCE_GFLOPS;

use super::comparison::{Comparison, Statement};

/// A statement with more comparisons than this shows only its misses and closest calls.
const MAX_ROWS: usize = 12;
const CLOSEST_CALLS: usize = 5;

pub(super) fn figure_path(name: &str) -> String {
    format!("validation/{name}.svg")
}

pub(super) fn markdown(
    statements: &[Statement],
    points: &[PointResult],
    costs: StudyCosts,
) -> String {
    let configurations: u64 = points.iter().map(|point| point.configurations).sum();
    let mut text = format!(
        "# Validation

stokesd {VERSION} against Wang & Brady, *Short-time transport properties of bidisperse suspensions
and porous media: a Stokesian Dynamics study*. The first command computes a reduced study and writes
this page. It carries on where it stopped, and reuses the samples it has.

| study | command | size | cost at {REFERENCE_GFLOPS} GFLOP/s a core |
|---|---|---|---|
| reduced, in `campaigns/validation/` | `stokesd validate --out docs` | {} points, {configurations} configurations | about {:.0} core-minutes |
| the paper's whole | `stokesd run campaigns/paper.toml` | N = 800, 500 configurations a point | about {:.0} core-hours |

Values are Stokesian Dynamics (SD) with the default settings and seed, at y₁ = 0.5 unless stated,
corrected for the size of the box, with their standard errors. The mean alone decides a verdict.
\"Narrowly\" says that a limit lies within two standard errors.

| statement | verdict |
|---|---|
",
        points.len(),
        costs.reduced / 60.0,
        costs.whole / 3600.0,
    );
    for statement in statements {
        text += &format!(
            "| {} | {} |\n",
            statement.claim,
            emphasised(&statement.verdict())
        );
    }
    text.extend(statements.iter().map(section));
    text
}

fn section(statement: &Statement) -> String {
    let mut text = format!("\n## {}\n\n{}", statement.claim, statement.note);
    let mut shown: Vec<&Comparison> = statement.comparisons.iter().collect();
    if shown.len() > MAX_ROWS {
        let (count, misses) = (shown.len(), shown.iter().filter(|one| !one.holds).count());
        shown.sort_by(|a, b| b.strain().total_cmp(&a.strain()));
        shown.truncate(misses.max(CLOSEST_CALLS));
        text += &format!(
            " These are the worst {} of {count} comparisons.",
            shown.len()
        );
    }
    text += "\n\n| case | stokesd | reference | difference | allowed | verdict |\n|---|---|---|---|---|---|\n";
    text.extend(shown.into_iter().map(row));
    if let Some(name) = statement.figure {
        text += &format!("\n![{}]({})\n", statement.claim, figure_path(name));
    }
    text
}

fn row(comparison: &Comparison) -> String {
    let Comparison {
        case,
        ours,
        reference,
        allowed,
        ..
    } = comparison;
    let (reference, difference) = match *reference {
        0.0 => (String::new(), String::new()),
        value => (
            rounded(value, 5),
            format!("{:+.2}%", 100.0 * (ours.mean / value - 1.0)),
        ),
    };
    let precision = if ours.stderr.is_some() { 3 } else { 5 };
    let allowed = match *allowed {
        [f64::NEG_INFINITY, high] => format!("below {}", rounded(high, 3)),
        [low, f64::INFINITY] => format!("above {low}"),
        [low, high] => format!(
            "{} to {}",
            rounded(low, precision),
            rounded(high, precision)
        ),
    };
    let (ours, verdict) = (with_errors(*ours), emphasised(comparison.verdict()));
    format!("| {case} | {ours} | {reference} | {difference} | {allowed} | {verdict} |\n")
}

fn emphasised(verdict: &str) -> String {
    if verdict.starts_with("MISS") {
        format!("**{verdict}**")
    } else {
        verdict.to_owned()
    }
}

/// Estimated processor time, in core-seconds.
#[derive(Debug, Clone, Copy)]
pub struct StudyCosts {
    pub reduced: f64,
    pub whole: f64,
}
