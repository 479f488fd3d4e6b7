//! Faults planted in σ and υ, which a survey of small terms must catch.

use crate::analysis::generate::{SizeModel, Space};
use crate::analysis::stress::{Ending, Find, Stress};
use crate::calculus::{Calculus, Definition};
use crate::kernel::symbols::{App, Clo, Comp, Cons, Id, Index, Lam, NAMELESS, Shift};
use crate::systems::upsilon::kinds::{Lift, Slash};
use ateb_engine::{RuleSet, Rules, Store, rules};

fn first_fault(definition: Definition, rules: impl Rules) -> Find {
    let calculus = Calculus::new(Definition {
        rules: RuleSet::new(rules),
        ..definition
    });
    let stress = Stress {
        calculus: &calculus,
        rules: calculus.rules(),
    };
    let store = &mut Store::new();
    let fault = (1..=8).find_map(|size| {
        let terms = &Space::new(&calculus, size)
            .with_model(SizeModel::Var1)
            .enumerator(store)
            .unwrap();
        let makers = (0..terms.count())
            .map(|rank| move |store: &mut Store| terms.term(store, rank).unwrap());
        stress
            .survey(store, makers, 2000)
            .unwrap()
            .0
            .filter(|find| !matches!(find.ending, Ending::Terminates))
    });
    fault.expect("the fault shows within eight nodes")
}

rules! {
    ClosBothWays, store;
    Subst "App" "" { Clo(App(t, u), s) => App(Clo(t, s), Clo(u, s)); }
    Subst "Clos" "" { Clo(Clo(t, s), r) => Clo(t, Comp(s, r)); }
    Subst "Split" "" { Clo(t, Comp(s, r)) => Clo(Clo(t, s), r); }
}

rules! {
    LambdaKeepsItsClosure, store;
    Subst "Lambda" "" { Clo(Lam(t, _), s) => Lam(Clo(Lam(t, NAMELESS), s), NAMELESS); }
    Subst "VarId" "" { Clo(Index(1), Id()) => Index(1); }
}

#[test]
fn a_cycle_and_a_term_that_comes_back_inside_a_context() {
    for (find, nodes, depth) in [
        (
            first_fault(crate::systems::sigma::definition(), ClosBothWays),
            5,
            0,
        ),
        (
            first_fault(crate::systems::sigma::definition(), LambdaKeepsItsClosure),
            4,
            1,
        ),
    ] {
        let Ending::Diverges(_, Some(found)) = &find.ending else {
            panic!("{find:?}")
        };
        assert_eq!(
            (find.size, found.position.len()),
            (nodes, depth),
            "{find:?}"
        );
    }
}

rules! {
    TwoAnswers, store;
    Subst "VarCons" "" { Clo(Index(1), Cons(t, _)) => t; }
    Subst "Forget" "" { Clo(Index(1), Cons(_, _)) => Index(1); }
}

rules! {
    LiftThatGrows, store;
    Subst "FVar" "" { Clo(Index(1), Slash(t)) => t; }
    Subst "Wrap" "" { Clo(Index(2), Lift(Shift())) => Clo(Index(3), Shift()); }
}

#[test]
fn a_fork_and_a_step_against_the_measure_are_shrunk() {
    let fork = first_fault(crate::systems::sigma::definition(), TwoAnswers);
    assert!(
        matches!(fork.ending, Ending::Violates(law) if law.contains("normal forms"))
            && fork.size == 6,
        "{fork:?}"
    );
    let increase = first_fault(crate::systems::upsilon::definition(), LiftThatGrows);
    assert!(
        matches!(increase.ending, Ending::Violates(law) if law.contains("measure")),
        "{increase:?}"
    );
    assert_eq!(increase.term, "2[lift(^)]");
}
