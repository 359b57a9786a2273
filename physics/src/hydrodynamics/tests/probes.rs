//! What the iterative solver finds with random probes, over many seeds.

use super::*;
use crate::geometry::reciprocal::Lattice;
use crate::structure::bands::Band;

/// One quantity's estimates and stated errors, by seed, and its dense value.
struct Trials {
    estimates: Vec<[f64; 2]>,
    exact: f64,
}

impl Trials {
    fn bias(&self) -> f64 {
        self.estimates
            .iter()
            .map(|[value, _]| value - self.exact)
            .sum::<f64>()
            / self.estimates.len() as f64
    }

    fn error_of_bias(&self) -> f64 {
        self.estimates
            .iter()
            .map(|[_, error]| error * error)
            .sum::<f64>()
            .sqrt()
            / self.estimates.len() as f64
    }
}

fn coverage(all: &[Trials]) -> f64 {
    let hits = all.iter().flat_map(|one| {
        one.estimates
            .iter()
            .map(|[value, error]| (value - one.exact).abs() <= *error)
    });
    let hits: Vec<bool> = hits.collect();
    hits.iter().filter(|&&hit| hit).count() as f64 / hits.len() as f64
}

fn diffusivities(of: &Properties) -> Vec<f64> {
    let probed = of
        .labelled_values()
        .filter(|(quantity, _)| matches!(quantity, Quantity::Diffusion | Quantity::Hindered));
    probed.map(|(_, value)| value).collect()
}

/// The diffusivities, and H(q). For H(q) the two solvers take different wave vectors of about one
/// length, which agree in the mean over packings, so each seed has its own packing.
fn trials(particles: usize, seeds: u64) -> [Vec<Trials>; 2] {
    let (dense, mut solver) = (Model::new(EXPLICIT), solver());
    let mut all = [Vec::new(), Vec::new()];
    for seed in 0..seeds {
        let packing = generated(&[1.0, 2.0], 0.35, particles, seed);
        solver.set_seed(seed);
        let [exact, ours] =
            [&dense, &iterative(&dense)].map(|model| solver.sample(&packing, model).unwrap());
        let scalars = [
            &ours.properties,
            &ours.probe_error.unwrap(),
            &exact.properties,
        ]
        .map(diffusivities);
        let curves = [
            ours.hydrodynamic_function,
            ours.hydrodynamic_function_error,
            exact.hydrodynamic_function,
        ]
        .map(|curves| curves.concat());
        for (list, [values, errors, exact]) in all.iter_mut().zip([scalars, curves]) {
            list.resize_with(values.len(), || Trials {
                estimates: Vec::new(),
                exact: 0.0,
            });
            for (k, trials) in list.iter_mut().enumerate() {
                if seed == 0 {
                    trials.exact = exact[k];
                }
                trials
                    .estimates
                    .push([values[k] - exact[k] + trials.exact, errors[k]]);
            }
        }
    }
    all
}

#[test]
fn probes_have_no_bias_and_state_their_error() {
    let [scalars, _] = trials(120, 30);
    for one in &scalars {
        assert!(
            one.bias().abs() < 4.0 * one.error_of_bias(),
            "{} in {}",
            one.bias(),
            one.exact
        );
    }
    assert!(
        (0.57..0.79).contains(&coverage(&scalars)),
        "{}",
        coverage(&scalars)
    );
}

#[test]
fn h_has_no_bias_on_any_shell_and_states_its_error() {
    let all = h_on_the_same_waves(120, 24);
    let bias = worst(&all, |one| (one.bias() / one.error_of_bias()).abs());
    assert!(all.len() > 50 && bias < 4.5, "{bias} standard errors");
    assert!((0.6..0.76).contains(&coverage(&all)), "{}", coverage(&all));
}

