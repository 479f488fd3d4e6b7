//! Normalises the sample corpus in λυ on all cores, and reports the longest reduction.

use ateb_calculi::{Calculus, Dialect};
use ateb_corpus::{Batch, Corpus, Method, Normalizer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corpus = Corpus::new()
        .with_calculus(Calculus::named("upsilon").ok_or("no such calculus")?)
        .with_dialect(Dialect::Pure)
        .with_text("terms.lam", include_str!("../samples/terms.lam"));
    let batch = Batch::new();
    let batch = batch.clone().with_limits(batch.limits().with_steps(Some(10_000_000)));
    let (mut lengths, mut failures) = (Vec::new(), 0);
    Normalizer::new().with_method(Method::Outermost).run(&batch, corpus, |outcome| {
        match outcome.steps() {
            Some(steps) => lengths.push((steps, outcome.index())),
            None => failures += 1,
        }
    });
    let (steps, index) = lengths.iter().max().ok_or("no term has a normal form")?;
    println!(
        "{} terms finished and {failures} did not; term {index} took longest, {steps} steps",
        lengths.len()
    );
    assert_eq!((lengths.len(), failures, *index), (8, 0, 8));
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
