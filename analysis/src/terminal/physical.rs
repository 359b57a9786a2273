//! Results in SI, as text for a terminal.

use super::columns::align;
use crate::digits::{rounded, short, with_errors};
use crate::{Comparison, Measured, MeasuredList, Physical, Property, SizeMeans};

const MOST_LISTED: usize = 30;

impl Physical {
    pub(crate) fn text(&self) -> String {
        let mut text = format!(
            "  In SI, for ⟨a⟩ = {} nm, T = {} K and η₀ = {} mPa s:\n  D₀ = {:.4e} m²/s\n",
            short(self.mean_radius * 1e9),
            short(self.temperature),
            short(self.solvent_viscosity * 1e3),
            self.stokes_einstein_diffusivity,
        );
        text.extend(self.assumptions.iter().map(|line| format!("  {line}\n")));
        if let Some(length) = self.debye_length {
            text += &format!("  The Debye length is {} nm.\n", short(length * 1e9));
        }
        text += &align(&self.rows(), 2);
        if let Some(peak) = &self.peak {
            text += &format!(
                "  D at the peak of S_M(q): {} m²/s\n    at q = {} nm⁻¹, where S_M = {} and H_M = {}\n",
                scientific(peak.diffusion_function),
                rounded(peak.q / 1e9, 3),
                with_errors(peak.structure_factor),
                with_errors(peak.hydrodynamic_function),
            );
        }
        // A longer list is for the exports.
        if self
            .q
            .as_ref()
            .is_some_and(|q| (1..=MOST_LISTED).contains(&q.len()))
        {
            text += &align(&self.curve_rows(), 1);
        }
        text + &self
            .comparison
            .as_ref()
            .map(Comparison::text)
            .unwrap_or_default()
    }

    /// A distribution shows its two means, since its classes would say little more.
    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        if self.averages.is_none() && self.radii.len() > 1 {
            let names = (1..=self.radii.len()).map(|number| format!("species {number}"));
            rows.push(
                [String::new(), String::new()]
                    .into_iter()
                    .chain(names)
                    .collect(),
            );
        }
        let mut add = |title: String, property: Property, values: Vec<Measured>| {
            if !values.is_empty() {
                let names = [title, property.unit().to_owned()].into_iter();
                rows.push(names.chain(values.into_iter().map(scientific)).collect());
            }
        };
        for property in Property::all().filter(|property| !property.unit().is_empty()) {
            match self.averages.filter(|_| property.is_per_species()) {
                Some(means) => {
                    for (weighting, mean) in SizeMeans::WEIGHTINGS.iter().zip(means.get(property)) {
                        add(
                            format!("{}, by {weighting}", property.title()),
                            property,
                            vec![mean],
                        );
                    }
                }
                None => add(property.title().to_owned(), property, self.get(property)),
            }
        }
        rows
    }

    fn curve_rows(&self) -> Vec<Vec<String>> {
        let curves = [
            &self.diffusion_function,
            &self.structure_factor,
            &self.hydrodynamic_function,
        ];
        let [d, s, h] = curves.map(|curve| curve.iter().flat_map(MeasuredList::iter));
        let values = self.q.iter().flatten().zip(d).zip(s.zip(h));
        let rows = values.map(|((q, d), (s, h))| {
            vec![
                short(q / 1e9),
                scientific(d),
                with_errors(s),
                with_errors(h),
            ]
        });
        let headings = ["q in nm⁻¹", "D in m²/s", "S_M", "H_M"]
            .map(str::to_owned)
            .to_vec();
        [headings].into_iter().chain(rows).collect()
    }
}

impl Comparison {
    fn text(&self) -> String {
        let chance = self
            .expected_rms_deviation
            .map(|rms| format!("; the errors alone would give {:.1}%", 100.0 * rms));
        format!(
            "  measured D at {} values of q: {:+.1}% from the prediction on average, {:.1}% rms{}\n",
            self.q.len(),
            100.0 * self.mean_deviation,
            100.0 * self.rms_deviation,
            chance.unwrap_or_default(),
        )
    }
}

/// Such as `(1.234 ± 0.012)e-12`.
fn scientific(value: Measured) -> String {
    if value.mean == 0.0 {
        return "0".to_owned();
    }
    let power = value.mean.abs().log10().floor() as i32;
    if (-1..=3).contains(&power) {
        return with_errors(value);
    }
    format!(
        "({})e{power}",
        with_errors(value.in_units(10_f64.powi(-power)))
    )
}
