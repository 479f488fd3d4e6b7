//! A termination problem: first-order rules as plain trees.

use super::{Calculus, RuleFile};
use crate::kernel::Refusal;
use crate::kernel::symbols::Var;
use crate::syntax::first_order::signature::{Signature, Style, arguments};
use ateb_engine::{Name, RuleSet, Store, Symbol, Term};
use std::sync::Arc;

/// Proofs walk the sides of a rule by recursion.
const MAX_SIDE_NODES: u32 = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tree {
    /// A place in [`Rule::variables`].
    Variable(usize),
    /// A place in [`Problem::functions`], and the arguments.
    Apply(usize, Vec<Tree>),
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    pub(crate) variables: Vec<String>,
    pub(crate) left: Tree,
    pub(crate) right: Tree,
}

/// If these rules terminate, so do those that they came from.
#[derive(Clone, Default)]
pub(crate) struct Problem {
    /// The symbols as the user's file writes them, if there is one.
    pub(crate) written: Option<Arc<Signature>>,
    /// Names, as a certificate has them, and arities.
    pub(crate) functions: Vec<(String, usize)>,
    pub(crate) rules: Vec<Rule>,
    /// The kind of node that a function stands for, where the calculus has a notation of its own.
    pub(crate) symbols: Vec<(Symbol, String)>,
}

/// A calculus's subsystem with its names, numbers and side conditions forgotten, so that each step
/// of the calculus is a step of this system.
#[derive(Clone, Copy)]
pub(crate) struct Erasure {
    /// Each visible kind of node, and the function that stands for it.
    pub(crate) functions: &'static [(Symbol, &'static str, usize)],
    /// The name of a rule, and its two sides in the older format.
    pub(crate) rules: &'static [(&'static str, &'static str, &'static str)],
}

fn unreadable(error: impl std::fmt::Display) -> Refusal {
    Refusal::Undefined(format!("a rule cannot be read: {error}"))
}

impl Problem {
    /// The problem of `rules`, which come from `calculus`.
    pub(crate) fn of(calculus: &Calculus, rules: &RuleSet) -> Result<Problem, Refusal> {
        let definition = &calculus.definition;
        let is_in_force = |name: &str| rules.find(name).is_some_and(|rule| rules.is_enabled(rule));
        let mut problem = match (
            &definition.rule_file,
            definition.encoding,
            definition.erasure,
        ) {
            (Some(file), ..) => Problem::of_file(file)?,
            (_, Some(encoding), _) => Problem {
                symbols: encoding
                    .names
                    .iter()
                    .map(|&(symbol, name)| (symbol, name.into()))
                    .collect(),
                ..Problem::of_lines(
                    encoding.declarations,
                    &[encoding.beta, encoding.substitution].concat(),
                )?
            },
            (_, _, Some(erasure)) => Problem::of_erasure(erasure)?,
            _ => definition
                .calculus_file
                .as_ref()
                .map(|file| file.problem.clone())
                .unwrap_or_default(),
        };
        problem.rules.retain(|rule| is_in_force(&rule.name));
        let covered: ahash::AHashSet<&str> = problem
            .rules
            .iter()
            .map(|rule| rule.name.as_str())
            .collect();
        let mut names = rules.rules().iter().map(|rule| rule.name());
        match names.find(|name| !covered.contains(name) && is_in_force(name)) {
            Some(name) => Err(Refusal::Undefined(format!(
                "the rule {name} has no first-order form"
            ))),
            None => Ok(problem),
        }
    }

    fn of_file(file: &RuleFile) -> Result<Problem, Refusal> {
        let mut problem = Problem::over(&file.ari);
        problem.written = Some(file.signature.clone());
        for (number, [left, right]) in (1..).zip(&file.sides) {
            problem.add(&file.signature, &number.to_string(), left, right)?;
        }
        Ok(problem)
    }

