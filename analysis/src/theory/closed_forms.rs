//! The published closed forms, as Wang & Brady quote them unless noted.

/// How many-body effects scale the pair term of dᵗ (Heinen et al.).
pub fn translational_crowding(phi: f64) -> f64 {
    1.0 + 0.1195 * phi - 0.70 * phi * phi
}

/// The same for dʳ, from Cichocki's series.
pub fn rotational_crowding(phi: f64) -> f64 {
    1.0 + 1.1505 * phi
}

pub fn heinen_translational(phi: f64) -> f64 {
    1.0 - 1.8315 * phi * translational_crowding(phi)
}

pub fn cichocki_rotational(phi: f64) -> f64 {
    1.0 - 0.631 * phi - 0.726 * phi * phi
}

pub fn cichocki_sedimentation(phi: f64) -> f64 {
    1.0 - 6.546 * phi + 21.918 * phi * phi
}

pub fn cichocki_viscosity(phi: f64) -> f64 {
    1.0 + phi * (2.5 + phi * (5.0023 + phi * 9.09))
}

/// Not in the paper: a fit to converged multipole simulations, credited to Riest et al.
pub fn riest_sedimentation(phi: f64) -> f64 {
    1.0 - 6.5464 * phi * (1.0 + phi * (-3.348 + phi * (7.426 + phi * (-10.034 + phi * 5.882))))
}

/// Not in the paper: Ladd's fit to his multipole simulations.
pub fn ladd_viscosity(phi: f64) -> f64 {
    let effective = phi * (1.0 + phi + phi * phi - 2.3 * phi.powi(3));
    (1.0 + 1.5 * effective) / (1.0 - effective)
}

pub fn banchio_peak(phi: f64) -> f64 {
    1.0 - 1.35 * phi
}

/// Davis & Gecol's U_α/U₀,α, from the dilute coefficients S_αα and S_αβ.
pub fn davis_gecol(own: f64, coefficients: &[f64], volume_fractions: &[f64]) -> f64 {
    let phi: f64 = volume_fractions.iter().sum();
    let others = coefficients.iter().zip(volume_fractions);
    (1.0 - phi).powf(-own) * (1.0 + others.map(|(s, phi)| (s - own) * phi).sum::<f64>())
}

/// Van der Hoef's F for equal spheres. The paper misprints the first denominator as 1 − φ².
pub fn van_der_hoef_drag(phi: f64) -> f64 {
    let void_squared = (1.0 - phi).powi(2);
    10.0 * phi / void_squared + void_squared * (1.0 + 1.5 * phi.sqrt())
}

/// Van der Hoef's F_α/F for z = a_α/a₃₂. It is not 1 at z = 1, so it is for mixtures only.
pub fn van_der_hoef_size_factor(phi: f64, z: f64) -> f64 {
    z * ((1.0 - phi) * (1.0 + 0.064 * z * z) + phi * z)
}

/// Not in the paper: Yin & Sundaresan's (2009) drag without the mean pressure gradient, for
/// z = a_α/a₃₂.
pub fn yin_sundaresan_drag(phi: f64, z: f64) -> f64 {
    let linear = 1.0 + phi * (-2.66 + phi * (9.096 - 11.338 * phi));
    let tracer = 1.0 / (1.0 - phi);
    tracer + (van_der_hoef_drag(phi) - tracer) * z * (linear + (1.0 - linear) * z)
}

/// Solves Freed & Muthukumar's 1/d = 1 + √(9φ/2d) + 3φ/2d, whose root reaches 0 at φ = 2/3.
pub fn freed_muthukumar(phi: f64) -> f64 {
    let root = ((4.0 - 1.5 * phi).sqrt() - (4.5 * phi).sqrt()) / 2.0;
    root.max(0.0).powi(2)
}

pub fn hindered_rotation(phi: f64) -> f64 {
    1.0 - 1.08 * phi
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fits_give_their_published_values() {
        let fits = [
            heinen_translational,
            cichocki_rotational,
            riest_sedimentation,
            ladd_viscosity,
            van_der_hoef_drag,
        ];
        for (phi, values) in [
            (0.1, [0.816, 0.930, 0.522, 1.311, 2.43]),
            (0.45, [0.248, 0.569, 0.0455, 5.63, 15.5]),
        ] {
            for (fit, value) in fits.iter().zip(values) {
                assert!(
                    (fit(phi) / value - 1.0).abs() < 2e-3,
                    "{} for {value}",
                    fit(phi)
                );
            }
        }
    }

    #[test]
    fn the_hindered_diffusivity_solves_its_equation() {
        for phi in [1e-4, 0.05, 0.6] {
            let d = freed_muthukumar(phi);
            assert!((d + (4.5 * phi * d).sqrt() + 1.5 * phi - 1.0).abs() < 1e-14);
        }
        assert_eq!(freed_muthukumar(0.7), 0.0);
    }
}
