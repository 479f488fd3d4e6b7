//! Handles, symbols and nodes.

use std::marker::PhantomData;

/// A handle to a term in a [`Store`](crate::Store). Equal terms have equal handles.
///
/// A handle means something only to the store that made it, until that store is reset.
/// Using one elsewhere or later is a logic error: it names some other term, or the call panics.
/// It never causes undefined behaviour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(crate) u32);

impl Term {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A name interned in a [`Store`](crate::Store), valid until that store is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub(crate) u32);

impl Name {
    /// The name of a binder that has none. Its text is empty.
    pub const NONE: Name = Name(0);
}

/// What fits in one of the two slots of a node: a subterm, a name, a number or nothing.
pub trait Slot: Copy {
    /// Whether the slot holds a subterm.
    const IS_TERM: bool = false;
    /// Whether the slot holds a name.
    const IS_NAME: bool = false;
    /// The value as stored.
    fn to_bits(self) -> u32;
    /// The inverse of [`Slot::to_bits`].
    fn from_bits(bits: u32) -> Self;
}

impl Slot for Term {
    const IS_TERM: bool = true;
    #[inline]
    fn to_bits(self) -> u32 {
        self.0
    }
    #[inline]
    fn from_bits(bits: u32) -> Self {
        Term(bits)
    }
}

impl Slot for Name {
    const IS_NAME: bool = true;
    #[inline]
    fn to_bits(self) -> u32 {
        self.0
    }
    #[inline]
    fn from_bits(bits: u32) -> Self {
        Name(bits)
    }
}

impl Slot for u32 {
    #[inline]
    fn to_bits(self) -> u32 {
        self
    }
    #[inline]
    fn from_bits(bits: u32) -> Self {
        bits
    }
}

impl Slot for () {
    #[inline]
    fn to_bits(self) -> u32 {
        0
    }
    #[inline]
    fn from_bits(_: u32) {}
}

/// The head of a node: a number chosen by the calculus, and the shape of the slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(crate) u16);

const FIRST_IS_TERM: u16 = 1 << 12;
const SECOND_IS_TERM: u16 = 1 << 13;
const NAMED: u16 = 1 << 14;
const HIDDEN: u16 = 1 << 15;

impl Symbol {
    /// Symbol numbers are below this.
    pub const LIMIT: u16 = 1 << 12;

    /// The number that the calculus chose.
    #[inline]
    pub const fn id(self) -> u16 {
        self.0 % Self::LIMIT
    }

    /// How many slots, from the first, hold subterms.
    #[inline]
    pub const fn arity(self) -> usize {
        (self.0 & FIRST_IS_TERM != 0) as usize + (self.0 & SECOND_IS_TERM != 0) as usize
    }

    /// Whether the slot after the subterms holds a name.
    #[inline]
    pub const fn is_named(self) -> bool {
        self.0 & NAMED != 0
    }

    /// Whether the node only carries more slots for its parent. See [`Kind::hidden`].
    #[inline]
    pub const fn is_hidden(self) -> bool {
        self.0 & HIDDEN != 0
    }

    /// One of eight bits. Symbols that share a bit make `outermost` look again more often.
    #[inline]
    pub(crate) const fn class(self) -> u8 {
        1 << (self.0 % 8)
    }
}

/// A symbol with the types of its two slots. Subterms come first.
#[derive(Clone, Copy, Debug)]
pub struct Kind<A, B>(Symbol, PhantomData<(A, B)>);

impl<A: Slot, B: Slot> Kind<A, B> {
    /// The kind numbered `id`.
    ///
    /// # Panics
    /// If `id` reaches [`Symbol::LIMIT`], or a subterm follows another sort of slot.
    pub const fn new(id: u16) -> Self {
        assert!(id < Symbol::LIMIT && (A::IS_TERM || !B::IS_TERM));
        let shape = (A::IS_TERM as u16 * FIRST_IS_TERM)
            | (B::IS_TERM as u16 * SECOND_IS_TERM)
            | ((A::IS_NAME || B::IS_NAME) as u16 * NAMED);
        Kind(Symbol(id | shape), PhantomData)
    }

    /// A kind that gives its parent more than two slots. It adds nothing to a size, and in a
    /// position its children count as children of the parent.
    pub const fn hidden(id: u16) -> Self {
        Kind(Symbol(Self::new(id).0.0 | HIDDEN), PhantomData)
    }

    /// The symbol, without the slot types.
    #[inline]
    pub const fn symbol(self) -> Symbol {
        self.0
    }

    /// A node of this kind.
    #[inline]
    pub fn node(self, first: A, second: B) -> Node {
        Node::new(self.0, [first.to_bits(), second.to_bits()])
    }

    /// The slots of `node`, if it is of this kind.
    #[inline]
    pub fn open(self, node: Node) -> Option<(A, B)> {
        (node.symbol == self.0).then(|| (A::from_bits(node.slots[0]), B::from_bits(node.slots[1])))
    }
}

/// A symbol and two slots: one level of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub(crate) symbol: Symbol,
    pub(crate) slots: [u32; 2],
}

impl Node {
    /// A node from untyped slots. An unused slot is 0.
    #[inline]
    pub fn new(symbol: Symbol, slots: [u32; 2]) -> Self {
        Node { symbol, slots }
    }

    /// The head.
    #[inline]
    pub fn symbol(self) -> Symbol {
        self.symbol
    }

    /// Slot 0 or 1, read as a `T`.
    #[inline]
    pub fn slot<T: Slot>(self, slot: usize) -> T {
        T::from_bits(if slot == 0 {
            self.slots[0]
        } else {
            self.slots[1]
        })
    }

    /// This node with slot 0 or 1 replaced.
    #[inline]
    pub fn with(self, slot: usize, value: impl Slot) -> Self {
        let [first, second] = self.slots;
        let bits = value.to_bits();
        Node::new(
            self.symbol,
            if slot == 0 {
                [bits, second]
            } else {
                [first, bits]
            },
        )
    }

    /// The subterms, in strategy order.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
        (0..self.symbol.arity()).map(move |slot| self.slot(slot))
    }

    /// This node with `change` applied to each subterm, in order.
    #[inline]
    pub fn map(mut self, mut change: impl FnMut(Term) -> Term) -> Self {
        if self.symbol.0 & FIRST_IS_TERM != 0 {
            self.slots[0] = change(Term(self.slots[0])).0;
        }
        if self.symbol.0 & SECOND_IS_TERM != 0 {
            self.slots[1] = change(Term(self.slots[1])).0;
        }
        self
    }

    /// The newest subterm, or the reserved handle 0 for a leaf.
    #[inline]
    pub(crate) fn youngest_child(self) -> Term {
        let first = if self.symbol.0 & FIRST_IS_TERM != 0 {
            self.slots[0]
        } else {
            0
        };
        let second = if self.symbol.0 & SECOND_IS_TERM != 0 {
            self.slots[1]
        } else {
            0
        };
        Term(first.max(second))
    }

    /// One folded multiplication: the slots are handles, which users do not choose.
    #[inline]
    pub(crate) fn mix(self, salt: u16) -> u64 {
        let slots = (u64::from(self.slots[0]) << 32) | u64::from(self.slots[1]);
        let head = (u64::from(self.symbol.0) << 16) | u64::from(salt);
        let product = u128::from(slots ^ 0x9e37_79b9_7f4a_7c15)
            * u128::from((head << 20) ^ 0xd1b5_4a32_d192_ed03);
        product as u64 ^ (product >> 64) as u64
    }
}
