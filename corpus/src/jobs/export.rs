//! A calculus and its terms, for other tools.

use super::{Job, RuleChoice};
use crate::input::{Entry, Failure};
use crate::results::{Rendering, fields, getters, record};
use ateb_calculi::internal::MaudeModule;
use ateb_calculi::{Calculus, Notation, Refusal};
use ateb_engine::Store;

/// What to write for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// Maude: equations, and a `reduce` for each term.
    Maude,
    /// Maude: rules, and a `search` for each term.
    MaudeSearch,
    /// The ARI format of termination and confluence provers. Terms become comments.
    Ari,
}

/// Writes λσ, λυ or a rule file for another tool: a header, a line for each term, and a footer.
///
/// ```
/// use ateb_calculi::Calculus;
/// use ateb_corpus::{Corpus, RuleChoice, jobs::{Export, Job, Tool}};
///
/// let job = Export::new(Calculus::named("sigma").unwrap(), &RuleChoice::default(), Tool::Maude)?;
/// assert!(job.header().contains("op clo"));
/// assert_eq!(job.collect(Corpus::new().with_term(r"\1"))[0].line(), Some("reduce abs(one) ."));
/// # Ok::<(), ateb_calculi::Refusal>(())
/// ```
pub struct Export {
    calculus: Calculus,
    /// The calculus as a rule file, and its text.
    system: Calculus,
    rules: String,
    module: Option<MaudeModule>,
}

record! {
    /// A term for another tool.
    ExportRecord {
        /// The line that stands for it.
        line: Option String,
    }
}

fields!(ExportRecord with subject: index, source, line, error);

impl Export {
    /// The chosen `rules` of `calculus`, if it is first-order.
    pub fn new(calculus: &Calculus, rules: &RuleChoice, tool: Tool) -> Result<Self, Refusal> {
        let rules = calculus.to_ari(!rules.is_substitution_only())?;
        let system = match Calculus::named(calculus.name()) {
            None => calculus.clone(),
            Some(_) => Calculus::from_rules(calculus.name(), &rules)
                .map_err(|error| Refusal::Undefined(error.to_string()))?,
        };
        let module = match tool {
            Tool::Ari => None,
            _ => Some(MaudeModule::new(&system, tool == Tool::MaudeSearch)?),
        };
        Ok(Export {
            calculus: calculus.clone(),
            system,
            rules,
            module,
        })
    }

    /// The rules.
    pub fn header(&self) -> &str {
        self.module.as_ref().map_or(&self.rules, MaudeModule::text)
    }

    /// What comes after the last term.
    pub fn footer(&self) -> &str {
        if self.module.is_some() { "quit\n" } else { "" }
    }

    fn line(&self, store: &mut Store, entry: &Entry) -> Result<String, Failure> {
        let term = entry.read_in(&self.calculus, store)?.term();
        let term = entry.answer(
            self.calculus
                .encode(store, term, &self.system)
                .unwrap_or(Ok(term)),
        )?;
        if store.size(term)? > Rendering::new().max_size().into() {
            return Err(entry.error("this term is too large to write out"));
        }
        Ok(match &self.module {
            Some(module) => module.command(store, term)?,
            None => format!("; {}", self.system.print(store, term, Notation::Ascii)?),
        })
    }
}

impl Job for Export {
    type Record = ExportRecord;

    fn answer(&self, store: &mut Store, entry: &Entry) -> ExportRecord {
        let made = self.line(store, entry).map(|line| ExportRecord {
            line: Some(line),
            ..ExportRecord::default()
        });
        ExportRecord::of(entry, made)
    }
}
