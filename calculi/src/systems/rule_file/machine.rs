//! Innermost reduction by the rules of a file, as one loop with a stack of its own. A step here costs no
//! call and one small frame, where the recursion of the strategy would take hundreds of bytes.

use super::matcher::{Making, Opening, Program, ZERO};
use crate::kernel::symbols::Var;
use ahash::AHashMap;
use ateb_engine::{Build, Node, Slot, Symbol, Term};
use std::cell::Cell;

/// The registers of one open call. The children of the redex are in the first two, and those of the
/// child that chose the rule in the next two.
type Frame = [u32; REGISTERS];

/// A system with a rule that needs more registers does not run here.
const REGISTERS: usize = 16;
const GRANDCHILDREN: u8 = 2;
/// Holds 0, for the slots that a symbol does not use.
const UNUSED: u8 = 4;
/// Holds the place of the instruction that follows the open call.
const WAITING: u8 = 5;
/// Holds the result of the last instruction. A store to a fixed place does not hold up later loads.
const LAST: u8 = 6;
const FIRST_FREE: u8 = 7;

/// So many symbols of a child are tested in turn. A guessed branch is quicker than a look in a table.
const LIKELY: usize = 4;

/// The rules that start with one symbol, as far as they are known before they are compiled.
#[derive(Clone, Copy)]
struct Callee {
    /// The slot of the child whose symbol tells them apart, unless no rule looks at one.
    slot: Option<u8>,
    /// Where those for its likely symbols start and end in [`Machine::likely`].
    likely: [u32; 2],
}

/// One node of a right-hand side.
#[derive(Clone, Copy)]
struct Instruction {
    symbol: Symbol,
    from: [u8; 2],
    /// Where the last result goes first, if it is for a later instruction.
    saves_last: Option<u8>,
    /// Unless no rule starts with the symbol.
    callee: Option<Callee>,
    /// The place of the next instruction, unless this makes the root.
    next: Option<u32>,
}

/// What a redex is replaced by.
enum Reduct {
    Register(u8),
    /// With its first instruction.
    Built(Instruction),
}

enum Next<'a> {
    Instruction(&'a Instruction),
    /// With the result of the call.
    Return(u32),
}

struct Candidate {
    /// The symbol of the child that it is chosen for, or that of a variable if it takes any.
    child: Symbol,
    rule: u32,
    /// Those after the opening of that child.
    openings: Box<[Opening]>,
    reduct: Reduct,
}

/// The rules of one symbol that are not for a likely child.
#[derive(Default)]
struct Rare {
    by_child: AHashMap<Symbol, Vec<Candidate>>,
    others: Vec<Candidate>,
}

#[derive(Default)]
pub(super) struct Machine {
    /// These two go by the number of the root's symbol.
    callees: Vec<Option<Callee>>,
    rare: Vec<Rare>,
    likely: Vec<Candidate>,
    code: Vec<Instruction>,
}

thread_local! {
    static FRAMES: Cell<Vec<Frame>> = Cell::default();
}

/// The rules of one root: the child that tells them apart, those for each of its symbols, and the others.
pub(super) type Rules<'a> = (usize, &'a [Vec<Program>], &'a [Program]);

/// Gives the registers of a [`Program`] their places in a [`Frame`].
struct Allocation {
    places: AHashMap<u32, u8>,
    next_free: u8,
}

impl Allocation {
    fn new() -> Self {
        Allocation {
            places: [(0, 0), (1, 1), (ZERO, UNUSED)].into(),
            next_free: FIRST_FREE,
        }
    }

    /// The first of `count` free places.
    fn take(&mut self, count: u8) -> Option<u8> {
        let first = self.next_free;
        self.next_free += count;
        (usize::from(self.next_free) <= REGISTERS).then_some(first)
    }

    fn place_pair(&mut self, first_register: u32, first_place: u8) {
        self.places.insert(first_register, first_place);
        self.places.insert(first_register + 1, first_place + 1);
    }
}

