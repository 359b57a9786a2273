//! The raw properties of one packing, as JSON and as text.

use std::f64::consts::TAU;

use serde_json::{Map, Value, json};
use stokesd_analysis::{Measured, PointResult, Property};
use stokesd_formats::Frame;
use stokesd_physics::{Quantity, SphereProperties, species_pairs};

use super::plan::Solved;
use super::request::Request;
use super::spheres::{self, by_sphere};
use crate::text_table::{aligned, significant, terminal_width, wrapped};

pub(super) struct Report<'a> {
    frame: &'a Frame,
    solved: &'a Solved,
    summary: &'a PointResult,
    request: &'a Request,
}

impl<'a> Report<'a> {
    pub(super) fn new(frame: &'a Frame, solved: &'a Solved, request: &'a Request) -> Self {
        Self {
            frame,
            solved,
            summary: &solved.summary,
            request,
        }
    }

    fn shows(&self, quantity: Quantity) -> bool {
        self.solved.point.properties.contains(quantity)
    }

    pub(super) fn json(&self) -> Value {
        let summary = self.summary;
        let mut document = json!({
            "phi": summary.phi,
            "radii": summary.radii,
            "counts": summary.counts,
            "densities": summary.densities,
            "length_unit": self.frame.unit(),
            "cell": self.frame.cell.vectors(),
        });
        let (mut truncation, mut probes) = (Map::new(), Map::new());
        for (property, values) in self.properties() {
            let plain = |of: fn(&Measured) -> Option<f64>| {
                let values = values.iter().map(of).collect::<Option<Vec<f64>>>()?;
                let first = values.first()?;
                Some(if property.is_per_species() {
                    json!(values)
                } else {
                    json!(first)
                })
            };
            let keyed = |value| (property.key().to_owned(), value);
            document[property.key()] = plain(|value| Some(value.mean)).into();
            truncation.extend(plain(|value| value.truncation_error).map(keyed));
            probes.extend(plain(|value| value.probe_error).map(keyed));
        }
        let tensor = self.solved.solution.permeability_tensor;
        document["permeability_tensor"] = json!(tensor.filter(|_| self.shows(Quantity::Drag)));
        if let Some(tensor) = &summary.permeability_tensor {
            document["principal_permeabilities"] = json!(tensor.principal_values.mean);
            document["principal_axes"] = json!(tensor.principal_axes);
        }
        for (key, errors) in [("truncation_error", truncation), ("probe_error", probes)] {
            if !errors.is_empty() {
                document[key] = errors.into();
            }
        }
        let wave = |(wave, q, h)| json!({"wave": wave, "q": q, "h": h});
        document["hydrodynamic_function"] = self.waves().map(wave).collect();
        if self.request.per_particle {
            document["per_particle"] = self.sphere_rows();
        }
        document["warnings"] = json!(summary.warnings);
        document["provenance"] = json!(summary.provenance);
        document
    }

    fn sphere_rows(&self) -> Value {
        let (columns, settling) = (
            by_sphere(self.frame, self.solved),
            spheres::settling(self.frame, self.solved),
        );
        let row = |(index, sphere): (usize, &SphereProperties)| {
            let (id, species, radius) = self.sphere(index);
            let mut row = json!({"id": id, "species": species, "radius": radius});
            for (property, _, values) in &columns {
                row[property.key()] = values[index].into();
            }
            row["force"] = json!(self.shows(Quantity::Drag).then_some(sphere.force));
            row["torque"] = json!(self.shows(Quantity::Drag).then_some(sphere.torque));
            row["velocity"] = json!(
                self.shows(Quantity::Sedimentation)
                    .then_some(settling[index])
            );
            row
        };
        self.solved
            .solution
            .spheres
            .iter()
            .enumerate()
            .map(row)
            .collect()
    }

