//! The raw properties of one packing, as JSON and as text.

use std::f64::consts::TAU;

use serde_json::{Map, Value, json};
use stokesd_analysis::{Measured, PointResult, Property, solution_summary};
use stokesd_common::StatePoint;
use stokesd_formats::Frame;
use stokesd_physics::{Solution, species_pairs};

use crate::text_table::{aligned, significant};

/// The properties that each sphere has, with their headings in a table.
const OF_A_SPHERE: [(Property, &str); 6] = [
    (Property::TranslationalDiffusivity, "dᵗ/d₀ᵗ"),
    (Property::RotationalDiffusivity, "dʳ/d₀ʳ"),
    (Property::Sedimentation, "U/U₀"),
    (Property::Drag, "F"),
    (Property::HinderedTranslational, "hindered dᵗ"),
    (Property::HinderedRotational, "hindered dʳ"),
];

pub(super) struct Report<'a> {
    frame: &'a Frame,
    summary: PointResult,
    solution: &'a Solution,
    waves: &'a [[i32; 3]],
    per_particle: bool,
}

/// One sphere. Its species counts from 1, and its radius is in the file's unit.
struct Sphere {
    id: u64,
    species: usize,
    radius: f64,
    /// In the order of [`OF_A_SPHERE`].
    values: [f64; 6],
}

impl<'a> Report<'a> {
    pub(super) fn new(
        frame: &'a Frame,
        point: &StatePoint,
        solution: &'a Solution,
        waves: &'a [[i32; 3]],
        per_particle: bool,
    ) -> Self {
        Self {
            frame,
            summary: solution_summary(point, solution),
            solution,
            waves,
            per_particle,
        }
    }

    pub(super) fn json(&self, notes: Vec<String>) -> Value {
        let summary = &self.summary;
        let mut document = json!({
            "phi": summary.phi,
            "radii": summary.radii,
            "counts": summary.counts,
            "densities": summary.densities,
            "length_unit": self.frame.unit(),
        });
        let mut truncation = Map::new();
        for (property, values) in self.properties() {
            let plain = |values: Vec<f64>| {
                if property.is_per_species() {
                    json!(values)
                } else {
                    json!(values[0])
                }
            };
            document[property.key()] = plain(values.iter().map(|value| value.mean).collect());
            let errors: Option<Vec<f64>> =
                values.iter().map(|value| value.truncation_error).collect();
            truncation.extend(errors.map(|errors| (property.key().to_owned(), plain(errors))));
        }
        if !truncation.is_empty() {
            document["truncation_error"] = truncation.into();
        }
        let wave = |(wave, q, h)| json!({"wave": wave, "q": q, "h": h});
        document["hydrodynamic_function"] = self.waves().map(wave).collect();
        if self.per_particle {
            let row = |sphere: Sphere| {
                let mut row =
                    json!({"id": sphere.id, "species": sphere.species, "radius": sphere.radius});
                for ((property, _), value) in OF_A_SPHERE.iter().zip(sphere.values) {
                    row[property.key()] = value.into();
                }
                row
            };
            document["per_particle"] = self.spheres().map(row).collect();
        }
        document["warnings"] = json!(summary.warnings);
        document["notes"] = notes.into();
        document["provenance"] = json!(summary.provenance);
        document
    }

    pub(super) fn text(&self) -> String {
        let summary = &self.summary;
        let mut sections = vec![
            format!(
                "N = {}, φ = {}, a₁ = {} in the file's unit; {}\n",
                self.frame.ids.len(),
                digits(summary.phi),
                digits(self.frame.unit()),
                summary.provenance.model()
            ),
            self.property_table(),
        ];
        if !self.waves.is_empty() {
            sections.push(self.wave_table());
        }
        if self.per_particle {
            sections.push(self.sphere_table());
        }
        let mut legend =
            "These are the values in the finite box, without any correction.\n".to_owned();
        if self.solution.lower_order.is_some() {
            legend += "[Truncation error: the change from one order less.]\n";
        }
        legend.extend(
            summary
                .warnings
                .iter()
                .map(|warning| format!("warning: {warning}\n")),
        );
        sections.push(legend);
        sections.join("\n")
    }

