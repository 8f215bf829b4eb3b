//! Morphology and geometry.
