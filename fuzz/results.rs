//! Saved results and their log, however damaged, are measured, merged and resumed, or refused.
#![no_main]

use ateb_calculi::Calculus;
use ateb_corpus::Corpus;
use ateb_corpus::internal::{Journal, RunKey, Sample, Statistics};
use ateb_corpus::jobs::merge;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (results, log) = bytes.split_at(bytes.iter().position(|&byte| byte == b'@').unwrap_or(bytes.len()));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("results");
    std::fs::write(&path, results).unwrap();
    std::fs::write(Journal::log_of(&path), log.get(1..).unwrap_or(&[])).unwrap();
    let mut statistics = Statistics::default();
    let entries = Corpus::new().with_calculus(Calculus::lambda()).with_file(&path);
    entries.filter_map(|entry| Sample::of_saved(&entry)?.ok()).for_each(|sample| statistics.add(sample));
    for group in statistics.into_groups() {
        let _ = (group.quantile(50), group.deviation());
    }
    let _ = merge(std::slice::from_ref(&path), &mut Vec::new());
    let _ = Journal::open(&path, &RunKey::new("normalize"), Some(&mut Corpus::new().with_text("f", "a\nb\nc")));
});
