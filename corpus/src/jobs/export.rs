//! A calculus and its terms, for other tools.

use super::{Job, RuleChoice};
use crate::input::{Entry, Failure};
use crate::results::{Rendering, fields, getters, record};
use ateb_calculi::internal::{ExportedFile, Language, MaudeModule};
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

/// Writes λσ, λυ, a rule file, or a calculus file with no binders of names and no contexts, for another tool:
/// a header, a line for each term, and a footer.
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
    tool: Tool,
    system: System,
}

enum System {
    /// The calculus as a rule file, its text, and perhaps a module.
    Rules(Calculus, String, Option<Box<MaudeModule>>),
    File(ExportedFile),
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
        let with_beta = !rules.is_substitution_only();
        let system = if calculus.is_calculus_file() {
            let language = match tool {
                Tool::Ari => Language::Ari,
                Tool::Maude => Language::Maude,
                Tool::MaudeSearch => Language::MaudeSearch,
            };
            System::File(ExportedFile::new(calculus, with_beta, language)?)
        } else {
            let text = calculus.to_ari(with_beta)?;
            let rule_file = match calculus.is_rule_file() {
                true => calculus.clone(),
                false => Calculus::from_rules(calculus.name(), &text)
                    .map_err(|error| Refusal::Undefined(error.to_string()))?,
            };
            let module = (tool != Tool::Ari)
                .then(|| MaudeModule::new(&rule_file, tool == Tool::MaudeSearch));
            System::Rules(rule_file, text, module.transpose()?.map(Box::new))
        };
        Ok(Export {
            calculus: calculus.clone(),
            tool,
            system,
        })
    }

    /// The rules.
    pub fn header(&self) -> &str {
        match &self.system {
            System::Rules(_, text, module) => module.as_deref().map_or(text, MaudeModule::text),
            System::File(file) => file.text(),
        }
    }

    /// What comes after the last term.
    pub fn footer(&self) -> &str {
        if self.tool == Tool::Ari { "" } else { "quit\n" }
    }

    fn line(&self, store: &mut Store, entry: &Entry) -> Result<String, Failure> {
        let mut term = entry.read_in(&self.calculus, store)?.term();
        if let System::Rules(rule_file, ..) = &self.system {
            term = entry.answer(
                self.calculus
                    .encode(store, term, rule_file)
                    .unwrap_or(Ok(term)),
            )?;
        }
        if store.size(term)? > Rendering::new().max_size().into() {
            return Err(entry.error("this term is too large to write out"));
        }
        Ok(match &self.system {
            System::Rules(_, _, Some(module)) => module.command(store, term)?,
            System::Rules(rule_file, ..) => {
                format!("; {}", rule_file.print(store, term, Notation::Ascii)?)
            }
            System::File(file) => entry.answer(file.command(store, term))?,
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
