//! A calculus file is refused with a place, or else its terms read back and can be reduced.
#![no_main]

use ateb_calculi::{Calculus, Notation, Space};
use ateb_engine::{Limits, Store, Strategy};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let calculus = match Calculus::from_source("f", text) {
        Ok(calculus) => calculus,
        Err(error) => return assert!(text.get(error.span()).is_some()),
    };
    let _ = calculus.to_ari(true);
    let store = &mut Store::new();
    for sampler in Space::new(&calculus, 0).samplers(store, &[4, 7, 10]).unwrap_or_default() {
        store.begin(Limits::default().with_steps(Some(30)));
        let term = sampler.term(store, 0, 0).unwrap();
        let printed = calculus.print(store, term, Notation::Ascii).unwrap();
        assert_eq!(calculus.parse(store, &printed), Ok(term), "{printed}");
        for strategy in [Strategy::Outermost, Strategy::Innermost] {
            store.recover();
            let _ = calculus.normalize(store, term, calculus.rules(), strategy);
        }
    }
});