impl Machine {
    pub(super) fn new(roots: &[Rules]) -> Option<Machine> {
        let mut uses = AHashMap::<Symbol, usize>::new();
        for (_, own, others) in roots {
            let programs = own.iter().flatten().chain(*others);
            for making in programs.flat_map(|program| &program.makings) {
                *uses.entry(making.symbol).or_default() += 1;
            }
        }
        let mut machine = Machine::default();
        let lists: Vec<_> = roots
            .iter()
            .map(|root| by_likelihood(root, &uses))
            .collect();
        let mut end = 0;
        for (&(slot, _, others), lists) in roots.iter().zip(&lists) {
            let start = end;
            end += lists
                .iter()
                .take(LIKELY)
                .map(|(_, programs)| programs.len() as u32)
                .sum::<u32>();
            let callee = Callee {
                slot: (!lists.is_empty()).then_some(slot as u8),
                likely: [start, end],
            };
            let is_defined = !lists.is_empty() || !others.is_empty();
            machine.callees.push(is_defined.then_some(callee));
        }
        for (&(slot, _, others), lists) in roots.iter().zip(lists) {
            let mut rare = Rare {
                by_child: AHashMap::new(),
                others: machine.compile_all(others, None)?,
            };
            for (rank, (symbol, programs)) in lists.into_iter().enumerate() {
                let candidates = machine.compile_all(programs, Some((slot, symbol)))?;
                if rank < LIKELY {
                    machine.likely.extend(candidates);
                } else {
                    rare.by_child.insert(symbol, candidates);
                }
            }
            machine.rare.push(rare);
        }
        Some(machine)
    }

    fn callee(&self, symbol: Symbol) -> Option<Callee> {
        *self.callees.get(usize::from(symbol.id()))?
    }

    fn compile_all(
        &mut self,
        programs: &[Program],
        chosen_by: Option<(usize, Symbol)>,
    ) -> Option<Vec<Candidate>> {
        let compile = |program| self.compile(program, chosen_by);
        programs.iter().map(compile).collect()
    }

    /// `chosen_by` is the slot and the symbol of a child that is already opened.
    fn compile(
        &mut self,
        program: &Program,
        chosen_by: Option<(usize, Symbol)>,
    ) -> Option<Candidate> {
        let mut allocation = Allocation::new();
        let mut openings = Vec::new();
        for &Opening { from, symbol, to } in &program.openings {
            if chosen_by == Some((from as usize, symbol)) {
                allocation.place_pair(to, GRANDCHILDREN);
                continue;
            }
            let place = allocation.take(symbol.arity() as u8)?;
            allocation.place_pair(to, place);
            openings.push(Opening {
                from: allocation.places[&from].into(),
                symbol,
                to: place.into(),
            });
        }
        let reduct = if program.makings.is_empty() {
            Reduct::Register(allocation.places[&program.result])
        } else {
            Reduct::Built(self.emit(program, allocation)?)
        };
        Some(Candidate {
            child: chosen_by.map_or(Var.symbol(), |(_, symbol)| symbol),
            rule: program.rule as u32,
            openings: openings.into(),
            reduct,
        })
    }

    /// Appends the instructions of a right-hand side, and returns the first.
    fn emit(&mut self, program: &Program, mut allocation: Allocation) -> Option<Instruction> {
        let start = self.code.len();
        let first_saved = allocation.next_free;
        let mut last = None;
        for &Making { symbol, from, to } in &program.makings {
            let mut saves_last = None;
            if let Some(last) = last.filter(|last| !from.contains(last)) {
                let place = allocation.take(1)?;
                allocation.places.insert(last, place);
                saves_last = Some(place);
            }
            let from = from.map(|register| allocation.places[&register]);
            // Each result is used once, and the newest first, so its place is free again.
            allocation.next_free -=
                from.iter().filter(|&&place| place >= first_saved).count() as u8;
            allocation.places.insert(to, LAST);
            last = Some(to);
            self.code.push(Instruction {
                symbol,
                from,
                saves_last,
                callee: self.callee(symbol),
                next: (to != program.result).then_some(self.code.len() as u32 + 1),
            });
        }
        Some(self.code[start])
    }

    /// The reduct of the rule that fires at `node`, whose variables are then in `frame`.
    #[inline(always)]
    fn fire<B: Build>(
        &self,
        builder: &mut B,
        node: Node,
        callee: Callee,
        frame: &mut Frame,
    ) -> Option<&Reduct> {
        frame[..2].copy_from_slice(&[node.slot(0), node.slot(1)]);
        let Some(slot) = callee.slot else {
            return self.fire_rare(builder, node, None, frame);
        };
        let child = builder.store().node(node.slot(slot.into()));
        frame[GRANDCHILDREN.into()..][..2].copy_from_slice(&[child.slot(0), child.slot(1)]);
        let [start, end] = callee.likely;
        for candidate in &self.likely[start as usize..end as usize] {
            if candidate.child == child.symbol() && candidate.fires(builder, node, frame) {
                return Some(&candidate.reduct);
            }
        }
        self.fire_rare(builder, node, Some(child.symbol()), frame)
    }

