//! The ways to reach a normal form.

use ateb_calculi::Refusal;
use ateb_engine::Strategy;

/// How to reach a normal form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Leftmost-outermost steps.
    #[default]
    Outermost,
    /// Leftmost-innermost steps.
    Innermost,
    /// Uniformly random steps. This seed and the term's index fix the run.
    Random(u64),
    /// The normal form of `Outermost` by the quickest route, with no steps.
    Fast,
}

impl Method {
    /// The method that records call `name`. A random one gets `seed`.
    pub fn named(name: &str, seed: u64) -> Option<Method> {
        let methods = [
            Method::Outermost,
            Method::Innermost,
            Method::Random(seed),
            Method::Fast,
        ];
        methods.into_iter().find(|method| method.name() == name)
    }

    /// The name that records use.
    pub fn name(self) -> &'static str {
        match self {
            Method::Outermost => "outermost",
            Method::Innermost => "innermost",
            Method::Random(_) => "random",
            Method::Fast => "fast",
        }
    }

    /// Like [`Method::strategy`], for a job that needs single steps.
    pub(crate) fn stepwise(self, index: u64) -> Result<Strategy, Refusal> {
        let refusal =
            || Refusal::Undefined("`fast` takes no steps: choose another strategy".into());
        self.strategy(index).ok_or_else(refusal)
    }

    /// The steps to take on the term numbered `index`, unless this is `Fast`.
    pub fn strategy(self, index: u64) -> Option<Strategy> {
        match self {
            Method::Outermost => Some(Strategy::Outermost),
            Method::Innermost => Some(Strategy::Innermost),
            Method::Random(seed) => Some(Strategy::Random {
                seed,
                stream: index,
            }),
            Method::Fast => None,
        }
    }
}
