//! A calculus defined outside ateb: λxgc, which is λx with a rule that drops an unused substitution.

use ateb_calculi::define::{
    App, Clo, Definition, Field, Form, Grammar, Lam, Level, Sort, Sub, Var, Variables,
    avoid_capture, is_free, named_lambda,
};
use ateb_calculi::{Calculus, Notation, shape};
use ateb_engine::{Store, Strategy, rules};

rules! {
    Xgc, store;
    Beta "Beta" r"(\x.t) u -> t[u/x]" { App(Lam(t, x), u) => Clo(t, Sub(u, x)); }
    // The condition looks into all of t, so `outermost` must be told.
    Subst "Gc" "t[u/x] -> t   if x is not free in t" reads Whole {
        Clo(t, Sub(_, x)) if (!is_free(store, x, t)) => t;
    }
    Subst "Var" "x[u/x] -> u" { Clo(Var(y), Sub(u, x)) if (x == y) => u; }
    Subst "App" "(t u)[v/x] -> t[v/x] u[v/x]" { Clo(App(t, u), s) => App(Clo(t, s), Clo(u, s)); }
    Subst "Lambda" r"(\x.t)[u/y] -> \x.t[u/y]" {
        Clo(Lam(t, x), s) => Lam(Clo([t], s), x) where { let (t, x) = avoid_capture(store, t, x, s); };
    }
}

fn xgc() -> Calculus {
    let fields = [
        Field::Child(Sort::TERM, Level::Postfix),
        Field::Child(Sort::TERM, Level::Any),
        Field::Name,
    ];
    let closure =
        Form::new(Sort::TERM, Level::Postfix, "_[_/_]", &fields, shape!(Clo(0, Sub(1, 2))));
    let grammar = Grammar::new(named_lambda().into_iter().chain([closure]));
    Calculus::new(Definition::new("xgc", "λxgc", Variables::Names, grammar, Xgc))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (calculus, store) = (xgc(), &mut Store::new());
    let term = calculus.parse(store, r"(\x.\y.x (\z.z z z)) y")?;
    let reduction = calculus.normalize(store, term, calculus.rules(), Strategy::Outermost)?;
    let normal = calculus.print(store, reduction.term(), Notation::Ascii)?;
    let steps = reduction.tally().ok_or("outermost counts")?.steps();
    println!("{normal} in {steps} steps");
    assert_eq!((normal.as_str(), steps), (r"\y1.y (\z.z z z)", 5.into()));
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
