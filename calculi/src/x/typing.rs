//! The typing rules of λx.

use crate::symbols::{Clo, Sub};
use crate::typing::{Context, Meaning, System, Typer, TypingRule, pure_rules};
use ateb_engine::{Store, Term, cases};

pub(super) const SYSTEM: System = System {
    infer,
    rules: |_| {
        let closure = "G |- u : A   and   G, x:A |- t : B   give   G |- t[u/x] : B";
        pure_rules(true, [TypingRule(Clo.symbol(), "Clo", closure)])
    },
};

fn infer(typer: &mut Typer, store: &mut Store, term: Term, context: Context) -> Meaning {
    cases!(store, term;
        Clo(t, Sub(u, x)) => typer.substituted(store, (t, u, x), context),
        _ => typer.pure(store, term, context),
    )
}
