//! What a model's modes miss of the exact pair: the near-field correction to the resistance.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::ratio_grid::RatioGrid;
use super::resistance::{ENTRIES, Entries};
use super::table::{ExactTable, MAX_GAP, TruncatedTable};
use super::{PairError, PairResistance, check_ratio};
use crate::diagnostics::stopwatch;
use crate::hydrodynamics::modes::ModeSet;
use crate::{MAX_SPECIES, Roughness};

/// For equal spheres. It leaves 1e-5 of the resistance of two that touch.
const ONE_BODY_ORDER: f64 = 20.0;

/// The lubrication correction for the pairs of one packing.
pub(crate) struct Lubrication {
    smallest_gap: f64,
    /// Whether there are too many radii to give each ratio its own tables.
    interpolates: bool,
    /// Whether a high order stands in for the exact pair.
    is_for_one_body: bool,
    /// By the bits of the ratio.
    exact: Held<u64, ExactTable>,
    /// By those, and the modes of the smaller and the larger sphere.
    truncated: Held<(u64, [ModeSet; 2]), TruncatedTable>,
}

impl Lubrication {
    /// For a packing with these radii. Tables are built when they are first needed.
    pub(crate) fn new(radii: &[f64], roughness: Roughness) -> Result<Self, PairError> {
        let mut distinct = radii.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        if let [smallest, .., largest] = distinct[..] {
            check_ratio(largest / smallest)?;
        }
        Ok(Self {
            smallest_gap: roughness.gap(),
            interpolates: distinct.len() > MAX_SPECIES,
            is_for_one_body: false,
            exact: Held::new(),
            truncated: Held::new(),
        })
    }

    /// The same for pairs that move as one body, and for no other motion. No film is squeezed then,
    /// so a high order is as good as the exact pair, whose table takes ten times as long to build.
    pub(crate) fn for_one_body(&self) -> Self {
        Self {
            is_for_one_body: !self.interpolates,
            exact: Held::new(),
            truncated: Held::new(),
            ..*self
        }
    }

    /// R(exact pair) − R(pair in these modes), for radii in either order and a gap up to 2.
    pub(crate) fn correction(
        &self,
        radii: [f64; 2],
        sets: [ModeSet; 2],
        gap: f64,
    ) -> Result<PairResistance, PairError> {
        let gap = gap.clamp(self.smallest_gap, MAX_GAP);
        let (small, large) = if radii[0] <= radii[1] { (0, 1) } else { (1, 0) };
        let (ratio, sets) = (radii[large] / radii[small], [sets[small], sets[large]]);
        let mut entries = [0.0; ENTRIES];
        if self.is_for_one_body {
            let high = [1.0, ratio].map(|a| ModeSet::Order((ONE_BODY_ORDER * a.sqrt()) as usize));
            self.add_truncated(&mut entries, 1.0, (ratio, high), gap)?;
        } else {
            for (node, weight) in self.table_ratios(RatioGrid::EXACT, ratio) {
                let table = self
                    .exact
                    .get(node.to_bits(), || ExactTable::shared(node))?;
                table.add_to(&mut entries, weight, gap);
            }
        }
        self.add_truncated(&mut entries, -1.0, (ratio, sets), gap)?;
        let mut correction = PairResistance::from_entries(&entries, radii);
        if !self.is_for_one_body {
            correction.add_film(1.0, radii, gap);
        }
        Ok(correction)
    }

    fn add_truncated(
        &self,
        entries: &mut Entries,
        sign: f64,
        (ratio, sets): (f64, [ModeSet; 2]),
        gap: f64,
    ) -> Result<(), PairError> {
        for (node, weight) in self.table_ratios(RatioGrid::TRUNCATED, ratio) {
            let table = self.truncated.get((node.to_bits(), sets), || {
                TruncatedTable::shared(node, sets)
            })?;
            table.add_to(entries, sign * weight, gap);
        }
        Ok(())
    }

    /// The ratios of the tables that serve this one, with their weights.
    fn table_ratios(&self, grid: RatioGrid, ratio: f64) -> impl Iterator<Item = (f64, f64)> {
        let neighbours = self.interpolates.then(|| grid.neighbours(ratio));
        let own = (!self.interpolates).then_some((ratio, 1.0));
        neighbours.into_iter().flatten().chain(own)
    }
}

/// The tables that a packing has used, safe from the process-wide caches' eviction and lock.
struct Held<K, T>(RwLock<BTreeMap<K, Arc<T>>>);

impl<K: Ord, T> Held<K, T> {
    fn new() -> Self {
        Self(RwLock::default())
    }

    fn get(
        &self,
        key: K,
        fetch: impl FnOnce() -> Result<Arc<T>, PairError>,
    ) -> Result<Arc<T>, PairError> {
        if let Some(table) = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
        {
            return Ok(Arc::clone(table));
        }
        let table = fetch()?;
        self.0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, Arc::clone(&table));
        Ok(table)
    }
}

/// The processor seconds that this thread takes to build, from nothing, every table that Stokesian
/// Dynamics needs for two species in this ratio: those of equal spheres and of the unequal pair.
pub fn time_pair_tables(size_ratio: f64) -> Result<f64, PairError> {
    check_ratio(size_ratio)?;
    let mut ratios = vec![1.0, size_ratio.max(1.0 / size_ratio)];
    ratios.dedup();
    let mut seconds = 0.0;
    for ratio in ratios {
        stopwatch::time(&mut seconds, || ExactTable::build(ratio))?;
        stopwatch::time(&mut seconds, || {
            TruncatedTable::build(ratio, [ModeSet::Stresslet; 2])
        })?;
    }
    Ok(seconds)
}
