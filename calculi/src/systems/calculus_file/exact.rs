//! The rules of a calculus file in their [exact first-order form](Exact).

use super::arithmetic::Arithmetic;
use super::first_order::open;
use super::letters::{Kind, Letter};
use super::notation::Notation;
use super::part::Part;
use super::rule::{Condition, WrittenRule};
use super::scopes::is_bound;
use super::{File, outline};
use crate::calculus::exact::{
    Comparison, Exact, ExactRule, FIRST_FORM, MINUS, PLUS, SUCCESSOR, ZERO,
};
use crate::calculus::problem::{Rule, Tree};
use crate::systems::matcher::program::Relation;
use std::cmp::Ordering;
use std::sync::Arc;

const MAX_UNARY: u32 = 64;

/// The means to make it from `text`, which is done only when it is needed.
pub(crate) fn exact_form(text: &str) -> Option<Arc<dyn Fn() -> Option<Exact> + Send + Sync>> {
    let text = text.to_owned();
    Some(Arc::new(move || {
        let plain = outline::without_comments(&text).ok()?;
        let File {
            notation, rules, ..
        } = &File::read(&plain).ok()?;
        let rules = rules
            .iter()
            .filter_map(|rule| exact_rule(notation, rule))
            .collect();
        Some(Exact {
            rules,
            forms: notation.forms.clone(),
            has_names: notation.has_names(),
        })
    }))
}

struct Translator<'a, 'b> {
    notation: &'b Notation<'a>,
    letters: Vec<Letter<'a>>,
    conditions: Vec<Comparison>,
}

/// `None` for a rule that looks at whole subterms.
fn exact_rule<'a>(notation: &Notation<'a>, rule: &WrittenRule<'a>) -> Option<ExactRule> {
    let mut translator = Translator {
        notation,
        letters: Vec::new(),
        conditions: Vec::new(),
    };
    let left = translator.tree(&rule.left, false)?;
    let right = translator.tree(&rule.right, true)?;
    let uses = rule.left.uses();
    for condition in &rule.conditions {
        let (sides, relation) = match condition {
            Condition::Compare(a, relation, b) => {
                ([translator.number(a)?, translator.number(b)?], *relation)
            }
            Condition::Differ(a, b) => (
                [*a, *b].map(|name| translator.variable(name)),
                Relation::DIFFERENT,
            ),
            Condition::IsFree { .. } => return None,
        };
        translator.require(sides, relation);
    }
    for name in uses
        .iter()
        .map(|used| used.letter)
        .filter(|&letter| letter.kind == Kind::Name)
    {
        for binder in uses
            .iter()
            .filter(|used| used.is_binder && used.letter != name && !is_bound(&uses, name))
        {
            let sides = [name, binder.letter].map(|name| translator.variable(name));
            translator.require(sides, Relation::DIFFERENT);
        }
    }
    let Translator {
        letters,
        conditions,
        ..
    } = translator;
    let data = (0..letters.len())
        .filter(|&at| !matches!(letters[at].kind, Kind::Term(_)))
        .collect();
    let variables = letters.iter().map(|letter| letter.text().into()).collect();
    Some(ExactRule {
        rule: Rule {
            name: rule.name.text.into(),
            variables,
            left,
            right,
        },
        conditions,
        data,
    })
}

fn successors(count: u32, inner: Tree) -> Option<Tree> {
    (count <= MAX_UNARY)
        .then(|| (0..count).fold(inner, |less, _| Tree::Apply(SUCCESSOR, vec![less])))
}

impl<'a> Translator<'a, '_> {
    fn require(&mut self, sides: [Tree; 2], relation: Relation) {
        let admits = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .map(|ordering| relation.admits(ordering));
        self.conditions.push(Comparison { sides, admits });
    }

    fn variable(&mut self, letter: Letter<'a>) -> Tree {
        if !self.letters.contains(&letter) {
            self.letters.push(letter);
        }
        Tree::Variable(
            self.letters
                .iter()
                .take_while(|&&other| other != letter)
                .count(),
        )
    }

    fn tree(&mut self, part: &Part<'a>, is_built: bool) -> Option<Tree> {
        match part {
            Part::Term(
                letter @ Letter {
                    kind: Kind::Term(_),
                    ..
                },
            )
            | Part::Name(letter) => Some(self.variable(*letter)),
            Part::Number(number, admitted) => {
                let tree = self.number(number)?;
                // There is no step that makes a number below its bound.
                if is_built && number.least() < *admitted.start() {
                    let least = self.number(&Arithmetic::Constant(*admitted.start()))?;
                    self.require([tree.clone(), least], Relation::AT_LEAST);
                }
                Some(tree)
            }
            _ => {
                let (form, slots) = open(self.notation, part)?;
                let slots = slots.into_iter().map(|slot| self.tree(slot, is_built));
                Some(Tree::Apply(
                    FIRST_FORM + form,
                    slots.collect::<Option<_>>()?,
                ))
            }
        }
    }

    /// A letter is a variable from 0, plus its lower bound.
    fn number(&mut self, number: &Arithmetic<'a>) -> Option<Tree> {
        match (number, number.as_offset()) {
            (_, Some((Some(letter), _))) => successors(number.least(), self.variable(letter)),
            (Arithmetic::Sum(both), None) => Some(Tree::Apply(
                PLUS,
                vec![self.number(&both[0])?, self.number(&both[1])?],
            )),
            (Arithmetic::Difference(both), _) => Some(Tree::Apply(
                MINUS,
                vec![self.number(&both[0])?, self.number(&both[1])?],
            )),
            _ => successors(number.least(), Tree::Apply(ZERO, Vec::new())),
        }
    }
}