    fn property_table(&self) -> String {
        let row = |title: &str, symbol: &str, cells: Vec<String>| {
            [vec![title.to_owned(), symbol.to_owned()], cells].concat()
        };
        let mut rows = vec![
            row(
                "radius",
                "a/a₁",
                self.summary.radii.iter().copied().map(digits).collect(),
            ),
            row(
                "spheres",
                "",
                self.summary.counts.iter().map(usize::to_string).collect(),
            ),
        ];
        let cell = |value: &Measured| match value.truncation_error {
            Some(error) => format!("{} [{}]", digits(value.mean), significant(error, 2)),
            None => digits(value.mean),
        };
        for (property, values) in self.properties() {
            rows.push(row(
                property.title(),
                property.symbol(),
                values.iter().map(cell).collect(),
            ));
        }
        aligned(&rows)
    }

    fn wave_table(&self) -> String {
        let pairs = species_pairs(self.summary.radii.len());
        let names = pairs
            .clone()
            .map(|(alpha, beta)| format!("H{}{}/μ₀,₁", alpha + 1, beta + 1));
        let mut rows = vec![
            ["wave", "q·a₁"]
                .map(String::from)
                .into_iter()
                .chain(names)
                .collect(),
        ];
        for ([x, y, z], q, h) in self.waves() {
            let values = pairs.clone().map(|(alpha, beta)| digits(h[alpha][beta]));
            rows.push(
                [format!("{x},{y},{z}"), digits(q)]
                    .into_iter()
                    .chain(values)
                    .collect(),
            );
        }
        aligned(&rows)
    }

    fn sphere_table(&self) -> String {
        let names = ["id", "species", "radius"]
            .into_iter()
            .chain(OF_A_SPHERE.map(|(_, name)| name));
        let mut rows = vec![names.map(String::from).collect()];
        for sphere in self.spheres() {
            let start = [
                sphere.id.to_string(),
                sphere.species.to_string(),
                digits(sphere.radius),
            ];
            rows.push(start.into_iter().chain(sphere.values.map(digits)).collect());
        }
        aligned(&rows)
    }

    fn properties(&self) -> impl Iterator<Item = (Property, Vec<Measured>)> {
        let raw = self.summary.raw.iter();
        raw.flat_map(|raw| Property::all().map(|property| (property, raw.get(property))))
    }

    /// Each wave vector, its q·a₁, and H_αβ there.
    fn waves(&self) -> impl Iterator<Item = ([i32; 3], f64, &Vec<Vec<f64>>)> {
        self.waves
            .iter()
            .zip(&self.solution.hydrodynamic_function)
            .map(|(wave, h)| {
                let length = wave
                    .iter()
                    .map(|&n| f64::from(n).powi(2))
                    .sum::<f64>()
                    .sqrt();
                (*wave, TAU * length / self.frame.packing.edge(), h)
            })
    }

    fn spheres(&self) -> impl Iterator<Item = Sphere> {
        let packing = &self.frame.packing;
        self.solution
            .spheres
            .iter()
            .enumerate()
            .map(|(index, sphere)| {
                let species = packing.species()[index];
                Sphere {
                    id: self.frame.ids[index],
                    species: species + 1,
                    radius: packing.radii()[index] * self.frame.unit(),
                    values: [
                        sphere.self_diffusivity_translational,
                        sphere.self_diffusivity_rotational,
                        sphere.sedimentation_velocity(species, &self.summary.densities),
                        sphere.drag_coefficient,
                        sphere.hindered_diffusivity_translational,
                        sphere.hindered_diffusivity_rotational,
                    ],
                }
            })
    }
}

fn digits(number: f64) -> String {
    significant(number, 6)
}
