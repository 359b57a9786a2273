//! Running means and covariances, and the errors of whatever depends on the means.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Measured;

/// The means of several groups of numbers, and the covariances within each group (Welford).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    /// The numbers in one group.
    width: usize,
    #[serde(with = "packed")]
    means: Vec<f64>,
    /// Σ (xᵢ − x̄ᵢ)(xⱼ − x̄ⱼ) for j ≤ i, row by row, group after group.
    #[serde(with = "packed")]
    products: Vec<f64>,
}

impl Moments {
    pub(crate) fn new(groups: usize, width: usize) -> Self {
        Self {
            width,
            means: vec![0.0; groups * width],
            products: vec![0.0; groups * triangle(width)],
        }
    }

    /// Folds in the `count`-th observation, given group after group.
    pub(crate) fn push(&mut self, count: u64, values: impl Iterator<Item = f64>) {
        let mut steps: Vec<f64> = values.collect();
        assert_eq!(steps.len(), self.means.len(), "a sample of another shape");
        let share = 1.0 / count as f64;
        for (step, mean) in steps.iter_mut().zip(&mut self.means) {
            *step -= *mean;
            *mean += *step * share;
        }
        let mut products = self.products.iter_mut();
        for group in steps.chunks(self.width.max(1)) {
            for (i, step) in group.iter().enumerate() {
                let scaled = step * (1.0 - share);
                for (other, product) in group[..=i].iter().zip(&mut products) {
                    *product += scaled * other;
                }
            }
        }
    }

    /// One group after `count` observations.
    pub(crate) fn group(&self, index: usize, count: u64) -> Group<'_> {
        let products = triangle(self.width);
        Group {
            means: &self.means[index * self.width..][..self.width],
            products: &self.products[index * products..][..products],
            count,
        }
    }

    pub(crate) fn means(&self) -> &[f64] {
        &self.means
    }
}

/// Moments of what only some samples have, with their own count.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counted {
    pub count: u64,
    pub moments: Moments,
}

impl Counted {
    /// Folds in groups of this width, unless there are no values.
    pub(crate) fn push(known: &mut Option<Self>, width: usize, values: &[f64]) {
        if !values.is_empty() {
            let own = known.get_or_insert_with(|| Self {
                count: 0,
                moments: Moments::new(values.len() / width, width),
            });
            own.count += 1;
            own.moments.push(own.count, values.iter().copied());
        }
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let groups = self.moments.means.len() / self.moments.width;
        (0..groups).map(|index| self.moments.group(index, self.count))
    }
}

fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

/// Means with their covariances.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Group<'a> {
    pub means: &'a [f64],
    products: &'a [f64],
    count: u64,
}

impl Group<'_> {
    /// The covariance of two functions of the means. One observation gives none.
    pub(crate) fn covariance(&self, a: &Linear, b: &Linear) -> Option<f64> {
        let mut sum = 0.0;
        for &(i, slope_a) in &a.slopes {
            for &(j, slope_b) in &b.slopes {
                sum += slope_a * slope_b * self.products[triangle(i.max(j)) + i.min(j)];
            }
        }
        let count = self.count as f64;
        (self.count > 1).then(|| sum / (count * (count - 1.0)))
    }

    pub(crate) fn measure(&self, quantity: &Linear) -> Measured {
        // Rounding can leave the variance of a constant just below zero.
        let variance = self.covariance(quantity, quantity);
        // Added as if fully correlated, since the covariance with other groups is not kept.
        let error = |variance: f64| variance.max(0.0).sqrt() + quantity.outside_error();
        Measured::new(quantity.value, variance.map(error))
    }

    /// The mean over the observations of the product of two numbers.
    pub(crate) fn mean_product(&self, i: usize, j: usize) -> f64 {
        let deviations = self.products[triangle(i.max(j)) + i.min(j)];
        self.means[i] * self.means[j] + deviations / self.count as f64
    }

    /// The plain mean of one number.
    pub(crate) fn plain(&self, index: usize) -> Measured {
        self.measure(&Linear::mean(self.means, index))
    }
}

