//! The forms and rules of a calculus file as first-order terms, for a proof of termination and for other tools.

use super::File;
use super::arithmetic::Arithmetic;
use super::letters::{Kind, Letter};
use super::notation::Notation;
use super::part::Part;
use super::rule::WrittenRule;
use super::text::Text;
use crate::calculus::problem::Problem;
use crate::kernel::symbols::Index;
use crate::syntax::first_order::printer::push_symbol;
use crate::syntax::{Field, Form};

/// The functions that the first-order forms add.
const TAKEN: [&str; 9] = [
    "zero", "succ", "plus", "minus", "less", "equal", "true", "false", "rule",
];

/// The usual forms, without their spaces.
const USUAL: [(&str, &str); 10] = [
    ("__", "app"),
    ("\\_", "abs"),
    ("\\_._", "abs"),
    ("_[_]", "clo"),
    ("_[_/_]", "clo"),
    ("_._", "cons"),
    ("_o_", "comp"),
    ("_/", "slash"),
    ("^", "shift"),
    ("1", "one"),
];

/// A larger number in a rule is not written in unary for a proof.
const MAX_UNARY: u32 = 8;

/// A name for each form, in order.
pub(super) fn function_names(notation: &Notation) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for form in &notation.written {
        let usual = USUAL
            .iter()
            .find(|(signs, _)| *signs == form.signs())
            .map(|(_, name)| *name);
        let word = form
            .notation
            .iter()
            .map(|token| token.text)
            .find(|text| text.chars().all(|c| c.is_ascii_alphabetic()));
        let stem = match &form.slots[..] {
            [only] if form.notation.is_empty() => {
                if only.kind == Kind::Name {
                    "var"
                } else {
                    "index"
                }
            }
            _ => usual.or(word).unwrap_or("form"),
        };
        let is_letter = |name: &str| {
            notation
                .letters
                .find(Text {
                    text: name,
                    start: 0,
                })
                .is_some()
        };
        let stem = (0..)
            .map(|marks| stem.to_owned() + &"f".repeat(marks))
            .find(|stem| !is_letter(stem))
            .unwrap_or_default();
        let is_free = |name: &String| {
            !names.contains(name) && !TAKEN.contains(&name.as_str()) && !is_letter(name)
        };
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        names.extend(std::iter::once(stem.clone()).chain(numbered).find(is_free));
    }
    names
}

/// The number of the form that `part` starts with, and what is in each of its slots.
pub(super) fn open<'a, 'p>(
    notation: &Notation,
    part: &'p Part<'a>,
) -> Option<(usize, Vec<&'p Part<'a>>)> {
    let Part::Node(symbol, _) = part else {
        return None;
    };
    let number = notation
        .forms
        .iter()
        .position(|form| form.root() == *symbol)?;
    let form = &notation.forms[number];
    let slots = (0..form.fields.len()).map(|field| part.at(&form.shape.path_to(field)?));
    Some((number, slots.collect::<Option<_>>()?))
}

/// Where a slot admits less than its letter does, the letter is written as a variable plus its lower bound.
/// This is that number, or else 0.
pub(super) fn hidden_bound(left: &Part, letter: Letter) -> u32 {
    let needs_it = |part: &&Part| matches!(part, Part::Number(number, admitted) if number.letters() == [letter] && number.least() > *admitted.start());
    if left.all().iter().any(needs_it) {
        Arithmetic::Letter(letter).least()
    } else {
        0
    }
}

pub(super) fn apply(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        name.into()
    } else {
        format!("({name} {})", arguments.join(" "))
    }
}

pub(super) fn variable(name: &str) -> String {
    let mut symbol = String::new();
    push_symbol(name, &mut symbol);
    symbol
}

pub(super) fn successors(count: u32, inner: &str) -> String {
    "(succ ".repeat(count as usize) + inner + &")".repeat(count as usize)
}

/// Forgets names, numbers and conditions, so that each step of the file is a step of the problem. It keeps
/// the indices if the rules only count them up and down, as those of λυ do.
struct Eraser<'a, 'b> {
    notation: &'b Notation<'a>,
    names: Vec<String>,
    keeps_indices: bool,
}

fn indices<'a, 'p>(side: &'p Part<'a>) -> impl Iterator<Item = &'p Arithmetic<'a>> {
    side.all()
        .into_iter()
        .filter_map(|part| match (part, part.inner()) {
            (Part::Node(symbol, _), [Part::Number(number, _)]) if *symbol == Index.symbol() => {
                Some(number)
            }
            _ => None,
        })
}

fn only_counts_indices(rule: &WrittenRule) -> bool {
    let matched: Vec<Letter> = indices(&rule.left).flat_map(Arithmetic::letters).collect();
    let is_unary = |number: &Arithmetic| {
        number.least() <= MAX_UNARY
            && number
                .as_offset()
                .is_some_and(|(letter, _)| letter.is_none_or(|letter| matched.contains(&letter)))
    };
    indices(&rule.left)
        .chain(indices(&rule.right))
        .all(is_unary)
}

/// The termination problem of the rules that have one.
pub(super) fn problem(file: &File) -> Problem {
    let notation = &file.notation;
    let rules = || file.rules.iter().filter(|rule| !rule.is_higher_order());
    let has_indices = notation.first_index().is_some() && !notation.has_numerals;
    let eraser = Eraser {
        notation,
        names: function_names(notation),
        keeps_indices: has_indices && rules().all(only_counts_indices),
    };
    let mut declarations = String::from(if eraser.keeps_indices {
        "(fun zero 0)\n(fun succ 1)\n"
    } else {
        ""
    });
    for (form, name) in notation.forms.iter().zip(&eraser.names) {
        let arity = form
            .fields
            .iter()
            .filter(|field| eraser.keeps(form, field))
            .count();
        declarations += &format!("(fun {name} {arity})\n");
    }
    let line = |rule: &WrittenRule| {
        format!(
            "(rule {} {}) ; {}\n",
            eraser.term(&rule.left, rule),
            eraser.term(&rule.right, rule),
            rule.name.text
        )
    };
    let problem = Problem::of_lines(&declarations, &rules().map(line).collect::<String>());
    let roots = notation.forms.iter().map(Form::root);
    Problem {
        symbols: roots.zip(eraser.names).collect(),
        ..problem.unwrap_or_default()
    }
}

impl Eraser<'_, '_> {
    fn keeps(&self, form: &Form, field: &Field) -> bool {
        matches!(field, Field::Child(..)) || (self.keeps_indices && form.root() == Index.symbol())
    }

    fn term(&self, part: &Part, rule: &WrittenRule) -> String {
        if let Some((number, slots)) = open(self.notation, part) {
            let form = &self.notation.forms[number];
            let kept = slots
                .into_iter()
                .zip(&form.fields)
                .filter(|(_, field)| self.keeps(form, field));
            return apply(
                &self.names[number],
                &kept
                    .map(|(slot, _)| self.term(slot, rule))
                    .collect::<Vec<_>>(),
            );
        }
        match part {
            Part::Term(letter) => variable(letter.text()),
            Part::Number(number, _) => match number.as_offset() {
                Some((Some(letter), plus)) => successors(
                    plus + hidden_bound(&rule.left, letter),
                    &variable(letter.text()),
                ),
                _ => successors(number.least(), "zero"),
            },
            _ => unreachable!("the rule is first-order, and names are forgotten"),
        }
    }
}
