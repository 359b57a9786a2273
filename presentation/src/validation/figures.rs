//! The figures of the validation page: our values as symbols, published ones as lines.

use stokesd_analysis::Property::{
    self, Drag, Sedimentation, ShearViscosity, TranslationalDiffusivity,
};
use stokesd_analysis::closed_forms::*;
use stokesd_analysis::{Measured, MeasuredList, approximations};

use super::published::DENSE_VISCOSITIES;
use super::study::{DENSE_PHIS, FLUID_PHIS, REVERSAL_PHIS, Study, ValidationError, at};
use crate::plot::{Axis, Datum, Plot, Series, Style};

type Drawn = Result<Plot, ValidationError>;

/// Each figure, with the name that a statement knows it by.
pub(super) fn all(study: &Study) -> Result<Vec<(&'static str, Plot)>, ValidationError> {
    Ok(vec![
        ("diffusion", diffusion(study)?),
        ("limits", limits(study)?),
        ("reversal", reversal(study)?),
        ("box-size", box_size(study)?),
        ("structure", structure(study)?),
        ("dense-viscosity", dense_viscosity(study)?),
    ])
}

fn figure(title: &str, heading: &str, [x, y]: [&str; 2], series: Vec<Series>) -> Plot {
    Plot {
        description: format!(
            "Made by `stokesd validate`, version {}.",
            stokesd_analysis::VERSION
        ),
        heading: heading.to_owned(),
        series,
        ..Plot::new(title, Axis::linear(x), Axis::linear(y))
    }
}

fn symbols(
    label: &str,
    index: usize,
    phis: &[f64],
    value: impl Fn(f64) -> Result<Measured, ValidationError>,
) -> Result<Series, ValidationError> {
    let values = phis
        .iter()
        .map(|&phi| value(phi).map(|value| Datum::measured(phi, value)));
    Ok(Series::new(
        label,
        Some(index),
        Style::Filled(index),
        values.collect::<Result<_, _>>()?,
    ))
}

fn evenly([start, end]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=40).map(move |step| start + (end - start) * f64::from(step) / 40.0)
}

fn line(
    label: &str,
    colour: Option<usize>,
    range: [f64; 2],
    function: impl Fn(f64) -> f64,
) -> Series {
    Series::new(
        label,
        colour,
        Style::Line(0),
        evenly(range)
            .map(|x| Datum::exact(x, function(x)))
            .collect(),
    )
}

fn diffusion(study: &Study) -> Drawn {
    let (range, one) = ([0.0, 0.45], Measured::new(1.0, Some(0.0)));
    let equal = |phi, property| study.property(at(1.0, phi), property);
    let series = vec![
        line("", Some(0), range, heinen_translational),
        line("", Some(1), range, banchio_peak),
        line("", Some(2), range, |phi| 1.0 / ladd_viscosity(phi)),
        symbols("*d*^{t}/*d*_{0}", 0, &FLUID_PHIS, |phi| {
            equal(phi, TranslationalDiffusivity)
        })?,
        symbols("*H*(*q*_{m})/*μ*_{0}", 1, &FLUID_PHIS, |phi| {
            study.peak(at(1.0, phi))
        })?,
        symbols("*η*_{0}/*η*", 2, &FLUID_PHIS, |phi| {
            Ok(one.over(equal(phi, ShearViscosity)?))
        })?,
        Series::new("published fits", None, Style::Line(0), Vec::new()),
    ];
    Ok(figure(
        "Equal spheres against published fits",
        "Equal spheres",
        ["*φ*", "over the dilute value"],
        series,
    ))
}

fn limits(study: &Study) -> Drawn {
    let over = |phi, property: Property, fit: fn(f64) -> f64| {
        Ok(study
            .property(at(1.0, phi), property)?
            .scaled(1.0 / fit(phi)))
    };
    let with_dense = [&FLUID_PHIS[..], &[0.6]].concat();
    let series = vec![
        line("", None, [0.0, 0.6], |_| 1.0),
        symbols("sedimentation *U*", 0, &FLUID_PHIS, |phi| {
            over(phi, Sedimentation, riest_sedimentation)
        })?,
        symbols("drag *F*", 1, &with_dense, |phi| {
            over(phi, Drag, van_der_hoef_drag)
        })?,
    ];
    Ok(figure(
        "Where Stokesian Dynamics departs from exact results",
        "Equal spheres",
        ["*φ*", "SD over the published fit"],
        series,
    ))
}

