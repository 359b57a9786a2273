//! Results as text for a terminal.

use super::columns::align;
use super::paragraph::wrap;
use crate::digits::{rounded, short, short_list, with_errors};
use crate::pair_weights::pair_keys;
use crate::state::{Against, State};
use crate::theory::DRAG_WITHOUT_GRADIENT;
use crate::{
    Approximation, CampaignResults, DivergenceFit, DragWithoutGradient, Physical, PointResult,
    Property, PropertySet, SizeMeans,
};

/// Every point of a campaign, with its errors and warnings.
pub fn table(results: &CampaignResults) -> String {
    let campaign = &results.campaign;
    let name = campaign.name.as_ref().map(|name| format!(" \"{name}\""));
    let title = format!(
        "Campaign {}{}: {}\n",
        campaign.id,
        name.unwrap_or_default(),
        campaign.state
    );
    let mut sections = vec![title];
    sections.extend(results.points.iter().map(point_section));
    sections.extend(
        results
            .divergence_fits
            .iter()
            .map(|fit| fit_section(fit, &results.points)),
    );
    sections.extend(results.warnings.iter().map(|warning| warning_line(warning)));
    sections.push(legend(&results.points));
    wrap(&sections.join("\n"))
}

/// One point by itself.
pub fn point_table(point: &PointResult) -> String {
    let legend = legend(std::slice::from_ref(point));
    wrap(&format!("{}\n{legend}", point_section(point)))
}

fn warning_line(warning: &str) -> String {
    format!("  warning: {warning}\n")
}

fn legend(points: &[PointResult]) -> String {
    let mut text = "Mean ± standard error, corrected for the size of the box.".to_owned();
    if points.iter().any(|point| point.provenance.order.is_some()) {
        text += "\n[Truncation error: the estimated distance to the limit of high order.]";
    }
    if points.iter().any(|point| point.configurations == 1) {
        text += "\nOne configuration gives no standard error, beyond that of any random probes.";
    }
    if points
        .iter()
        .any(|point| drag_without_gradient(point).is_some())
    {
        text += "\nThe drag F includes the mean pressure gradient. CFD-DEM laws leave it out.";
    }
    text + "\n"
}

/// For equal spheres it would only repeat F.
fn drag_without_gradient(point: &PointResult) -> Option<&DragWithoutGradient> {
    (point.drag_without_gradient.as_ref()).filter(|_| point.radii.len() > 1)
}

fn point_section(point: &PointResult) -> String {
    let counts: Vec<String> = point.counts.iter().map(usize::to_string).collect();
    let plural = if point.configurations == 1 { "" } else { "s" };
    let mut text = format!(
        "{}\nN = {}; {}; {} configuration{plural}\n",
        heading(point),
        counts.join(" + "),
        point.provenance.model(),
        point.configurations,
    );
    if let (Some(properties), Some(raw)) = (&point.properties, &point.raw) {
        let on_scale = |text: &str| {
            point
                .sizes
                .map_or_else(|| text.to_owned(), |_| in_mean_radii(text))
        };
        text += &size_lines(point);
        let mut rows = rows(point, properties, raw);
        rows.iter_mut()
            .flatten()
            .for_each(|cell| *cell = on_scale(cell));
        text += &align(&rows, 2);
        text += &on_scale(&derived_lines(point));
        text.extend(point.physical.as_ref().map(Physical::text));
    }
    text.extend(point.warnings.iter().map(|warning| warning_line(warning)));
    text
}

/// The same text for a distribution, whose unit of length is the mean radius.
pub(crate) fn in_mean_radii(text: &str) -> String {
    (text.replace("a₁", "⟨a⟩").replace("μ₀,₁", "μ₀(⟨a⟩)")).replace("species ", "class ")
}

fn heading(point: &PointResult) -> String {
    let state = State::of(point);
    let equation = |axis: Against| Some(format!(", {}", axis.equation(state.get(axis)?, false)));
    composition(point)
        + &Against::OF_SAMPLE
            .into_iter()
            .filter_map(equation)
            .collect::<String>()
}

