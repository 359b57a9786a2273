//! What a figure can show, and the way to its plot and its name.

use stokesd_analysis::{Against, CampaignResults, PointResult, Property};

use super::curve::Curve;
use super::diffusion::diffusion_plot;
use super::scalar::Scalar;
use super::view::{View, ViewError};
use crate::plot::{Format, Plot};

/// What a figure shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Scalar(Scalar),
    Curve(Curve),
    /// D(q), in SI.
    DiffusionFunction,
}

impl Quantity {
    pub fn all() -> impl Iterator<Item = Self> {
        let scalars = Property::all().map(Scalar::Property).chain([
            Scalar::DragWithoutGradient,
            Scalar::PeakHeight,
            Scalar::PeakWavenumber,
            Scalar::PeakDiffusivity,
        ]);
        scalars
            .map(Self::Scalar)
            .chain(Curve::ALL.map(Self::Curve))
            .chain([Self::DiffusionFunction])
    }

    pub fn from_key(key: &str) -> Option<Self> {
        Self::all().find(|quantity| quantity.key() == key)
    }

    /// The figure. A curve's points are the `chosen` ones, with their curves.
    pub fn plot(
        self,
        results: &CampaignResults,
        chosen: &[&PointResult],
        view: &View,
    ) -> Result<Plot, ViewError> {
        view.check()?;
        let campaign = &results.campaign;
        match (self, chosen) {
            (Self::Scalar(scalar), _) => {
                scalar.check(results, view)?;
                Ok(scalar.plot(results, view))
            }
            (Self::Curve(curve), [point]) => {
                curve.check(chosen, view)?;
                Ok(curve.plot(campaign, point, view))
            }
            (Self::Curve(curve), _) => {
                curve.check(chosen, view)?;
                Ok(curve.family_plot(campaign, chosen, view))
            }
            (Self::DiffusionFunction, [point]) if point.physical.is_some() => {
                Ok(diffusion_plot(campaign, point, view))
            }
            (Self::DiffusionFunction, [_]) => Err(ViewError::new(
                "point",
                "has no D(q), which is in SI; run the campaign with a mean_radius, and its samples are reused",
            )),
            (Self::DiffusionFunction, _) => {
                Err(ViewError::new("points", "must be one point for D(q)"))
            }
        }
    }

    /// Its name in addresses and file names.
    pub fn key(self) -> &'static str {
        match self {
            Self::Scalar(scalar) => scalar.key(),
            Self::Curve(curve) => curve.key(),
            Self::DiffusionFunction => "diffusion_function",
        }
    }
}

impl View {
    /// The name of the figure's file, and the query that asks for it. Both leave out its limits.
    pub fn names(&self, quantity: Quantity) -> (String, String) {
        let mut parts: Vec<(String, String)> = Vec::new();
        let mut add = |file: &str, key: &str, value: &dyn std::fmt::Display| {
            let word = value.to_string().replace(
                |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c),
                "_",
            );
            parts.push((file.replace('#', &word), format!("{key}={value}")));
        };
        if let Quantity::Scalar(_) = quantity {
            add("#", "against", &self.against.names()[0]);
            match (self.at, self.against) {
                (Some(at), Against::Y1) => add("at-lambda-#", "at", &at),
                (Some(at), _) => add("at-y1-#", "at", &at),
                (None, _) => {}
            }
            self.series
                .iter()
                .for_each(|series| add("series-#", "series", series));
            self.species
                .iter()
                .for_each(|species| add("species-#", "species", species));
        } else {
            match &self.points {
                Some(points) => add("points-#", "points", points),
                None => add("point-#", "point", &self.point),
            }
            self.pair.iter().for_each(|pair| add("#", "pair", pair));
        }
        for (is_set, word) in [
            (self.ratio, "ratio"),
            (self.sums, "sums"),
            (self.averages, "averages"),
            (self.si, "si"),
            (self.raw, "raw"),
        ] {
            if is_set {
                add(word, word, &true);
            }
        }
        if !self.theory {
            add("no-theory", "theory", &false);
        }
        let (file, mut query): (Vec<String>, Vec<String>) = parts.into_iter().unzip();
        let extension = self.format.extension();
        query.extend((self.format != Format::Svg).then(|| format!("format={extension}")));
        (
            format!("{}-{}.{extension}", quantity.key(), file.join("-")),
            query.join("&"),
        )
    }
}
