//! Reading and writing the files users hold.
