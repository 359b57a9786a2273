//! What each of the paper's figures shows, in its order.

use stokesd_analysis::Property;
use stokesd_analysis::Property::*;

use super::against_phi::{AgainstPhi, PAIRWISE};
use super::against_y1::AgainstY1;
use super::curves;
use super::study::Study;
use crate::figures::{Curve, Scalar};
use crate::plot::{Axis, Plot};

const PHI_SWEEP: &str = "points from dilute to φ ≥ 0.6, at y₁ = 0.5 and λ = 1, 2 or 4";
const DENSE_SWEEP: &str = "four points at φ ≥ 0.6 that determine φ_m, at y₁ = 0.5 and λ = 1 or 2";
const Y1_SWEEP: &str =
    "sweeps of y₁ at λ = 2, at the paper's low and high φ, with equal spheres at the same φ";

const LOW: &[f64] = &[0.06, 0.1, 0.25];
const HIGH: &[f64] = &[0.4, 0.5, 0.6, 0.62, 0.635];
const ALL: &[f64] = &[0.06, 0.1, 0.25, 0.4, 0.5, 0.6, 0.62, 0.635];

type Methods = &'static [&'static str];

/// A figure before its panels are named and sized.
pub(super) struct Draft {
    pub(super) title: &'static str,
    /// An inset stands to the right of its panel, where it hides no data.
    pub(super) rows: Vec<Vec<Plot>>,
    /// What the study must hold for it.
    pub(super) needs: &'static str,
    pub(super) is_complete: bool,
}

impl Draft {
    pub(super) fn new(title: &'static str, needs: &'static str, rows: Vec<Vec<Plot>>) -> Self {
        let is_measured = |plot: &Plot| {
            (plot.series.iter()).any(|series| !series.label.is_empty() && !series.values.is_empty())
        };
        let is_complete = rows.iter().flatten().all(is_measured);
        Self {
            title,
            rows,
            needs,
            is_complete,
        }
    }
}

pub(super) fn all(study: &Study) -> Vec<Draft> {
    let parts = [
        structure(study),
        diffusion_and_sedimentation(study),
        hydrodynamic_functions(study),
        viscosities(study),
        porous_media(study),
    ];
    parts.into_iter().flatten().collect()
}

/// Figures 1 and 2.
fn structure(study: &Study) -> Vec<Draft> {
    let panels = [(Curve::Radial, "(a)"), (Curve::Structure, "(b)")];
    let structure = panels.map(|(curve, name)| curves::structure(study, curve, name));
    let mut boxes = Draft::new(
        "The partial hydrodynamic functions in boxes of several sizes",
        "curves at λ = 2, φ = 0.1, y₁ = 0.5 for several N, as from campaigns/paper-boxes",
        partials(study, curves::finite_size),
    );
    boxes.is_complete &= curves::has_several_boxes(study);
    vec![
        Draft::new(
            "The structure of a mixture, beside Percus–Yevick",
            "curves at λ = 4, φ = 0.4, y₁ = 0.5",
            vec![structure.into()],
        ),
        boxes,
    ]
}

/// Figures 3 to 8.
fn diffusion_and_sedimentation(study: &Study) -> Vec<Draft> {
    let (hybrid, settling): (Methods, Methods) =
        (&["hybrid", PAIRWISE], &["davis_gecol", PAIRWISE]);
    vec![
        by_species(
            study,
            "Translational self-diffusivity",
            TranslationalDiffusivity,
            hybrid,
        ),
        ratios_by_species(
            study,
            "Translational self-diffusivity over that of equal spheres",
            TranslationalDiffusivity,
            ["*d*^{t}_{s,1}/*d*^{t}_{s}", "*d*^{t}_{s,2}/*d*^{t}_{s}"],
            hybrid,
        ),
        by_species(
            study,
            "Rotational self-diffusivity",
            RotationalDiffusivity,
            hybrid,
        ),
        ratios_by_species(
            study,
            "Rotational self-diffusivity over that of equal spheres",
            RotationalDiffusivity,
            ["*d*^{r}_{s,1}/*d*^{r}_{s}", "*d*^{r}_{s,2}/*d*^{r}_{s}"],
            hybrid,
        ),
        by_species(
            study,
            "Sedimentation velocity",
            Sedimentation,
            &["davis_gecol", PAIRWISE, "cichocki"],
        ),
        ratios_by_species(
            study,
            "Sedimentation velocity over that of equal spheres",
            Sedimentation,
            ["*U*_{s,1}/*U*_{s}", "*U*_{s,2}/*U*_{s}"],
            settling,
        ),
    ]
}

