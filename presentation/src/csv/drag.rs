//! The rows of both drags, each beside the law that shares its definition.

use stokesd_analysis::{Approximation, Measured, Property};

use super::cells::{number, optional, with_error};
use super::rows::Rows;

pub(super) const COLUMNS: &str = "species,radius,share,\
    with_gradient,with_gradient_stderr,van_der_hoef,van_der_hoef_deviation,van_der_hoef_within_range,\
    without_gradient,without_gradient_stderr,yin_sundaresan,yin_sundaresan_deviation,\
    yin_sundaresan_within_range";

impl Rows<'_> {
    /// One row for each species. Nothing, unless the point has its drag.
    pub fn drag(&self) -> String {
        let point = self.point;
        let (Some(properties), Some(other)) = (&point.properties, &point.drag_without_gradient)
        else {
            return String::new();
        };
        let van_der_hoef = (point.theory.iter())
            .find(|law| law.method == "van_der_hoef" && law.property == Property::Drag.key());
        let yin_sundaresan = (other.theory.iter()).find(|law| law.method == "yin_sundaresan");
        let row = |(species, (with, without)): (usize, _)| {
            self.row(&[
                &(species + 1).to_string(),
                &number(point.radii[species]),
                &number(point.realised_shares[species]),
                &beside(with, van_der_hoef, species),
                &beside(without, yin_sundaresan, species),
            ])
        };
        let both = (properties.drag_coefficient.iter()).zip(other.coefficient.iter());
        both.enumerate().map(row).collect()
    }
}

/// Five cells: the value and its error, the law, their ratio less 1, and whether the law applies.
fn beside(value: Measured, law: Option<&Approximation>, species: usize) -> String {
    let predicted = law.map(|law| law.values[species]);
    format!(
        "{},{},{},{}",
        with_error(Some(value)),
        optional(predicted),
        optional(predicted.map(|predicted| value.mean / predicted - 1.0)),
        law.map_or_else(String::new, |law| law.validity.within.to_string()),
    )
}
