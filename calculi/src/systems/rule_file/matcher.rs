//! Rules compiled to short programs over registers. The children of the redex start in registers 0
//! and 1, and each step that opens or makes a node fills the next ones.

use crate::kernel::symbols::Var;
use ahash::AHashMap;
use ateb_engine::{Build, Guard, Node, Pattern, Role, Rule, Rules, Slot, Store, Symbol, Term};

/// A rule with no more registers than this keeps them on the stack.
const FEW: usize = 16;

#[derive(Clone, Copy)]
struct Opening {
    from: u32,
    symbol: Symbol,
    to: u32,
}

#[derive(Clone, Copy)]
struct Making {
    symbol: Symbol,
    from: [u32; 2],
    to: u32,
}

#[derive(Clone, Default)]
struct Program {
    rule: usize,
    /// The symbol that each child of the redex must have, if any.
    children: [Option<Symbol>; 2],
    openings: Vec<Opening>,
    /// A repeated variable is a comparison of handles.
    equalities: Vec<[u32; 2]>,
    makings: Vec<Making>,
    result: u32,
    registers: u32,
}

pub(super) struct Matcher {
    descriptions: Vec<Rule>,
    /// By the number of the root's symbol.
    programs: Vec<Vec<Program>>,
}

/// Stays 0, for the slots that a symbol does not use.
const ZERO: u32 = 2;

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
        let mut matcher = Matcher {
            descriptions: Vec::new(),
            programs: Vec::new(),
        };
        for (number, (&sides, text)) in rules.iter().zip(texts).enumerate() {
            let program = Program::new(store, number, sides);
            let root = usize::from(store.node(sides[0]).symbol().id());
            let guard = if program.equalities.is_empty() {
                Guard::Local
            } else {
                Guard::Whole
            };
            matcher.descriptions.push(Rule::new(
                &(number + 1).to_string(),
                Role::Subst,
                &text.join(" -> "),
                guard,
                vec![pattern(store, sides[0])],
            ));
            matcher
                .programs
                .resize(matcher.programs.len().max(root + 1), Vec::new());
            matcher.programs[root].push(program);
        }
        matcher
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
        self.programs
            .get(usize::from(symbol.id()))
            .is_some_and(|programs| !programs.is_empty())
    }

    #[inline(always)]
    fn rewrite<B: Build>(&self, builder: &mut B, node: Node) -> Option<Term> {
        let programs = self
            .programs
            .get(usize::from(node.symbol().id()))
            .filter(|programs| !programs.is_empty())?;
        let mut children = [node.symbol(); 2];
        children
            .iter_mut()
            .zip(node.children())
            .for_each(|(symbol, child)| *symbol = builder.store().node(child).symbol());
        for program in programs {
            if program
                .children
                .iter()
                .zip(children)
                .all(|(wanted, child)| wanted.is_none_or(|wanted| wanted == child))
            {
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
        }
        None
    }
}
