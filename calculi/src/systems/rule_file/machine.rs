//! Innermost reduction by the rules of a file, as one loop with a stack of its own. A step here costs no
//! call and a few words of stack, where the recursion of the strategy would take hundreds of bytes.

use super::matcher::{Making, Opening, Program};
use ahash::AHashMap;
use ateb_engine::{Build, Node, Slot, Symbol, Term};
use std::cell::Cell;

/// A system with a rule that needs more registers does not run here.
const REGISTERS: usize = 32;
/// So many symbols of a child are tested in turn. A guessed branch is quicker than a look in a table.
const LIKELY: usize = 4;

/// One node of a right-hand side, or the return of a register.
#[derive(Clone, Copy)]
struct Instruction {
    symbol: Symbol,
    from: [u8; 2],
    to: u8,
    /// The registers that its rule needs.
    frame: u8,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Make,
    MakeAndReturn,
    Call,
    TailCall,
    Return,
}

struct Candidate {
    rule: usize,
    /// Those after the opening of the child that chose it.
    openings: Vec<Opening>,
    /// Where that child's children go, if it is opened.
    to: u8,
    start: usize,
}

/// The rules that start with one symbol, by the symbol of one child.
#[derive(Default)]
struct Choice {
    is_by_second: bool,
    likely: Vec<(Symbol, Vec<Candidate>)>,
    unlikely: AHashMap<Symbol, Vec<Candidate>>,
    others: Vec<Candidate>,
}

pub(super) struct Machine {
    /// By the number of the root's symbol.
    choices: Vec<Choice>,
    code: Vec<Instruction>,
}

/// The registers of all open calls, and for each the place of its instruction and its first register.
#[derive(Default)]
struct Stacks {
    registers: Vec<u32>,
    calls: Vec<(u32, u32)>,
}

thread_local! {
    static STACKS: Cell<Stacks> = Cell::default();
}

/// The rules of one root: the child that tells them apart, those for each of its symbols, and the others.
pub(super) type Rules<'a> = (usize, &'a [Vec<Program>], &'a [Program]);

impl Machine {
    pub(super) fn new(roots: &[Rules]) -> Option<Machine> {
        let is_defined = |symbol: Symbol| {
            roots
                .get(usize::from(symbol.id()))
                .is_some_and(|(_, own, others)| !own.is_empty() || !others.is_empty())
        };
        let programs = || {
            roots
                .iter()
                .flat_map(|(_, own, others)| own.iter().flatten().chain(*others))
        };
        programs()
            .all(|program| (program.registers as usize) < REGISTERS - 1)
            .then_some(())?;
        let mut uses = AHashMap::<Symbol, usize>::new();
        for making in programs().flat_map(|program| &program.makings) {
            *uses.entry(making.symbol).or_default() += 1;
        }
        let mut machine = Machine {
            choices: Vec::new(),
            code: Vec::new(),
        };
        for &(slot, own, others) in roots {
            let mut compile = |programs: &[Program], chosen_by| {
                programs
                    .iter()
                    .map(|program| machine.compile(program, chosen_by, is_defined))
                    .collect::<Vec<_>>()
            };
            let symbol_of =
                |programs: &[Program]| programs.iter().find_map(|program| program.children[slot]);
            let mut lists: Vec<_> = own
                .iter()
                .filter_map(|programs| Some((symbol_of(programs)?, compile(programs, Some(slot)))))
                .collect();
            lists.sort_by_key(|(symbol, _)| std::cmp::Reverse(uses.get(symbol)));
            let unlikely = lists.drain(lists.len().min(LIKELY)..).collect();
            let others = compile(others, None);
            machine.choices.push(Choice {
                is_by_second: slot == 1,
                likely: lists,
                unlikely,
                others,
            });
        }
        Some(machine)
    }

    fn compile(
        &mut self,
        program: &Program,
        chosen_by: Option<usize>,
        is_defined: impl Fn(Symbol) -> bool,
    ) -> Candidate {
        let start = self.code.len();
        let frame = program.registers as u8;
        for &Making { symbol, from, to } in &program.makings {
            let kind = match (is_defined(symbol), to == program.result) {
                (true, true) => Kind::TailCall,
                (true, false) => Kind::Call,
                (false, true) => Kind::MakeAndReturn,
                (false, false) => Kind::Make,
            };
            self.code.push(Instruction {
                symbol,
                from: from.map(|register| register as u8),
                to: to as u8,
                frame,
                kind,
            });
        }
        if program.makings.is_empty() {
            let symbol = crate::kernel::symbols::Var.symbol();
            self.code.push(Instruction {
                symbol,
                from: [program.result as u8, 0],
                to: 0,
                frame,
                kind: Kind::Return,
            });
        }
        let (chosen, openings): (Vec<Opening>, _) = program
            .openings
            .iter()
            .partition(|opening| Some(opening.from as usize) == chosen_by);
        let to = chosen
            .first()
            .map_or(REGISTERS - 2, |opening| opening.to as usize) as u8;
        Candidate {
            rule: program.rule,
            openings,
            to,
            start,
        }
    }

