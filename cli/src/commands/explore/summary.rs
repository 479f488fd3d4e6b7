//! What a graph shows, as a record. At a limit, only what is certain has a field of its own, and
//! the rest is given as bounds.

use crate::console::{counted, grouped, shortened};
use crate::record::{Record, exact_json};
use ateb_calculi::{Calculus, Parsed};
use ateb_corpus::{Derivation, Failure, Rendering};
use ateb_engine::{Count, Cutoff, Extent, Graph, Key, Longest, Paths, Redex, RuleSet, Stop, Store};
use serde_json::{Map, Value, json};

pub const COLUMNS: &[&str] = &[
    "index",
    "source",
    "status",
    "terms",
    "shortest",
    "longest",
    "normal_forms",
    "cyclic",
    "bounds",
    "results",
    "derivations",
    "error",
];
/// So many normal forms are printed.
const MAX_RESULTS: usize = 100;
/// A longer derivation is left out.
const MAX_STEPS: usize = 20_000;

pub struct Explorer<'a> {
    pub calculus: &'a Calculus,
    pub rules: &'a RuleSet,
    pub parsed: &'a Parsed,
    pub rendering: Rendering,
}

/// What is known. A bound has a name such as `terms_at_least`.
#[derive(Default)]
struct Facts {
    cutoff: Option<Cutoff>,
    terms: Option<u64>,
    shortest: Option<u64>,
    longest: Option<Count>,
    normal_forms: Option<u64>,
    cyclic: Option<bool>,
    is_endless: bool,
    bounds: Vec<(&'static str, Count)>,
    results: Vec<String>,
    derivations: Vec<(&'static str, Derivation)>,
}

impl Explorer<'_> {
    fn derivation(
        &self,
        store: &mut Store,
        redexes: Result<Vec<Redex>, Stop>,
    ) -> Option<Derivation> {
        let redexes = redexes.ok().filter(|_| self.rendering.max_size() > 0)?;
        Derivation::of_redexes(self.calculus, store, self.parsed.term(), &redexes).ok()
    }

    pub fn whole(
        &self,
        store: &mut Store,
        graph: &Graph,
        paths: &Paths,
        record: &mut Record,
    ) -> Result<(), Failure> {
        let (normal_forms, is_whole) =
            (graph.normal_forms().count() as u64, graph.cutoff().is_none());
        let shortest = graph.normal_forms().next().map(|nearest| graph.path_to(nearest));
        let steps = |path: &Vec<usize>| path.len() as u64 - 1;
        let (longest, cycle) = match paths {
            Paths::Longest(path) => (Some(path), None),
            Paths::Cycle(path) => (None, Some(path)),
        };
        let mut facts = Facts {
            cutoff: graph.cutoff(),
            terms: is_whole.then_some(graph.terms().len() as u64),
            shortest: shortest.as_ref().map(steps),
            longest: longest.filter(|_| is_whole).map(|path| steps(path).into()),
            normal_forms: is_whole.then_some(normal_forms),
            cyclic: (is_whole || cycle.is_some()).then_some(cycle.is_some()),
            is_endless: cycle.is_some(),
            ..Facts::default()
        };
        if !is_whole {
            let bounds = [
                ("terms_at_least", Some(graph.terms().len() as u64)),
                (
                    "shortest_at_least",
                    shortest.is_none().then(|| steps(&graph.path_to(graph.expanded()))),
                ),
                ("longest_at_least", longest.map(steps)),
                ("normal_forms_at_least", Some(normal_forms)),
            ];
            facts.bounds = bounds
                .into_iter()
                .filter_map(|(name, bound)| Some((name, bound?.into())))
                .collect();
        }
        for vertex in graph.normal_forms().take(MAX_RESULTS) {
            let rendered = self.rendering.render(
                self.calculus,
                store,
                graph.terms()[vertex],
                self.parsed.free_names(),
            );
            facts.results.extend(rendered.ok().and_then(|(text, _)| text));
        }
        for (name, path) in
            [("shortest", shortest.as_ref()), ("longest", longest), ("cycle", cycle)]
        {
            let redexes = path
                .filter(|path| path.len() <= MAX_STEPS)
                .map(|path| graph.redexes(self.rules, store, path));
            facts
                .derivations
                .extend(redexes.and_then(|redexes| Some((name, self.derivation(store, redexes)?))));
        }
        facts.write(record);
        Ok(())
    }

    pub fn longest(
        &self,
        store: &mut Store,
        key: Key,
        max_terms: u64,
        record: &mut Record,
    ) -> Result<(), Failure> {
        let (mut search, mut facts, term) =
            (Longest::new(self.rules, key), Facts::default(), self.parsed.term());
        match search.of(store, term, &mut (), max_terms) {
            Extent::Finite(length) => {
                store.begin(store.limits().with_steps(None));
                let witness = (length <= (MAX_STEPS as u64).into())
                    .then(|| search.witness(store, term, &mut (), 64 << 20).transpose());
                facts.derivations.extend(
                    witness
                        .flatten()
                        .and_then(|redexes| Some(("longest", self.derivation(store, redexes)?))),
                );
                (facts.longest, facts.cyclic) = (Some(length), Some(false));
            }
            Extent::AtLeast(length, stop) => {
                (facts.cutoff, facts.bounds) = (
                    Some(stop.map_or(Cutoff::Terms, Cutoff::Stopped)),
                    vec![("longest_at_least", length)],
                );
            }
            _ => facts.is_endless = true,
        }
        facts.write(record);
        Ok(())
    }
}

impl Facts {
    fn status(&self) -> &'static str {
        match self.cutoff {
            None if self.is_endless && self.terms.is_none() => "diverges",
            None => "complete",
            Some(Cutoff::Stopped(stop)) => Failure::from(stop).status(),
            Some(_) => "term-limit",
        }
    }

