//! Passes over the samples of pure λ that have no type, without building them. It takes the same
//! random numbers as the [maker](super::maker), so a seed gives the same terms with it and without.

use super::table::{CountTable, Row};
use super::unifier::{Cell, Goal, Unifier};
use super::weight::{Weight, Wide};
use ahash::AHashMap;
use ateb_engine::{Stop, Store};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// Up to this size the states have short numbers, and their tables take a few megabytes.
pub(super) const MAX_SIZE: u32 = 250;
/// The random numbers are divided into so many equal ranges.
const RANGES: usize = 64;
/// Far above the error of a sum of shares.
const ROUNDING: f64 = 1e-9;

/// The number of a class of terms with a size, from 1.
type State = u16;

/// A node, with the states of its children. A variable has none.
#[derive(Clone, Copy, PartialEq)]
struct Choice {
    first: State,
    /// For a variable, its index.
    second: u16,
}

impl Choice {
    /// Stands in a range of random numbers that does not settle the choice.
    const UNSETTLED: Choice = Choice {
        first: 0,
        second: 0,
    };
}

struct Chance {
    share: f64,
    choice: Choice,
    /// For a variable, how many indices there are from that of the choice on.
    indices: u32,
}

pub(super) struct Sieve {
    /// By size, the state of a whole term.
    roots: Vec<State>,
    /// These two go by state.
    chances: Vec<Vec<Chance>>,
    by_range: Vec<[Choice; RANGES]>,
}

/// The memory that one sample after another uses.
#[derive(Default)]
struct Sample {
    /// In pre-order.
    nodes: Vec<Choice>,
    types: Unifier,
    /// A type, and the place of the next binding out.
    bindings: Vec<(u32, u32)>,
    goals: Vec<Goal>,
}

impl Sieve {
    /// For the sizes up to `largest`, which is at most [`MAX_SIZE`]. The table is one of pure λ.
    pub(super) fn new(table: &CountTable<Wide>, largest: u32) -> Self {
        let mut sieve = Sieve {
            roots: Vec::new(),
            chances: vec![Vec::new()],
            by_range: vec![[Choice::UNSETTLED; RANGES]],
        };
        let known = &mut AHashMap::new();
        for size in 0..=largest as usize {
            let root = sieve.state(table, (0, size), known);
            sieve.roots.push(root);
        }
        sieve
    }

    fn state(
        &mut self,
        table: &CountTable<Wide>,
        (at, size): (usize, usize),
        known: &mut AHashMap<(usize, usize), State>,
    ) -> State {
        if let Some(&state) = known.get(&(at, size)) {
            return state;
        }
        let row: &Row<Wide> = &table.rows[at];
        let mut chances = Vec::new();
        table.find_option(row, size, |alternative, sizes, weight| {
            if weight.is_zero() {
                return false;
            }
            let mut slots = [0; 2];
            for (slot, &child) in alternative.children.iter().enumerate() {
                slots[slot] = self.state(table, (child, sizes[slot]), known);
            }
            let mut indices = 1;
            if let Some(choices) = alternative.production.choices {
                let (first, count) = table.variables(choices, size as u32);
                slots[1] = first as u16;
                indices = count;
            }
            let [first, second] = slots;
            chances.push(Chance {
                share: weight.share_of(&row.counts[size]),
                choice: Choice { first, second },
                indices,
            });
            false
        });
        let state = self.chances.len() as State;
        self.by_range.push(settled_ranges(&chances));
        self.chances.push(chances);
        known.insert((at, size), state);
        state
    }

    /// Moves `random` on to the start of the next sample of `size` that may have a type.
    pub(super) fn skip_untypable(
        &self,
        store: &mut Store,
        size: u32,
        random: &mut ChaCha8Rng,
    ) -> Result<(), Stop> {
        let root = self.roots.get(size as usize);
        let Some(&root) = root.filter(|&&root| !self.chances[usize::from(root)].is_empty()) else {
            return Ok(());
        };
        let mut sample = Sample::default();
        loop {
            let start = random.get_word_pos();
            self.draw(root, random, &mut sample.nodes);
            if sample.may_be_typable() {
                random.set_word_pos(start);
                return Ok(());
            }
            store.tick()?;
        }
    }

    fn draw(&self, root: State, random: &mut ChaCha8Rng, nodes: &mut Vec<Choice>) {
        let mut pending = [0; MAX_SIZE as usize + 3];
        pending[0] = root;
        let mut waiting = 1;
        nodes.clear();
        while waiting > 0 {
            waiting -= 1;
            let state = usize::from(pending[waiting]);
            let number: f64 = random.random();
            let mut choice = self.by_range[state][(number * RANGES as f64) as u8 as usize % RANGES];
            if choice == Choice::UNSETTLED {
                choice = choose(&self.chances[state], number, random);
            }
            nodes.push(choice);
            // No processor can guess the kind of a random node, so this takes no branch on it.
            pending[waiting] = choice.second;
            waiting += usize::from((choice.first != 0) & (choice.second != 0));
            pending[waiting] = choice.first;
            waiting += usize::from(choice.first != 0);
        }
    }
}

fn settled_ranges(chances: &[Chance]) -> [Choice; RANGES] {
    let mut choices = [Choice::UNSETTLED; RANGES];
    let mut start = 0.0;
    for chance in chances {
        let end = start + chance.share;
        let first = if start == 0.0 {
            0
        } else {
            ((start + ROUNDING) * RANGES as f64).ceil() as usize
        };
        // A share of 1 is above every random number, whatever the rounding.
        let margin = if chance.share >= 1.0 { 0.0 } else { ROUNDING };
        let last = ((end - margin) * RANGES as f64) as usize;
        if chance.indices == 1 && first < last {
            choices[first..last.min(RANGES)].fill(chance.choice);
        }
        start = end;
    }
    choices
}

/// The arithmetic is that of the maker, to the last bit.
fn choose(chances: &[Chance], mut number: f64, random: &mut ChaCha8Rng) -> Choice {
    loop {
        for chance in chances {
            number -= chance.share;
            if number < 0.0 {
                let mut choice = chance.choice;
                if chance.indices > 1 {
                    choice.second += random.random_range(0..u64::from(chance.indices)) as u16;
                }
                return choice;
            }
        }
        number = random.random();
    }
}

impl Sample {
    /// Each use of a free variable may have a type of its own, so an open term may pass that has none.
    fn may_be_typable(&mut self) -> bool {
        let Sample {
            nodes,
            types,
            bindings,
            goals,
        } = self;
        types.cells.clear();
        types.trail.clear();
        types.add(Cell::Free);
        bindings.clear();
        goals.clear();
        let mut goal = Goal::WHOLE_TERM;
        for &Choice { first, second } in &*nodes {
            let (mut place, binders) = goal.context;
            match (first, second) {
                (0, index) => {
                    if u32::from(index) <= binders {
                        for _ in 1..index {
                            place = bindings[place as usize].1;
                        }
                        if !types.unify(goal.ty, bindings[place as usize].0) {
                            return false;
                        }
                    }
                    goal = goals.pop().unwrap_or(goal);
                }
                (_, 0) => {
                    let (from, to) = types.split(goal.ty);
                    goal.ty = to;
                    goal.context = (bindings.len() as u32, binders + 1);
                    bindings.push((from, place));
                }
                _ => {
                    let argument = types.add(Cell::Free);
                    goals.push(Goal {
                        ty: argument,
                        ..goal
                    });
                    goal.ty = types.add(Cell::Arrow(argument, goal.ty));
                }
            }
        }
        true
    }
}
