//! The rows of one point, each with the columns that say how it was made.

use stokesd_analysis::{
    CampaignInfo, DivergenceFit, Measured, PointResult, Property, SizeMeans, VERSION, pair_keys,
};
use stokesd_common::StatePoint;
use stokesd_physics::Sample;

use super::cells::{list, number, optional, species, text, with_error};
use crate::figures::{Curve, Scalar};

/// Writes the rows of one point.
pub struct Rows<'a> {
    pub(super) point: &'a PointResult,
    before: String,
    after: String,
}

impl<'a> Rows<'a> {
    pub fn new(campaign: &CampaignInfo, point: &'a PointResult) -> Self {
        let (made, sample) = (&point.provenance, &point.suspension);
        let making = [
            number(point.realised_y1),
            list(&point.radii),
            list(&point.counts),
            list(&point.densities),
            list(&point.contrasts),
            point.configurations.to_string(),
            text(&made.model()),
            format!("{:?}", made.precision).to_lowercase(),
            text(&made.packings()),
            campaign.id.to_string(),
            text(campaign.name.as_deref().unwrap_or_default()),
            VERSION.to_owned(),
            point.length_scale.clone(),
            sample.distribution.clone().unwrap_or_default(),
        ];
        let viscosity = point.physical.as_ref().map(|own| own.solvent_viscosity);
        let stated = [
            sample.polydispersity,
            sample.contact_energy,
            sample.screening,
            sample.charge,
            sample.salt,
            sample.mean_radius,
            sample.temperature,
            viscosity,
        ];
        let state = [point.lambda, point.phi, point.y1].map(number).join(",");
        Self {
            point,
            before: format!("{},{state}", point.index),
            after: [&making[..], &stated.map(optional)].concat().join(","),
        }
    }

    /// The properties, the peak of H(q) and the quality of the packings.
    pub fn scalars(&self) -> String {
        let (point, mut rows) = (self.point, String::new());
        let (Some(corrected), Some(raw)) = (&point.properties, &point.raw) else {
            return rows;
        };
        let warnings = text(&point.warnings.join(" "));
        let mut add = |key: &str, species: &str, value: Measured, raw: Option<Measured>, ratio| {
            let truncation = optional(value.truncation_error);
            let [value, raw, ratio] = [Some(value), raw, ratio].map(with_error);
            rows += &self.row(&[key, species, &value, &truncation, &raw, &ratio, &warnings]);
        };
        for property in Property::all() {
            let ratios = point
                .monodisperse_ratios
                .as_ref()
                .map(|ratios| ratios.get(property));
            let values = corrected.get(property).into_iter().zip(raw.get(property));
            for (index, (value, raw)) in values.enumerate() {
                let ratio = ratios.as_ref().map(|ratios| ratios[index]);
                add(
                    property.key(),
                    &species(property, index),
                    value,
                    Some(raw),
                    ratio,
                );
            }
        }
        if let Some(peak) = point.peak {
            add(
                Scalar::PeakHeight.key(),
                "",
                peak.scaled_height,
                None,
                peak.monodisperse_ratio,
            );
            add(Scalar::PeakWavenumber.key(), "", peak.q, None, None);
        }
        if let Some(packing) = &point.packing {
            for (pair, value) in pair_keys(point.radii.len()).zip(packing.contact_values.iter()) {
                add(&format!("contact_value_{pair}"), "", value, None, None);
            }
            add("q6", "", packing.q6, None, None);
            if let Some(run) = packing.equilibrium {
                add("energy", "", run.energy, None, None);
                add("energy_drift", "", run.drift, None, None);
                add("displacement", "", run.displacement, None, None);
            }
        }
        for (key, _, value) in means(point.averages) {
            add(&key, "", value, None, None);
        }
        if let Some(sizes) = point.sizes {
            add(
                "realised_polydispersity",
                "",
                Measured::new(sizes.polydispersity, None),
                None,
                None,
            );
        }
        rows
    }

