//! Proofs that a strategy reaches no normal form. `docs/formats.md` says what each field claims.

use ateb_engine::{NamedStrategy, Strategy};
use serde::{Deserialize, Serialize};

/// One node of a table of pure terms. Its children are earlier places in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PureNode {
    /// Any free variable: •.
    Free,
    Var(u32),
    Lam(u32),
    App(u32, u32),
}

/// A goal of normal order, on a place in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Goal {
    /// Reach a λ, or a neutral term whose arguments are normal.
    Eval(u32),
    /// Reach the normal form.
    Norm(u32),
}

/// A subterm in an environment, and what it may do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Closure {
    pub(crate) node: u32,
    /// An address for each free index of the node, in ascending order. Address 0 holds •.
    pub(crate) env: Vec<u32>,
    /// Where it is put when it is an argument.
    pub(crate) address: Option<u32>,
    /// The abstractions that it may evaluate to, if it is ever evaluated.
    pub(crate) values: Option<Vec<u32>>,
    /// Whether it may evaluate to a neutral term.
    pub(crate) neutral: bool,
    /// Whether it is claimed to have no normal form.
    pub(crate) endless: bool,
}

/// A proof that a pure term has no normal form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "by", rename_all = "kebab-case")]
pub(crate) enum NoNormalForm {
    /// Each of `goals` needs one of them. `values` says what some terms evaluate to, if to anything.
    Loop {
        nodes: Vec<PureNode>,
        values: Vec<[u32; 2]>,
        goals: Vec<Goal>,
    },
    /// The closures are closed under evaluation, and that of the term is endless.
    Flow {
        nodes: Vec<PureNode>,
        closures: Vec<Closure>,
    },
    /// If the term had a normal form, each of `moves` would lead to another term that has one.
    Moves { moves: Vec<Move>, end: End },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Move {
    /// These two are steps at a position.
    Beta(Vec<usize>),
    Eta(Vec<usize>),
    /// From λx.t to t, with • for x.
    Body,
    /// From `t u` to t. From then on the claim is that there is not even a head normal form.
    Function,
    /// From • and its arguments to the one that has so many after it.
    Argument(usize),
}

/// Why the last term of some moves has no normal form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum End {
    /// It is the term after so many moves, and one of those since is a head step.
    Repeats(usize),
    Lacks(Box<NoNormalForm>),
}

/// A proof that innermost reduction of a pure term does not end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct OpenCalls {
    pub(crate) nodes: Vec<PureNode>,
    /// The normal forms that innermost gives some terms, if any.
    pub(crate) values: Vec<[u32; 2]>,
    /// Each needs one of them, up to the names of free variables.
    pub(crate) calls: Vec<u32>,
    /// Except the last, if this proves that it has no normal form.
    pub(crate) last: Option<NoNormalForm>,
}

/// A named strategy, as a certificate writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&'static str")]
pub(crate) struct StrategyName(pub(crate) NamedStrategy);

impl TryFrom<String> for StrategyName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let strategy = NamedStrategy::named(&name).map(StrategyName);
        strategy.ok_or_else(|| format!("there is no strategy `{name}`"))
    }
}

impl From<StrategyName> for &'static str {
    fn from(strategy: StrategyName) -> Self {
        strategy.0.name()
    }
}

/// What a term must have, if a strategy is to end on it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    WeakHead,
    Head,
    Normal,
    /// A result under call by value.
    Value,
}

impl Demand {
    pub(crate) fn of(strategy: NamedStrategy) -> Demand {
        let recipe = strategy.recipe();
        let own = Some(strategy);
        let finishes_function = recipe.function == strategy || recipe.stuck_function == own;
        let finishes_argument = recipe.argument == own || recipe.stuck_argument == own;
        match recipe.goes_under_lambda {
            true if finishes_function && finishes_argument => Demand::Normal,
            true => Demand::Head,
            false if recipe.function == strategy && recipe.argument == own => Demand::Value,
            false => Demand::WeakHead,
        }
    }

    /// Whether the converse is likely too. If not, a search should look at the strategy's inner calls.
    pub(crate) fn describes_all_of(strategy: NamedStrategy) -> bool {
        strategy.recipe().argument.is_none() || Demand::of(strategy) == Demand::Value
    }

    pub(crate) fn goes_under_lambda(self) -> bool {
        matches!(self, Demand::Head | Demand::Normal)
    }

    pub(crate) fn needs_stuck_arguments(self) -> bool {
        matches!(self, Demand::Normal | Demand::Value)
    }
}

