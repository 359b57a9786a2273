//! The benchmark's figures, as JSON and as a table.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;
use stokesd_physics::SolverKind;
use stokesd_physics::benchmark::{StageSeconds, YARDSTICK_ORDER};
use stokesd_workflows::text_table::{Table, terminal_width, wrapped};

#[derive(Serialize)]
pub(super) struct Report {
    pub library: String,
    pub kernels: String,
    pub yardstick_seconds: f64,
    pub yardstick_gflops: f64,
    pub configurations: Vec<Configuration>,
    pub converged: Vec<Converged>,
    pub permeabilities: Vec<Permeability>,
    pub comparisons: Vec<Comparison>,
    pub scaling: Option<Scaling>,
}

#[derive(Serialize)]
pub(super) struct Configuration {
    pub particles: usize,
    pub seconds: StageSeconds,
    pub gflops: f64,
    pub peak_memory_bytes: Option<u64>,
}

#[derive(Serialize)]
pub(super) struct Converged {
    pub lambda: f64,
    pub phi: f64,
    pub particles: usize,
    pub solver: SolverKind,
    pub seconds: f64,
    pub peak_memory_bytes: Option<u64>,
}

#[derive(Serialize)]
pub(super) struct Permeability {
    pub particles: usize,
    pub phi: f64,
    pub packing_seconds: Option<f64>,
    /// On one thread, by the wall clock.
    pub seconds: f64,
    pub peak_memory_bytes: Option<u64>,
    pub threads: usize,
    pub speedup: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct Comparison {
    pub name: &'static str,
    pub description: &'static str,
    pub seconds: f64,
}

#[derive(Serialize)]
pub(super) struct Scaling {
    pub jobs: usize,
    pub speedup: f64,
    pub yardstick_speedup: f64,
}

impl Report {
    fn stage_rows(&self) -> Vec<Vec<String>> {
        let row = |label: &str, decimals, value: &dyn Fn(&Configuration) -> Option<f64>| {
            let cells = self
                .configurations
                .iter()
                .map(|one| fixed(value(one), decimals));
            [label.to_owned()].into_iter().chain(cells).collect()
        };
        vec![
            row("N", 0, &|c| Some(c.particles as f64)),
            row("packing", 3, &|c| Some(c.seconds.packing)),
            row("far-field assembly", 3, &|c| Some(c.seconds.assembly)),
            row("factorisation", 3, &|c| Some(c.seconds.factorisation)),
            row("lubrication", 3, &|c| Some(c.seconds.lubrication)),
            row("mobility", 3, &|c| Some(c.seconds.mobility)),
            row("H(q)", 3, &|c| Some(c.seconds.hydrodynamic_function)),
            row("S(q), g(r), Q6", 3, &|c| Some(c.seconds.structure)),
            row("total", 3, &|c| Some(c.seconds.total)),
            row("total / yardstick", 3, &|c| {
                Some(c.seconds.total / self.yardstick_seconds)
            }),
            row("% outside BLAS, LAPACK", 1, &|c| {
                Some(100.0 * (1.0 - c.seconds.library / c.seconds.total))
            }),
            row("GFLOP/s", 1, &|c| Some(c.gflops)),
            row("peak memory, MB", 0, &|c| megabytes(c.peak_memory_bytes)),
        ]
    }

    fn converged_rows(&self) -> Vec<Vec<String>> {
        let row = |one: &Converged| {
            let solver = if one.solver.is_dense() {
                "dense"
            } else {
                "iterative"
            };
            [
                one.particles.to_string(),
                one.lambda.to_string(),
                one.phi.to_string(),
                solver.to_owned(),
                fixed(Some(one.seconds), 2),
                fixed(Some(one.seconds / self.yardstick_seconds), 2),
                fixed(megabytes(one.peak_memory_bytes), 0),
            ]
        };
        let headings = ["N", "λ", "φ", "solver", "seconds", "/ yardstick", "MB"];
        headed(headings, self.converged.iter().map(row))
    }

