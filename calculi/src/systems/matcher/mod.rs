//! Runs loaded rules, of a rule file or of a calculus file. Each is a short [program](Program).

mod contexts;
mod machine;
pub(super) mod program;
mod run;

pub(super) use contexts::{Alternative, Grammars, Within};

use crate::kernel::binding::free;
use ahash::AHashSet;
use ateb_engine::{Build, Nature, Node, Rule, Rules, Store, Symbol, Term};
use machine::Machine;
use program::Program;
use std::sync::Arc;

pub(super) struct Matcher {
    grammars: Arc<Grammars>,
    nature: Nature,
    descriptions: Vec<Rule>,
    /// By the number of the root's symbol.
    roots: Vec<Root>,
    machine: Option<Machine>,
}

/// The rules that start with one symbol.
#[derive(Clone, Default)]
struct Root {
    /// The child whose symbol tells most of them apart.
    slot: usize,
    /// By the number of that symbol, the rules that may fit, in order.
    by_child: Vec<Vec<Program>>,
    /// Those for any other symbol.
    others: Vec<Program>,
    is_defined: bool,
}

impl Root {
    fn new(programs: Vec<Program>) -> Root {
        /// Each rule that takes any child is copied for each symbol, up to so many copies.
        const MAX_COPIES: usize = 1 << 16;
        let demands = |slot: usize| {
            programs
                .iter()
                .filter_map(move |program| program.child(slot))
        };
        let variety = |slot| demands(slot).collect::<AHashSet<_>>().len();
        let slot = usize::from(variety(1) > variety(0));
        let is_defined = !programs.is_empty();
        if (programs.len() - demands(slot).count()) * variety(slot) > MAX_COPIES {
            return Root {
                slot,
                by_child: Vec::new(),
                others: programs,
                is_defined,
            };
        }
        let symbols: AHashSet<Symbol> = demands(slot).collect();
        let end = symbols
            .iter()
            .map(|symbol| usize::from(symbol.id()) + 1)
            .max()
            .unwrap_or(0);
        let mut root = Root {
            slot,
            by_child: vec![Vec::new(); end],
            others: Vec::new(),
            is_defined,
        };
        for program in programs {
            if let Some(symbol) = program.child(slot) {
                root.by_child[usize::from(symbol.id())].push(program);
                continue;
            }
            for symbol in &symbols {
                root.by_child[usize::from(symbol.id())].push(program.clone());
            }
            root.others.push(program);
        }
        root
    }

    #[inline(always)]
    fn candidates(&self, store: &Store, node: Node) -> &[Program] {
        if self.by_child.is_empty() {
            return &self.others;
        }
        let child = store.node(node.slot(self.slot)).symbol();
        let own = self.by_child.get(usize::from(child.id()));
        own.filter(|own| !own.is_empty()).unwrap_or(&self.others)
    }
}

impl Matcher {
    pub(super) fn new(rules: Vec<(Rule, Program)>, grammars: Arc<Grammars>) -> Self {
        let nature = Nature {
            is_structural: !rules.iter().any(|(_, program)| program.compares_terms),
            is_plain: rules.iter().all(|(_, program)| program.is_plain()),
            is_interpreted: true,
        };
        let mut descriptions = Vec::new();
        let mut programs: Vec<Vec<Program>> = Vec::new();
        for (description, program) in rules {
            descriptions.push(description);
            for root in program.roots.iter().map(|root| usize::from(root.id())) {
                programs.resize(programs.len().max(root + 1), Vec::new());
                programs[root].push(program.clone());
            }
        }
        let roots: Vec<Root> = programs.into_iter().map(Root::new).collect();
        let rules: Vec<_> = roots
            .iter()
            .map(|root| (root.slot, &root.by_child[..], &root.others[..]))
            .collect();
        Matcher {
            grammars,
            nature,
            descriptions,
            machine: Machine::new(&rules),
            roots,
        }
    }
}

impl Rules for Matcher {
    fn describe(&self) -> Vec<Rule> {
        self.descriptions.clone()
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.descriptions.len()
    }

    #[inline(always)]
    fn defines(&self, symbol: Symbol) -> bool {
        self.roots
            .get(usize::from(symbol.id()))
            .is_some_and(|root| root.is_defined)
    }

    fn nature(&self) -> Nature {
        self.nature
    }

    fn summary(&self, store: &mut Store, term: Term) -> Term {
        free(store, term)
    }

    #[inline(always)]
    fn rewrite<B: Build>(&self, builder: &mut B, node: Node) -> Option<Term> {
        if B::IS_PLAIN_INNERMOST
            && let Some(machine) = &self.machine
        {
            return Some(machine.reduce(builder, node));
        }
        let root = self.roots.get(usize::from(node.symbol().id()))?;
        for program in root.candidates(builder.store(), node) {
            let reduct = program.rewrite(builder, &self.grammars, node);
            if reduct.is_some() {
                return reduct;
            }
        }
        None
    }
}
