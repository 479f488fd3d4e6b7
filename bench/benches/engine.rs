//! Criterion benchmarks of the parts: reading, each strategy in each calculus, and printing.

use ateb_calculi::{Calculus, Notation, SizeModel, Space};
use ateb_engine::{Store, Strategy};
use criterion::{BatchSize, Criterion};

const TWICE: &str = r"(\f.\x.f (f x))";

fn strategies(criterion: &mut Criterion) {
    let strategies = [
        ("outermost", Strategy::Outermost),
        ("innermost", Strategy::Innermost),
        ("random", Strategy::Random { seed: 0, stream: 0 }),
    ];
    for calculus in Calculus::built_in() {
        for (name, strategy) in strategies {
            // A new store each time keeps the memo cold.
            let start = || {
                let mut store = Store::new();
                (
                    calculus
                        .parse(&mut store, &TWICE.repeat(3))
                        .expect("a pure term"),
                    store,
                )
            };
            criterion.bench_function(&format!("{}/{name}", calculus.name()), |bencher| {
                let normalize = |(term, store): &mut (_, Store)| {
                    calculus.normalize(store, *term, calculus.rules(), strategy)
                };
                bencher.iter_batched_ref(start, normalize, BatchSize::LargeInput);
            });
        }
    }
}

fn syntax(criterion: &mut Criterion) {
    let sigma = Calculus::named("sigma").expect("a built-in calculus");
    let store = &mut Store::new();
    let sampler = Space::new(sigma, 1000)
        .with_model(SizeModel::Var1)
        .sampler(store)
        .expect("there are such terms");
    let term = sampler.term(store, 0, 0).expect("no limit is near");
    let text = sigma
        .print(store, term, Notation::Ascii)
        .expect("no limit is near");
    criterion.bench_function("sigma/print", |bencher| {
        bencher.iter(|| sigma.print(store, term, Notation::Ascii))
    });
    criterion.bench_function("sigma/parse", |bencher| {
        bencher.iter_batched_ref(
            Store::new,
            |store| sigma.parse(store, &text),
            BatchSize::LargeInput,
        );
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    strategies(&mut criterion);
    syntax(&mut criterion);
    criterion.final_summary();
}