/// A function of a group's means, to first order. Errors follow from it by the delta method, which
/// respects every correlation within the group.
#[derive(Debug, Clone, Default)]
pub(crate) struct Linear {
    pub value: f64,
    /// ∂value/∂mean, with the index of the mean. An index may repeat.
    pub slopes: Vec<(usize, f64)>,
    /// The errors that come from other groups, by independent source. A source may repeat.
    outside: Vec<(usize, f64)>,
}

impl Linear {
    pub(crate) fn mean(means: &[f64], index: usize) -> Self {
        Self::weighted(means, [(index, 1.0)].into_iter())
    }

    /// A value that was measured in another group, which `source` names.
    pub(crate) fn outside(source: usize, value: Measured) -> Self {
        Self {
            outside: Vec::from_iter(value.stderr.map(|error| (source, error))),
            ..Self::constant(value.mean)
        }
    }

    fn outside_error(&self) -> f64 {
        let mut by_source = BTreeMap::<usize, f64>::new();
        for &(source, error) in &self.outside {
            *by_source.entry(source).or_default() += error;
        }
        by_source.into_values().fold(0.0, f64::hypot)
    }

    pub(crate) fn constant(value: f64) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let sum = Self::default()
            .plus(self.value, other)
            .plus(other.value, self);
        Self {
            value: self.value * other.value,
            ..sum
        }
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        let value = self.value / other.value;
        let sum = Self::default()
            .plus(1.0 / other.value, self)
            .plus(-value / other.value, other);
        Self { value, ..sum }
    }

    /// 1/mean.
    pub(crate) fn inverse(means: &[f64], index: usize) -> Self {
        let value = 1.0 / means[index];
        Self {
            slopes: vec![(index, -value * value)],
            ..Self::constant(value)
        }
    }

    /// self + weight · other.
    pub(crate) fn plus(mut self, weight: f64, other: &Self) -> Self {
        self.value += weight * other.value;
        let scaled = |&(index, slope): &(usize, f64)| (index, weight * slope);
        self.slopes.extend(other.slopes.iter().map(scaled));
        self.outside.extend(other.outside.iter().map(scaled));
        self
    }

    /// Σ weight · mean.
    pub(crate) fn weighted(means: &[f64], weights: impl Iterator<Item = (usize, f64)>) -> Self {
        let slopes: Vec<(usize, f64)> = weights.collect();
        let value = slopes
            .iter()
            .map(|&(index, weight)| weight * means[index])
            .sum();
        Self {
            slopes,
            ..Self::constant(value)
        }
    }
}

/// Numbers as Base64 of their little-endian bytes: exact, half the size of decimals, and far
/// quicker to read.
pub(crate) mod packed {
    use base64::Engine;
    use base64::engine::general_purpose::STANDARD;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(
        numbers: &[f64],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let words: Vec<[u8; 8]> = numbers.iter().map(|number| number.to_le_bytes()).collect();
        serializer.serialize_str(&STANDARD.encode(words.as_flattened()))
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<f64>, D::Error> {
        let bytes = STANDARD.decode(String::deserialize(deserializer)?);
        match bytes.map_err(D::Error::custom)?.as_chunks() {
            (words, []) => Ok(words.iter().map(|word| f64::from_le_bytes(*word)).collect()),
            _ => Err(D::Error::custom("a list of numbers is cut short")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_of_a_combination_is_that_of_the_combined_observations() {
        let rows = [
            [1e9 + 1.0, 2.0],
            [1e9 + 4.0, 7.0],
            [1e9 + 2.0, 1.0],
            [1e9, 3.0],
        ];
        let mut moments = Moments::new(1, 2);
        for (row, count) in rows.iter().zip(1..) {
            moments.push(count, row.iter().copied());
        }
        let group = moments.group(0, 4);
        let difference = Linear::weighted(group.means, [(0, 1.0), (1, -1.0)].into_iter());
        // The differences are 1e9 + (−1, −3, 1, −3), whose squared deviations sum to 11.
        let measured = group.measure(&difference);
        assert!((measured.mean - (1e9 - 1.5)).abs() < 1e-6);
        assert!((measured.stderr.unwrap() - (11.0_f64 / 12.0).sqrt()).abs() < 1e-6);
    }
}