    #[inline(always)]
    fn fire_rare<B: Build>(
        &self,
        builder: &mut B,
        node: Node,
        child: Option<Symbol>,
        frame: &mut Frame,
    ) -> Option<&Reduct> {
        let rare = &self.rare[usize::from(node.symbol().id())];
        let own = child
            .filter(|_| !rare.by_child.is_empty())
            .and_then(|child| rare.of_child(child));
        let mut candidates = own.unwrap_or(&rare.others).iter();
        let found = candidates.find(|candidate| candidate.fires(builder, node, frame));
        found.map(|candidate| &candidate.reduct)
    }

    /// The normal form of `node`, whose children are normal.
    pub(super) fn reduce<B: Build>(&self, builder: &mut B, node: Node) -> Term {
        /// A larger stack is not kept for the next call.
        const KEPT_FRAMES: usize = 1 << 16;
        let Some(callee) = self.callee(node.symbol()) else {
            return builder.as_it_is(node);
        };
        let mut frames = FRAMES.take();
        let normal = self.run(builder, &node, callee, &mut frames);
        if frames.len() <= KEPT_FRAMES {
            FRAMES.set(frames);
        }
        normal
    }

    #[inline(never)]
    fn run<B: Build>(
        &self,
        builder: &mut B,
        start: &Node,
        mut callee: Callee,
        frames: &mut Vec<Frame>,
    ) -> Term {
        let code = &self.code[..];
        let mut node = *start;
        let mut depth = 0usize;
        'call: loop {
            if depth >= frames.len() {
                add_frames(frames);
            }
            let mut frame = &mut frames[depth];
            let mut next = match self.fire(builder, node, callee, frame) {
                Some(Reduct::Built(first)) => Next::Instruction(first),
                Some(&Reduct::Register(place)) => Next::Return(frame[at(place)]),
                None => Next::Return(builder.as_it_is(node).to_bits()),
            };
            loop {
                let instruction = match next {
                    Next::Instruction(instruction) => instruction,
                    Next::Return(result) if depth == 0 => return Term::from_bits(result),
                    Next::Return(result) => {
                        depth -= 1;
                        frame = &mut frames[depth];
                        frame[at(LAST)] = result;
                        &code[frame[at(WAITING)] as usize]
                    }
                };
                if let Some(place) = instruction.saves_last {
                    frame[at(place)] = frame[at(LAST)];
                }
                let [first, second] = instruction.from;
                node = Node::new(instruction.symbol, [frame[at(first)], frame[at(second)]]);
                if let Some(called) = instruction.callee {
                    callee = called;
                    if let Some(place) = instruction.next {
                        frame[at(WAITING)] = place;
                        depth += 1;
                    }
                    continue 'call;
                }
                let made = builder.as_it_is(node).to_bits();
                next = match instruction.next {
                    None => Next::Return(made),
                    Some(place) => {
                        frame[at(LAST)] = made;
                        Next::Instruction(&code[place as usize])
                    }
                };
            }
        }
    }
}

/// The rules of `root` for each symbol of its child. Those that right-hand sides make most come first.
fn by_likelihood<'a>(
    root: &Rules<'a>,
    uses: &AHashMap<Symbol, usize>,
) -> Vec<(Symbol, &'a [Program])> {
    let &(slot, by_child, _) = root;
    let with_symbol = |programs: &'a Vec<Program>| {
        let symbol = programs.iter().find_map(|program| program.children[slot])?;
        Some((symbol, &programs[..]))
    };
    let mut lists: Vec<_> = by_child.iter().filter_map(with_symbol).collect();
    lists.sort_by_key(|(symbol, _)| std::cmp::Reverse(uses.get(symbol)));
    lists
}

#[cold]
#[inline(never)]
fn add_frames(frames: &mut Vec<Frame>) {
    frames.resize(frames.len() * 2 + 1, [0; REGISTERS]);
}

impl Rare {
    #[inline(never)]
    fn of_child(&self, child: Symbol) -> Option<&Vec<Candidate>> {
        self.by_child.get(&child)
    }
}

impl Candidate {
    /// Matches the rest of the rule, and counts its step.
    #[inline(always)]
    fn fires<B: Build>(&self, builder: &mut B, node: Node, frame: &mut Frame) -> bool {
        for &Opening { from, symbol, to } in &self.openings {
            let inner = builder.store().node(Term::from_bits(frame[at(from as u8)]));
            if inner.symbol() != symbol {
                return false;
            }
            for (place, child) in (to as u8..).zip(inner.children()) {
                frame[at(place)] = child.to_bits();
            }
        }
        let nothing = |_: &mut B| Term::from_bits(0);
        builder
            .fire(self.rule as usize, node, true, nothing)
            .is_some()
    }
}

/// The remainder changes nothing, and spares a test of the bounds.
#[inline(always)]
fn at(place: u8) -> usize {
    usize::from(place) % REGISTERS
}
