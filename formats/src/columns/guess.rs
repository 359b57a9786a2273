//! Whether the names of columns speak against reading them as x, y, z and a radius.

use super::names::plain;
use super::units::array_name_and_unit;
use crate::ReadOptions;

/// Whether one of the names of unknown columns is out of place in `x y z radius`.
pub(crate) fn contradict_the_guess(names: &[impl AsRef<str>], options: &ReadOptions) -> bool {
    let has = |name: &str, parts: &[&str]| {
        let mut own = name.split(|c: char| !c.is_alphabetic());
        own.any(|own| parts.iter().any(|part| own.eq_ignore_ascii_case(part)))
    };
    let is_diameter = |name: &str| {
        let name = plain(array_name_and_unit(name).0);
        matches!(&*name, "d" | "dia") || name.contains("diam")
    };
    let takes_radii = !options.diameters && options.radii.is_none();
    let is_misplaced = |(column, name): (usize, &str)| {
        has(name, &["id", "index", "type", "mass", "volume"])
            || column < 3 && has(name, &["r", "radius", "diameter"])
            || column == 3 && takes_radii && is_diameter(name)
    };
    names
        .iter()
        .map(AsRef::as_ref)
        .enumerate()
        .any(is_misplaced)
}
