//! A term is refused with a place, or prints as a text that reads back as the same term.
#![no_main]

use ateb_calculi::{Calculus, Dialect, Notation};
use ateb_corpus::Corpus;
use ateb_engine::{Limits, Store};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, text @ ..] = bytes else { return };
    let calculus = &Calculus::built_in()[usize::from(choice % 8)];
    let dialects = [Dialect::Own, Dialect::Pure, Dialect::Blc, Dialect::Textbook, Dialect::Scheme, Dialect::Tromp];
    let dialect = dialects[usize::from(choice / 8 % 16 % 6)];
    let corpus = if *choice >= 128 { Corpus::new().with_prelude() } else { Corpus::new() };
    let store = &mut Store::new();
    for entry in corpus.with_warnings(|_| {}).with_calculus(calculus).with_dialect(dialect).with_reader("f", std::io::Cursor::new(text.to_vec())) {
        store.begin(Limits::default().with_memory(1 << 20));
        let Ok(term) = entry.read(store).map(|parsed| parsed.term()) else { continue };
        store.begin(Limits::default());
        for notation in [Notation::Ascii, Notation::Unicode] {
            if store.size(term).is_ok_and(|size| size < 10_000.into()) {
                let printed = calculus.print(store, term, notation).unwrap();
                let again = calculus.parse(store, &printed).unwrap_or_else(|error| panic!("{calculus:?} {printed}: {error}"));
                assert_eq!(calculus.canonical(store, again), calculus.canonical(store, term), "{calculus:?} {printed}");
            }
        }
    }
});
