//! The typing rules of λσ, which with names are those of λσn.

use super::ateb::entry;
use super::numeral::fold;
use crate::symbols::{Comp, Cons, Id, Shift};
use crate::typing::{CLOSURE, Context, Meaning, SHIFT, System, Typer, TypingRule, pure_rules};
use ateb_engine::{Store, Term, cases};

const IDENTITY: TypingRule = TypingRule(Id.symbol(), "Id", "G |- id |> G");
const COMPOSITION: TypingRule =
    TypingRule(Comp.symbol(), "Comp", "G |- s' |> D   and   D |- s |> L   give   G |- s o s' |> L");

pub(super) const SYSTEM: System = System {
    infer,
    rules: |_| {
        let cons = "G |- t : A   and   G |- s |> D   give   G |- t . s |> A, D";
        pure_rules(
            false,
            [CLOSURE, IDENTITY, SHIFT, TypingRule(Cons.symbol(), "Cons", cons), COMPOSITION],
        )
    },
};

pub(crate) const NAMED_SYSTEM: System = System {
    infer,
    rules: |_| {
        let cons = "G |- t : A   and   G |- s |> D   give   G |- (t/x) . s |> D, x:A";
        pure_rules(true, [CLOSURE, IDENTITY, TypingRule(Cons.symbol(), "Cons", cons), COMPOSITION])
    },
};

fn infer(typer: &mut Typer, store: &mut Store, term: Term, context: Context) -> Meaning {
    if let Some(n) = fold(store, term) {
        return Meaning::Term(typer.index(store, context, n));
    }
    Meaning::Substitution(cases!(store, term;
        Id() => context,
        Shift() => typer.pop(context).1,
        Cons(head, s) => {
            let (t, x) = entry(store, head);
            let (a, delta) = (typer.of(store, t, context), typer.target(store, s, context));
            typer.bind(x, a, delta)
        },
        Comp(s, r) => {
            let delta = typer.target(store, r, context);
            typer.target(store, s, delta)
        },
        _ => return typer.pure(store, term, context),
    ))
}