#[test]
fn hindered_diffusion_states_its_error_where_a_few_pairs_hinder_most() {
    for (phi, particles) in [(1e-4, 25), (1e-3, 200)] {
        let (packing, dense) = (generated(&[1.0], phi, particles, 0), Model::new(EXPLICIT));
        let mut positions = packing.positions().to_vec();
        positions[1] = plus(positions[0], [2.3, 0.0, 0.0]);
        let packing = Packing::new(packing.edge(), positions, packing.radii().to_vec()).unwrap();
        let own = |of: &Properties| of.hindered_diffusivity_translational.clone();
        let mut model = iterative(&dense);
        model.properties = [Quantity::Hindered].into_iter().collect();
        let values = |sample: Sample| [own(&sample.properties), own(&sample.probe_error.unwrap())];
        let exact = own(&solve(&packing, &dense).properties);
        let all = reseeded((&packing, &model), 30, values, &exact);
        let misses = all[0]
            .estimates
            .iter()
            .map(|[value, error]| (value - exact[0]).abs() / error);
        let worst = misses.fold(0.0, f64::max);
        assert!(
            worst < 5.0 && coverage(&all) > 0.45,
            "{worst} {}",
            coverage(&all)
        );
    }
}

fn worst(all: &[Trials], size: fn(&Trials) -> f64) -> f64 {
    all.iter().map(size).fold(0.0, f64::max)
}

/// The `values` and errors of one packing, for each of so many seeds.
fn reseeded(
    (packing, model): (&Packing, &Model),
    seeds: u64,
    values: impl Fn(Sample) -> [Vec<f64>; 2],
    exact: &[f64],
) -> Vec<Trials> {
    let mut solver = solver();
    let runs = Vec::from_iter((0..seeds).map(|seed| {
        solver.set_seed(seed);
        values(solver.sample(packing, model).unwrap())
    }));
    let trials = |(k, &exact): (usize, &f64)| Trials {
        estimates: Vec::from_iter(runs.iter().map(|[values, errors]| [values[k], errors[k]])),
        exact,
    };
    exact.iter().enumerate().map(trials).collect()
}

/// One seed errs by up to 2% in diffusion and 1.4% in hindered diffusion. So many seeds put the
/// limit at three standard errors of the mean.
#[test]
#[ignore = "takes 17 core-minutes"]
fn over_many_seeds_probes_agree_with_the_dense_solver() {
    let (packing, dense) = (generated(&[1.0, 2.0], 0.35, 300, 0), Model::new(EXPLICIT));
    let exact = solve(&packing, &dense).properties;
    for (quantity, seeds) in [(Quantity::Hindered, 450), (Quantity::Diffusion, 1200)] {
        let own = |of: &Properties| {
            let values = of.labelled_values().filter(|(kind, _)| *kind == quantity);
            Vec::from_iter(values.map(|(_, value)| value))
        };
        let mut model = iterative(&dense);
        model.properties = [quantity].into_iter().collect();
        let values = |sample: Sample| [own(&sample.properties), own(&sample.probe_error.unwrap())];
        let all = reseeded((&packing, &model), seeds, values, &own(&exact));
        let (bias, covered) = (
            worst(&all, |one| (one.bias() / one.exact).abs()),
            coverage(&all),
        );
        println!("{quantity:?}: off by {bias:.5} at most, covered {covered:.3}");
        assert!(bias < 0.002 && (0.62..0.73).contains(&covered));
    }
}

/// The dense solver's H on the wave vectors that the probes average over, by curve and shell.
fn dense_bands(packing: &Packing, model: &Model) -> Vec<f64> {
    let (mixture, lattice) = (packing.mixture(), Lattice::new(packing.cell()));
    let band = |shell: &Vec<_>| Band::around(shell, &lattice, mixture, mixture.species() == 1);
    let bands = Vec::from_iter(WaveGrid::new(mixture).mobility_shells().iter().map(band));
    let waves = bands.iter().flat_map(|band| &band.waves);
    let waves = Vec::from_iter(waves.map(|(wave, _)| wave.map(|index| index as i32)));
    let solution = solver().solve(packing, model, &waves).unwrap();
    let curve = |(a, b): (usize, usize)| {
        let mut values = solution.hydrodynamic_function.iter().map(|h| h[a][b]);
        let mean = |band: &Band| {
            let terms = band.waves.iter().zip(values.by_ref());
            terms
                .map(|((_, weight), value)| weight * value)
                .sum::<f64>()
        };
        Vec::from_iter(bands.iter().map(mean))
    };
    species_pairs(mixture.species()).flat_map(curve).collect()
}