    /// Nothing, unless the point has its curves.
    pub fn curves(&self) -> String {
        let mut rows = String::new();
        let Some(curves) = &self.point.curves else {
            return rows;
        };
        for curve in Curve::ALL {
            let (grid, measured) = curve.of(curves);
            for (pair, values) in measured {
                let raw = match curve {
                    Curve::Hydrodynamic => &curves.raw_hydrodynamic_function[pair],
                    _ => values,
                };
                let theory = curves.theory.as_ref().and_then(|theory| {
                    Some((
                        curve.theory(theory).get(pair)?,
                        theory.validity.get(curve.key())?,
                    ))
                });
                let within = theory.map_or_else(String::new, |(_, range)| range.within.to_string());
                for (index, (value, raw)) in values.iter().zip(raw.iter()).enumerate() {
                    let x = number(grid[index]);
                    let (q, r) = if curve == Curve::Radial {
                        ("", &*x)
                    } else {
                        (&*x, "")
                    };
                    let [value, raw] = [Some(value), Some(raw)].map(with_error);
                    let theory = optional(theory.map(|(values, _)| values[index]));
                    let row = self.row(&[curve.key(), pair, q, r, &value, &raw, &theory]);
                    rows += &format!("{},{within}\n", row.trim_end_matches('\n'));
                }
            }
        }
        rows
    }

    /// The raw properties of the configurations from number `first` on.
    pub fn samples(&self, state: &StatePoint, first: u64, samples: &[Sample]) -> String {
        let mut rows = String::new();
        for (configuration, sample) in (first..).zip(samples) {
            let configuration = configuration.to_string();
            let mut add = |key: &str, species: &str, value| {
                rows += &self.row(&[&configuration, key, species, &number(value)]);
            };
            for property in Property::selected(state) {
                for (index, value) in property
                    .of(&sample.properties, state)
                    .into_iter()
                    .enumerate()
                {
                    add(property.key(), &species(property, index), value);
                }
            }
            add("q6", "", sample.q6);
            add("packing_retries", "", f64::from(sample.packing_retries));
        }
        rows
    }

    pub fn theory(&self) -> String {
        let mut rows = String::new();
        for method in &self.point.theory {
            let property = Property::all().find(|known| known.key() == method.property);
            let within = method.validity.within.to_string();
            for (index, &value) in method.values.iter().enumerate() {
                let species =
                    property.map_or_else(String::new, |property| species(property, index));
                rows += &self.row(&[
                    &method.property,
                    &species,
                    &method.method,
                    &number(value),
                    &within,
                ]);
            }
        }
        rows
    }

    /// The constants of a fit that ends at this point.
    pub fn fit(&self, fit: &DivergenceFit) -> String {
        let constants = [
            ("phi_m", fit.phi_m),
            ("shear_viscosity_b", fit.shear_viscosity.b),
            ("shear_viscosity_c", fit.shear_viscosity.c),
            ("bulk_viscosity_b", fit.bulk_viscosity.b),
            ("bulk_viscosity_c", fit.bulk_viscosity.c),
        ];
        let row = |(name, value)| self.row(&[name, &with_error(Some(value)), &list(&fit.points)]);
        constants.map(row).concat()
    }

    pub(super) fn row(&self, cells: &[&str]) -> String {
        format!("{},{},{}\n", self.before, cells.join(","), self.after)
    }
}

/// The means over a distribution, each under its key.
pub(super) fn means(means: Option<SizeMeans>) -> Vec<(String, Property, Measured)> {
    let of = |property: Property| {
        let values = means.into_iter().flat_map(move |means| means.get(property));
        let weighted = SizeMeans::WEIGHTINGS.into_iter().zip(values);
        weighted.map(move |(by, value)| (format!("{}_by_{by}", property.key()), property, value))
    };
    SizeMeans::PROPERTIES.into_iter().flat_map(of).collect()
}
