//! Conditions on a precedence, for a SAT solver. Each gate implies its condition, and no more.

use ahash::AHashMap;
use ateb_engine::{Reservation, Store};
use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use std::cell::{Cell, RefCell};

/// About what the solver holds for a variable or a clause.
const BYTES_OF_EACH_PART: usize = 96;

/// Stops the solver at a limit of the store, or once it has made `budget` decisions.
struct Watch<'a> {
    store: RefCell<&'a mut Store>,
    budget: &'a Cell<u64>,
}

impl Callbacks for Watch<'_> {
    fn stop(&self) -> bool {
        self.budget.set(self.budget.get().saturating_sub(1));
        self.budget.get() == 0 || self.store.borrow_mut().poll().is_err()
    }
}

/// What the solver chooses for one symbol.
#[derive(Clone)]
struct Choice {
    /// The precedence, lowest bit first.
    bits: Vec<Lit>,
    from_right: Lit,
}

pub(super) struct Circuit<'a> {
    solver: Solver<Watch<'a>>,
    held: Reservation,
    truth: Lit,
    symbols: usize,
    choices: AHashMap<usize, Choice>,
    comparisons: AHashMap<(usize, usize, bool), Lit>,
}

impl<'a> Circuit<'a> {
    pub(super) fn new(store: &'a mut Store, budget: &'a Cell<u64>, symbols: usize) -> Self {
        let store = RefCell::new(store);
        let mut solver = Solver::new(SolverOpts::default(), Watch { store, budget });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Circuit {
            solver,
            held: Reservation::default(),
            truth,
            symbols,
            choices: AHashMap::new(),
            comparisons: AHashMap::new(),
        }
    }

    /// Counts the work and the memory of building it, and says whether a limit was reached.
    pub(super) fn is_stopped(&mut self) -> bool {
        let parts = self.solver.num_vars() as usize + self.solver.num_clauses() as usize;
        let mut store = self.solver.cb().store.borrow_mut();
        self.held.set(&store, parts * BYTES_OF_EACH_PART);
        store.tick().is_err()
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub(super) fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    /// Says whether the conditions may still be met.
    pub(super) fn require(&mut self, condition: Lit) -> bool {
        self.solver.add_clause_reuse(&mut vec![condition])
    }

    pub(super) fn all(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.retain(|&part| part != self.truth);
        if parts.contains(&!self.truth) {
            return !self.truth;
        }
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(self.truth);
        }
        let gate = self.fresh();
        for part in parts {
            self.solver.add_clause_reuse(&mut vec![!gate, part]);
        }
        gate
    }

    pub(super) fn any(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.retain(|&part| part != !self.truth);
        if parts.contains(&self.truth) {
            return self.truth;
        }
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(!self.truth);
        }
        let gate = self.fresh();
        parts.push(!gate);
        self.solver.add_clause_reuse(&mut parts);
        gate
    }

    fn choice(&mut self, symbol: usize) -> Choice {
        if !self.choices.contains_key(&symbol) {
            let width = self.symbols.next_power_of_two().ilog2();
            let choice = Choice {
                bits: (0..width).map(|_| self.fresh()).collect(),
                from_right: self.fresh(),
            };
            self.choices.insert(symbol, choice);
        }
        self.choices[&symbol].clone()
    }

    /// `symbol` reads its arguments `from_right`, or else from the left.
    pub(super) fn reads(&mut self, symbol: usize, from_right: bool) -> Lit {
        let chosen = self.choice(symbol).from_right;
        if from_right { chosen } else { !chosen }
    }

    /// The precedence of `f` is above that of `g`, or equal to it if `or_equal`.
    pub(super) fn precedes(&mut self, f: usize, g: usize, or_equal: bool) -> Lit {
        let mut holds = self.constant(or_equal);
        if f == g {
            return holds;
        }
        if let Some(&known) = self.comparisons.get(&(f, g, or_equal)) {
            return known;
        }
        for (own, other) in self.choice(f).bits.into_iter().zip(self.choice(g).bits) {
            let higher = self.all(vec![own, !other]);
            let not_lower = self.any(vec![own, !other]);
            let by_lower_bits = self.all(vec![not_lower, holds]);
            holds = self.any(vec![higher, by_lower_bits]);
        }
        self.comparisons.insert((f, g, or_equal), holds);
        holds
    }

    /// For each symbol its precedence, numbered without gaps, and whether it reads from the right.
    pub(super) fn solve(&mut self) -> Option<Vec<(u32, bool)>> {
        if self.solver.solve_limited(&[]) != lbool::TRUE {
            return None;
        }
        let is_set = |bit: Lit| self.solver.value_lit(bit) == lbool::TRUE;
        let mut found = vec![(0, false); self.symbols];
        for (&symbol, choice) in &self.choices {
            let precedence = choice
                .bits
                .iter()
                .rev()
                .fold(0, |number, &bit| number * 2 + u32::from(is_set(bit)));
            found[symbol] = (precedence, is_set(choice.from_right));
        }
        let levels: std::collections::BTreeSet<u32> =
            found.iter().map(|&(precedence, _)| precedence).collect();
        for (precedence, _) in &mut found {
            *precedence = levels.range(..*precedence).count() as u32;
        }
        Some(found)
    }
}