fn curve_and_error(sample: Sample) -> [Vec<f64>; 2] {
    [
        sample.hydrodynamic_function,
        sample.hydrodynamic_function_error,
    ]
    .map(|curves| curves.concat())
}

fn h_on_the_same_waves(particles: usize, seeds: u64) -> Vec<Trials> {
    let (packing, dense) = (
        generated(&[1.0, 2.0], 0.35, particles, 0),
        Model::new(EXPLICIT),
    );
    let mut model = iterative(&dense);
    model.properties = [Quantity::Curves].into_iter().collect();
    let exact = dense_bands(&packing, &dense);
    reseeded((&packing, &model), seeds, curve_and_error, &exact)
}

#[test]
#[ignore = "takes 2 core-minutes"]
fn over_many_seeds_h_agrees_with_the_dense_solver_on_the_same_waves() {
    let all = h_on_the_same_waves(300, 80);
    let (bias, covered) = (worst(&all, |one| one.bias().abs()), coverage(&all));
    println!("H(q): off by {bias:.5} at most, covered {covered:.3}");
    assert!(bias < 0.003 && (0.62..0.73).contains(&covered));
}

/// Each diffusivity, and each curve at each shell, against the scatter of the dense solver's value.
#[test]
#[ignore = "takes 12 core-minutes"]
fn over_many_seeds_the_noise_at_800_spheres_is_within_the_scatter_between_packings() {
    let dense = Model::new(EXPLICIT);
    let of_packing = |index| {
        let packing = generated(&[1.0, 2.0], 0.45, 800, index);
        let [exact, ours] =
            [&dense, &iterative(&dense)].map(|model| solver().sample(&packing, model).unwrap());
        [
            (exact.properties, exact.hydrodynamic_function),
            (ours.probe_error.unwrap(), ours.hydrodynamic_function_error),
        ]
        .map(|(scalars, curves)| [diffusivities(&scalars), curves.concat()].concat())
    };
    let runs = Vec::from_iter((0..40).map(of_packing));
    let ratio = |k: usize| {
        let count = runs.len() as f64;
        let mean = runs.iter().map(|[values, _]| values[k]).sum::<f64>() / count;
        let scatter: f64 = runs
            .iter()
            .map(|[values, _]| (values[k] - mean).powi(2))
            .sum();
        let noise: f64 = runs.iter().map(|[_, errors]| errors[k].powi(2)).sum();
        (noise / count / (scatter / (count - 1.0))).sqrt()
    };
    let mut ratios = Vec::from_iter((0..runs[0][0].len()).map(ratio));
    ratios.sort_by(f64::total_cmp);
    let [median, largest] = [ratios[ratios.len() / 2], ratios[ratios.len() - 1]];
    println!("noise over scatter: median {median:.2}, largest {largest:.2}");
    assert!(largest <= 1.5);
}

#[test]
#[ignore = "takes 25 core-minutes"]
fn over_many_seeds_and_packings_h_agrees_with_the_dense_solver() {
    let [_, curves] = trials(300, 300);
    let bias = worst(&curves, |one| one.bias().abs());
    println!("H(q): off by {bias:.5} at most");
    assert!(bias < 0.003);
}

#[test]
fn a_single_wave_vector_needs_no_probes() {
    let (packing, dense) = (
        reference_box("three-24.xyz"),
        model(FarField::Order(vec![3, 4, 5])),
    );
    let [exact, ours] = [&dense, &iterative(&dense)].map(|model| {
        solve(&packing, model)
            .hydrodynamic_function
            .concat()
            .concat()
    });
    assert_close(&ours, &exact, 1e-3, 1e-4, "H");
}
