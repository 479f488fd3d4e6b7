//! What is printed as LaTeX reads back.

use crate::support::*;
use ateb_calculi::{Calculus, Notation, Space};
use ateb_engine::Store;

#[test]
fn latex_reads_back_in_every_calculus() {
    let store = &mut Store::new();
    for calculus in Calculus::built_in() {
        let sampler = Space::new(calculus, 16).sampler(store).unwrap();
        for number in 0..300 {
            let term = sampler.term(store, 17, number).unwrap();
            let latex = calculus.print(store, term, Notation::Latex).unwrap();
            assert_alpha_equal(calculus, store, term, &format!("${latex}$"), "LaTeX");
        }
    }
}

#[test]
fn names_are_printed_as_they_look_and_read_back() {
    let lambda = Calculus::lambda();
    let store = &mut Store::new();
    for (name, expected) in [
        ("Σ", r"{\Sigma}"),
        ("é", r"\acute{e}"),
        ("café", r"\mathit{caf\acute{e}}"),
        ("sₑ", "s{}_{e}"),
        ("ß", r"\text{\ss}"),
        (
            "`in`",
            r"\text{\textasciigrave}\mathit{in}\text{\textasciigrave}",
        ),
    ] {
        let term = parse(lambda, store, name);
        let latex = lambda.print(store, term, Notation::Latex).unwrap();
        assert_eq!(latex, expected);
        assert_alpha_equal(lambda, store, term, &format!("${latex}$"), "LaTeX");
    }
    assert_eq!(Notation::Latex.finish("a->b".into()), r"a\text{-}{>}b");
    assert_eq!(
        Notation::Latex.finish("λ̄μμ̃".into()),
        r"{\bar\lambda}{\mu}{\tilde\mu}"
    );
}