/// Figures 9 to 14.
fn hydrodynamic_functions(study: &Study) -> Vec<Draft> {
    let with_curves = "curves at λ = 2, y₁ = 0.5 and the paper's φ";
    let peak = AgainstPhi::new(Scalar::PeakHeight, &[0], &["banchio", PAIRWISE]);
    let over_equal = AgainstY1 {
        scalar: Scalar::PeakHeight,
        species: 0,
        label: "*H*_{NN}(*q*_{m})/[*H*_{max}(*x*_{1} + *x*_{2}/*λ*)]",
        phis: &ALL[4..],
        methods: &[],
    };
    let dilute = AgainstY1 {
        phis: &ALL[..4],
        ..over_equal
    };
    let place = AgainstY1 {
        scalar: Scalar::PeakWavenumber,
        label: "*q*_{m}*a*_{1}",
        phis: ALL,
        ..over_equal
    };
    vec![
        Draft::new(
            "The partial hydrodynamic functions at several φ",
            with_curves,
            partials(study, curves::along_phi),
        ),
        Draft::new(
            "The number–number hydrodynamic function",
            with_curves,
            vec![vec![curves::along_phi(study, "NN", "")]],
        ),
        Draft::new(
            "The partial hydrodynamic functions at several compositions",
            "curves at λ = 2, φ = 0.4",
            partials(study, curves::along_y1),
        ),
        Draft::new(
            "The peak of the hydrodynamic function",
            PHI_SWEEP,
            vec![vec![
                peak.plot(study, ""),
                peak.dense(0.44).plot(study, "inset:"),
            ]],
        ),
        Draft::new(
            "The peak of the hydrodynamic function over that of equal spheres",
            Y1_SWEEP,
            vec![vec![
                over_equal.plot(study, ""),
                dilute.plot(study, "inset:"),
            ]],
        ),
        Draft::new(
            "The wavenumber of the peak of the hydrodynamic function",
            Y1_SWEEP,
            vec![vec![place.plot(study, "")]],
        ),
    ]
}

/// Figures 15 to 20.
fn viscosities(study: &Study) -> Vec<Draft> {
    let shear = AgainstPhi {
        y: Axis::linear("*η*_{s}/*η*_{0} − 1"),
        span: [0.0, 0.52],
        shown: |_, value| value - 1.0,
        ..AgainstPhi::new(
            Scalar::Property(ShearViscosity),
            &[0],
            &["cichocki", PAIRWISE],
        )
    };
    // The paper leaves out λ = 4, which Stokesian Dynamics does not resolve.
    let bulk = AgainstPhi {
        span: shear.span,
        widest_ratio: 2.0,
        ..AgainstPhi::new(Scalar::Property(BulkViscosity), &[0], &[PAIRWISE])
    };
    let moderate = |title, main: &AgainstPhi, label: &str, shown| {
        let pairs = AgainstPhi {
            x: Axis::logarithmic("*φ*"),
            y: Axis::logarithmic(label),
            span: [0.008, 0.22],
            shown,
            ..main.clone()
        };
        Draft::new(
            title,
            PHI_SWEEP,
            vec![vec![main.plot(study, ""), pairs.plot(study, "inset:")]],
        )
    };
    let dense = |title, main: &AgainstPhi| {
        let panels = [(0.44, "", false), (0.54, "inset:", true)];
        let panel =
            |(from, name, against_gap)| main.dense(from).plot_with_fits(study, name, against_gap);
        Draft::new(title, DENSE_SWEEP, vec![panels.map(panel).into()])
    };
    vec![
        moderate(
            "Shear viscosity, and the part that interactions add",
            &shear,
            "*η*_{s}/*η*_{0} − 1 − 5*φ*/2",
            |phi, value| value - 1.0 - 2.5 * phi,
        ),
        dense("Shear viscosity near close packing", &shear),
        ratio(
            study,
            "Shear viscosity over that of equal spheres",
            ShearViscosity,
            "*η*_{s}(*φ*, *y*_{1})/*η*_{s}(*φ*)",
        ),
        moderate(
            "Bulk viscosity, and the part that interactions add",
            &bulk,
            "(*κ*_{s} − *κ*_{0})/*η*_{0} − 4*φ*/3",
            |phi, value| value - 4.0 / 3.0 * phi,
        ),
        dense("Bulk viscosity near close packing", &bulk),
        ratio(
            study,
            "Bulk viscosity over that of equal spheres",
            BulkViscosity,
            "[*κ*_{s}(*φ*, *y*_{1}) − *κ*_{0}]/[*κ*_{s}(*φ*) − *κ*_{0}]",
        ),
    ]
}

