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
