//! Random walks whose bias in rules and depths evolves towards longer reductions.

use super::inspector::Inspector;
use super::{DERIVATION_BYTES, Effort, Stress};
use crate::kernel::random::seeded;
use ateb_engine::{Collector, Extent, Redex, Stop, Store, Term, Watcher, WeightedStepper};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// A rule of a lower weight all but waits for the others.
const WEIGHTS: [f64; 6] = [1e-30, 1e-15, 0.03, 1.0, 1.0, 30.0];
const DEPTH_FACTORS: [f64; 5] = [0.1, 0.7, 1.0, 1.4, 10.0];
const FIRST_LENGTH: u64 = 256;
const FIRST_GOAL: u64 = 128;

/// Between walks, a store with more nodes is collected, so that the next walk stays in cache.
const MAX_IDLE_NODES: usize = 1 << 18;

/// How likely a walk is to choose each rule, and a redex one level deeper.
#[derive(Clone)]
struct Bias {
    weights: Vec<f64>,
    depth_factor: f64,
}

#[derive(Clone, Default)]
pub(super) struct RandomWalk {
    pub(super) redexes: Vec<Redex>,
    /// Why it stopped short of a normal form, if it did.
    pub(super) cut_off: Option<Stop>,
    pub(super) violation: Option<Extent>,
    beta_steps: u64,
    bytes: usize,
}