/// Figures 21 to 26.
fn porous_media(study: &Study) -> Vec<Draft> {
    let drag = AgainstPhi {
        y: Axis::logarithmic("⟨*F*⟩/(1 − *φ*)"),
        shown: |phi, value| value / (1.0 - phi),
        ..AgainstPhi::new(Scalar::Property(MeanDrag), &[0], &["van_der_hoef"])
    };
    let translation = AgainstPhi::new(
        Scalar::Property(HinderedTranslational),
        &[0, 1],
        &["freed_muthukumar"],
    );
    let rotation = AgainstPhi::new(
        Scalar::Property(HinderedRotational),
        &[0, 1],
        &["linear_fit"],
    );
    vec![
        Draft::new(
            "Mean drag coefficient",
            PHI_SWEEP,
            vec![vec![drag.plot(study, "")]],
        ),
        ratio(
            study,
            "Mean drag coefficient over that of equal spheres",
            MeanDrag,
            "⟨*F*⟩/*F*(*φ*)",
        ),
        Draft::new(
            "Translational hindered diffusivity",
            PHI_SWEEP,
            vec![vec![
                translation.plot(study, ""),
                translation.dense(0.49).plot(study, "inset:"),
            ]],
        ),
        ratios_by_species(
            study,
            "Translational hindered diffusivity over that of equal spheres",
            HinderedTranslational,
            ["*d*^{t}_{HD,1}/*d*^{t}_{HD}", "*d*^{t}_{HD,2}/*d*^{t}_{HD}"],
            &[],
        ),
        Draft::new(
            "Rotational hindered diffusivity",
            PHI_SWEEP,
            vec![vec![rotation.plot(study, "")]],
        ),
        ratios_by_species(
            study,
            "Rotational hindered diffusivity over that of equal spheres",
            HinderedRotational,
            ["*d*^{r}_{HD,1}/*d*^{r}_{HD}", "*d*^{r}_{HD,2}/*d*^{r}_{HD}"],
            &[],
        ),
    ]
}

fn partials(study: &Study, draw: fn(&Study, &str, &str) -> Plot) -> Vec<Vec<Plot>> {
    let panels = [("11", "(a)"), ("12", "(b)"), ("22", "(c)")];
    vec![panels.map(|(pair, name)| draw(study, pair, name)).into()]
}

/// Each species against φ, with the dense end beside it.
fn by_species(study: &Study, title: &'static str, property: Property, methods: Methods) -> Draft {
    let row = |(species, name): (&'static [usize], &str)| {
        let main = AgainstPhi::new(Scalar::Property(property), species, methods);
        vec![
            main.plot(study, name),
            main.dense(0.49).plot(study, &format!("{name} inset:")),
        ]
    };
    Draft::new(
        title,
        PHI_SWEEP,
        vec![row((&[0], "(a)")), row((&[1], "(b)"))],
    )
}

/// Each species against y₁: the high φ, and beside them the low ones with their theory.
fn ratios_by_species(
    study: &Study,
    title: &'static str,
    property: Property,
    labels: [&'static str; 2],
    methods: Methods,
) -> Draft {
    let row = |species: usize, name: &str| {
        let (scalar, label) = (Scalar::Property(property), labels[species]);
        let low = AgainstY1 {
            scalar,
            species,
            label,
            phis: LOW,
            methods,
        };
        let high = AgainstY1 {
            phis: HIGH,
            methods: &[],
            ..low
        };
        vec![
            high.plot(study, name),
            low.plot(study, &format!("{name} inset:")),
        ]
    };
    Draft::new(title, Y1_SWEEP, vec![row(0, "(a)"), row(1, "(b)")])
}

fn ratio(study: &Study, title: &'static str, property: Property, label: &'static str) -> Draft {
    let panel = AgainstY1 {
        scalar: Scalar::Property(property),
        species: 0,
        label,
        phis: ALL,
        methods: &[],
    };
    Draft::new(title, Y1_SWEEP, vec![vec![panel.plot(study, "")]])
}
