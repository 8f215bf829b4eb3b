//! Part of the binding.