pub(super) struct Walker<'a> {
    stress: Stress<'a>,
    start: Term,
    /// The number of steps outside the subsystem that is sought, if those are what counts. It doubles
    /// whenever a walk reaches it.
    goal: Option<u64>,
    max_steps: u64,
    /// How long a walk may be. It grows whenever that is too short.
    length: u64,
    random: ChaCha8Rng,
    best: RandomWalk,
    bias: Option<Bias>,
    /// By rule, how much its steps have changed the size of the term.
    growth: Vec<i64>,
    normal_form: Option<String>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(stress: Stress<'a>, start: Term, counts_beta: bool, effort: Effort) -> Self {
        let best = RandomWalk {
            cut_off: Some(Stop::Time),
            ..RandomWalk::default()
        };
        let growth = vec![0; stress.rules.rules().len()];
        let max_steps = effort.steps;
        let random = seeded(effort.seed, 0);
        Walker {
            stress,
            start,
            goal: counts_beta.then_some(FIRST_GOAL),
            max_steps,
            length: FIRST_LENGTH.min(max_steps),
            random,
            best,
            bias: None,
            growth,
            normal_form: None,
        }
    }

    pub(super) fn into_best(self) -> RandomWalk {
        self.best
    }

    pub(super) fn has_violation(&self) -> bool {
        self.best.violation.is_some()
    }

    fn score(&self, walk: &RandomWalk) -> (bool, u64, usize) {
        (
            walk.violation.is_some(),
            self.goal.map_or(0, |_| walk.beta_steps),
            walk.redexes.len(),
        )
    }

    /// Takes `walks` more walks. It stops at a limit,
    /// and when no better one could be kept.
    pub(super) fn search(&mut self, store: &mut Store, walks: u64, collector: &mut Collector) {
        for _ in 0..walks {
            let is_full = self.best.redexes.len() as u64 >= self.max_steps
                || self.best.bytes > DERIVATION_BYTES;
            if self.has_violation() || is_full || store.poll().is_err() {
                return;
            }
            let bias = self.next_bias();
            let walk = self.walk(store, &bias);
            if self.score(&walk) >= self.score(&self.best) {
                self.length = if walk.cut_off.is_some() {
                    self.length
                        .saturating_mul(if self.goal.is_some() { 2 } else { 8 })
                        .min(self.max_steps)
                } else {
                    self.length
                };
                self.goal = self.goal.map(|goal| {
                    if walk.beta_steps >= goal {
                        goal.saturating_mul(2)
                    } else {
                        goal
                    }
                });
                self.best = walk;
                self.bias = Some(bias);
            }
            if store.check().is_ok()
                && (store.collection_is_due(collector) || store.node_count() > MAX_IDLE_NODES)
            {
                store.collect(collector, &mut []);
            }
        }
    }

    fn next_bias(&mut self) -> Bias {
        // What shrinks a term throws away work, and a B-step is worth more once it has been copied.
        let weight_of_rule = |(rule, &growth): (usize, &i64)| {
            WEIGHTS[if self.stress.is_beta(rule) {
                1
            } else if growth < 0 {
                0
            } else {
                3
            }]
        };
        let fresh = Bias {
            weights: self.growth.iter().enumerate().map(weight_of_rule).collect(),
            depth_factor: 1.0,
        };
        let random = &mut self.random;
        let Some(mut bias) = self.bias.clone().filter(|_| random.random_bool(0.6)) else {
            return Bias {
                depth_factor: DEPTH_FACTORS.choose(random).copied().unwrap_or(1.0),
                ..fresh
            };
        };
        let change = 1.5 / (bias.weights.len() + 1) as f64;
        let genes = bias
            .weights
            .iter_mut()
            .map(|weight| (weight, &WEIGHTS[..]))
            .chain([(&mut bias.depth_factor, &DEPTH_FACTORS[..])]);
        for (gene, options) in genes {
            if random.random_bool(change.min(1.0)) {
                *gene = options.choose(random).copied().unwrap_or(1.0);
            }
        }
        bias
    }

    fn walk(&mut self, store: &mut Store, bias: &Bias) -> RandomWalk {
        let mut walk = RandomWalk::default();
        let mut term = self.start;
        let stress = self.stress;
        let mut ended = self.extend(store, &mut walk, &mut term, bias, self.length);
        // Collect the copies of B-redexes that are waiting, deepest first.
        if let (Ok(false), Some(goal)) = (ended, self.goal) {
            let weights = (0..self.growth.len())
                .map(|rule| stress.is_beta(rule).into())
                .collect();
            let length = (walk.redexes.len() as u64 + goal.saturating_sub(walk.beta_steps))
                .min(self.max_steps);
            ended = self.extend(
                store,
                &mut walk,
                &mut term,
                &Bias {
                    weights,
                    depth_factor: 2.0,
                },
                length,
            );
        }
        let ended = ended.and_then(|_| stress.rules.is_normal(store, term));
        let is_normal = ended == Ok(true);
        if is_normal && Inspector::new(stress).expects_confluence() && self.forks(store, term) {
            walk.violation = Some(Extent::Forks(self.start));
        }
        RandomWalk {
            cut_off: (!is_normal).then(|| ended.err().unwrap_or(Stop::Steps)),
            ..walk
        }
    }

    /// Whether `normal` differs from the end of an earlier walk, which is kept as text to outlive
    /// collections.
    fn forks(&mut self, store: &mut Store, normal: Term) -> bool {
        let calculus = self.stress.calculus;
        let Some(first) = &self.normal_form else {
            self.normal_form = calculus.print_exactly(store, normal).ok();
            return false;
        };
        let differs = calculus
            .parse_without_hints(store, first)
            .is_ok_and(|first| {
                calculus.canonical(store, first) != calculus.canonical(store, normal)
            });
        differs && store.check().is_ok()
    }

    /// Steps on until the walk has `length` steps, and says whether it ended before.
    fn extend(
        &mut self,
        store: &mut Store,
        walk: &mut RandomWalk,
        term: &mut Term,
        bias: &Bias,
        length: u64,
    ) -> Result<bool, Stop> {
        let mut stepper = WeightedStepper::new(self.stress.rules, &bias.weights, bias.depth_factor);
        let mut inspector = Inspector::new(self.stress);
        while (walk.redexes.len() as u64) < length && walk.bytes <= DERIVATION_BYTES {
            let Some((redex, reduct)) = stepper.step(store, *term, || self.random.random())? else {
                return Ok(true);
            };
            // The measures are monotone, so the redex decides.
            let [before, after] =
                [*term, reduct].map(|whole| redex.subterm(store, whole).unwrap_or(whole));
            if !inspector.approves(store, before, redex.rule(), after) {
                walk.violation = Some(Extent::Disapproved(self.start));
                return Ok(true);
            }
            self.growth[redex.rule()] +=
                i64::from(store.capped_size(after)) - i64::from(store.capped_size(before));
            walk.beta_steps += u64::from(self.stress.is_beta(redex.rule()));
            walk.bytes += 32 + redex.slots().len();
            walk.redexes.push(redex);
            *term = reduct;
        }
        Ok(false)
    }
}
