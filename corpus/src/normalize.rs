//! The main job: the normal form and the exact length of each term.

use crate::{Batch, Corpus, Entry, Failure, Rendering, RuleChoice};
use ateb_calculi::{Calculus, Parsed};
use ateb_engine::{Count, RuleSet, Stop, Store, Strategy, Tally};

/// A larger input is not repeated in its outcome.
const MAX_ECHO: u64 = 10_000;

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
    /// The name that `-s` takes.
    pub fn name(self) -> &'static str {
        match self {
            Method::Outermost => "outermost",
            Method::Innermost => "innermost",
            Method::Random(_) => "random",
            Method::Fast => "fast",
        }
    }

    /// The steps to take on the term numbered `index`, unless this is `Fast`.
    pub fn strategy(self, index: u64) -> Option<Strategy> {
        match self {
            Method::Outermost => Some(Strategy::Outermost),
            Method::Innermost => Some(Strategy::Innermost),
            Method::Random(seed) => Some(Strategy::Random { seed, stream: index }),
            Method::Fast => None,
        }
    }
}

/// Normalises entries. The default takes outermost steps with all rules.
#[derive(Clone, Debug, Default)]
pub struct Normalizer {
    method: Method,
    rules: RuleChoice,
    rendering: Rendering,
    echoes: bool,
}

/// What became of one entry.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    index: u64,
    failure: Option<Failure>,
    term: Option<String>,
    size: Option<Count>,
    tally: Option<Tally>,
    input: Option<String>,
    input_size: Option<Count>,
}

impl Normalizer {
    /// The default.
    pub fn new() -> Self {
        Normalizer::default()
    }

    /// Takes the steps of `method`.
    pub fn with_method(self, method: Method) -> Self {
        Normalizer { method, ..self }
    }

    /// Fires only `rules`.
    pub fn with_rules(self, rules: RuleChoice) -> Self {
        Normalizer { rules, ..self }
    }

    /// Writes normal forms by `rendering`.
    pub fn with_rendering(self, rendering: Rendering) -> Self {
        Normalizer { rendering, ..self }
    }

    /// Whether outcomes describe their inputs too, as statistics need.
    pub fn with_inputs(self, echoes: bool) -> Self {
        Normalizer { echoes, ..self }
    }

    /// Calls `deliver` with the outcome of each entry of `corpus`, in order.
    pub fn run(&self, batch: &Batch, corpus: Corpus, deliver: impl FnMut(Outcome)) {
        batch.run(corpus, |store, entry| self.normalize(store, entry), deliver);
    }

    /// The outcome of one entry, within the limits given to [`Store::begin`].
    pub fn normalize(&self, store: &mut Store, entry: &Entry) -> Outcome {
        self.normalize_in(entry.calculus(), store, entry)
    }

    pub(crate) fn normalize_in(
        &self,
        calculus: &Calculus,
        store: &mut Store,
        entry: &Entry,
    ) -> Outcome {
        let mut outcome = Outcome { index: entry.index(), ..Outcome::default() };
        let result = entry.read_in(calculus, store).and_then(|parsed| {
            let rules = self.rules.of(calculus).map_err(|message| entry.error(message))?;
            Ok(self.fill(&mut outcome, (calculus, &rules), store, &parsed)?)
        });
        Outcome { failure: result.err(), ..outcome }
    }

    fn fill(
        &self,
        outcome: &mut Outcome,
        (mut calculus, rules): (&Calculus, &RuleSet),
        store: &mut Store,
        parsed: &Parsed,
    ) -> Result<(), Stop> {
        let (term, limits) = (parsed.term(), store.limits());
        if self.echoes {
            let echo = Rendering::new().with_notation(self.rendering.notation());
            let echo = echo.with_max_size(self.rendering.max_size().min(MAX_ECHO));
            let (text, size) = echo.render(calculus, store, term, &[])?;
            (outcome.input, outcome.input_size) = (text, Some(size));
        }
        let (normal, tally) = if let Some(strategy) = self.method.strategy(outcome.index) {
            let reduction = calculus.normalize(store, term, rules, strategy)?;
            (reduction.term(), reduction.into_tally())
        } else {
            store.limit_steps(None);
            let wanted = self.rendering.wants_denotation();
            match wanted.then(|| calculus.evaluate_denotation(store, term, rules)).flatten() {
                Some(denotation) => {
                    calculus = Calculus::lambda();
                    (denotation?, None)
                }
                None => (calculus.evaluate(store, term, rules)?, None),
            }
        };
        // Writing gets its own time, so that a result found late is not lost.
        store.begin(limits);
        let (text, size) = self.rendering.render(calculus, store, normal, parsed.free_names())?;
        (outcome.term, outcome.size, outcome.tally) = (text, Some(size), tally);
        Ok(())
    }
}

impl Outcome {
    /// The entry's number in its corpus, from 1.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// `normal`, or the [status of the failure](Failure::status).
    pub fn status(&self) -> &'static str {
        self.failure.as_ref().map_or("normal", Failure::status)
    }

    /// Why there is no normal form, if there is none.
    pub fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    /// The normal form, unless it is too large to write out.
    pub fn term(&self) -> Option<&str> {
        self.term.as_deref()
    }

    /// The size of the normal form as a tree.
    pub fn size(&self) -> Option<&Count> {
        self.size.as_ref()
    }

    /// The length of the whole reduction. [`Method::Fast`] has none.
    pub fn steps(&self) -> Option<Count> {
        self.tally.as_ref().map(Tally::steps)
    }

    /// How often each rule of the calculus fired.
    pub fn tally(&self) -> Option<&Tally> {
        self.tally.as_ref()
    }

    /// The term that was read, if [asked for](Normalizer::with_inputs) and of at most 10,000 nodes.
    pub fn input(&self) -> Option<&str> {
        self.input.as_deref()
    }

    /// The size of the term that was read, if [asked for](Normalizer::with_inputs).
    pub fn input_size(&self) -> Option<&Count> {
        self.input_size.as_ref()
    }
}
