//! A preconditioner for I + L: its diagonal blocks, and the translations of its stiffest pairs.
//!
//! A thin film ties two spheres together, which no diagonal can express. Those ties are factored
//! exactly. In a fluid they form small clusters; in a jammed packing they span the cell.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymbolicCholeskyRaw, factorize_symbolic_cholesky,
    supernodal::SupernodalLltRef,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Par, Side};
use multiversion::multiversion;
use nalgebra::Matrix3;

use super::matrix::{Block, NearField};
use crate::SolveError;
use crate::hydrodynamics::operator::layout::Rigid;
use crate::numerics::columns::Doubles;

/// Pairs whose resistance passes the first number are kept, if the factor then has no more entries
/// for each sphere than the second. Stiffer pairs are worth more fill.
const ATTEMPTS: [(f64, usize); 7] = [
    (1.0, 100),
    (3.0, 200),
    (10.0, 400),
    (30.0, 1000),
    (300.0, 6000),
    (1e4, 6000),
    (f64::INFINITY, usize::MAX),
];

pub(crate) struct Factor {
    /// The translation at each place of the elimination, as 3·sphere + axis.
    order: Vec<usize>,
    /// The Cholesky factor by columns: the inverse of the diagonal, and where the rest ends.
    columns: Vec<(f64, usize)>,
    rows: Vec<u32>,
    values: Vec<f64>,
    /// The inverse of each sphere's block of rotations.
    rotations: Vec<Matrix3<f64>>,
}

impl Factor {
    pub(crate) fn new(near: &NearField) -> Result<Self, SolveError> {
        let failed = || SolveError::Indefinite("lubrication");
        let mut attempts = ATTEMPTS.into_iter().filter_map(|(stiffness, fill)| {
            let matrix = translations(near, stiffness)?;
            let symbolic = factorize_symbolic_cholesky(
                matrix.symbolic(),
                Side::Lower,
                Default::default(),
                Default::default(),
            )
            .ok()?;
            (symbolic.len_val() / near.diagonal.len() <= fill).then_some((matrix, symbolic))
        });
        let (matrix, symbolic) = attempts.next().ok_or_else(failed)?;
        let mut values = vec![0.0; symbolic.len_val()];
        let mut scratch = MemBuffer::new(
            symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()),
        );
        let stack = MemStack::new(&mut scratch);
        (symbolic.factorize_numeric_llt(
            &mut values,
            matrix.as_ref(),
            Side::Lower,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        ))
        .map_err(|_| failed())?;
        let inverse = |block: &Block| {
            Matrix3::from_fn(|i, j| block[3 + i][3 + j] + f64::from(i == j)).try_inverse()
        };
        let mut factor = Self {
            order: symbolic.perm().map_or_else(
                || (0..matrix.ncols()).collect(),
                |order| order.arrays().0.to_vec(),
            ),
            columns: Vec::new(),
            rows: Vec::new(),
            values: Vec::new(),
            rotations: near
                .diagonal
                .iter()
                .map(inverse)
                .collect::<Option<_>>()
                .ok_or_else(failed)?,
        };
        factor.copy_columns(&symbolic, &values);
        Ok(factor)
    }

    /// Faer's own solve would take the columns one by one.
    fn copy_columns(&mut self, symbolic: &SymbolicCholesky<usize>, values: &[f64]) {
        let mut push = |entries: &mut dyn Iterator<Item = (usize, f64)>| {
            let diagonal = entries.next().map_or(1.0, |(_, value)| value);
            for (row, value) in entries.filter(|(_, value)| *value != 0.0) {
                self.rows.push(row as u32);
                self.values.push(value);
            }
            self.columns.push((diagonal.recip(), self.rows.len()));
        };
        match symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(pattern) => {
                for ends in pattern.col_ptr().windows(2) {
                    push(&mut (ends[0]..ends[1]).map(|k| (pattern.row_idx()[k], values[k])));
                }
            }
            SymbolicCholeskyRaw::Supernodal(pattern) => {
                let factor = SupernodalLltRef::new(pattern, values);
                for node in (0..pattern.n_supernodes()).map(|index| factor.supernode(index)) {
                    let (start, width) = (node.start(), node.val().ncols());
                    for column in 0..width {
                        let rows = (start..start + width).chain(node.pattern().iter().copied());
                        push(
                            &mut rows
                                .zip(node.val().col(column).iter().copied())
                                .skip(column),
                        );
                    }
                }
            }
        }
    }
}

/// The lower triangle of the translations of I + L, with only the pairs that are this stiff.
fn translations(near: &NearField, stiffness: f64) -> Option<SparseColMat<usize, f64>> {
    let mut entries = Vec::new();
    for (sphere, (own, others)) in near.diagonal.iter().zip(&near.neighbours).enumerate() {
        let stiff = others.iter().filter(|(other, block)| {
            *other < sphere && -(block[0][0] + block[1][1] + block[2][2]) > stiffness
        });
        for (other, block) in stiff
            .map(|(other, block)| (*other, block))
            .chain([(sphere, own)])
        {
            for (i, j) in (0..9).map(|entry| (entry / 3, entry % 3)) {
                let (row, column) = (3 * sphere + i, 3 * other + j);
                if row >= column {
                    entries.push(Triplet::new(
                        row,
                        column,
                        block[i][j] + f64::from(row == column),
                    ));
                }
            }
        }
    }
    let size = 3 * near.diagonal.len();
    SparseColMat::try_new_from_triplets(size, size, &entries).ok()
}

/// `x` is scratch, with three entries for each sphere.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub(super) fn solve<D: Doubles>(
    factor: &Factor,
    loads: &[Rigid<D>],
    x: &mut [D],
    solution: &mut [Rigid<D>],
) {
    for (entry, &k) in x.iter_mut().zip(&factor.order) {
        *entry = loads[k / 3][k % 3];
    }
    let mut start = 0;
    for (column, &(inverse, end)) in factor.columns.iter().enumerate() {
        x[column] = x[column] * inverse;
        let minus = -x[column];
        for (&row, &value) in factor.rows[start..end]
            .iter()
            .zip(&factor.values[start..end])
        {
            x[row as usize].add_scaled(value, minus);
        }
        start = end;
    }
    for (column, &(inverse, end)) in factor.columns.iter().enumerate().rev() {
        let start = column
            .checked_sub(1)
            .map_or(0, |before| factor.columns[before].1);
        let mut sum = D::ZERO;
        for (&row, &value) in factor.rows[start..end]
            .iter()
            .zip(&factor.values[start..end])
        {
            sum.add_scaled(value, x[row as usize]);
        }
        x[column] = (x[column] - sum) * inverse;
    }
    for (&k, &value) in factor.order.iter().zip(&*x) {
        solution[k / 3][k % 3] = value;
    }
    for ((velocity, load), inverse) in solution.iter_mut().zip(loads).zip(&factor.rotations) {
        for i in 0..3 {
            velocity[3 + i] = D::ZERO;
            for j in 0..3 {
                velocity[3 + i].add_scaled(inverse[(i, j)], load[3 + j]);
            }
        }
    }
}
