//! The range and the ticks of an axis.

/// What an axis shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub label: String,
    pub logarithmic: bool,
    /// By default, that of the data with a margin.
    pub range: Option<[f64; 2]>,
    /// Either end, if it is to be elsewhere than that.
    pub limits: [Option<f64>; 2],
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: false,
            range: None,
            limits: [None; 2],
        }
    }

    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label)
        }
    }

    /// A limit that a logarithmic axis cannot reach makes it linear.
    pub fn limit(&mut self, limits: [Option<f64>; 2]) {
        self.logarithmic &= limits.iter().flatten().all(|&limit| limit > 0.0);
        self.limits = limits;
    }
}

/// An axis fitted to its data. Its ends are logarithms if it is logarithmic.
pub(super) struct Scale {
    logarithmic: bool,
    low: f64,
    high: f64,
}

pub(super) struct Tick {
    pub value: f64,
    /// None for a minor tick.
    pub label: Option<String>,
}

impl Scale {
    pub(super) fn new(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let transform = |value: f64| {
            if axis.logarithmic {
                value.log10()
            } else {
                value
            }
        };
        let shown = values.map(transform).filter(|value| value.is_finite());
        let (least, most) = shown.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
        let [low, high] = match axis.range.map(|range| range.map(transform)) {
            Some([low, high]) if (high - low).is_normal() && low < high => [low, high],
            _ if least > most => [0.0, 1.0],
            _ => with_margins(least, most, axis.logarithmic),
        };
        // A limit beyond all the data pushes the other end along.
        let limited = match axis.limits.map(|limit| limit.map(transform)) {
            [Some(first), None] if first >= high => [first, first + high - low],
            [None, Some(last)] if last <= low => [last + low - high, last],
            [first, last] => [first.unwrap_or(low), last.unwrap_or(high)],
        };
        let [low, high] = if is_drawable(limited) {
            limited
        } else {
            [low, high]
        };
        Self {
            logarithmic: axis.logarithmic,
            low,
            high,
        }
    }

    /// Where a value lies, from 0 at the start of the axis to 1 at its end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        (value - self.low) / (self.high - self.low)
    }

    /// Round values, of which at most about `labels` have a label.
    pub(super) fn ticks(&self, labels: f64) -> Vec<Tick> {
        let mut ticks = match self.logarithmic {
            true if self.high - self.low > 0.9 => logarithmic_ticks(self.low, self.high, labels),
            true => linear_ticks(10f64.powf(self.low), 10f64.powf(self.high), labels),
            false => linear_ticks(self.low, self.high, labels),
        };
        ticks.retain(|tick| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(tick.value)));
        ticks
    }
}

/// Whether ticks can tell its ends apart.
fn is_drawable([low, high]: [f64; 2]) -> bool {
    (high - low).is_finite() && high - low > 1e-10 * low.abs().max(high.abs()).max(1e-100)
}

fn with_margins(least: f64, most: f64, logarithmic: bool) -> [f64; 2] {
    let size = least.abs().max(most.abs());
    let margin = if most - least > 1e-9 * size {
        0.06 * (most - least)
    } else if size > 0.0 {
        0.1 * size
    } else {
        1.0
    };
    // Data that come close to zero from above read best from zero.
    let from_zero = !logarithmic && least >= 0.0 && least < 0.2 * most;
    [if from_zero { 0.0 } else { least - margin }, most + margin]
}

fn linear_ticks(low: f64, high: f64, labels: f64) -> Vec<Tick> {
    let rough = (high - low) / labels;
    let exponent = rough.log10().floor() as i32;
    // Each step with its digit, its power of ten and its number of minor steps.
    let steps = [
        (1, exponent, 2),
        (2, exponent, 2),
        (5, exponent, 5),
        (1, exponent + 1, 2),
    ];
    let size = |(digit, exponent, _): (i64, i32, i64)| digit as f64 * 10f64.powi(exponent);
    let step = steps
        .into_iter()
        .find(|&step| size(step) >= rough)
        .unwrap_or(steps[3]);
    let (digit, exponent, parts) = step;
    let minor = size(step) / parts as f64;
    let tick = |index: i64| Tick {
        value: index as f64 * minor,
        label: (index % parts == 0).then(|| number(index / parts * digit, exponent)),
    };
    ((low / minor).floor() as i64..=(high / minor).ceil() as i64)
        .map(tick)
        .collect()
}

fn logarithmic_ticks(low: f64, high: f64, labels: f64) -> Vec<Tick> {
    let decades = high - low;
    let stride = (decades / labels).ceil() as i32;
    let mut ticks = Vec::new();
    for exponent in low.floor() as i32..=high.ceil() as i32 {
        for digit in 1..=if stride > 1 { 1 } else { 9 } {
            let label = match digit {
                1 if exponent % stride != 0 => None,
                1 if low < -3.0 || high > 5.0 => Some(format!("10^{{{}}}", minus(exponent))),
                1 => Some(number(1, exponent)),
                2 | 5 if decades < 0.4 * labels => Some(number(digit, exponent)),
                _ => None,
            };
            let value = digit as f64 * 10f64.powi(exponent);
            ticks.push(Tick { value, label });
        }
    }
    ticks
}

/// digits × 10^exponent, with as many decimals as its neighbours.
fn number(digits: i64, exponent: i32) -> String {
    let value = digits as f64 * 10f64.powi(exponent);
    if digits == 0 {
        "0".to_owned()
    } else if value.abs() >= 1e6 && exponent > 3 || value.abs() < 1e-4 {
        format!("{}×10^{{{}}}", minus(digits), minus(exponent))
    } else {
        minus(format!("{value:.0$}", (-exponent).max(0) as usize))
    }
}

fn minus(number: impl ToString) -> String {
    number.to_string().replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let ticks = Scale::new(&axis, values.iter().copied()).ticks(6.0);
        ticks.into_iter().filter_map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_numbers_within_the_data() {
        assert_eq!(
            labels(Axis::linear(""), &[-0.17, 0.7]),
            ["−0.2", "0", "0.2", "0.4", "0.6"]
        );
        assert_eq!(
            labels(Axis::logarithmic(""), &[0.0, 0.09, 120.0]),
            ["0.1", "1", "10", "100"]
        );
    }

    #[test]
    fn any_limits_give_an_axis() {
        let limited = |limits| {
            let mut axis = Axis::logarithmic("");
            axis.limit(limits);
            labels(axis, &[1.0, 50.0])
        };
        assert_eq!(limited([Some(0.0), Some(3.0)]).last().unwrap(), "3.0");
        let values = [-1e12, 0.0, 1e-300, 1.0, 1.0 + 1e-15, 1e12].map(Some);
        for first in values.into_iter().chain([None]) {
            for last in values.into_iter().chain([None]) {
                assert!(!limited([first, last]).is_empty(), "{first:?} {last:?}");
            }
        }
    }

    #[test]
    fn one_value_or_none_still_gives_an_axis() {
        for values in [&[0.3][..], &[0.0], &[f64::NAN], &[]] {
            assert!(labels(Axis::linear(""), values).len() >= 2, "{values:?}");
        }
    }
}
