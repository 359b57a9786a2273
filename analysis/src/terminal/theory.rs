//! Theory as text for a terminal.

use stokesd_physics::{MAX_SIZE_RATIO, species_pairs};

use super::columns::align;
use super::paragraph::wrap;
use super::results::in_mean_radii;
use crate::digits::{rounded, short};
use crate::pair_weights::pair_keys;
use crate::theory::PEAK;
use crate::{Approximation, PairRow, Property, Theory, TheoryReport, Validity};

impl Theory {
    /// The scalar values, and the curves over q or r where asked for.
    pub fn table(&self, with_q: bool, with_r: bool) -> String {
        let reports = match self {
            Self::Point(report) => std::slice::from_ref(&**report),
            Self::Points(reports) => reports,
            Self::PairCoefficients(rows) => return wrap(&pair_table(rows)),
        };
        let section = |report: &TheoryReport| {
            let mut text = heading(report) + &align(&scalar_rows(report), 1);
            if with_q {
                let h = &report.pairwise_additive.hydrodynamic_function;
                let curves = [("S", &report.structure_factor), ("H", h)];
                text += &format!(
                    "\n  Percus–Yevick S ({}) and pairwise-additive H/μ₀,₁ ({})\n{}",
                    range(report.validity["structure_factor"]),
                    range(report.validity["hydrodynamic_function"]),
                    measurable_table(report).unwrap_or_else(|| curve_table(
                        report,
                        ("q·a₁", &report.q),
                        &curves
                    )),
                );
            }
            if with_r {
                text += &format!(
                    "\n  Percus–Yevick g ({})\n{}",
                    range(report.validity["radial_distribution"]),
                    curve_table(
                        report,
                        ("r/a₁", &report.r),
                        &[("g", &report.radial_distribution)]
                    ),
                );
            }
            if report.sizes.is_some() {
                in_mean_radii(&text)
            } else {
                text
            }
        };
        wrap(&Vec::from_iter(reports.iter().map(section)).join("\n"))
    }
}

fn heading(report: &TheoryReport) -> String {
    let list = |values: &[f64]| {
        values
            .iter()
            .map(|&x| short(x))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let [lambda, phi, y1] = [report.lambda, report.phi, report.y1].map(short);
    if let Some(sizes) = report.sizes {
        return format!(
            "φ = {phi}, polydispersity {}, in size classes of radii {} over the mean radius ⟨a⟩\n",
            rounded(sizes.polydispersity, 4),
            list(&report.radii)
        );
    }
    match report.radii.len() {
        1 => format!("φ = {phi}, equal spheres\n"),
        2 => format!("λ = {lambda}, φ = {phi}, y₁ = {y1}\n"),
        _ => format!(
            "φ = {phi}, radii {}, volume fractions {}\n",
            list(&report.radii),
            list(&report.volume_fractions)
        ),
    }
}

/// A property's name, and under it each method with its values and range.
fn scalar_rows(report: &TheoryReport) -> Vec<Vec<String>> {
    let species = report.radii.len();
    let row = |name: String, values: &[f64], validity| {
        let cells =
            (0..species).map(|index| values.get(index).map_or(String::new(), |&x| number(x)));
        // Beside more species there is no room for a column of ranges.
        let (name, last) = match species {
            ..=2 => (name, Some(range(validity))),
            _ => (format!("{name}, {}", range(validity)), None),
        };
        [name].into_iter().chain(cells).chain(last).collect()
    };
    let mut rows = Vec::new();
    if species > 1 {
        let names = (1..=species).map(|index| format!("species {index}"));
        rows.push([String::new()].into_iter().chain(names).collect());
    }
    let by_property = report
        .approximations
        .chunk_by(|a, b| a.property == b.property);
    for methods in by_property.chain(report.drag_without_gradient.chunks(usize::MAX)) {
        let key = methods[0].property.as_str();
        let [title, symbol] = match Property::all().find(|known| known.key() == key) {
            Some(Property::Drag) => ["drag coefficient, with the mean pressure gradient,", "F"],
            Some(property) => [property.title(), property.symbol()],
            None if key == PEAK => ["peak of H(q)", "H(q_m)/μ₀"],
            None => ["drag coefficient, without the mean pressure gradient,", "D"],
        };
        rows.push(vec![format!("{title} {symbol}")]);
        for Approximation {
            title,
            values,
            validity,
            ..
        } in methods
        {
            rows.push(row(format!("  {title}"), values, *validity));
        }
    }
    rows.push(vec!["contact value g (Boublík–Mansoori)".to_owned()]);
    for (index, values) in report.contact_values.iter().enumerate() {
        rows.push(row(
            format!("  with species {}", index + 1),
            values,
            report.validity["contact_values"],
        ));
    }
    rows
}

fn range(validity: Validity) -> String {
    let ratio = match validity.max_size_ratio {
        1.0 => ", λ = 1".to_owned(),
        MAX_SIZE_RATIO => String::new(),
        ratio => format!(", λ ≤ {ratio}"),
    };
    let mark = if validity.within {
        "for"
    } else {
        "OUT OF RANGE: for"
    };
    format!("{mark} φ ≤ {}{ratio}", validity.max_phi)
}

type Matrices = Vec<Vec<Vec<f64>>>;

fn curve_table(
    report: &TheoryReport,
    (axis, grid): (&str, &[f64]),
    curves: &[(&str, &Matrices)],
) -> String {
    let species = report.radii.len();
    let names = curves
        .iter()
        .flat_map(|(name, _)| pair_keys(species).map(move |key| format!(" {name}{key}")));
    let mut rows = vec![[axis.to_owned()].into_iter().chain(names).collect()];
    for (index, &x) in grid.iter().enumerate() {
        let cells = curves.iter().flat_map(|(_, matrices)| {
            species_pairs(species).map(move |(alpha, beta)| number(matrices[index][alpha][beta]))
        });
        rows.push([short(x)].into_iter().chain(cells).collect());
    }
    align(&rows, 1)
}

fn measurable_table(report: &TheoryReport) -> Option<String> {
    let values = (report.measurable_structure_factor.as_ref()?.iter())
        .zip(report.measurable_hydrodynamic_function.as_ref()?);
    let mut rows = vec![["q·⟨a⟩", " S_M", " H_M"].map(str::to_owned).to_vec()];
    rows.extend(
        report
            .q
            .iter()
            .zip(values)
            .map(|(&q, (&s, &h))| vec![short(q), number(s), number(h)]),
    );
    Some(align(&rows, 1))
}

fn pair_table(pairs: &[PairRow]) -> String {
    let mut rows = vec![
        ["λ", " Iᵗ", " Iʳ", " S", " I^η", " I^κ"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for pair in pairs {
        let values = [
            pair.translational,
            pair.rotational,
            pair.sedimentation,
            pair.shear,
            pair.bulk,
        ];
        rows.push(
            [short(pair.lambda)]
                .into_iter()
                .chain(values.map(number))
                .collect(),
        );
    }
    format!(
        "Dilute coefficients of φ_β for species α, with λ = a_β/a_α\n{}",
        align(&rows, 1)
    )
}

/// Five digits, and a place for the sign.
fn number(value: f64) -> String {
    let decimals = (4.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!(
        "{}{:.decimals$}",
        if value < 0.0 { '-' } else { ' ' },
        value.abs()
    )
}
