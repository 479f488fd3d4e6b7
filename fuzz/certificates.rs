//! A certificate is refused, or holds and can be unrolled.
#![no_main]

use ateb_calculi::{Calculus, Certificate};
use ateb_engine::{Limits, Store};
use std::time::Duration;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(certificate) = Certificate::from_json(text) else { return };
    let calculus = match certificate.system() {
        Some(system) => Calculus::from_rules_for_termination("f", system).ok(),
        None => Calculus::named(certificate.calculus()).cloned(),
    };
    let Some(calculus) = calculus else { return };
    let store = &mut Store::new();
    store.begin(Limits::default().with_memory(64 << 20).with_time(Some(Duration::from_secs(1))));
    if certificate.check(&calculus, store).is_ok() {
        let _ = certificate.unroll(&calculus, store, 20, &mut |_, _| {});
    }
});
