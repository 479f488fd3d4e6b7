//! Random steps that favour some rules and depths, to search among reductions.

use crate::rules::Redex;
use crate::store::{Reservation, Stop, Store};
use crate::strategy::RuleSet;
use crate::term::Term;
use ahash::AHashMap;

/// Weights multiply with depth. Within this bound their sums neither overflow nor vanish.
const MAX_WEIGHT: f64 = 1e200;

/// Picks each redex with a chance in proportion to the weight of its rule, times a factor for each
/// level of its depth. It must not outlive a reset or a collection of its store.
pub struct WeightedStepper<'a> {
    rules: &'a RuleSet,
    weights: &'a [f64],
    depth_factor: f64,
    totals: AHashMap<Term, f64>,
    held: Reservation,
}

impl<'a> WeightedStepper<'a> {
    /// `weights` has one for each rule. A rule of weight 0 never fires.
    pub fn new(rules: &'a RuleSet, weights: &'a [f64], depth_factor: f64) -> Self {
        WeightedStepper {
            rules,
            weights,
            depth_factor,
            totals: AHashMap::new(),
            held: Reservation::default(),
        }
    }

    fn weight(&self, rule: usize) -> f64 {
        self.weights.get(rule).copied().unwrap_or(0.0)
    }

    /// The weight of the redexes in `term`, seen from its parent.
    fn total(&mut self, store: &mut Store, term: Term) -> f64 {
        if let Some(&total) = self.totals.get(&term) {
            return total;
        }
        let total = store.deeper(|store| {
            let mut own = 0.0;
            self.rules
                .each_match(store, term, |rule, _| own += self.weight(rule));
            store
                .node(term)
                .children()
                .fold(own, |sum, child| sum + self.total(store, child))
        });
        let total = total
            .ok()
            .filter(|&total| total > 0.0)
            .map_or(0.0, |total| {
                (total * self.depth_factor).clamp(1.0 / MAX_WEIGHT, MAX_WEIGHT)
            });
        self.totals.insert(term, total);
        total
    }

    /// Where few places are allowed, only the rules have weights.
    fn step_at_holes(
        &self,
        store: &mut Store,
        term: Term,
        drawn: f64,
    ) -> Result<Option<(Redex, Term)>, Stop> {
        let mut redexes = self.rules.redexes(store, term, usize::MAX);
        redexes.retain(|redex| self.weight(redex.rule()) > 0.0);
        let mut left = drawn
            * redexes
                .iter()
                .map(|redex| self.weight(redex.rule()))
                .sum::<f64>();
        let falls_on = |redex: &&Redex| {
            left -= self.weight(redex.rule());
            left < 0.0
        };
        let chosen = redexes.iter().find(falls_on).or(redexes.last());
        let step = chosen.and_then(|redex| {
            Some((
                redex.clone(),
                self.rules.apply_anywhere(store, term, redex)?,
            ))
        });
        store.tick().map(|()| step)
    }

    /// A redex and the reduct, or `None` if no rule of any weight fits. `draw` is uniform in [0, 1).
    pub fn step(
        &mut self,
        store: &mut Store,
        term: Term,
        mut draw: impl FnMut() -> f64,
    ) -> Result<Option<(Redex, Term)>, Stop> {
        if self.rules.is_restricted() {
            return self.step_at_holes(store, term, draw());
        }
        let mut slots = Vec::new();
        let mut subterm = term;
        let mut options = Vec::new();
        self.held.set(store, self.totals.len() * 48);
        loop {
            options.clear();
            self.rules.each_match(store, subterm, |rule, way| {
                options.push((Ok((rule, way)), self.weight(rule)))
            });
            let node = store.node(subterm);
            options.extend(
                node.children()
                    .enumerate()
                    .map(|(slot, child)| (Err(slot), self.total(store, child))),
            );
            options.retain(|&(_, weight)| weight > 0.0);
            let mut left = if options.len() > 1 {
                draw() * options.iter().map(|(_, weight)| weight).sum::<f64>()
            } else {
                0.0
            };
            let falls_on = |(_, weight): &&(_, f64)| {
                left -= weight;
                left < 0.0
            };
            match options.iter().find(falls_on).or(options.last()) {
                None => return store.check().map(|()| None),
                Some(&(Err(slot), _)) => {
                    slots.push(slot as u8);
                    subterm = node.slot(slot);
                }
                Some(&(Ok((rule, way)), _)) => {
                    let redex = Redex::new(rule, slots).in_way(way);
                    let reduct = self.rules.apply(store, term, &redex);
                    return store.tick().map(|()| reduct.map(|reduct| (redex, reduct)));
                }
            }
        }
    }
}
