//! A derivation is refused, or replays as far as it applies.
#![no_main]

use ateb_calculi::Calculus;
use ateb_corpus::Derivation;
use ateb_engine::{Limits, Store};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for derivation in Derivation::parse("f", text).unwrap_or_default() {
        // The calculus is given, so that the input names no file to open.
        for given in Calculus::built_in() {
            let store = &mut Store::new();
            store.begin(Limits::default().with_memory(1 << 20));
            let Ok((calculus, mut term)) = derivation.start(Some(given), store) else { continue };
            for taken in 0.. {
                let Ok(Some((_, reduct))) = derivation.step(calculus.rules(), store, term, taken) else { break };
                term = reduct;
            }
        }
    }
});
