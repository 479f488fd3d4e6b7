//! A notation as data: forms with holes, and the nodes that each stands for.

use super::Syntax;
use super::quick::QuickParser;
use super::table::CompiledGrammar;
use ateb_engine::{Node, Slot, Store, Symbol, Term};
use std::sync::OnceLock;

/// A syntactic category.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(u8);

impl Sort {
    /// Terms.
    pub const TERM: Sort = Sort(0);
    /// Substitutions, which cannot stand alone.
    pub const SUBSTITUTION: Sort = Sort(1);
    /// Evaluation contexts.
    pub const CONTEXT: Sort = Sort(2);
    /// Commands.
    pub const COMMAND: Sort = Sort(3);
    pub(crate) const ALL: [Sort; 4] =
        [Sort::TERM, Sort::SUBSTITUTION, Sort::CONTEXT, Sort::COMMAND];

    pub(crate) fn noun(self) -> &'static str {
        ["a term", "a substitution", "a context", "a command"][self.index()]
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Anything, as between brackets.
    Any,
    /// `.` and `o`.
    Dot,
    /// A binder.
    Binder,
    /// Application.
    Application,
    /// `<k>t` and its like.
    Prefix,
    /// `t[s]`.
    Postfix,
    /// A variable, a constant, or something in brackets.
    Atom,
}

/// What fills a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// A subterm of this sort that binds at least so tightly.
    Child(Sort, Level),
    /// A number from this one on.
    Number(u32),
    /// A name.
    Name,
    /// A context variable, such as `'a`.
    CoName,
    /// A set of names.
    Set,
}

/// The nodes that a form stands for. Write one with [`shape!`](crate::shape).
#[derive(Clone, Debug)]
pub struct Shape(pub(crate) Tree);

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    Field(usize),
    /// A slot that is not listed holds 0.
    Node(Symbol, Vec<Tree>),
}

/// A [`Shape`]: kinds applied to the numbers, from 0, of the form's holes.
#[macro_export]
macro_rules! shape {
    ($kind:ident ($($head:tt $(($($slots:tt)*))?),*)) => {
        $crate::define::Shape::node($kind.symbol(), vec![$($crate::shape!($head $(($($slots)*))?)),*])
    };
    ($field:literal) => { $crate::define::Shape::field($field) };
}

impl Shape {
    /// The hole with this number, from 0.
    pub fn field(number: usize) -> Shape {
        Shape(Tree::Field(number))
    }

    /// A node with these slots.
    pub fn node(symbol: Symbol, slots: Vec<Shape>) -> Shape {
        Shape(Tree::Node(
            symbol,
            slots.into_iter().map(|shape| shape.0).collect(),
        ))
    }
}

/// The values in the holes of a form.
pub(crate) type Fields = [u32; 5];

impl Tree {
    #[inline]
    pub(crate) fn build(&self, store: &mut Store, fields: &Fields) -> u32 {
        match self {
            Tree::Field(number) => fields[*number],
            Tree::Node(symbol, slots) => Tree::build_node(*symbol, slots, store, fields),
        }
    }

    fn build_node(symbol: Symbol, slots: &[Tree], store: &mut Store, fields: &Fields) -> u32 {
        let first = slots.first().map_or(0, |slot| slot.build(store, fields));
        let second = slots.get(1).map_or(0, |slot| slot.build(store, fields));
        store.intern(Node::new(symbol, [first, second])).to_bits()
    }

    /// Whether `bits` has this shape; fills `fields` if so.
    #[inline]
    pub(crate) fn open(&self, store: &Store, bits: u32, fields: &mut Fields) -> bool {
        match self {
            Tree::Field(number) => {
                fields[*number] = bits;
                true
            }
            Tree::Node(symbol, slots) => Tree::open_node(*symbol, slots, store, bits, fields),
        }
    }

    fn open_node(
        symbol: Symbol,
        slots: &[Tree],
        store: &Store,
        bits: u32,
        fields: &mut Fields,
    ) -> bool {
        let node = store.node(Term::from_bits(bits));
        let mut fits = |slot: usize| match slots.get(slot) {
            Some(tree) => tree.open(store, node.slot(slot), fields),
            None => node.slot::<u32>(slot) == 0,
        };
        node.symbol() == symbol && fits(0) && fits(1)
    }

    /// The slots that lead to hole `field`.
    pub(crate) fn path_to(&self, field: usize) -> Option<Vec<u8>> {
        match self {
            Tree::Field(number) => (*number == field).then(Vec::new),
            Tree::Node(_, slots) => slots
                .iter()
                .zip(0..)
                .find_map(|(tree, slot)| Some([vec![slot], tree.path_to(field)?].concat())),
        }
    }
}

