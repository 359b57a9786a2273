//! What a plot holds, apart from how it is drawn.

use super::axis::Axis;
use super::colour::Colour;

/// One pair of axes with its data.
#[derive(Debug, Clone, PartialEq)]
pub struct Plot {
    /// Not drawn: it is for viewers and screen readers. Plain text.
    pub title: String,
    /// Not drawn: how the plot was made. Plain text.
    pub description: String,
    /// A line above the axes, such as the state point. May be empty.
    pub heading: String,
    pub x: Axis,
    pub y: Axis,
    /// Later ones are drawn on top.
    pub series: Vec<Series>,
    /// In pixels. The default suits one column of a journal; text keeps its size at any width.
    pub width: f64,
}

impl Plot {
    pub const DEFAULT_WIDTH: f64 = 480.0;

    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            description: String::new(),
            heading: String::new(),
            x,
            y,
            series: Vec::new(),
            width: Self::DEFAULT_WIDTH,
        }
    }
}

/// Values that are drawn alike. One without values is just an entry in the legend.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub in_legend: bool,
    pub colour: Colour,
    pub style: Style,
    /// Whether the y axis stretches to hold it. If not, it is cut off at the frame.
    pub sets_range: bool,
    /// Drawn pale, as for theory beyond its range.
    pub faint: bool,
    pub values: Vec<Datum>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        colour: impl Into<Colour>,
        style: Style,
        values: Vec<Datum>,
    ) -> Self {
        let label = label.into();
        Self {
            in_legend: !label.is_empty(),
            label,
            colour: colour.into(),
            style,
            sets_range: true,
            faint: false,
            values,
        }
    }
}

/// How a series is drawn. The number picks the shape or the dashes, from 0 for discs or solid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Filled(usize),
    Open(usize),
    Line(usize),
}

/// One value. Those that an axis cannot show, such as NaN, are left out and break a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Datum {
    pub x: f64,
    pub y: f64,
    /// Half the length of the error bar.
    pub error: Option<f64>,
}

impl Datum {
    /// A value with no error bar.
    pub fn exact(x: f64, y: f64) -> Self {
        Self { x, y, error: None }
    }

    pub fn measured(x: f64, y: stokesd_analysis::Measured) -> Self {
        Self {
            x,
            y: y.mean,
            error: y.stderr,
        }
    }
}
