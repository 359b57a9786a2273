//! Colours that survive colour blindness and a grey printer.

/// Okabe and Ito's palette, with Tol's wine and indigo in place of its yellow and black.
const PALETTE: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#332288",
];
/// From navy through magenta to gold. It grows steadily lighter, so its order shows in grey too.
const RAMP: [[f64; 3]; 5] = [
    [16.0, 20.0, 110.0],
    [115.0, 35.0, 175.0],
    [200.0, 45.0, 120.0],
    [235.0, 105.0, 40.0],
    [225.0, 175.0, 0.0],
];
/// The dashboard has this many colours of its own for the ramp.
const RAMP_CLASSES: f64 = 8.0;

/// The colour of a series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Colour {
    Ink,
    /// For series in no order: a place in a palette.
    Category(usize),
    /// For series in an order: from 0, the darkest, to 1.
    Shade(f64),
}

impl From<Option<usize>> for Colour {
    fn from(place: Option<usize>) -> Self {
        place.map_or(Self::Ink, Self::Category)
    }
}

impl Colour {
    /// The shade of one of `count` series. A few keep clear of the palest.
    pub fn ranked(rank: usize, count: usize) -> Self {
        let last = count.saturating_sub(1) as f64;
        Self::Shade(rank as f64 / if count > 3 { last } else { last + 0.3 })
    }

    /// Its class for the dashboard, and its value.
    pub(super) fn paint(self) -> (String, String) {
        match self {
            Self::Ink => ("ink".to_owned(), "#000".to_owned()),
            Self::Category(place) => {
                let place = place % PALETTE.len();
                (format!("colour-{place}"), PALETTE[place].to_owned())
            }
            Self::Shade(shade) => {
                let [red, green, blue] = ramp(shade).map(|channel| channel.round() as u8);
                let class = format!("shade-{}", (shade * (RAMP_CLASSES - 1.0)).round());
                (class, format!("#{red:02x}{green:02x}{blue:02x}"))
            }
        }
    }
}

fn ramp(shade: f64) -> [f64; 3] {
    let place = shade.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let (from, to) = (RAMP[below], RAMP[below + 1]);
    std::array::from_fn(|i| from[i] + (to[i] - from[i]) * (place - below as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_eight_shades_is_a_clearly_lighter_grey_than_the_last() {
        let grey = |rank: u8| {
            let [red, green, blue] = ramp(f64::from(rank) / 7.0);
            0.299 * red + 0.587 * green + 0.114 * blue
        };
        assert!((0..7).all(|rank| grey(rank + 1) > grey(rank) + 12.0));
    }
}
