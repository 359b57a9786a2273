//! What the paper says, in a form that can fail.

use stokesd_analysis::Property::{Drag, Sedimentation, ShearViscosity, TranslationalDiffusivity};
use stokesd_analysis::closed_forms::*;
use stokesd_analysis::{Curves, Measured};
use stokesd_physics::PairError;
use stokesd_physics::theory::PairCoefficients;

use super::comparison::{Comparison, Statement};
use super::published::{DENSE_VISCOSITIES, DenseViscosity, PAIR_COEFFICIENTS};
use super::study::{At, DENSE_PHIS, FLUID_PHIS, REVERSAL_PHIS, Study, ValidationError, at};

type Judged = Result<Statement, ValidationError>;

pub(super) fn all(study: &Study) -> Result<Vec<Statement>, ValidationError> {
    Ok(vec![
        self_diffusion(study)?,
        shear_viscosity(study)?,
        peak(study)?,
        sedimentation(study)?,
        drag(study)?,
        reversal(study)?,
        box_size(study)?,
        structure(study)?,
        dense_viscosity(study)?,
        dense_viscosity_falls(study)?,
        composition(study)?,
        pair_coefficients()?,
    ])
}

/// Equal spheres against a fit, at each φ of the fluid.
fn along_fit(
    ours: impl Fn(At) -> Result<Measured, ValidationError>,
    fit: fn(f64) -> f64,
    fraction: f64,
) -> Result<Vec<Comparison>, ValidationError> {
    let compare = |phi| {
        Ok(Comparison::within(
            format!("φ = {phi}"),
            ours(at(1.0, phi))?,
            fit(phi),
            fraction,
        ))
    };
    FLUID_PHIS.into_iter().map(compare).collect()
}

fn self_diffusion(study: &Study) -> Judged {
    Ok(Statement::new(
        "For equal spheres up to φ = 0.45, dᵗ is within 3% of the published fit",
        "The fit is that of Heinen et al.",
        Some("diffusion"),
        along_fit(
            |at| study.property(at, TranslationalDiffusivity),
            heinen_translational,
            0.03,
        )?,
    ))
}

fn shear_viscosity(study: &Study) -> Judged {
    Ok(Statement::new(
        "For equal spheres up to φ = 0.45, η is within 3% of the published fit",
        "The fit is Ladd's.",
        None,
        along_fit(
            |at| study.property(at, ShearViscosity),
            ladd_viscosity,
            0.03,
        )?,
    ))
}

fn peak(study: &Study) -> Judged {
    Ok(Statement::new(
        "For equal spheres up to φ = 0.45, H(q_m) is within 6% of the published fit",
        "The fit is 1 − 1.35φ, of Banchio et al.",
        None,
        along_fit(|at| study.peak(at), banchio_peak, 0.06)?,
    ))
}

fn sedimentation(study: &Study) -> Judged {
    let (ours, exact) = (
        study.property(at(1.0, 0.45), Sedimentation)?,
        riest_sedimentation(0.45),
    );
    Ok(Statement::new(
        "SD's sedimentation velocity is 30–42% too high at φ = 0.45",
        "The paper finds 36%. The reference is the fit to converged simulations credited to Riest et al.",
        Some("limits"),
        vec![Comparison::new(
            "U/U₀".to_owned(),
            ours,
            exact,
            [1.30 * exact, 1.42 * exact],
        )],
    ))
}

fn drag(study: &Study) -> Judged {
    let (ours, exact) = (study.property(at(1.0, 0.6), Drag)?, van_der_hoef_drag(0.6));
    Ok(Statement::new(
        "SD's drag is 36–46% of van der Hoef's at φ = 0.6",
        "The paper finds 40%.",
        None,
        vec![Comparison::new(
            "F".to_owned(),
            ours,
            exact,
            [0.36 * exact, 0.46 * exact],
        )],
    ))
}

fn reversal(study: &Study) -> Judged {
    let compare = |phi: f64, limit: f64| {
        let velocity = study.property(at(4.0, phi), Sedimentation);
        velocity
            .map(|ours| Comparison::new(format!("U₁/U₀,₁ at φ = {phi}"), ours, 0.0, [0.0, limit]))
    };
    Ok(Statement::new(
        "At λ = 4 the small spheres start to rise between φ = 0.07 and 0.09",
        "Their velocity must be downward (positive) at the one and upward at the other.",
        Some("reversal"),
        vec![
            compare(REVERSAL_PHIS[0], f64::INFINITY)?,
            compare(REVERSAL_PHIS[1], f64::NEG_INFINITY)?,
        ],
    ))
}

fn box_size(study: &Study) -> Judged {
    let [small, large] = study.two_boxes()?;
    let mut comparisons = Vec::new();
    for (pair, values) in ["11", "12", "22"].map(|pair| (pair, &small.hydrodynamic_function[pair]))
    {
        for (&q, own) in small.q.iter().zip(values.iter()) {
            let Some(other) = hydrodynamic_function_at(large, pair, q) else {
                continue;
            };
            let errors = [own, other].map(|value| value.stderr.unwrap_or(0.0));
            let difference = Measured::new(own.mean - other.mean, Some(errors[0].hypot(errors[1])));
            let limit = errors[0] + errors[1] + 0.01;
            comparisons.push(Comparison::new(
                format!("ΔH{pair} at q·a₁ = {q:.2}"),
                difference,
                0.0,
                [-limit, limit],
            ));
        }
    }
    Ok(Statement::new(
        "At λ = 2, φ = 0.1, corrected H_αβ(q) for N = 200 and 800 agree within their errors plus 0.01 μ₀,₁",
        "ΔH is the value for N = 200 less that for N = 800, which is interpolated linearly in q. \
         The errors are one standard error of each.",
        Some("box-size"),
        comparisons,
    ))
}

