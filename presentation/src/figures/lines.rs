//! Lines of theory, and their entries in the legend.

use stokesd_analysis::Validity;

use crate::plot::{Colour, Datum, Series, Style};

/// Theory is drawn up to this far in φ beyond its range. Further out it is only clutter.
const THEORY_OVERSHOOT: f64 = 0.15;

/// Lines in the colours of their data, with one pattern of dashes for each method.
#[derive(Default)]
pub(crate) struct Lines {
    pub series: Vec<Series>,
    methods: Vec<String>,
}

impl Lines {
    pub(crate) fn add(&mut self, method: &str, colour: Colour, within: bool, values: Vec<Datum>) {
        if values.len() < 2 {
            return;
        }
        let dashes = self
            .methods
            .iter()
            .take_while(|known| *known != method)
            .count();
        if dashes == self.methods.len() {
            self.methods.push(method.to_owned());
        }
        self.series
            .push(theory_line(colour, dashes, within, values));
    }

    pub(crate) fn keys(&self) -> Vec<Series> {
        let entry = |(dashes, method)| key(method, Style::Line(dashes));
        let mut keys: Vec<Series> = self.methods.iter().enumerate().map(entry).collect();
        if self.series.iter().any(|line| line.faint) {
            keys.push(Series {
                faint: true,
                ..key("beyond its range", Style::Line(0))
            });
        }
        keys
    }
}

/// An entry of the legend that explains a style, in black.
pub(crate) fn key(label: impl Into<String>, style: Style) -> Series {
    Series::new(label, None, style, Vec::new())
}

pub(super) fn is_near_range(validity: &Validity, phi: f64) -> bool {
    phi <= validity.max_phi + THEORY_OVERSHOOT + 1e-9
}

/// Theory beyond its range is pale, and does not stretch the axes.
pub(crate) fn theory_line(
    colour: Colour,
    dashes: usize,
    within: bool,
    values: Vec<Datum>,
) -> Series {
    Series {
        sets_range: within,
        faint: !within,
        ..Series::new("", colour, Style::Line(dashes), values)
    }
}
