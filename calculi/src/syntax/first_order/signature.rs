//! The function symbols of a loaded system. A symbol with more than two arguments holds them in a
//! balanced tree of hidden pairs.

use crate::kernel::symbols::{FIRST_FREE_ID, Pair};
use ahash::AHashMap;
use ateb_engine::{Kind, Node, Slot, Store, Symbol, Term};

pub(crate) const MAX_SYMBOLS: usize = 4000;
pub(crate) const MAX_ARITY: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// `(f x y)`.
    Ari,
    /// `f(x,y)`.
    Trs,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) arity: usize,
    pub(crate) symbol: Symbol,
}

#[derive(Clone)]
pub(crate) struct Signature {
    pub(crate) style: Style,
    /// Other tools want bars around a symbol that is a numeral.
    pub(crate) quotes_numerals: bool,
    pub(crate) functions: Vec<Function>,
    by_name: AHashMap<String, usize>,
}

/// The symbol of the function numbered `number`.
pub(crate) fn symbol(number: usize, arity: usize) -> Symbol {
    let id = FIRST_FREE_ID + number as u16;
    match arity {
        0 => Kind::<(), ()>::new(id).symbol(),
        1 => Kind::<Term, ()>::new(id).symbol(),
        _ => Kind::<Term, Term>::new(id).symbol(),
    }
}

/// `name` as the ARI format can hold it. Only the older format can have a bar in a symbol.
pub(crate) fn ari_name(name: &str) -> String {
    match name {
        "||" => name.into(),
        _ => name.replace('|', "¦"),
    }
}

impl Signature {
    pub(crate) fn new(style: Style) -> Self {
        Signature {
            style,
            quotes_numerals: false,
            functions: Vec::new(),
            by_name: AHashMap::new(),
        }
    }

    /// The same symbols in `style`.
    pub(crate) fn in_style(&self, style: Style) -> Result<Signature, String> {
        let mut other = Signature::new(style);
        other.quotes_numerals = true;
        for function in &self.functions {
            other.declare(&ari_name(&function.name), function.arity)?;
        }
        Ok(other)
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Function> {
        self.by_name
            .get(name)
            .map(|&number| &self.functions[number])
    }

    /// The place of the function `symbol` among the declarations.
    pub(crate) fn number_of(symbol: Symbol) -> usize {
        usize::from(symbol.id() - FIRST_FREE_ID)
    }

    pub(crate) fn of_symbol(&self, symbol: Symbol) -> Option<&Function> {
        self.functions
            .get(usize::from(symbol.id().checked_sub(FIRST_FREE_ID)?))
    }

    pub(crate) fn declare(&mut self, name: &str, arity: usize) -> Result<(), String> {
        let number = self.functions.len();
        if number == MAX_SYMBOLS || arity > MAX_ARITY {
            return Err(format!(
                "the limits are {MAX_SYMBOLS} function symbols, each with at most {MAX_ARITY} arguments"
            ));
        }
        if self.by_name.insert(name.into(), number).is_some() {
            return Err(format!("`{name}` is declared twice"));
        }
        self.functions.push(Function {
            name: name.into(),
            arity,
            symbol: symbol(number, arity),
        });
        Ok(())
    }
}

/// `symbol` over `arguments`.
#[inline]
pub(crate) fn apply(store: &mut Store, symbol: Symbol, arguments: &[Term]) -> Term {
    let slots = match *arguments {
        [] => [0, 0],
        [only] => [only.to_bits(), 0],
        [first, second] => [first.to_bits(), second.to_bits()],
        _ => halves(store, arguments),
    };
    store.intern(Node::new(symbol, slots))
}

/// The children of `term`, with those of hidden nodes in their place.
pub(crate) fn arguments(store: &Store, term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    for child in store.node(term).children() {
        if store.node(child).symbol().is_hidden() {
            found.extend(arguments(store, child));
        } else {
            found.push(child);
        }
    }
    found
}

fn halves(store: &mut Store, arguments: &[Term]) -> [u32; 2] {
    let (left, right) = arguments.split_at(arguments.len() / 2);
    [left, right].map(|half| {
        if let [only] = *half {
            only
        } else {
            apply(store, Pair.symbol(), half)
        }
        .to_bits()
    })
}
