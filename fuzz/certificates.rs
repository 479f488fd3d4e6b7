//! A certificate is refused, or what it claims is borne out by real steps.
#![no_main]

use ateb_calculi::{Calculus, Certificate};
use ateb_engine::{Limits, Redex, Store, Strategy};
use std::time::Duration;

const STEPS: u64 = 20;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(certificate) = Certificate::from_json(text) else { return };
    let calculus = match certificate.system() {
        Some(system) => Calculus::from_rules_for_termination("f", system).ok(),
        None => Calculus::named(certificate.calculus()).cloned(),
    };
    let Some(calculus) = calculus else { return };
    let store = &mut Store::new();
    let limits = Limits::default().with_memory(64 << 20).with_time(Some(Duration::from_secs(1)));
    store.begin(limits);
    let Ok(claim) = certificate.check(&calculus, store) else { return };
    let Some(Ok(mut term)) = certificate.term().map(|term| calculus.parse(store, term)) else { return };
    let rules = calculus.rules();
    if claim.starts_with("no strategy reaches a normal form from") {
        store.begin(limits.with_steps(Some(1000)));
        assert!(calculus.normalize(store, term, rules, Strategy::Outermost).is_err(), "{claim}");
        store.begin(limits);
    }
    let mut steps = Vec::new();
    let unrolled = certificate.unroll(&calculus, store, STEPS, &mut |rule, path, _| steps.push((rules.find(rule), path)));
    assert!(unrolled.is_ok() || store.check().is_err(), "{claim}: {unrolled:?}");
    for (rule, path) in steps {
        let redex = rule.and_then(|rule| Redex::at(store, term, rule, &path));
        match redex.and_then(|redex| rules.apply(store, term, &redex)) {
            Some(reduct) => term = reduct,
            None => return assert!(store.check().is_err(), "{claim}: a step does not apply"),
        }
    }
});
