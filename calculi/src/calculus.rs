//! A calculus, and the registry of the built-in ones.

use crate::binding::{Hints, nameless};
use crate::definition::{Definition, Edition, Variables};
use crate::lambda::indices::without_names;
use ateb_engine::{Role, RuleSet, Store, Term};
use std::fmt;
use std::sync::{Arc, LazyLock};

static BUILT_IN: LazyLock<Vec<Calculus>> = LazyLock::new(|| {
    let definitions = [
        crate::lambda::definition(),
        crate::x::definition(),
        crate::upsilon::definition(),
        crate::sigma::definition(),
        crate::sigma_n::definition(),
        crate::ws::definition(),
        crate::wsn::definition(),
        crate::mu_mu::definition(),
    ];
    definitions.into_iter().map(Calculus::new).collect()
});

/// A calculus: its syntax, its rules, and how it meets pure λ. Cloning is cheap.
#[derive(Clone)]
pub struct Calculus {
    pub(crate) definition: Arc<Definition>,
    substitution_rules: RuleSet,
    pub(crate) edition: Edition,
}

impl fmt::Debug for Calculus {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl Calculus {
    /// The calculus of `definition`.
    pub fn new(definition: Definition) -> Self {
        let substitution_rules = definition.rules.with_roles(&[Role::Subst]);
        Calculus {
            definition: Arc::new(definition),
            substitution_rules,
            edition: Edition::Repaired,
        }
    }

    /// The same calculus with the paper's own typing rules, Ateb and ⋖, faults included.
    pub fn as_printed(&self) -> Self {
        Calculus { edition: Edition::AsPrinted, ..self.clone() }
    }

    /// The built-in calculi, pure λ first.
    pub fn built_in() -> &'static [Calculus] {
        &BUILT_IN
    }

    /// Pure λ.
    pub fn lambda() -> &'static Calculus {
        &BUILT_IN[0]
    }

    /// The built-in calculus called `name`, such as `sigma`.
    pub fn named(name: &str) -> Option<&'static Calculus> {
        BUILT_IN.iter().find(|calculus| calculus.name() == name)
    }

    /// The name that `-c` takes.
    pub fn name(&self) -> &str {
        &self.definition.name
    }

    /// The name that prose uses, such as λσ.
    pub fn title(&self) -> &str {
        &self.definition.title
    }

    /// Every rule that a strategy may fire.
    pub fn rules(&self) -> &RuleSet {
        &self.definition.rules
    }

    /// The substitution subsystem.
    pub fn substitution_rules(&self) -> &RuleSet {
        &self.substitution_rules
    }

    /// The grammar, a line for each sort.
    pub fn grammar(&self, unicode: bool) -> Vec<String> {
        self.definition.syntax.describe(unicode)
    }

    /// The `text` of a rule, in the paper's symbols if `unicode`.
    #[doc(hidden)]
    pub fn respell(&self, text: &str, unicode: bool) -> String {
        if unicode && self.definition.first_order.is_none() {
            crate::syntax::to_unicode(text)
        } else {
            text.into()
        }
    }

    /// A handle that is equal for α-equal terms. It is a key, and may be no term of the calculus.
    pub fn canonical(&self, store: &mut Store, term: Term) -> Term {
        match self.definition.variables {
            Variables::Indices | Variables::Free => term,
            Variables::Names => nameless(store, term, Hints::Erase),
            Variables::Hinted => without_names(store, term, &[]),
        }
    }

    /// The pure term that `term` denotes, as a term of [`Calculus::lambda`], if it has no
    /// substitution left.
    pub fn denotation(&self, store: &mut Store, term: Term) -> Option<Term> {
        (self.definition.denote)(store, term)
    }
}
