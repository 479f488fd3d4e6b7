//! A rule file is refused with a place, or runs, and exports as a file that loads.
#![no_main]

use ateb_calculi::Calculus;
use ateb_engine::{Limits, Store, Strategy};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let calculus = match Calculus::from_rules("f", text) {
        Ok(calculus) => calculus,
        Err(error) => return assert!(text.get(error.span()).is_some()),
    };
    let exported = calculus.to_ari(true).unwrap();
    Calculus::from_rules("g", &exported).unwrap_or_else(|error| panic!("{exported}: {error}"));
    for side in calculus.left_hand_sides() {
        let store = &mut Store::new();
        store.begin(Limits::default().with_steps(Some(50)));
        let term = calculus.parse(store, side).unwrap_or_else(|error| panic!("{side}: {error}"));
        for strategy in [Strategy::Outermost, Strategy::Innermost] {
            let _ = calculus.normalize(store, term, calculus.rules(), strategy);
        }
    }
});