fn reversal(study: &Study) -> Drawn {
    let range = [0.05, 0.11];
    let shares = study.read(at(4.0, REVERSAL_PHIS[0]), |point| {
        Some(&point.realised_shares)
    })?;
    let mut theory = Vec::new();
    for phi in evenly(range) {
        let all = approximations(&[1.0, 4.0], &[shares[0] * phi, shares[1] * phi], &[1.0; 2])?;
        let found = all.iter().filter(|one| one.method == "davis_gecol");
        theory.extend(found.map(|one| Datum::exact(phi, one.values[0])));
    }
    let series = vec![
        line("", None, range, |_| 0.0),
        Series::new("Davis & Gecol", Some(0), Style::Line(1), theory),
        symbols("stokesd", 0, &REVERSAL_PHIS, |phi| {
            study.property(at(4.0, phi), Sedimentation)
        })?,
    ];
    Ok(figure(
        "The small spheres start to rise",
        "*λ* = 4, *y*_{1} = 0.5",
        ["*φ*", "*U*_{1}/*U*_{0,1}"],
        series,
    ))
}

fn box_size(study: &Study) -> Drawn {
    let [small, large] = study.two_boxes()?;
    let curve = |q: &[f64], values: &MeasuredList| {
        let points = q.iter().zip(values.iter()).take_while(|(q, _)| **q < 6.0);
        points
            .map(|(&q, value)| Datum::measured(q, value))
            .collect::<Vec<_>>()
    };
    let joined = |q, values| {
        curve(q, values)
            .iter()
            .map(|point| Datum::exact(point.x, point.y))
            .collect()
    };
    let mut series = Vec::new();
    for (index, pair) in ["11", "12", "22"].into_iter().enumerate() {
        series.extend([
            Series::new(
                "",
                Some(index),
                Style::Line(1),
                joined(&small.q, &small.raw_hydrodynamic_function[pair]),
            ),
            Series::new(
                "",
                Some(index),
                Style::Line(0),
                joined(&small.q, &small.hydrodynamic_function[pair]),
            ),
            Series::new(
                format!("*H*_{{{pair}}}, *N* = 800"),
                Some(index),
                Style::Open(index),
                curve(&large.q, &large.hydrodynamic_function[pair]),
            ),
        ]);
    }
    series.push(Series::new("*N* = 200", None, Style::Line(0), Vec::new()));
    series.push(Series::new(
        "*N* = 200, raw",
        None,
        Style::Line(1),
        Vec::new(),
    ));
    Ok(figure(
        "The correction for the size of the box",
        "*λ* = 2, *φ* = 0.1, *y*_{1} = 0.5",
        ["*qa*_{1}", "*H*_{*αβ*}(*q*)/*μ*_{0,1}"],
        series,
    ))
}

fn structure(study: &Study) -> Drawn {
    let values = study.small_spheres_structure()?;
    let theory = values.iter().map(|&(q, _, theory)| Datum::exact(q, theory));
    let ours = values.iter().map(|&(q, ours, _)| Datum::measured(q, ours));
    let series = vec![
        Series::new("Percus–Yevick", None, Style::Line(0), theory.collect()),
        Series::new("stokesd", Some(0), Style::Open(0), ours.collect()),
    ];
    Ok(figure(
        "The small spheres' structure factor",
        "*λ* = 4, *φ* = 0.4, *y*_{1} = 0.5",
        ["*qa*_{1}", "*S*_{11}(*q*)"],
        series,
    ))
}

fn dense_viscosity(study: &Study) -> Drawn {
    let mut series = Vec::new();
    for (index, fit) in DENSE_VISCOSITIES.iter().enumerate() {
        let viscosity = |phi| study.property(at(fit.lambda, phi), ShearViscosity);
        series.push(line("", Some(index), [0.597, 0.633], |phi| fit.at(phi)));
        series.push(symbols(
            &format!("*λ* = {}", fit.lambda),
            index,
            &DENSE_PHIS,
            viscosity,
        )?);
    }
    series.push(Series::new("Table II", None, Style::Line(0), Vec::new()));
    Ok(figure(
        "The viscosity of dense suspensions",
        "*y*_{1} = 0.5",
        ["*φ*", "*η*/*η*_{0}"],
        series,
    ))
}
