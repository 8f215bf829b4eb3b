//! Linear algebra and correlation.
