//! Pure terms, against a normaliser by evaluation and against a crate that counts.

use super::{church, duel, whole};
use crate::lab::Lab;
use crate::page::Row;
use crate::page::Target::{Faster, Within};
use crate::trial::Trial;
use anyhow::Result;
use ateb_corpus::find_calculus;

/// Recursion on Scott numerals, through Z.
pub fn factorial_is_even(n: usize) -> String {
    const SCOTT: &str = r"let Z = \f.(\x.f (\v.x x v)) (\x.f (\v.x x v)); zero = \z s.z; succ = \n z s.s n;
        add = Z (\add m n.m (\d.n) (\p d.succ (add p n)) zero);
        mul = Z (\mul m n.m (\d.zero) (\p d.add n (mul p n)) zero);
        fac = Z (\fac n.n (\d.succ zero) (\p d.mul n (fac p)) zero);
        even = Z (\even n.n (\d.\a b.a) (\p d.even p (\a b.b) (\a b.a)) zero)";
    format!("{SCOTT} in even (fac ({} succ zero))", church(n)).replace('\n', " ")
}

fn power_of_three_is_odd(exponent: usize) -> String {
    format!(
        r"{} {} (\b.b (\x y.y) (\x y.x)) (\x y.x)",
        church(exponent),
        church(3)
    )
}

pub fn against_evaluators(lab: &Lab) -> Result<Vec<Row>> {
    let numerals = format!(
        r"let mul = \a.\b.\s.\z.a (b s) z; two = {}; five = {}; ten = mul two five;",
        church(2),
        church(5)
    );
    let five_million = format!(
        "{numerals} hundred = mul ten ten; million = mul (mul hundred hundred) hundred in mul million five"
    );
    let five_million = lab.write("church.lam", &five_million)?;
    let tree = format!(
        r"let leaf = \l n.l; node = \a b l n.n (a l n) (b l n) in {} (\t.node t t) leaf",
        church(22)
    );
    let swapping = format!(r"{} {} (\b x y.b y x) (\x y.x)", church(14), church(3));
    let fast = |file: &str| Trial::job(&["normalize", "lambda", "fast", "all", file]);
    let mut rows = Vec::new();
    for (name, file) in [
        ("lennart.lam", lab.borrowed("lennart.lam")),
        ("random15.lam", lab.borrowed("random15.lam")),
        ("Church 5M", Some(five_million.clone())),
        (
            "9! is even",
            Some(lab.write("factorial.lam", &factorial_is_even(9))?),
        ),
        (
            "3^14 is odd",
            Some(lab.write("parity.lam", &power_of_three_is_odd(14))?),
        ),
        (
            "The same, by swapping",
            Some(lab.write("swapping.lam", &swapping)?),
        ),
        ("A tree of 2^22 leaves", Some(lab.write("tree.lam", &tree)?)),
    ] {
        let Some(file) = file else { continue };
        let trials = [
            fast(&file)?,
            Trial::job(&["baseline", &file])?.with_huge_pages(),
        ];
        rows.push(duel(
            lab,
            &format!("{name}, fast"),
            "the baseline",
            trials,
            Faster(1.0),
        )?);
    }
    let [own, other] = lab.compare([
        whole(&lab.ateb, "normalize -j1 -s fast", &five_million),
        Trial::job(&["lambda_calculus", "outermost", &five_million])?,
    ])?;
    rows.push(Row::memory(
        "Church 5M, fast, whole process",
        "lambda_calculus",
        &own,
        &other,
        Within(1.0),
    ));
    Ok(rows)
}

pub fn counted_in_each_calculus(lab: &Lab) -> Result<Vec<Row>> {
    let Some(file) = lab.borrowed("lennart.lam") else {
        return Ok(Vec::new());
    };
    let mut rows = Vec::new();
    for name in [
        "lambda",
        "x",
        "upsilon",
        "sigma",
        "sigma-n",
        "ws",
        "wsn",
        "mu-mu",
        "xgc",
        "s",
        "se",
        "sigma-lift",
        "suspension",
        "lsc",
    ] {
        let work = format!("lennart.lam counted in {}", find_calculus(name)?.title());
        let peer = Trial::job(&["lambda_calculus", "outermost", &file])?;
        let with_default_limits =
            lab.output("verdict.txt", "normalize --no-term -c", &[name, &file])?;
        let verdict = std::fs::read_to_string(with_default_limits)?;
        if let Some(limit) = verdict
            .split_whitespace()
            .find(|word| word.ends_with("-limit"))
        {
            let [other] = lab.compare([peer])?;
            rows.push(Row::unfinished(&work, "lambda_calculus", limit, &other));
            continue;
        }
        let [own, mut other] = lab.compare([
            Trial::job(&["normalize", name, "outermost", "all", &file])?,
            peer,
        ])?;
        let mut target = Faster(100.0);
        if name != "lambda" {
            // Only pure λ takes the same steps as the crate.
            other.steps = 0.0;
            target = Within(6.0);
        }
        rows.push(Row::checked(
            &work,
            "lambda_calculus",
            &own,
            &other,
            target,
        )?);
    }
    Ok(rows)
}

pub fn by_name_and_by_value(lab: &Lab) -> Result<Vec<Row>> {
    let factorial = factorial_is_even(6);
    let parity = power_of_three_is_odd(10);
    let mut works = vec![
        (
            "6! is even, through Z",
            lab.write("factorial.lam", &factorial)?,
        ),
        ("3^10 is odd", lab.write("parity.lam", &parity)?),
    ];
    works.extend(
        lab.borrowed("lennart.lam")
            .map(|file| ("lennart.lam", file)),
    );
    let mut rows = Vec::new();
    for strategy in ["call-by-name", "call-by-value"] {
        // Its fixed point does not end by value.
        for (name, file) in works
            .iter()
            .filter(|(name, _)| (*name, strategy) != ("lennart.lam", "call-by-value"))
        {
            let trials = [
                Trial::job(&["normalize", "lambda", strategy, "all", file])?,
                Trial::job(&["lambda_calculus", strategy, file])?,
            ];
            rows.push(duel(
                lab,
                &format!("{name}, {strategy}"),
                "lambda_calculus",
                trials,
                Faster(20.0),
            )?);
        }
    }
    Ok(rows)
}
