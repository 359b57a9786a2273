//! A statement of the paper, and the comparisons that decide it.

use serde::Serialize;

use stokesd_analysis::Measured;

#[derive(Debug, Clone, Serialize)]
pub(super) struct Statement {
    pub claim: &'static str,
    /// How it is judged, and the cause of any known miss.
    pub note: &'static str,
    #[serde(skip)]
    pub figure: Option<&'static str>,
    pub holds: bool,
    pub comparisons: Vec<Comparison>,
}

/// One value of ours, and the range that a statement allows it.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Comparison {
    pub case: String,
    pub ours: Measured,
    /// The published value, or whatever else ours is compared with.
    pub reference: f64,
    /// Null in JSON where there is no limit.
    pub allowed: [f64; 2],
    pub holds: bool,
}

impl Statement {
    pub(super) fn new(
        claim: &'static str,
        note: &'static str,
        figure: Option<&'static str>,
        comparisons: Vec<Comparison>,
    ) -> Self {
        let holds = !comparisons.is_empty() && comparisons.iter().all(|one| one.holds);
        Self {
            claim,
            note,
            figure,
            holds,
            comparisons,
        }
    }

    pub(super) fn verdict(&self) -> String {
        let count = self.comparisons.len();
        let misses = self.comparisons.iter().filter(|one| !one.holds).count();
        if !self.holds {
            format!("MISS in {misses} of {count}")
        } else if self.comparisons.iter().any(Comparison::is_close) {
            "holds, narrowly".to_owned()
        } else {
            "holds".to_owned()
        }
    }
}

impl Comparison {
    /// The mean alone decides: an error bar never excuses a miss.
    pub(super) fn new(case: String, ours: Measured, reference: f64, [low, high]: [f64; 2]) -> Self {
        let allowed = [low.min(high), low.max(high)];
        let holds = (allowed[0]..=allowed[1]).contains(&ours.mean);
        Self {
            case,
            ours,
            reference,
            allowed,
            holds,
        }
    }

    /// Ours must lie within this fraction of the reference.
    pub(super) fn within(case: String, ours: Measured, reference: f64, fraction: f64) -> Self {
        Self::new(
            case,
            ours,
            reference,
            [1.0 - fraction, 1.0 + fraction].map(|f| f * reference),
        )
    }

    pub(super) fn verdict(&self) -> &'static str {
        match (self.holds, self.is_close()) {
            (true, false) => "holds",
            (true, true) => "holds, narrowly",
            (false, true) => "MISS, narrowly",
            (false, false) => "MISS",
        }
    }

    /// The distance from the middle of the allowed range, which is 1 at either limit.
    pub(super) fn strain(&self) -> f64 {
        let [low, high] = self.allowed;
        (2.0 * self.ours.mean - low - high).abs() / (high - low)
    }

    /// Whether a limit is within two standard errors, so that other seeds could turn the verdict.
    fn is_close(&self) -> bool {
        let margin = 2.0 * self.ours.stderr.unwrap_or(0.0);
        self.allowed
            .iter()
            .any(|limit| (self.ours.mean - limit).abs() < margin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(mean: f64, reference: f64) -> Comparison {
        Comparison::within(
            String::new(),
            Measured::new(mean, Some(0.1)),
            reference,
            0.1,
        )
    }

    #[test]
    fn the_mean_decides_and_the_error_says_how_firmly() {
        let verdicts = [10.7, 10.9, 11.1, 8.7, f64::NAN].map(|mean| judge(mean, 10.0).verdict());
        assert_eq!(
            verdicts,
            ["holds", "holds, narrowly", "MISS, narrowly", "MISS", "MISS"]
        );
        assert!(judge(-10.5, -10.0).holds);
    }

    #[test]
    fn a_statement_needs_comparisons_and_every_one_of_them() {
        let statement = |comparisons| Statement::new("", "", None, comparisons);
        assert!(!statement(Vec::new()).holds);
        assert_eq!(
            statement(vec![judge(10.0, 10.0), judge(12.0, 10.0)]).verdict(),
            "MISS in 1 of 2"
        );
    }
}
