//! Tools that know no physics.

pub(crate) mod cache;
pub(crate) mod chebyshev;
pub(crate) mod columns;
pub(crate) mod fft;
pub(crate) mod lanes;
pub(crate) mod lapack;
pub(crate) mod parallel;
pub(crate) mod quartets;
pub(crate) mod rows;
pub(crate) mod storage;

/// The nodes and weights of Gauss–Legendre quadrature on [−1, 1].
pub(crate) fn gauss_legendre(nodes: usize) -> Vec<(f64, f64)> {
    let nodes = std::num::NonZero::new(nodes).expect("a rule has nodes");
    let rule = gauss_quad::GaussLegendre::new(nodes);
    rule.as_node_weight_pairs().to_vec()
}
