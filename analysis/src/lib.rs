//! From samples to results: averages, corrections, derived values, tables and figures.
