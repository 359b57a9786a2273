//! An SVG figure as PDF or PNG.

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, WriteOptions, fontdb};
use serde::Deserialize;
use utoipa::ToSchema;

/// 288 dots an inch.
const PNG_SCALE: f32 = 3.0;
/// A larger picture gets fewer dots, so that a long legend cannot take all the memory.
const MOST_PIXELS: f32 = 2e7;
/// An SVG pixel is 1/96 inch.
const PIXELS_PER_INCH: f32 = 96.0;

/// The font is built in, so that a figure is the same on a machine that has none.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    for face in [
        dejavu::sans_condensed::regular(),
        dejavu::sans_condensed::oblique(),
    ] {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(face)));
    }
    let family = fonts
        .faces()
        .find_map(|face| face.families.first().cloned());
    fonts.set_sans_serif_family(family.map(|(name, _)| name).unwrap_or_default());
    Arc::new(fonts)
});

/// The file format of a figure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Svg,
    Pdf,
    Png,
}

/// Why a figure could not be made into a PDF or a PNG.
#[derive(Debug, thiserror::Error)]
#[error("cannot convert the figure ({0}); take it as SVG")]
pub struct ConversionError(String);

fn failure(cause: impl ToString) -> ConversionError {
    ConversionError(cause.to_string())
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut all = [Self::Svg, Self::Pdf, Self::Png].into_iter();
        all.find(|format| format.extension().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| format!("{text:?} is no figure format; use svg, pdf or png"))
    }
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Svg => "image/svg+xml",
            Self::Pdf => "application/pdf",
            Self::Png => "image/png",
        }
    }

    /// SVG, which pages show, and then each of the others once.
    pub fn with_svg(formats: &[Self]) -> Vec<Self> {
        let mut all = [&[Self::Svg], formats].concat();
        all.sort();
        all.dedup();
        all
    }

    /// The file that holds this figure.
    pub fn encode(self, svg: &str) -> Result<Vec<u8>, ConversionError> {
        match self {
            Self::Svg => Ok(svg.into()),
            Self::Pdf => pdf(&parse(svg)?),
            Self::Png => png(&parse(svg)?),
        }
    }
}

fn parse(svg: &str) -> Result<Tree, ConversionError> {
    let options = Options {
        fontdb: FONTS.clone(),
        ..Options::default()
    };
    Tree::from_str(svg, &options).map_err(failure)
}

fn pdf(tree: &Tree) -> Result<Vec<u8>, ConversionError> {
    // Writing the tree turns its text into outlines, which need no embedded font.
    let outlined = parse(&tree.to_string(&WriteOptions::default()))?;
    let page = svg2pdf::PageOptions {
        dpi: PIXELS_PER_INCH,
    };
    svg2pdf::to_pdf(&outlined, svg2pdf::ConversionOptions::default(), page).map_err(failure)
}

fn png(tree: &Tree) -> Result<Vec<u8>, ConversionError> {
    let size = tree.size();
    let scale = PNG_SCALE.min((MOST_PIXELS / (size.width() * size.height())).sqrt());
    let [width, height] = [size.width(), size.height()].map(|side| (side * scale) as u32);
    let mut picture = Pixmap::new(width, height).ok_or_else(|| failure("it has no area"))?;
    resvg::render(
        tree,
        Transform::from_scale(scale, scale),
        &mut picture.as_mut(),
    );
    picture.encode_png().map_err(failure)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::{Axis, Plot};

    #[test]
    fn labels_are_drawn_with_the_built_in_font_alone() {
        for format in [Format::Pdf, Format::Png] {
            let file = |label: &str| {
                let mut plot = Plot::new("", Axis::linear(label), Axis::linear(""));
                plot.width = 280.0;
                format.encode(&plot.to_svg()).unwrap()
            };
            // A missing font would draw nothing, and missing glyphs the same box.
            let files = ["", "*φ*", "*λ*", "⟨", "⟩"].map(file);
            let distinct = std::collections::BTreeSet::from_iter(&files);
            assert_eq!(distinct.len(), files.len());
        }
    }
}
