//! Several plots on one page, above a caption.

use super::model::Plot;
use super::{svg, text};

const CAPTION_SIZE: f64 = 13.0;
const CAPTION_ROW: f64 = 18.0;
const MARGIN: f64 = 12.0;

/// A figure of several panels.
#[derive(Debug, Clone, PartialEq)]
pub struct Sheet {
    /// Not drawn. Plain text, as is the description.
    pub title: String,
    pub description: String,
    /// In the markup of labels.
    pub caption: String,
    /// The panels, row by row.
    pub rows: Vec<Vec<Plot>>,
}

impl Sheet {
    /// A complete SVG document, with no scripts, style sheets or outside references.
    pub fn to_svg(&self) -> String {
        let (mut parts, mut width, mut top) = (Vec::new(), 0.0_f64, 0.0);
        for row in &self.rows {
            let (mut left, mut tallest) = (0.0, 0.0_f64);
            for plot in row {
                let (body, height) = svg::render(plot);
                parts.push(format!(
                    "<g transform=\"translate({left} {top})\">\n{body}\n</g>"
                ));
                (left, tallest) = (left + plot.width, tallest.max(height));
            }
            (width, top) = (width.max(left), top + tallest);
        }
        for line in lines(&self.caption, width - 2.0 * MARGIN) {
            top += CAPTION_ROW;
            parts.push(svg::label(MARGIN, top, "start", CAPTION_SIZE, &line));
        }
        let size = [width, top + MARGIN];
        svg::document(size, "", &self.title, &self.description, &parts.join("\n"))
    }
}

fn lines(caption: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in caption.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text::width(&format!("{line} {word}"), CAPTION_SIZE) <= room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
