//! Finding the columns by their names, in any letter case and punctuation.

use super::roles::Columns;
use super::units::array_name_and_unit;
use crate::raw::Sizes;

/// Patterns for the names of coordinates, the preferred first. `*` is the axis.
const POSITIONS: &str = "* *u pos* *pos position* *position center* centre* *center *centre coord* \
                         *coord *c c* r* p* *s *su points* coordinates* positions*";
/// The same where the axes are 0, 1 and 2, as in ParaView's `Points:0`.
const NUMBERED_POSITIONS: &str = "points* pos* position* coordinates* center* centre*";
/// LAMMPS's fractions of the box.
const SCALED: [&str; 2] = ["*s", "*su"];
const RADII: &str = "radius radii particleradius rad";
const DIAMETERS: &str = "diameter diameters particlediameter diam dia";
const KINDS: &str = "type particletype typeid species element typelabel speciestype";
const LABELS: &str = "typelabel element";
const BODIES: &str = "clump clumpid body idmultisphere mol molecule";
const SEMI_AXES: &str = "shape* asphericalshape* semiaxis* halflengths*";
const NUMBERED_SEMI_AXES: &str = "shape* cshape*";
/// The exponents of a superquadric, which are 2 for an ellipsoid.
const EXPONENTS: &str = "blockiness1 blockiness2 roundness1 roundness2";

/// In lower case, with only letters and digits.
pub(super) fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "")
        .to_lowercase()
}

/// Each as a whole, and without its unit.
struct Names(Vec<[String; 2]>);

impl Names {
    fn new(written: &[impl AsRef<str>]) -> Self {
        let forms = |name: &str| [name, array_name_and_unit(name).0].map(plain);
        Self(written.iter().map(AsRef::as_ref).map(forms).collect())
    }

    fn find(&self, wanted: &str) -> Option<usize> {
        (0..2).find_map(|form| self.0.iter().position(|name| name[form] == wanted))
    }

    fn find_each(&self, wanted: &'static str) -> impl Iterator<Item = usize> {
        wanted.split(' ').filter_map(|name| self.find(name))
    }

    fn find_any(&self, wanted: &'static str) -> Option<usize> {
        self.find_each(wanted).next()
    }

    /// The columns of the first pattern that is there for all three axes, and that pattern.
    fn find_vector<'a>(&self, patterns: &'a str, axes: [&str; 3]) -> Option<([usize; 3], &'a str)> {
        patterns.split(' ').find_map(|pattern| {
            let [x, y, z] = axes.map(|axis| self.find(&pattern.replace('*', axis)));
            Some(([x?, y?, z?], pattern))
        })
    }

    /// A word outranks a letter, and a letter among those of a colour or of semi-axes is no size.
    fn find_size(&self) -> Option<(usize, Sizes)> {
        let has = |name| self.find(name).is_some();
        let is_colour = has("g") && has("b");
        let letters = [
            ("r", !is_colour, Sizes::Radii),
            ("a", !(is_colour || has("b") && has("c")), Sizes::Radii),
            ("d", true, Sizes::Diameters),
        ];
        let words = [
            (RADII, true, Sizes::Radii),
            (DIAMETERS, true, Sizes::Diameters),
        ];
        let mut candidates = words
            .into_iter()
            .chain(letters)
            .filter(|candidate| candidate.1);
        candidates.find_map(|(wanted, _, sizes)| Some((self.find_any(wanted)?, sizes)))
    }
}

impl Columns {
    /// Nothing unless x, y and z are there.
    pub(crate) fn named(written: &[impl AsRef<str>]) -> Option<Self> {
        const XYZ: [&str; 3] = ["x", "y", "z"];
        let names = Names::new(written);
        let (position, pattern) = (names.find_vector(POSITIONS, XYZ))
            .or_else(|| names.find_vector(NUMBERED_POSITIONS, ["0", "1", "2"]))?;
        let semi_axes = (names.find_vector(SEMI_AXES, XYZ))
            .or_else(|| names.find_vector(NUMBERED_SEMI_AXES, ["1", "2", "3"]));
        let size = names.find_size();
        Some(Self {
            count: written.len(),
            position,
            size: size.map(|(column, _)| column),
            sizes: size.map_or(Sizes::Radii, |(_, sizes)| sizes),
            kind: names.find_any(KINDS),
            label: names.find_any(LABELS),
            id: names.find("id"),
            body: names.find_any(BODIES),
            semi_axes: semi_axes.map(|(columns, _)| columns),
            exponents: names.find_each(EXPONENTS).collect(),
            scaled: SCALED.contains(&pattern),
            names: written
                .iter()
                .map(|name| name.as_ref().to_owned())
                .collect(),
        })
    }

    /// The columns of a fixed layout, such as `"x y z radius"`.
    pub(crate) fn fixed(names: &str) -> Self {
        let names: Vec<&str> = names.split(' ').collect();
        Self::named(&names).expect("a fixed layout has x, y and z")
    }
}
