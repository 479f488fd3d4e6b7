//! Rules compiled to short programs over registers. The children of the redex start in registers 0
//! and 1, and each step that opens or makes a node fills the next ones.

use super::machine::Machine;
use crate::kernel::symbols::Var;
use ahash::{AHashMap, AHashSet};
use ateb_engine::{
    Build, Guard, Nature, Node, Pattern, Role, Rule, Rules, Slot, Store, Symbol, Term,
};

/// A rule with no more registers than this keeps them on the stack.
const FEW: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) from: u32,
    pub(super) symbol: Symbol,
    pub(super) to: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Making {
    pub(super) symbol: Symbol,
    pub(super) from: [u32; 2],
    pub(super) to: u32,
}

#[derive(Clone, Default)]
pub(super) struct Program {
    pub(super) rule: usize,
    /// The symbol that each child of the redex must have, if any.
    pub(super) children: [Option<Symbol>; 2],
    pub(super) openings: Vec<Opening>,
    /// A repeated variable is a comparison of handles.
    equalities: Vec<[u32; 2]>,
    pub(super) makings: Vec<Making>,
    pub(super) result: u32,
    pub(super) registers: u32,
}

pub(super) struct Matcher {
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
                .filter_map(move |program| program.children[slot])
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
            if let Some(symbol) = program.children[slot] {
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

/// Stays 0, for the slots that a symbol does not use.
pub(super) const ZERO: u32 = 2;

impl Program {
    fn new(store: &Store, rule: usize, [left, right]: [Term; 2]) -> Program {
        let mut program = Program {
            rule,
            registers: ZERO + 1,
            ..Program::default()
        };
        let mut variables = AHashMap::new();
        let mut pending: std::collections::VecDeque<(Term, u32)> =
            store.node(left).children().zip(0..).collect();
        while let Some((pattern, from)) = pending.pop_front() {
            let node = store.node(pattern);
            if node.symbol() == Var.symbol() {
                let first = *variables.entry(pattern).or_insert(from);
                if first != from {
                    program.equalities.push([first, from]);
                }
                continue;
            }
            if let Some(child) = program.children.get_mut(from as usize) {
                *child = Some(node.symbol());
            }
            program.openings.push(Opening {
                from,
                symbol: node.symbol(),
                to: program.registers,
            });
            pending.extend(node.children().zip(program.registers..));
            program.registers += 2;
        }
        // Each occurrence is built anew, as its steps count on the tree.
        let mut built = Vec::new();
        let mut pending = vec![(right, false)];
        while let Some((term, has_children)) = pending.pop() {
            let node = store.node(term);
            if let Some(&register) = variables.get(&term) {
                built.push(register);
            } else if has_children {
                let mut from = [ZERO; 2];
                built
                    .drain(built.len() - node.symbol().arity()..)
                    .zip(&mut from)
                    .for_each(|(register, slot)| *slot = register);
                program.makings.push(Making {
                    symbol: node.symbol(),
                    from,
                    to: program.registers,
                });
                built.push(program.registers);
                program.registers += 1;
            } else {
                pending.push((term, true));
                pending.extend(node.children().rev().map(|child| (child, false)));
            }
        }
        Program {
            result: built[0],
            ..program
        }
    }

    #[inline(always)]
    fn run<B: Build>(
        &self,
        builder: &mut B,
        redex: Node,
        registers: &mut [u32],
        mask: usize,
    ) -> Option<Term> {
        let at = |register: u32| register as usize & mask;
        registers[0] = redex.slot(0);
        registers[1] = redex.slot(1);
        for &Opening { from, symbol, to } in &self.openings {
            let node = builder.store().node(Term::from_bits(registers[at(from)]));
            if node.symbol() != symbol {
                return None;
            }
            registers[at(to)] = node.slot(0);
            registers[at(to + 1)] = node.slot(1);
        }
        if self
            .equalities
            .iter()
            .any(|&[a, b]| registers[at(a)] != registers[at(b)])
        {
            return None;
        }
        builder.fire(
            self.rule,
            redex,
            self.makings.is_empty(),
            #[inline(always)]
            |builder| {
                for &Making {
                    symbol,
                    from: [first, second],
                    to,
                } in &self.makings
                {
                    let node = Node::new(symbol, [registers[at(first)], registers[at(second)]]);
                    registers[at(to)] = if to == self.result {
                        builder.root(node)
                    } else {
                        builder.node(node)
                    }
                    .to_bits();
                }
                Term::from_bits(registers[at(self.result)])
            },
        )
    }

    #[inline(never)]
    fn run_large<B: Build>(&self, builder: &mut B, redex: Node) -> Option<Term> {
        self.run(
            builder,
            redex,
            &mut vec![0; self.registers as usize],
            usize::MAX,
        )
    }
}

fn pattern(store: &Store, term: Term) -> Pattern {
    let node = store.node(term);
    if node.symbol() == Var.symbol() {
        Pattern::ANY
    } else {
        Pattern::node(
            node.symbol(),
            node.children().map(|child| pattern(store, child)).collect(),
        )
    }
}

impl Matcher {
    pub(super) fn new(store: &Store, rules: &[[Term; 2]], texts: &[[String; 2]]) -> Self {
        let mut descriptions = Vec::new();
        let mut programs: Vec<Vec<Program>> = Vec::new();
        for (number, (&sides, text)) in rules.iter().zip(texts).enumerate() {
            let program = Program::new(store, number, sides);
            let root = usize::from(store.node(sides[0]).symbol().id());
            let guard = if program.equalities.is_empty() {
                Guard::Local
            } else {
                Guard::Whole
            };
            descriptions.push(Rule::new(
                &(number + 1).to_string(),
                Role::Subst,
                &text.join(" -> "),
                guard,
                vec![pattern(store, sides[0])],
            ));
            programs.resize(programs.len().max(root + 1), Vec::new());
            programs[root].push(program);
        }
        let roots: Vec<Root> = programs.into_iter().map(Root::new).collect();
        let rules: Vec<_> = roots
            .iter()
            .map(|root| (root.slot, &root.by_child[..], &root.others[..]))
            .collect();
        Matcher {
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
        let mut programs = self
            .roots
            .iter()
            .flat_map(|root| root.by_child.iter().flatten().chain(&root.others));
        let is_plain = programs.all(|program| program.equalities.is_empty());
        Nature {
            is_structural: is_plain,
            is_plain,
            is_interpreted: true,
        }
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
            let is_small = program.registers as usize <= FEW;
            let reduct = if is_small {
                program.run(builder, node, &mut [0; FEW], FEW - 1)
            } else {
                program.run_large(builder, node)
            };
            if reduct.is_some() {
                return reduct;
            }
        }
        None
    }
}
