//! Numbers of twice the precision of f64, for results that must come out exact.

/// The unevaluated sum of a number and a much smaller one.
#[derive(Clone, Copy)]
pub struct Pair(pub f64, pub f64);

impl Pair {
    /// `a + b` exactly.
    #[inline(always)]
    pub fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let part = sum - a;
        Self(sum, (a - (sum - part)) + (b - part))
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let Self(sum, error) = Self::sum(self.0, other.0);
        Self(sum, error + self.1 + other.1)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let product = self.0 * other.0;
        let error = self.0.mul_add(other.0, -product);
        Self(
            product,
            self.0.mul_add(other.1, self.1.mul_add(other.0, error)),
        )
    }

    #[inline(always)]
    pub fn rounded(self) -> f64 {
        self.0 + self.1
    }
}