/// One production of a grammar.
#[derive(Clone, Debug)]
pub struct Form {
    pub(crate) sort: Sort,
    pub(crate) level: Level,
    pub(crate) ascii: &'static str,
    pub(crate) unicode: &'static str,
    pub(crate) fields: Vec<Field>,
    pub(crate) shape: Tree,
    pub(crate) apart: bool,
    pub(crate) input_only: bool,
}

impl Form {
    /// A form written as `template`, in which each `_` is one of at most five `fields`.
    pub fn new(
        sort: Sort,
        level: Level,
        template: &'static str,
        fields: &[Field],
        shape: Shape,
    ) -> Self {
        Form {
            sort,
            level,
            ascii: template,
            unicode: template,
            fields: fields.to_vec(),
            shape: shape.0,
            apart: false,
            input_only: false,
        }
    }

    /// The same form with a second template, in the paper's symbols.
    pub fn unicode(self, template: &'static str) -> Self {
        Form {
            unicode: template,
            ..self
        }
    }

    /// Marks an operator that is printed in parentheses inside another so marked, for the eye.
    pub(crate) fn apart(self) -> Self {
        Form {
            apart: true,
            ..self
        }
    }

    pub(crate) fn input_only(self) -> Self {
        Form {
            input_only: true,
            ..self
        }
    }
}

/// Numbers that abbreviate larger terms, as in λσ.
#[derive(Clone, Copy)]
pub(crate) struct Numerals {
    pub(crate) spell: fn(&mut Store, u32) -> Term,
    pub(crate) fold: fn(&Store, Term) -> Option<u32>,
}

/// Says what is wrong with the top level of a term that is well formed below.
pub(crate) type Check = fn(&mut Store, Term) -> Result<(), String>;

/// The forms of a calculus. Parentheses come with every grammar.
pub struct Grammar {
    pub(crate) forms: Vec<Form>,
    pub(crate) numerals: Option<Numerals>,
    pub(crate) check: Option<Check>,
    table: OnceLock<CompiledGrammar>,
    quick_parser: OnceLock<Option<Box<QuickParser>>>,
}

impl Grammar {
    /// A grammar of `forms`.
    pub fn new(forms: impl IntoIterator<Item = Form>) -> Self {
        Grammar {
            forms: forms.into_iter().collect(),
            numerals: None,
            check: None,
            table: OnceLock::new(),
            quick_parser: OnceLock::new(),
        }
    }

    pub(crate) fn with_numerals(self, numerals: Numerals) -> Self {
        Grammar {
            numerals: Some(numerals),
            ..self
        }
    }

    pub(crate) fn with_check(self, check: Check) -> Self {
        Grammar {
            check: Some(check),
            ..self
        }
    }

    pub(super) fn table(&self) -> &CompiledGrammar {
        self.table.get_or_init(|| CompiledGrammar::new(self))
    }

    pub(super) fn quick_parser(&self) -> Option<&QuickParser> {
        let compile = || QuickParser::new(self, self.table()).map(Box::new);
        self.quick_parser.get_or_init(compile).as_deref()
    }

    /// The forms that terms are made of, without the other spellings.
    fn productions(&self) -> impl Iterator<Item = &Form> {
        self.forms.iter().filter(|form| !form.input_only)
    }

    /// The grammar as lines of `t ::= …`.
    pub(super) fn lines(&self, unicode: bool) -> Vec<String> {
        let has_contexts = self.has_contexts();
        let letter =
            |sort: Sort| [if has_contexts { "v" } else { "t" }, "s", "e", "c"][sort.index()];
        let show = |form: &Form| {
            let mut fields = form.fields.iter().map(|field| match field {
                Field::Child(sort, _) => letter(*sort),
                Field::Number(_) => "n",
                Field::Name => "x",
                Field::CoName => {
                    if unicode {
                        "α"
                    } else {
                        "'a"
                    }
                }
                Field::Set => "{x,y}",
            });
            let template = if unicode { form.unicode } else { form.ascii };
            template
                .split('_')
                .flat_map(|text| [text, fields.next().unwrap_or("")])
                .collect::<String>()
        };
        let line = |sort: Sort| {
            let forms: Vec<String> = self
                .productions()
                .filter(|form| form.sort == sort)
                .map(show)
                .collect();
            (!forms.is_empty()).then(|| format!("{} ::= {}", letter(sort), forms.join("  |  ")))
        };
        Sort::ALL.into_iter().filter_map(line).collect()
    }
}