    fn permeability_rows(&self) -> Vec<Vec<String>> {
        let row = |one: &Permeability| {
            [
                one.particles.to_string(),
                fixed(Some(one.phi), 3),
                fixed(one.packing_seconds, 1),
                fixed(Some(one.seconds), 2),
                fixed(Some(one.seconds / self.yardstick_seconds), 2),
                fixed(megabytes(one.peak_memory_bytes), 0),
                one.threads.to_string(),
                fixed(one.speedup, 2),
            ]
        };
        let headings = [
            "N",
            "φ",
            "packing",
            "seconds",
            "/ yardstick",
            "MB",
            "threads",
            "speedup",
        ];
        headed(headings, self.permeabilities.iter().map(row))
    }

    fn comparison_rows(&self) -> Vec<Vec<String>> {
        let row = |one: &Comparison| {
            [
                one.description.to_owned(),
                fixed(Some(one.seconds), 3),
                fixed(Some(one.seconds / self.yardstick_seconds), 3),
            ]
        };
        headed(
            ["", "seconds", "/ yardstick"],
            self.comparisons.iter().map(row),
        )
    }

    fn text(&self, width: usize) -> String {
        let opening = format!(
            "{}, {} kernels. Processor seconds on one core.\n\
             Yardstick, one dpotrf of order {YARDSTICK_ORDER}: {:.2} s, {:.1} GFLOP/s",
            self.library, self.kernels, self.yardstick_seconds, self.yardstick_gflops
        );
        let mut text = wrapped(&opening, width) + "\n";
        for (title, rows) in [
            (
                "One configuration at λ = 2, φ = 0.4, y1 = 0.5",
                self.stage_rows(),
            ),
            ("One converged configuration", self.converged_rows()),
            ("A converged permeability", self.permeability_rows()),
            ("Other work", self.comparison_rows()),
        ] {
            if rows.len() > 1 {
                let table = Table::new(rows).numeric().render(width);
                text += &format!("\n{}\n{table}", wrapped(title, width));
            }
        }
        if let Some(Scaling {
            jobs,
            speedup,
            yardstick_speedup,
        }) = self.scaling
        {
            let scaling = format!(
                "{jobs} jobs at N = 800 run {speedup:.2} times as fast as one; {jobs} yardsticks, {yardstick_speedup:.2} times."
            );
            text += &format!("\n{}\n", wrapped(&scaling, width));
        }
        text
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.text(terminal_width()))
    }
}

fn headed<const N: usize>(
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Vec<Vec<String>> {
    let rows = [headings.map(String::from)].into_iter().chain(rows);
    rows.map(Vec::from).collect()
}

fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

fn megabytes(bytes: Option<u64>) -> Option<f64> {
    bytes.map(|bytes| bytes as f64 / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A whole benchmark takes minutes, so these are made-up figures of a slow machine.
    #[test]
    fn a_whole_report_fits_80_columns() {
        let configuration = |step: usize| Configuration {
            particles: 400 * step,
            seconds: StageSeconds::default(),
            gflops: 12.0,
            peak_memory_bytes: Some(1 << 34),
        };
        let report = Report {
            library: "OpenBLAS 0.3.29 NO_LAPACKE DYNAMIC_ARCH NO_AFFINITY SkylakeX MAX_THREADS=128"
                .into(),
            kernels: "SkylakeX".into(),
            yardstick_seconds: 0.01,
            yardstick_gflops: 12.0,
            configurations: (1..=10).map(configuration).collect(),
            converged: vec![Converged {
                lambda: 2.0,
                phi: 0.45,
                particles: 1600,
                solver: SolverKind::Iterative,
                seconds: 1234.5,
                peak_memory_bytes: None,
            }],
            permeabilities: vec![Permeability {
                particles: 4_000_000,
                phi: 0.45,
                packing_seconds: Some(12345.6),
                seconds: 123456.7,
                peak_memory_bytes: Some(1 << 38),
                threads: 128,
                speedup: Some(100.0),
            }],
            comparisons: vec![Comparison {
                name: "tables",
                description: "pair tables, λ = 16",
                seconds: 1.0,
            }],
            scaling: Some(Scaling {
                jobs: 128,
                speedup: 100.0,
                yardstick_speedup: 100.0,
            }),
        };
        let text = report.text(80);
        assert!(
            text.lines().all(|line| line.chars().count() <= 80),
            "{text}"
        );
        for shown in [
            "4000\n",
            "iterative",
            "123456.70",
            "pair tables",
            "128 jobs",
        ] {
            assert!(text.contains(shown), "{shown}: {text}");
        }
    }
}