/// A proof that the strategy of the first call does not end on a pure term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StrategyCalls {
    pub(crate) nodes: Vec<PureNode>,
    /// What a strategy makes of a term, if it ends on it.
    pub(crate) values: Vec<(StrategyName, u32, u32)>,
    /// Each needs one of them, up to the names of free variables.
    pub(crate) calls: Vec<(StrategyName, u32)>,
    /// Except the last, if this proves that its term lacks what its strategy [demands](Demand).
    pub(crate) last: Option<NoNormalForm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    Outermost,
    Innermost,
}

/// The strategy takes `after` steps. Its next `period` steps stay within the subterm at `path`, and
/// bring that subterm back at `inner` within it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Reentry {
    pub(crate) strategy: Order,
    pub(crate) after: u64,
    pub(crate) path: Vec<usize>,
    pub(crate) period: u64,
    pub(crate) inner: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Divergence {
    /// The pure term that the term denotes has no normal form.
    Denotation(NoNormalForm),
    /// After `after` innermost steps, the subterm at `path` is a pure term on which innermost does not end.
    Innermost {
        after: u64,
        path: Vec<usize>,
        calls: OpenCalls,
    },
    Reentry(Reentry),
    /// A named strategy does not end on the pure term that the term denotes.
    Calls(StrategyCalls),
    /// The term has at most so many reducts, and none is normal.
    FiniteGraph {
        terms: u64,
    },
}

impl Divergence {
    /// How it is proved, in a few words. A file that does not ship may only `claim` to implement β.
    pub(crate) fn reason(&self, is_claimed: bool) -> &'static str {
        macro_rules! by_denotation {
            ($text:literal) => {
                if is_claimed {
                    concat!($text, ", if the file's claim `implements beta` is true")
                } else {
                    $text
                }
            };
        }
        match self {
            Divergence::Denotation(NoNormalForm::Loop { .. }) => {
                by_denotation!("no normal form: evaluating a subterm needs that same subterm")
            }
            Divergence::Denotation(NoNormalForm::Flow { .. }) => {
                by_denotation!("no normal form: no flow of arguments leads to one")
            }
            Divergence::Denotation(NoNormalForm::Moves {
                end: End::Repeats(_),
                ..
            }) => {
                by_denotation!(
                    "no normal form: up to βη, evaluating a subterm needs that same subterm"
                )
            }
            Divergence::Denotation(NoNormalForm::Moves { .. }) => {
                by_denotation!(
                    "no normal form: once the term is simplified, no flow of arguments leads to one"
                )
            }
            Divergence::Calls(StrategyCalls { last: Some(_), .. }) => {
                by_denotation!("no flow of arguments lets the strategy end")
            }
            Divergence::Calls(_) => {
                by_denotation!("the strategy re-enters a call that is still open")
            }
            Divergence::Innermost {
                calls: OpenCalls { last: Some(_), .. },
                ..
            } => "innermost must normalise a subterm that has no normal form",
            Divergence::Innermost { .. } | Divergence::Reentry(_) => {
                "the strategy re-enters a call that is still open"
            }
            Divergence::FiniteGraph { .. } => {
                "no normal form: it has finitely many reducts, and none is normal"
            }
        }
    }

    /// Whether it is about the pure term, and not about steps of the calculus.
    pub(super) fn is_about_denotation(&self) -> bool {
        matches!(self, Divergence::Denotation(_) | Divergence::Calls(_))
    }

    /// The one strategy that it is about, unless it is about all that seek a normal form.
    pub(super) fn strategy(&self) -> Option<(Strategy, &'static str)> {
        match self {
            Divergence::Denotation(_) | Divergence::FiniteGraph { .. } => None,
            Divergence::Reentry(Reentry {
                strategy: Order::Outermost,
                ..
            }) => Some((Strategy::Outermost, "outermost")),
            Divergence::Innermost { .. } | Divergence::Reentry(_) => {
                Some((Strategy::Innermost, "innermost"))
            }
            Divergence::Calls(proof) => {
                let &(StrategyName(named), _) = proof.calls.first()?;
                Some((Strategy::Named(named), named.name()))
            }
        }
    }

    pub(super) fn conclusion(&self, preferred: Option<&str>) -> String {
        match (self.strategy().map(|(_, name)| name), preferred) {
            (None, _) => "no strategy reaches a normal form".into(),
            (Some(strategy), None) => format!("{strategy} reaches no normal form"),
            (Some(strategy), Some(rule)) => {
                format!("{strategy} preferring {rule} reaches no normal form")
            }
        }
    }
}