    /// The first instruction of the rule that fires at `node`, whose variables are then in `registers`.
    #[inline(always)]
    fn fire<B: Build>(
        &self,
        builder: &mut B,
        node: Node,
        registers: &mut [u32; REGISTERS],
    ) -> Option<usize> {
        let choice = self.choices.get(usize::from(node.symbol().id()))?;
        let mut child = node;
        let mut candidates = &choice.others;
        if !choice.likely.is_empty() {
            child = builder.store().node(if choice.is_by_second {
                node.slot(1)
            } else {
                node.slot(0)
            });
            candidates = match choice
                .likely
                .iter()
                .find(|(symbol, _)| *symbol == child.symbol())
            {
                Some((_, own)) => own,
                None if choice.unlikely.is_empty() => candidates,
                None => choice.unlikely.get(&child.symbol()).unwrap_or(candidates),
            };
        }
        let at = |register: u32| register as usize % REGISTERS;
        registers[..3].copy_from_slice(&[node.slot(0), node.slot(1), 0]);
        'rules: for candidate in candidates {
            registers[at(candidate.to.into())] = child.slot(0);
            registers[at(u32::from(candidate.to) + 1)] = child.slot(1);
            for &Opening { from, symbol, to } in &candidate.openings {
                let inner = builder.store().node(Term::from_bits(registers[at(from)]));
                if inner.symbol() != symbol {
                    continue 'rules;
                }
                registers[at(to)] = inner.slot(0);
                registers[at(to + 1)] = inner.slot(1);
            }
            if builder
                .fire(candidate.rule, node, true, |_| Term::from_bits(0))
                .is_some()
            {
                return Some(candidate.start);
            }
        }
        None
    }

    /// The normal form of `node`, whose children are normal.
    pub(super) fn reduce<B: Build>(&self, builder: &mut B, node: Node) -> Term {
        /// Larger stacks are not kept for the next call.
        const KEPT_REGISTERS: usize = 1 << 20;
        let mut stacks = STACKS.take();
        let normal = self.run(builder, node, &mut stacks);
        if stacks.registers.len() <= KEPT_REGISTERS {
            STACKS.set(stacks);
        }
        normal
    }

    #[inline(always)]
    fn run<B: Build>(
        &self,
        builder: &mut B,
        mut node: Node,
        Stacks {
            registers: all,
            calls,
        }: &mut Stacks,
    ) -> Term {
        let at = |register: u8| usize::from(register) % REGISTERS;
        let mut base = 0;
        'call: loop {
            let mut registers = frame(all, base);
            // A result that is to go back to the last call, or else the next instruction.
            let (mut result, mut next) = match self.fire(builder, node, registers) {
                Some(start) => (None, start),
                None => (Some(builder.as_it_is(node)), 0),
            };
            loop {
                if let Some(term) = result.take() {
                    let Some((call, callers_base)) = calls.pop() else {
                        return term;
                    };
                    base = callers_base as usize;
                    next = call as usize + 1;
                    registers = frame(all, base);
                    registers[at(self.code[call as usize].to)] = term.to_bits();
                }
                let Instruction {
                    symbol,
                    from,
                    to,
                    frame,
                    kind,
                } = self.code[next];
                node = Node::new(symbol, [registers[at(from[0])], registers[at(from[1])]]);
                if kind == Kind::Call {
                    calls.push((next as u32, base as u32));
                    base += usize::from(frame);
                    continue 'call;
                } else if kind == Kind::MakeAndReturn {
                    result = Some(builder.as_it_is(node));
                } else if kind == Kind::Make {
                    registers[at(to)] = builder.as_it_is(node).to_bits();
                    next += 1;
                } else if kind == Kind::TailCall {
                    continue 'call;
                } else {
                    result = Some(node.slot(0));
                }
            }
        }
    }
}

#[inline(always)]
fn frame(all: &mut Vec<u32>, base: usize) -> &mut [u32; REGISTERS] {
    if all.len() < base + REGISTERS {
        all.resize(base * 2 + REGISTERS, 0);
    }
    all[base..]
        .first_chunk_mut()
        .expect("there is room for a frame")
}
