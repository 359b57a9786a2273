//! The flags that supply what a packing file lacks.

use std::path::Path;

use stokesd_formats::{FrameRange, PackingFile, Radii, ReadOptions};

use crate::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Packing files")]
pub(crate) struct PackingFlags {
    /// The edge of the periodic cube, in the file's unit of length
    #[arg(long = "box", value_name = "EDGE", value_parser = parse_edge, allow_negative_numbers = true)]
    edge: Option<f64>,
    /// One radius for all spheres, or one per type: 0.5,0.7 or 1=0.5,2=0.7
    #[arg(long, value_name = "RADII", allow_negative_numbers = true)]
    radius: Option<Radii>,
    /// The sizes in the file are diameters, though it does not say so
    #[arg(long, conflicts_with = "radius")]
    diameters: bool,
    /// The frames to take from each file, from 1: K or FIRST:LAST:STEP, such as 10::5 [default: all]
    #[arg(long, value_name = "RANGE")]
    frames: Option<FrameRange>,
}

impl PackingFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.edge = self.edge;
        options.radii = self.radius.clone();
        options.diameters = self.diameters;
        options.frames = self.frames.unwrap_or_default();
        options
    }
}

/// Prints what the reader assumed or dropped, and returns those lines.
pub(crate) fn report_notes(path: &Path, file: &PackingFile) -> Vec<String> {
    let lines: Vec<String> = (file
        .notes
        .iter()
        .map(|note| format!("{}: {note}", path.display())))
    .collect();
    lines
        .iter()
        .for_each(|line| output::note(format_args!("note: {line}")));
    lines
}

fn parse_edge(text: &str) -> Result<f64, &'static str> {
    let length = |part: &str| {
        part.trim()
            .parse()
            .ok()
            .filter(|x: &f64| x.is_finite() && *x > 0.0)
    };
    match text
        .split(',')
        .map(length)
        .collect::<Option<Vec<f64>>>()
        .as_deref()
    {
        Some(&[edge]) => Ok(edge),
        Some(&[x, y, z]) if x == y && x == z => Ok(x),
        Some([_, _, _]) => Err("the box is not a cube, and only cubic boxes can be solved"),
        _ => Err("expected one positive number, such as 12.5"),
    }
}
