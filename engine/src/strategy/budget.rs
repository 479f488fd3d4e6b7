//! How much work, or how many steps, something may still take.

/// An amount that may have no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budget {
    /// At most so much.
    Of(u64),
    /// Any amount.
    Unlimited,
}

impl Budget {
    #[inline(always)]
    pub(super) fn spend(&mut self, amount: u64) {
        if let Budget::Of(left) = self {
            *left = left.saturating_sub(amount);
        }
    }

    #[inline(always)]
    pub(super) fn is_spent(self) -> bool {
        self == Budget::Of(0)
    }

    /// As much of `wanted` as it allows.
    #[inline(always)]
    pub(super) fn at_most(self, wanted: u64) -> u64 {
        match self {
            Budget::Of(left) => left.min(wanted),
            Budget::Unlimited => wanted,
        }
    }

    /// Where a counter that stands at `now` has used it up. No counter reaches the end of an unlimited one.
    pub(super) fn end(self, now: u64) -> u64 {
        now + self.at_most(u64::MAX - now)
    }
}
