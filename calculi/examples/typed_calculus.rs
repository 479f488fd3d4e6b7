//! A calculus defined outside ateb, with simple types and a generator: pure λ with `let`.

use ateb_calculi::define::productions::{self, Class, Production};
use ateb_calculi::define::typing::{Context, Meaning, Typer};
use ateb_calculi::define::{
    App, Clo, Definition, Field, Form, Grammar, Lam, Level, Sort, Sub, Variables, named_lambda,
};
use ateb_calculi::{Calculus, Notation, SizeModel, Space, shape};
use ateb_engine::{Store, Term, build, cases, rules};

rules! {
    Unfolding, store;
    Subst "Unfold" r"t[u/x] -> (\x.t) u" { Clo(t, Sub(u, x)) => App(Lam(t, x), u); }
}

/// From Γ ⊢ u : A and Γ, x:A ⊢ t : B infer Γ ⊢ t[u/x] : B.
fn infer(typer: &mut Typer, store: &mut Store, term: Term, context: Context) -> Meaning {
    cases!(store, term;
        Clo(t, Sub(u, x)) => {
            let a = typer.of(store, u, context);
            let inner = typer.bind(x, a, context);
            typer.judge(store, t, inner)
        },
        _ => typer.pure(store, term, context),
    )
}

fn terms(class: Class) -> Vec<Production> {
    let scope = class.scope();
    let children = [Class::terms(scope + 1), Class::terms(scope)];
    let closure = Production::new(&children, |store, parts| {
        build!(
            store,
            Clo(
                { parts.child(0) },
                Sub({ parts.child(1) }, { parts.name() })
            )
        )
    });
    let mut all = productions::named_lambda(scope);
    all.push(closure.binding(scope));
    all
}

fn calculus() -> Calculus {
    let fields = [
        Field::Child(Sort::TERM, Level::Postfix),
        Field::Child(Sort::TERM, Level::Any),
        Field::Name,
    ];
    let closure = Form::new(
        Sort::TERM,
        Level::Postfix,
        "_[_/_]",
        &fields,
        shape!(Clo(0, Sub(1, 2))),
    );
    let grammar = Grammar::new(named_lambda().into_iter().chain([closure]));
    let definition = Definition::new("let", "λlet", Variables::Names, grammar, Unfolding);
    Calculus::new(definition.with_typing(infer).with_generator(terms))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let calculus = calculus();
    let store = &mut Store::new();
    let space = Space::new(&calculus, 4)
        .with_model(SizeModel::Var1)
        .with_closed(true);
    let all = space.enumerator(store)?;
    let mut untypable = Vec::new();
    for rank in 0..all.count() {
        let term = all.term(store, rank)?.ok_or("the space is not empty")?;
        if !calculus.is_typable(store, term)? {
            untypable.push(calculus.print(store, term, Notation::Ascii)?);
        }
    }
    println!(
        "of {} closed terms of 4 nodes, these have no type: {untypable:?}",
        all.count()
    );
    assert_eq!(all.count(), 7);
    assert_eq!(untypable, [r"\x.x x"]);
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
