//! The counterparts of the paper's figures.

use serde_json::json;
use stokesd_analysis::{CampaignResults, PointResult};
use stokesd_presentation::paper::{Figure, Model, figures};
use stokesd_presentation::plot::{Series, Style};

use crate::{assert_close, campaign};

fn study() -> [CampaignResults; 3] {
    let plain = campaign(json!({"particles": 18, "configurations": 2, "points": [
        {"lambda": [1, 2], "phi": [0.1, 0.4]},
        {"lambda": 2, "phi": [0.1, 0.4], "y1": 0.2},
    ]}));
    let small = campaign(json!({"lambda": 2, "phi": 0.1, "particles": 9, "configurations": 1}));
    let multipoles = campaign(json!({"phi": 0.1, "particles": 6, "configurations": 1, "order": 3}));
    [small, multipoles, plain]
}

#[track_caller]
fn series<'a>(
    all: &'a [Figure],
    (number, row, column): (usize, usize, usize),
    label: &str,
) -> &'a Series {
    let plot = &all[number - 1].sheet.rows[row][column];
    (plot.series.iter())
        .find(|series| series.label == label)
        .unwrap()
}

#[test]
fn panels_show_the_papers_quantities_from_the_largest_campaign() {
    let study = study();
    let all = figures(&study, None).unwrap();
    assert!(all.iter().map(|figure| figure.number).eq(1..=26));
    let [equal, dense, mixed, dense_mixed, ..] = &study[2].points[..] else {
        panic!("too few points")
    };
    let of = |point: &PointResult| point.properties.clone().unwrap();

    let pairs = series(&all, (15, 0, 1), "*λ* = 2, *y*_{1} = 0.5, SD").values[0];
    assert_close(pairs.y, of(mixed).shear_viscosity.mean - 1.25, 1e-12);
    let drag = series(&all, (21, 0, 0), "*λ* = 1, SD").values[0];
    assert_close(drag.y, of(equal).mean_drag_coefficient.mean / 0.9, 1e-12);
    assert_close(
        drag.error.unwrap(),
        of(equal).mean_drag_coefficient.stderr.unwrap() / 0.9,
        1e-9,
    );
    let settling = |point, species: usize| of(point).sedimentation_velocity.mean[species];
    let ratio = series(&all, (8, 1, 0), "*φ* = 0.4, SD").values[1];
    assert_close(
        ratio.y,
        settling(dense_mixed, 1) / settling(dense, 0),
        1e-12,
    );
    let large = series(&all, (9, 0, 2), "*φ* = 0.1, SD").values[0];
    let curves = mixed.curves.as_ref().unwrap();
    assert_eq!(
        [large.x, large.y],
        [
            2.0 * curves.q[0],
            2.0 * curves.hydrodynamic_function["22"].mean[0]
        ]
    );

    assert_eq!(
        series(&all, (21, 0, 0), "*λ* = 1, multipoles").style,
        Style::Open(0)
    );
    let complete = all.iter().filter(|figure| figure.lacks.is_none());
    assert!(complete.map(|figure| figure.number).eq([
        2, 4, 6, 8, 9, 10, 11, 14, 15, 17, 18, 20, 21, 22, 24, 25, 26
    ]));
}

#[test]
fn one_model_can_be_drawn_alone_if_the_study_holds_it() {
    let study = study();
    let alone = figures(&study, Some(Model::Converged)).unwrap();
    assert_eq!(
        series(&alone, (21, 0, 0), "*λ* = 1, multipoles").style,
        Style::Filled(0)
    );
    assert!(
        alone
            .iter()
            .all(|figure| !figure.sheet.to_svg().contains(", SD"))
    );
    let error = figures(&study[..1], Some(Model::Converged)).err().unwrap();
    assert!(error.to_string().contains("paper-converged.toml"));
}