    /// Each line of `rules` is `(rule L R) ; Name`.
    pub(crate) fn of_lines(declarations: &str, rules: &str) -> Result<Problem, Refusal> {
        let mut signature = Signature::new(Style::Ari);
        for line in declarations.lines() {
            let words: Vec<&str> = line.trim_end_matches(')').split(' ').collect();
            signature
                .declare(words[1], words[2].parse().map_err(unreadable)?)
                .map_err(unreadable)?;
        }
        let mut problem = Problem::over(&signature);
        signature.declare("rule", 2).map_err(unreadable)?;
        let store = &mut Store::new();
        for (rule, name) in rules.lines().filter_map(|line| line.split_once(" ; ")) {
            let both = signature.read(store, rule).map_err(unreadable)?;
            let sides = store.node(both);
            problem.add_terms(store, name, [sides.slot(0), sides.slot(1)])?;
        }
        Ok(problem)
    }

    fn of_erasure(erasure: Erasure) -> Result<Problem, Refusal> {
        let mut signature = Signature::new(Style::Trs);
        for &(_, name, arity) in erasure.functions {
            signature.declare(name, arity).map_err(unreadable)?;
        }
        let mut problem = Problem::over(&signature);
        problem.symbols = erasure
            .functions
            .iter()
            .map(|&(symbol, name, _)| (symbol, name.into()))
            .collect();
        for (name, left, right) in erasure.rules {
            problem.add(&signature, name, left, right)?;
        }
        Ok(problem)
    }

    fn over(signature: &Signature) -> Problem {
        let functions = signature
            .functions
            .iter()
            .map(|function| (function.name.clone(), function.arity));
        Problem {
            functions: functions.collect(),
            ..Problem::default()
        }
    }

    fn add(
        &mut self,
        signature: &Signature,
        name: &str,
        left: &str,
        right: &str,
    ) -> Result<(), Refusal> {
        let store = &mut Store::new();
        let left = signature.read(store, left).map_err(unreadable)?;
        let right = signature.read(store, right).map_err(unreadable)?;
        self.add_terms(store, name, [left, right])
    }

    fn add_terms(
        &mut self,
        store: &mut Store,
        name: &str,
        sides: [Term; 2],
    ) -> Result<(), Refusal> {
        if sides
            .into_iter()
            .any(|side| store.capped_size(side) > MAX_SIDE_NODES)
        {
            return Err(Refusal::Undefined(format!(
                "a side of rule {name} is above the limit of {MAX_SIDE_NODES} nodes for a proof of termination"
            )));
        }
        let mut names = Vec::new();
        let [left, right] = sides.map(|side| tree(store, side, &mut names));
        let variables = names
            .into_iter()
            .map(|name| store.text(name).to_owned())
            .collect();
        self.rules.push(Rule {
            name: name.into(),
            variables,
            left,
            right,
        });
        Ok(())
    }

    /// `tree` as its file writes it, or else as `f(x,y)`.
    pub(crate) fn spell(&self, rule: &Rule, tree: &Tree) -> String {
        let (name, arguments) = match (tree, &self.written) {
            (Tree::Variable(number), _) => (&rule.variables[*number], &[][..]),
            (Tree::Apply(f, arguments), Some(own)) => (&own.functions[*f].name, &arguments[..]),
            (Tree::Apply(f, arguments), None) => (&self.functions[*f].0, &arguments[..]),
        };
        let mut head = String::new();
        match &self.written {
            Some(own) => own.push_name(name, &mut head),
            None => head += name,
        }
        let arguments: Vec<String> = arguments
            .iter()
            .map(|part| self.spell(rule, part))
            .collect();
        match self.written.as_ref().map(|own| own.style) {
            _ if arguments.is_empty() => head,
            Some(Style::Ari) => format!("({head} {})", arguments.join(" ")),
            Some(Style::Trs) | None => format!("{head}({})", arguments.join(",")),
        }
    }

    pub(crate) fn spell_rule(&self, rule: &Rule) -> String {
        format!(
            "{} -> {}",
            self.spell(rule, &rule.left),
            self.spell(rule, &rule.right)
        )
    }
}

fn tree(store: &Store, term: Term, names: &mut Vec<Name>) -> Tree {
    let node = store.node(term);
    if let Some((name, ())) = Var.open(node) {
        if !names.contains(&name) {
            names.push(name);
        }
        return Tree::Variable(names.iter().take_while(|&&other| other != name).count());
    }
    let arguments = arguments(store, term)
        .into_iter()
        .map(|argument| tree(store, argument, names));
    Tree::Apply(Signature::number_of(node.symbol()), arguments.collect())
}