/// The realised moments of a distribution, and the means over it.
fn size_lines(point: &PointResult) -> String {
    let Some((sizes, means)) = point.sizes.zip(point.averages) else {
        return String::new();
    };
    let mut rows = vec![
        ["", "", "by number", "by intensity"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for property in SizeMeans::PROPERTIES {
        let names = [
            format!("mean {}", property.title()),
            format!("{}(⟨a⟩)", property.symbol()),
        ];
        let cells = Vec::from_iter(means.get(property).into_iter().map(with_errors));
        rows.extend((!cells.is_empty()).then(|| [names.to_vec(), cells].concat()));
    }
    format!(
        "  Lengths are in units of the mean radius ⟨a⟩. The radii run from {:.3} to {:.3}, with \
         polydispersity {}, skewness {:.2} and ⟨a⁶⟩/⟨a⁵⟩ = {:.3}.\n{}  \
         Each class is over its own spheres' dilute values:\n",
        sizes.smallest,
        sizes.largest,
        rounded(sizes.polydispersity, 3),
        sizes.skewness,
        sizes.intensity_mean,
        if rows.len() > 1 {
            align(&rows, 2)
        } else {
            String::new()
        },
    )
}

fn composition(point: &PointResult) -> String {
    let (lambda, phi, y1) = (short(point.lambda), short(point.phi), short(point.y1));
    if let Some(name) = &point.suspension.distribution {
        return format!("φ = {phi}, sizes: {name}");
    }
    match point.radii.len() {
        1 if point.lambda == 1.0 => format!("φ = {phi}, equal spheres"),
        1 => format!("λ = {lambda}, φ = {phi}, y₁ = {y1} (equal spheres)"),
        2 => format!(
            "λ = {lambda}, φ = {phi}, y₁ = {y1} (realised {:.4})",
            point.realised_y1
        ),
        _ => format!(
            "φ = {phi}, radii {}, realised shares {}",
            short_list(point.radii.iter().copied()),
            short_list(point.realised_shares.iter().copied())
        ),
    }
}

/// Each property by species, with the best theory that is in range under it.
fn rows(point: &PointResult, properties: &PropertySet, raw: &PropertySet) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut add = |title: &str, symbol: &str, cells: Vec<String>| {
        if !cells.is_empty() {
            rows.push([vec![title.to_owned(), symbol.to_owned()], cells].concat());
        }
    };
    if point.radii.len() > 1 {
        let names = (1..=point.radii.len()).map(|number| format!("species {number}"));
        add("", "", names.collect());
    }
    if point.sizes.is_some() {
        add(
            "radius",
            "a/⟨a⟩",
            point.radii.iter().map(|&a| rounded(a, 4)).collect(),
        );
    }
    for property in Property::all().filter(|&property| !properties.get(property).is_empty()) {
        let cells = |set: &PropertySet| set.get(property).into_iter().map(with_errors).collect();
        add(property.title(), property.symbol(), cells(properties));
        if property.is_corrected() {
            add("  in the finite box", "", cells(raw));
        }
        if let Some((title, cells)) = best_theory(&point.theory, property.key()) {
            add(&title, "", cells);
        }
        if let Some(drag) = drag_without_gradient(point).filter(|_| property == Property::Drag) {
            let cells = drag.coefficient.iter().map(with_errors).collect();
            add("drag without pressure gradient", "D", cells);
            if let Some((title, cells)) = best_theory(&drag.theory, DRAG_WITHOUT_GRADIENT) {
                add(&title, "", cells);
            }
        }
    }
    rows
}

fn best_theory(all: &[Approximation], key: &str) -> Option<(String, Vec<String>)> {
    let best = (all.iter()).rfind(|theory| theory.validity.within && theory.property == key)?;
    let cells = best.values.iter().map(|&value| short(value)).collect();
    Some((format!("  theory: {}", best.title), cells))
}

fn derived_lines(point: &PointResult) -> String {
    let mut text = String::new();
    if let Some(peak) = &point.peak {
        let (height, q) = (with_errors(peak.height), with_errors(peak.q));
        text += &format!("  peak of H_NN(q)/μ₀,₁: {height} at q·a₁ = {q}\n");
    }
    if let Some(ratios) = &point.monodisperse_ratios {
        let shown = [
            ("η", Property::ShearViscosity),
            ("κ−κ₀", Property::BulkViscosity),
            ("⟨F⟩", Property::MeanDrag),
        ];
        let ratio = |(symbol, property)| {
            Some(format!(
                "{symbol} {}",
                with_errors(ratios.get(property).pop()?)
            ))
        };
        let shown: Vec<String> = shown.into_iter().filter_map(ratio).collect();
        if !shown.is_empty() {
            text += &format!("  over equal spheres: {}\n", shown.join(", "));
        }
    }
    if let Some(tensor) = &point.permeability_tensor {
        let values: Vec<String> = tensor.principal_values.iter().map(with_errors).collect();
        text += &format!("  principal permeabilities: {}\n", values.join(", "));
    }
    if let Some(packing) = &point.packing {
        // With many species, the smallest one's own pair stands for the rest.
        let shown = if point.radii.len() > 2 { 1 } else { 3 };
        let pairs = pair_keys(point.radii.len()).zip(packing.contact_values.iter());
        let contacts: Vec<String> = (pairs.zip(&packing.equilibrium_contact_values).take(shown))
            .map(|((key, value), fluid)| {
                format!("g{key} {}", with_errors(value.scaled(1.0 / fluid)))
            })
            .collect();
        if !contacts.is_empty() {
            text += &format!("  contact values over a fluid's: {}\n", contacts.join(", "));
        }
        if let Some(run) = packing.equilibrium {
            let [energy, drift, moved] = [run.energy, run.drift, run.displacement].map(with_errors);
            let sample = &point.suspension;
            let [contact, screening] =
                [sample.contact_energy, sample.screening].map(|x| short(x.unwrap_or_default()));
            text += &format!(
                "  repulsion: {contact} kT at contact, κ⟨a⟩ = {screening}; energy per sphere {energy} kT\n  \
                 equilibration: last drift {drift} kT, spheres moved {moved} mean spacings\n"
            );
        }
        text += &format!("  bond order Q₆: {}\n", with_errors(packing.q6));
    }
    text
}

fn fit_section(fit: &DivergenceFit, points: &[PointResult]) -> String {
    let fitted = points
        .iter()
        .find(|point| fit.points.contains(&point.index));
    let law = |title: &str, law: &crate::LogarithmicLaw| {
        vec![
            title.to_owned(),
            format!("B = {}", with_errors(law.b)),
            format!("C = {}", with_errors(law.c)),
        ]
    };
    format!(
        "Fit of B ln(1/ε) + C, ε = 1 − φ/φ_m, to {} points at λ = {}, y₁ = {}\n  φ_m = {}\n{}",
        fit.points.len(),
        short(fit.lambda),
        rounded(fitted.map_or(fit.y1, |point| point.realised_y1), 4),
        with_errors(fit.phi_m),
        align(
            &[
                law("shear viscosity", &fit.shear_viscosity),
                law("bulk viscosity", &fit.bulk_viscosity)
            ],
            1
        ),
    )
}