    fn write(self, record: &mut Record) {
        record.unfinished = self.cutoff.is_some();
        if record.is_text() {
            return record.say(&self.describe());
        }
        let bounds: Map<_, _> =
            self.bounds.iter().map(|(name, bound)| ((*name).into(), exact_json(bound))).collect();
        let derivations: Map<_, _> = self
            .derivations
            .iter()
            .map(|(name, derivation)| ((*name).into(), json!(derivation)))
            .collect();
        record
            .field("status", self.status())
            .field("terms", self.terms)
            .field("shortest", self.shortest)
            .field("longest", &self.longest);
        record
            .field("normal_forms", self.normal_forms)
            .field("cyclic", self.cyclic)
            .field("bounds", self.cutoff.map(|_| Value::from(bounds)));
        record.field("results", json!(self.results)).field("derivations", Value::from(derivations));
    }

    fn describe(&self) -> String {
        let verdict = match self.cutoff {
            _ if self.cyclic == Some(true) => "it has a cycle, so it is not strongly normalising",
            _ if self.is_endless => {
                "a subterm comes back in its own reduct (`ateb stress` shows the loop)"
            }
            None => "every reduction ends, so it is strongly normalising",
            Some(_) => "this is only a part of the graph, so some figures are bounds",
        };
        let mut lines = vec![format!("{}: {verdict}", self.status())];
        let exact = [
            ("terms", self.terms.map(Count::from)),
            ("shortest", self.shortest.map(Count::from)),
            ("longest", self.longest.clone()),
            ("normal_forms", self.normal_forms.map(Count::from)),
        ];
        for (name, value) in exact {
            let bound = self
                .bounds
                .iter()
                .find(|(bound, _)| bound.starts_with(name))
                .map(|(_, bound)| format!("at least {}", grouped(bound)));
            let detail = if name == "normal_forms" {
                self.results.join("\n                    ")
            } else {
                self.rules_of(name)
            };
            lines.extend(value.map(grouped).or(bound).map(|value| {
                format!("  {:13} {value:3} {detail}", name.replace('_', " ")).trim_end().into()
            }));
        }
        if let Some((_, cycle)) = self.derivations.iter().find(|(name, _)| *name == "cycle") {
            lines.push(format!(
                "  {:13} closes after {}: {}",
                "cycle",
                counted(cycle.steps().len(), "step"),
                self.rules_of("cycle")
            ));
        }
        lines.join("\n")
    }

    /// `B@1.2 App`: each rule, with its position unless that is the root.
    fn rules_of(&self, name: &str) -> String {
        let steps = self
            .derivations
            .iter()
            .filter(|(own, _)| *own == name)
            .flat_map(|(_, derivation)| derivation.steps())
            .take(200);
        let step = |step: &ateb_corpus::Step| match step.path() {
            [] => step.rule().to_owned(),
            path => format!("{}@{}", step.rule(), crate::commands::trace::place(path)),
        };
        shortened(&steps.map(step).collect::<Vec<_>>().join(" "), 600)
    }
}
