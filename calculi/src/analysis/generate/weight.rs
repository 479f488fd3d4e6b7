//! The three kinds of number that a table can count in.

use num_bigint::BigUint;

pub(super) trait Weight: Clone {
    fn of(count: u64) -> Self;
    fn is_zero(&self) -> bool;
    fn add(&mut self, other: &Self);
    fn times(&self, other: &Self) -> Self;
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    /// The sum of `left[i] · right[n − i]`.
    fn convolve(left: &[Self], right: &[Self]) -> Self {
        let mut sum = Self::of(0);
        left.iter()
            .zip(right.iter().rev())
            .for_each(|(a, b)| sum.add(&a.times(b)));
        sum
    }
}

impl Weight for BigUint {
    fn of(count: u64) -> Self {
        count.into()
    }
    fn is_zero(&self) -> bool {
        *self == BigUint::ZERO
    }
    fn add(&mut self, other: &Self) {
        *self += other;
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn bytes(&self) -> usize {
        48 + self.bits() as usize / 8
    }
}

/// Saturating: the largest word stands for every larger count.
impl Weight for u64 {
    fn of(count: u64) -> Self {
        count
    }
    fn is_zero(&self) -> bool {
        *self == 0
    }
    fn add(&mut self, other: &Self) {
        *self = self.saturating_add(*other);
    }
    fn times(&self, other: &Self) -> Self {
        self.saturating_mul(*other)
    }
}

/// `mantissa · 2^exponent`. Only sums and products are used, so every machine gets the same bits.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    mantissa: f64,
    exponent: i32,
}

const ZERO: Wide = Wide {
    mantissa: 0.0,
    exponent: i32::MIN / 8,
};

/// 2^`exponent`, or 0 where that is negligible.
#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(
        (if exponent < -900 {
            0
        } else {
            exponent.min(900) + 1023
        } as u64)
            << 52,
    )
}

impl Wide {
    fn new(mantissa: f64, exponent: i32) -> Wide {
        let shift = (mantissa.to_bits() >> 52) as i32 - 1023;
        if mantissa == 0.0 {
            ZERO
        } else {
            Wide {
                mantissa: mantissa * power_of_two(-shift),
                exponent: exponent + shift,
            }
        }
    }

    /// The share that this is of `whole`.
    pub(super) fn share_of(&self, whole: &Wide) -> f64 {
        self.mantissa / whole.mantissa * power_of_two(self.exponent - whole.exponent)
    }
}

impl Weight for Wide {
    fn of(count: u64) -> Self {
        Wide::new(count as f64, 0)
    }
    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }
    fn add(&mut self, other: &Self) {
        let exponent = self.exponent.max(other.exponent);
        let scaled = |wide: &Wide| wide.mantissa * power_of_two(wide.exponent - exponent);
        *self = Wide::new(scaled(self) + scaled(other), exponent);
    }
    fn times(&self, other: &Self) -> Self {
        Wide::new(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }

    fn convolve(left: &[Self], right: &[Self]) -> Self {
        let pairs = || left.iter().zip(right.iter().rev());
        let exponent = pairs()
            .map(|(a, b)| a.exponent + b.exponent)
            .max()
            .unwrap_or(0);
        let scaled = |(a, b): (&Wide, &Wide)| {
            a.mantissa * b.mantissa * power_of_two(a.exponent + b.exponent - exponent)
        };
        Wide::new(
            pairs().map(scaled).fold(0.0, |sum, term| sum + term),
            exponent,
        )
    }
}
