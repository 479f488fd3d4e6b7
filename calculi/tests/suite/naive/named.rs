//! The named strategies, each written out as its definition reads.

use super::{Rewriter, Tree};
use std::collections::BTreeMap;

struct Run<'a> {
    calculus: &'a str,
    counts: BTreeMap<String, u64>,
}

/// The result of `strategy` and the rule counts, unless the reduction is long or the term grows large.
pub fn by_name(
    calculus: &str,
    strategy: &str,
    tree: &Tree,
) -> Option<(Tree, BTreeMap<String, u64>)> {
    let mut run = Run {
        calculus,
        counts: BTreeMap::new(),
    };
    Some((run.reduce(strategy, tree.clone())?, run.counts))
}

impl Run<'_> {
    /// The first outermost step. `Some(None)` if there is none.
    fn step(&mut self, tree: &Tree, subst_only: bool) -> Option<Option<Tree>> {
        let rewriter = Rewriter {
            calculus: self.calculus,
            subst_only,
            with_c4: false,
            prefer: None,
        };
        let Some(step) = rewriter.collect(tree, false, 1).into_iter().next() else {
            return Some(None);
        };
        *self.counts.entry(step.rule.to_owned()).or_default() += 1;
        (self.counts.values().sum::<u64>() < 300 && step.reduct.size() < 400)
            .then_some(Some(step.reduct))
    }

    fn child(&mut self, strategy: &str, tree: Tree, at: usize) -> Option<Tree> {
        Some(tree.with_kid(at, self.reduce(strategy, tree.kids[at].clone())?))
    }

    fn reduce(&mut self, strategy: &str, mut tree: Tree) -> Option<Tree> {
        while !["lam", "app"].contains(&tree.op) {
            match self.step(&tree, true)? {
                Some(reduct) => tree = reduct,
                None => return Some(tree),
            }
        }
        if tree.op == "lam" {
            return if strategy.starts_with("call") {
                Some(tree)
            } else {
                self.child(strategy, tree, 0)
            };
        }
        let of_function = match strategy {
            "call-by-name" | "head" => "call-by-name",
            "call-by-value" | "hybrid-applicative" => "call-by-value",
            _ => "head-spine",
        };
        tree = self.child(of_function, tree, 0)?;
        if of_function == "call-by-value" {
            tree = self.child(strategy, tree, 1)?;
        }
        if tree.kids[0].op == "lam" {
            let reduct = self.step(&tree, false)?.unwrap();
            return self.reduce(strategy, reduct);
        }
        if strategy.starts_with("hybrid") {
            tree = self.child(strategy, tree, 0)?;
        }
        if strategy == "hybrid-normal" {
            tree = self.child(strategy, tree, 1)?;
        }
        Some(tree)
    }
}