    pub(super) fn text(&self, with_spheres: bool) -> String {
        let summary = &self.summary;
        let mut sections = vec![
            wrapped(
                &format!(
                    "N = {}, φ = {}, a₁ = {} in the file's unit; {}\n",
                    self.frame.ids.len(),
                    digits(summary.phi),
                    digits(self.frame.unit()),
                    summary.provenance.model()
                ),
                terminal_width(),
            ),
            self.property_table(),
        ];
        if !self.request.waves.is_empty() {
            sections.push(self.wave_table());
        }
        if with_spheres {
            sections.push(self.sphere_table());
        }
        let mut legend =
            "These are the values in the finite box, without any correction.\n".to_owned();
        if self.solved.solution.lower_order.is_some() {
            legend += "[Truncation error: the estimated distance to the limit of high order.]\n";
        }
        let convergence = summary.provenance.convergence.iter().map(|one| {
            format!(
                "{} {} ({:.0e})",
                one.quantity.name(),
                one.iterations,
                one.residual
            )
        });
        if let list @ [_, ..] = &Vec::from_iter(convergence)[..] {
            if [Quantity::Diffusion, Quantity::Hindered]
                .into_iter()
                .any(|one| self.shows(one))
            {
                legend += "± is the standard error of random probes.\n";
            }
            legend += &format!("Iterations (residual): {}.\n", list.join(", "));
        }
        legend.extend(
            summary
                .warnings
                .iter()
                .map(|warning| format!("warning: {warning}\n")),
        );
        sections.push(wrapped(&legend, terminal_width()));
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
        let cell = |value: &Measured| {
            let mut text = digits(value.mean);
            let probe_error = value.probe_error.filter(|&error| error > 0.0);
            text.extend(probe_error.map(|error| format!(" ± {}", significant(error, 2))));
            text.extend(
                value
                    .truncation_error
                    .map(|error| format!(" [{}]", significant(error, 2))),
            );
            text
        };
        for (property, values) in self.properties().filter(|(_, values)| !values.is_empty()) {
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
        let mut columns = Vec::from(by_sphere(self.frame, self.solved));
        columns.retain(|(.., values)| !values[0].is_nan());
        let names = ["id", "species", "radius"]
            .into_iter()
            .chain(columns.iter().map(|column| column.1));
        let mut rows = vec![names.map(String::from).collect()];
        for index in 0..self.frame.ids.len() {
            let (id, species, radius) = self.sphere(index);
            let start = [id.to_string(), species.to_string(), digits(radius)];
            rows.push(
                start
                    .into_iter()
                    .chain(columns.iter().map(|(.., values)| digits(values[index])))
                    .collect(),
            );
        }
        aligned(&rows)
    }

    fn properties(&self) -> impl Iterator<Item = (Property, Vec<Measured>)> {
        let raw = self.summary.raw.iter();
        raw.flat_map(|raw| Property::all().map(|property| (property, raw.get(property))))
    }

    /// Each wave vector, its q·a₁, and H_αβ there.
    fn waves(&self) -> impl Iterator<Item = ([i32; 3], f64, &Vec<Vec<f64>>)> {
        let waves = self
            .request
            .waves
            .iter()
            .zip(&self.solved.solution.hydrodynamic_function);
        waves.map(|(&wave, h)| {
            let cell = self.frame.packing.cell();
            let length = |vector: [f64; 3]| vector.iter().map(|x| x * x).sum::<f64>().sqrt();
            // The first keeps the last digit that a cube has always had.
            let q = if cell.is_cube() {
                TAU * length(wave.map(f64::from)) / cell.edge()
            } else {
                length(cell.wave_vector(wave))
            };
            (wave, q, h)
        })
    }

    /// A sphere's id, its species from 1, and its radius in the file's unit.
    fn sphere(&self, index: usize) -> (u64, usize, f64) {
        let packing = &self.frame.packing;
        (
            self.frame.ids[index],
            packing.species()[index] + 1,
            packing.radii()[index] * self.frame.unit(),
        )
    }
}

fn digits(number: f64) -> String {
    significant(number, 6)
}