/// None outside the curve's grid.
fn hydrodynamic_function_at(curves: &Curves, pair: &str, q: f64) -> Option<Measured> {
    let above = curves.q.partition_point(|&known| known <= q);
    let point = |index: usize| {
        Some((
            *curves.q.get(index)?,
            curves.hydrodynamic_function[pair].iter().nth(index)?,
        ))
    };
    let ((q0, first), (q1, second)) = (point(above.checked_sub(1)?)?, point(above)?);
    let blend = |a: f64, b: f64| a + (q - q0) / (q1 - q0) * (b - a);
    let stderr = first.stderr.zip(second.stderr).map(|(a, b)| blend(a, b));
    Some(Measured::new(blend(first.mean, second.mean), stderr))
}

fn structure(study: &Study) -> Judged {
    let values = study
        .small_spheres_structure()?
        .into_iter()
        .filter(|(q, ..)| *q > 1.0);
    let compare =
        |(q, ours, theory)| Comparison::within(format!("q·a₁ = {q:.2}"), ours, theory, 0.1);
    Ok(Statement::new(
        "At λ = 4, φ = 0.4, the measured S₁₁(q) is within 10% of Percus–Yevick for q·a₁ > 1",
        "Percus–Yevick is taken at the realised composition.",
        Some("structure"),
        values.map(compare).collect(),
    ))
}

fn dense_viscosity(study: &Study) -> Judged {
    let mut comparisons = Vec::new();
    for fit in &DENSE_VISCOSITIES {
        for phi in DENSE_PHIS {
            let ours = study.property(at(fit.lambda, phi), ShearViscosity)?;
            let case = format!("λ = {}, φ = {phi}", fit.lambda);
            comparisons.push(Comparison::within(case, ours, fit.at(phi), 0.15));
        }
    }
    Ok(Statement::new(
        "From φ = 0.60 to 0.63, η is within 15% of the fits of Table II",
        "Such dense packings are out of equilibrium, so η depends on how they were compressed.",
        Some("dense-viscosity"),
        comparisons,
    ))
}

fn dense_viscosity_falls(study: &Study) -> Judged {
    let viscosity = |lambda| study.property(at(lambda, 0.63), ShearViscosity);
    let compare = |pair: &[DenseViscosity]| {
        let [narrow, wide] = [&pair[0], &pair[1]];
        let ratio = viscosity(wide.lambda)?.over(viscosity(narrow.lambda)?);
        let case = format!("η(λ = {}) / η(λ = {})", wide.lambda, narrow.lambda);
        Ok(Comparison::new(
            case,
            ratio,
            wide.at(0.63) / narrow.at(0.63),
            [f64::NEG_INFINITY, 1_f64.next_down()],
        ))
    };
    Ok(Statement::new(
        "At φ = 0.63, η falls with λ",
        "The reference is the ratio of Table II's fits.",
        None,
        DENSE_VISCOSITIES
            .windows(2)
            .map(compare)
            .collect::<Result<_, ValidationError>>()?,
    ))
}

fn composition(study: &Study) -> Judged {
    let equal = study.property(at(1.0, 0.635), ShearViscosity)?;
    let compare = |y1: f64, published: f64| {
        study
            .property(
                At {
                    y1,
                    ..at(2.0, 0.635)
                },
                ShearViscosity,
            )
            .map(|mixed| {
                let allowed = [published - 0.15, published + 0.15];
                Comparison::new(format!("y₁ = {y1}"), mixed.over(equal), published, allowed)
            })
    };
    Ok(Statement::new(
        "At φ = 0.635, λ = 2, η is within 15 points of 66% and 80% of the monodisperse value at y₁ = 0.1 and 0.9",
        "Each value is η over that of equal spheres.",
        None,
        vec![compare(0.1, 0.66)?, compare(0.9, 0.80)?],
    ))
}

fn pair_coefficients() -> Result<Statement, PairError> {
    let mut comparisons = Vec::new();
    for (lambda, row) in PAIR_COEFFICIENTS {
        let pair = PairCoefficients::dilute(lambda)?;
        let ours = [
            pair.translational,
            pair.rotational,
            pair.sedimentation(1.0),
            pair.shear,
            pair.bulk,
        ];
        for ((name, ours), published) in ["Iᵗ", "Iʳ", "S", "I^η", "I^κ"].iter().zip(ours).zip(row)
        {
            let case = format!("{name} at λ = {lambda}");
            comparisons.push(Comparison::within(
                case,
                Measured::new(ours, None),
                published,
                0.002,
            ));
        }
    }
    Ok(Statement::new(
        "The 45 dilute coefficients of Table I agree within 0.2%",
        "Three entries at the widest ratio differ by 0.4%. Ours are converged to six digits: \
         docs/theory.md has the check.",
        None,
        comparisons,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_one_is_matched_except_for_three_entries_at_the_widest_ratio() {
        let comparisons = pair_coefficients().unwrap().comparisons;
        let misses: Vec<_> = comparisons.iter().filter(|one| !one.holds).collect();
        let cases: Vec<&str> = misses.iter().map(|miss| miss.case.as_str()).collect();
        assert_eq!(comparisons.len(), 45);
        assert_eq!(
            cases,
            ["I^κ at λ = 0.0625", "Iʳ at λ = 16", "I^κ at λ = 16"]
        );
        assert!(
            misses
                .iter()
                .all(|miss| (miss.ours.mean / miss.reference - 1.0).abs() < 0.004)
        );
    }
}
