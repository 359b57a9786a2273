//! The worker: lease a batch, pack, solve, post.
