//! Random trees over few names, so that binders clash.

use super::tree::{Set, Tree, index, node, var};
use rand::{Rng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

/// `x1` is also the engine's first choice of a fresh name.
const NAMES: [&str; 3] = ["x", "y", "x1"];

pub fn random_term(calculus: &str, random: &mut ChaCha8Rng, size: usize) -> Tree {
    let mut maker = Maker { calculus, random };
    if calculus == "mu-mu" {
        maker.sequent(size % 3, size)
    } else {
        maker.term(size)
    }
}

struct Maker<'a> {
    calculus: &'a str,
    random: &'a mut ChaCha8Rng,
}

impl Maker<'_> {
    fn name(&mut self) -> &'static str {
        NAMES.choose(self.random).unwrap()
    }

    fn small(&mut self) -> u32 {
        self.random.random_range(0..3)
    }

    fn split(&mut self, size: usize) -> (usize, usize) {
        let left = self.random.random_range(0..size.max(1));
        (left, size.saturating_sub(left + 1))
    }

    fn unused_in(&mut self, tree: &Tree) -> Set {
        NAMES
            .iter()
            .filter(|name| !tree.has_free(name) && self.random.random_bool(0.6))
            .map(|name| name.to_string())
            .collect()
    }

    fn term(&mut self, size: usize) -> Tree {
        let named = !["upsilon", "sigma", "ws"].contains(&self.calculus);
        let name = if named { self.name() } else { "" };
        let (left, right) = self.split(size);
        match (
            if size <= 1 {
                9
            } else {
                self.random.random_range(0..8)
            },
            self.calculus,
        ) {
            (9, "ws") => index(self.small()),
            (9, "upsilon") => index(self.small() + 1),
            (9, "sigma") => index(1),
            (9, _) => var(name),
            (0 | 1, _) | (5, "lambda") => node("lam", [&self.term(size - 1)]).named(name),
            (2..=4, _) | (_, "lambda") => node("app", [&self.term(left), &self.term(right)]),
            (5, "ws") => node("label", [&self.term(size - 1)]).numbered(self.small(), 0),
            (_, "ws") => node("wclo", [&self.term(left), &self.term(right)])
                .numbered(self.small(), self.small()),
            (5, "wsn") => {
                let body = self.term(size - 1);
                node("weak", [&body]).with_sets(self.unused_in(&body), Set::new())
            }
            (_, "wsn") => {
                let body = self.term(left);
                let value = self.term(right);
                let g = self.unused_in(&value);
                let d = self.unused_in(&node("lam", [&body]).named(name));
                node("nclo", [&body, &value]).named(name).with_sets(g, d)
            }
            (_, "x") => node("xclo", [&self.term(left), &self.term(right)]).named(name),
            _ => node("clo", [&self.term(left), &self.substitution(right)]),
        }
    }

    fn substitution(&mut self, size: usize) -> Tree {
        let (left, right) = self.split(size);
        match (self.calculus, size <= 1, self.random.random_bool(0.6)) {
            ("upsilon", true, _) | ("sigma", true, true) => node("^", []),
            (_, true, _) => node("id", []),
            ("upsilon", _, true) => node("slash", [&self.term(size - 1)]),
            ("upsilon", _, false) => node("lift", [&self.substitution(size - 1)]),
            ("sigma", _, true) => node("cons", [&self.term(left), &self.substitution(right)]),
            (_, _, true) => {
                node("ncons", [&self.term(left), &self.substitution(right)]).named(self.name())
            }
            _ => node(
                "comp",
                [&self.substitution(left), &self.substitution(right)],
            ),
        }
    }

    /// Sort 0 is terms, 1 contexts, 2 commands.
    fn sequent(&mut self, sort: usize, size: usize) -> Tree {
        let mut name = |sort: usize| {
            *[["x", "x1"], ["'a", "'a1"]][sort % 2]
                .choose(self.random)
                .unwrap()
        };
        let own = name(sort);
        let dual = name(sort + 1);
        let (left, right) = self.split(size);
        match (
            sort,
            if size <= 1 {
                9
            } else {
                self.random.random_range(0..8)
            },
        ) {
            (_, 0 | 1) => {
                let (value, name) = *[(sort % 2, own), (1 - sort % 2, dual)]
                    .choose(self.random)
                    .unwrap();
                node(
                    "tau",
                    [&self.sequent(sort, left), &self.sequent(value, right)],
                )
                .named(name)
            }
            (2, _) => node("cut", [&self.sequent(0, left), &self.sequent(1, right)]),
            (_, 9) => var(own),
            (_, 2) => node("lam", [&self.sequent(sort, size - 1)]).named(own),
            (_, 3 | 4) => node(
                ["dot~", "dot"][sort],
                [&self.sequent(1 - sort, left), &self.sequent(sort, right)],
            ),
            // Almost a redex of sv or se: it becomes one when the variable is erased.
            (_, 5) => {
                let cut = node("cut", [&var(dual), &var(dual)])
                    .with_kid(sort, self.sequent(sort, size - 1));
                node("mu", [&cut]).named(dual)
            }
            _ => node("mu", [&self.sequent(2, size - 1)]).named(dual),
        }
    }
}
