//! Spherical Bessel functions.

/// j₀(x), j₁(x)/x and j₂(x)/x², which all stay finite at x = 0.
pub(super) fn reduced_bessel(x: f64) -> [f64; 3] {
    let square = x * x;
    if square < 0.25 {
        // The closed forms cancel here.
        return [(1.0, 1.0), (3.0, 3.0), (5.0, 15.0)].map(|(odd, double_factorial)| {
            let terms = (1..=7).rev().map(|k| 2.0 * f64::from(k));
            terms.fold(1.0, |sum, k| 1.0 - square * sum / (k * (k + odd))) / double_factorial
        });
    }
    let (sin, cos) = libm::sincos(x);
    let j0 = sin / x;
    let j1 = (j0 - cos) / square;
    [j0, j1, (3.0 * j1 - j0) / square]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_joins_the_closed_form() {
        let [series, closed] = [0.5 - 1e-14, 0.5].map(reduced_bessel);
        assert!(
            series
                .iter()
                .zip(closed)
                .all(|(a, b)| (a - b).abs() < 1e-13)
        );
    }
}
