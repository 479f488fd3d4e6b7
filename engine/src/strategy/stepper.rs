//! A strategy, one step at a time. A step costs the depth of its redex.

use crate::rules::Redex;
use crate::store::{Memo, Stop, Store};
use crate::strategy::{RuleSet, Strategy};
use crate::term::{Node, Term};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Counts of redexes are exact up to here.
const EXACT: f64 = (1u64 << 53) as f64;

/// A node above the chosen redex.
struct Ancestor {
    node: Node,
    slot: u8,
    /// Its redexes outside the child in that slot, if that number is exact.
    others: Option<f64>,
}

/// Takes the steps of a strategy one at a time.
///
/// Each step leaves its terms in the store. A long loop frees them with a
/// [`Collector`](crate::store::Collector):
///
/// ```
/// use ateb_engine::{Collector, Kind, RuleSet, Stepper, Store, Strategy, build, rules};
///
/// const COUNT: Kind<u32, ()> = Kind::new(0);
/// rules! {
///     Counting, store;
///     Subst "up" "n -> n+1" { COUNT(n) => COUNT({ n + 1 }); }
/// }
///
/// let store = &mut Store::new();
/// let rules = RuleSet::new(Counting);
/// let mut term = build!(store, COUNT(0));
/// let mut stepper = Stepper::new(Strategy::Outermost);
/// let mut collector = Collector::new(store);
/// for _ in 0..2_000_000 {
///     (_, term) = stepper.step(&rules, store, term)?.unwrap();
///     collector.collect_if_due(store, std::slice::from_mut(&mut term));
/// }
/// assert_eq!(term, build!(store, COUNT(2_000_000)));
/// assert!(store.node_count() < 1_000_000);
/// # Ok::<(), ateb_engine::Stop>(())
/// ```
pub struct Stepper {
    strategy: Strategy,
    random: Option<Box<ChaCha8Rng>>,
    fitting: Vec<usize>,
    ancestors: Vec<Ancestor>,
}

impl Stepper {
    /// A stepper at the start of a run.
    pub fn new(strategy: Strategy) -> Self {
        let random = if let Strategy::Random { seed, stream } = strategy {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(stream);
            Some(Box::new(random))
        } else {
            None
        };
        Stepper {
            strategy,
            random,
            fitting: Vec::new(),
            ancestors: Vec::new(),
        }
    }

    /// The source of a random strategy's draws.
    pub(super) fn random(&mut self) -> Option<&mut ChaCha8Rng> {
        self.random.as_deref_mut()
    }

    /// The next redex and the reduct, or `None` at a normal form.
    pub fn step(
        &mut self,
        rules: &RuleSet,
        store: &mut Store,
        term: Term,
    ) -> Result<Option<(Redex, Term)>, Stop> {
        let memo = Memo::locate(store, rules.key());
        let step = self
            .choose(rules, store, memo, term)
            .and_then(|(rule, subterm)| {
                let reduct = rules.contract(store, subterm, rule)?;
                let redex = Redex::new(
                    rule,
                    self.ancestors
                        .iter()
                        .map(|ancestor| ancestor.slot)
                        .collect(),
                );
                Some((redex, self.rebuild(rules, store, memo, reduct)))
            });
        store
            .tick_by(1 + self.ancestors.len() as u64)
            .map(|()| step)
    }

    /// Puts `term` back under the ancestors. Far above the step, their counts follow by addition.
    fn rebuild(&self, rules: &RuleSet, store: &mut Store, memo: usize, mut term: Term) -> Term {
        let mut count = rules.count_redexes(store, memo, term);
        for (distance, ancestor) in self.ancestors.iter().rev().enumerate() {
            term = store.intern_flagged(ancestor.node.with(ancestor.slot.into(), term), 0);
            if let Some(others) = ancestor
                .others
                .filter(|others| distance >= rules.watches.reach && others + count <= EXACT)
            {
                count += others;
                store.memos[memo].note_redex_count(term, count);
            } else {
                count = rules.count_redexes(store, memo, term);
            }
        }
        term
    }

    /// The rule and the subterm of the next step. It leaves the way there in `ancestors`.
    fn choose(
        &mut self,
        rules: &RuleSet,
        store: &mut Store,
        memo: usize,
        mut term: Term,
    ) -> Option<(usize, Term)> {
        // `rank` is that of the chosen redex, drawn once the counts are exact.
        let mut total = rules.count_redexes(store, memo, term);
        let mut rank = None;
        self.ancestors.clear();
        while total > 0.0 {
            let node = store.node(term);
            let mut below = [0.0; 2];
            for (count, child) in below.iter_mut().zip(node.children()) {
                *count = rules.count_redexes(store, memo, child);
            }
            let here = if total <= EXACT {
                total - below[0] - below[1]
            } else {
                self.find_fitting(rules, store, term).len() as f64
            };
            let slot = if let Some(random) = &mut self.random {
                let drawn = rank.unwrap_or_else(|| {
                    if total <= EXACT {
                        random.random_range(0..total as u64) as f64
                    } else {
                        random.random::<f64>() * (here + below[0] + below[1])
                    }
                });
                if drawn < here {
                    return Some((
                        *self.find_fitting(rules, store, term).get(drawn as usize)?,
                        term,
                    ));
                }
                let second = drawn - here >= below[0] && below[1] > 0.0;
                rank =
                    (total <= EXACT).then_some(drawn - here - if second { below[0] } else { 0.0 });
                usize::from(second)
            } else if below == [0.0; 2] || (self.strategy == Strategy::Outermost && here > 0.0) {
                let fitting = self.find_fitting(rules, store, term);
                return Some((
                    rules
                        .preferred
                        .filter(|rule| fitting.contains(rule))
                        .or(fitting.first().copied())?,
                    term,
                ));
            } else {
                usize::from(below[0] == 0.0)
            };
            self.ancestors.push(Ancestor {
                node,
                slot: slot as u8,
                others: (total <= EXACT).then_some(total - below[slot]),
            });
            term = node.slot(slot);
            total = below[slot];
        }
        None
    }

    fn find_fitting(&mut self, rules: &RuleSet, store: &mut Store, term: Term) -> &[usize] {
        self.fitting.clear();
        rules.each_match(store, term, |rule| self.fitting.push(rule));
        &self.fitting
    }
}
