//! Whole reduction graphs.

use crate::support::*;
use ateb_calculi::Calculus;
use ateb_engine::{Cutoff, Extent, Graph, Longest, Paths, Redex, Store, Term};

const MELLIES: &str = r"\(\(\1) ((\1) 1)) ((\1) 1)";

fn explore(calculus: &Calculus, store: &mut Store, term: Term, max_terms: usize) -> Graph {
    Graph::explore(
        calculus.rules(),
        store,
        term,
        &|store, term| calculus.canonical(store, term),
        max_terms,
    )
}

/// The terms, the shortest and the longest reduction, and the normal forms. Each path is replayed.
fn figures(calculus: &Calculus, text: &str) -> [u64; 4] {
    let store = &mut Store::new();
    let rules = calculus.rules();
    let term = parse(calculus, store, text);
    let graph = explore(calculus, store, term, usize::MAX);
    let key = |store: &mut Store, term| calculus.canonical(store, term);
    let Paths::Longest(longest) = graph.paths() else {
        panic!("{text} has a cycle")
    };
    let length = |store: &mut Store, redexes: Vec<Redex>| {
        let end = redexes.iter().fold(term, |term, redex| {
            rules.apply(store, term, redex).expect(text)
        });
        assert_eq!(rules.redex_count(store, end), 0.0, "{text}");
        redexes.len() as u64
    };
    let [shortest, longest] =
        [graph.path_to(graph.normal_forms().next().unwrap()), longest].map(|path| {
            let redexes = graph.redexes(rules, store, &path).unwrap();
            length(store, redexes)
        });
    let mut split = Longest::new(rules, &key);
    assert_eq!(
        split.of(store, term, &mut (), u64::MAX),
        Extent::Finite(longest.into()),
        "{text}"
    );
    let witness = split
        .witness(store, term, &mut (), usize::MAX)
        .unwrap()
        .unwrap();
    assert_eq!(length(store, witness), longest, "{text}");
    [
        graph.terms().len() as u64,
        shortest,
        longest,
        graph.normal_forms().count() as u64,
    ]
}

#[test]
fn conformance_of_graphs() {
    let mut graphs = 0;
    for calculus in Calculus::built_in() {
        for record in records(calculus.name())
            .into_iter()
            .filter(|record| record["graph"].is_object())
        {
            let expected = ["terms", "shortest", "longest", "normal_forms"]
                .map(|field| record["graph"][field].as_u64().unwrap());
            assert_eq!(
                figures(calculus, record["term"].as_str().unwrap()),
                expected,
                "{}",
                record["term"]
            );
            graphs += 1;
        }
    }
    assert_eq!(graphs, 470);
}

/// The conformance files have no graphs for the calculi whose canonical forms are hardest.
#[test]
fn every_naive_reduct_is_in_the_graph() {
    for calculus in ["sigma-n", "wsn"].map(calculus) {
        let naive = crate::naive::Rewriter {
            calculus: calculus.name(),
            subst_only: false,
            with_c4: false,
            prefer: None,
        };
        for tree in crate::agreement::samples(calculus, 200) {
            let store = &mut Store::new();
            let term = parse(calculus, store, &tree.to_string());
            let graph = explore(calculus, store, term, 100);
            let steps = naive.steps(&tree);
            assert_eq!(graph.edges(0).unwrap().len(), steps.len());
            for (step, &vertex) in steps.iter().zip(graph.edges(0).unwrap()) {
                assert_alpha_equal(
                    calculus,
                    store,
                    graph.terms()[vertex as usize],
                    &step.reduct.to_string(),
                    "",
                );
            }
        }
    }
}

#[test]
fn the_term_of_mellies() {
    assert_eq!(figures(calculus("lambda"), MELLIES), [8, 4, 4, 1]);
    assert_eq!(figures(calculus("upsilon"), MELLIES), [719, 8, 18, 1]);
    let store = &mut Store::new();
    let term = parse(calculus("sigma"), store, MELLIES);
    let graph = explore(calculus("sigma"), store, term, 20_000);
    assert!(graph.cutoff() == Some(Cutoff::Terms) && matches!(graph.paths(), Paths::Longest(_)));
}

#[test]
fn a_cycle_through_one_term() {
    let lambda = Calculus::lambda();
    let store = &mut Store::new();
    let term = parse(lambda, store, r"(\a.a a) (\b.b b)");
    let graph = explore(lambda, store, term, 9);
    assert!(
        graph.terms().len() == 1 && matches!(graph.paths(), Paths::Cycle(path) if path == [0, 0])
    );
}

#[test]
fn independent_subterms_add_up() {
    let calculus = calculus("upsilon");
    let store = &mut Store::new();
    let term = parse(
        calculus,
        store,
        &format!("1{}", format!(" ({MELLIES})").repeat(50)),
    );
    let mut split = Longest::new(calculus.rules(), &|_, term| term);
    assert_eq!(
        split.of(store, term, &mut (), 1000),
        Extent::Finite((50 * 18).into())
    );
}
