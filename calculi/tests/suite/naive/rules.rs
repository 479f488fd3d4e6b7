//! The paper's rules once more, on trees.

use super::tree::{Set, Tree, fresh, index, node, var};

type Reducts = Vec<(&'static str, Tree)>;

pub fn reducts(calculus: &str, tree: &Tree) -> Reducts {
    if calculus == "mu-mu" {
        return mu_mu(tree);
    }
    let Some(left) = tree.kids.first() else {
        return vec![];
    };
    let right = tree.kids.last().unwrap();
    let rules = match calculus {
        "lambda" => lambda,
        "x" => x,
        "upsilon" => upsilon,
        "sigma" => sigma,
        "sigma-n" => sigma_n,
        "ws" => ws,
        _ => wsn,
    };
    let empty = tree.op == "weak" && tree.sets[0].is_empty();
    rules(tree, left, right)
        .into_iter()
        .chain(empty.then(|| ("empty", left.clone())))
        .collect()
}

type Reduct = Option<(&'static str, Tree)>;

/// The closure `tree` pushed into each child of its body.
fn distribute(tree: &Tree, body: &Tree) -> Tree {
    body.map(|kid| tree.with_kid(0, kid.clone()))
}

fn lambda(tree: &Tree, left: &Tree, right: &Tree) -> Reduct {
    fn substitute(t: &Tree, x: &str, u: &Tree) -> Tree {
        match t.op {
            "var" if t.name == x => u.clone(),
            "lam" => t.freshened().map(|kid| substitute(kid, x, u)),
            _ => t.map(|kid| substitute(kid, x, u)),
        }
    }
    (tree.op == "app" && left.op == "lam")
        .then(|| ("Beta", substitute(&left.kids[0], &left.name, right)))
}

fn x(tree: &Tree, left: &Tree, right: &Tree) -> Reduct {
    Some(match (tree.op, left.op) {
        ("app", "lam") => (
            "Beta",
            node("xclo", [&left.kids[0], right]).named(&left.name),
        ),
        ("xclo", "app") => ("App", distribute(tree, left)),
        ("xclo", "lam") => ("Lambda", distribute(tree, &left.freshened())),
        ("xclo", "var") if left.name == tree.name => ("Var1", right.clone()),
        ("xclo", "var") => ("Var2", left.clone()),
        _ => return None,
    })
}

fn clo(t: &Tree, s: &Tree) -> Tree {
    node("clo", [t, s])
}

fn comp(s: &Tree, r: &Tree) -> Tree {
    node("comp", [s, r])
}

fn upsilon(tree: &Tree, left: &Tree, s: &Tree) -> Reduct {
    Some(match (tree.op, left.op, left.numbers[0], s.op) {
        ("app", "lam", ..) => ("B", clo(&left.kids[0], &node("slash", [s]))),
        ("clo", "app", ..) => ("App", distribute(tree, left)),
        ("clo", "lam", ..) => ("Lambda", left.map(|t| clo(t, &node("lift", [s])))),
        ("clo", "index", 1, "slash") => ("FVar", s.kids[0].clone()),
        ("clo", "index", n, "slash") => ("RVar", index(n - 1)),
        ("clo", "index", 1, "lift") => ("FVarLift", index(1)),
        ("clo", "index", n, "lift") => (
            "RVarLift",
            clo(&clo(&index(n - 1), &s.kids[0]), &node("^", [])),
        ),
        ("clo", "index", n, "^") => ("VarShift", index(n + 1)),
        _ => return None,
    })
}

/// The rules that λσ and λσn share.
fn composition(tree: &Tree, left: &Tree, s: &Tree) -> Reduct {
    Some(match (tree.op, left.op, s.op) {
        ("clo", "app", _) => ("App", distribute(tree, left)),
        ("clo", "index" | "var", "id") => ("VarId", left.clone()),
        ("clo", "clo", _) => ("Clos", clo(&left.kids[0], &comp(&left.kids[1], s))),
        ("comp", "id", _) => ("IdL", s.clone()),
        ("comp", "cons" | "ncons", _) => (
            "Map",
            node(left.op, [&clo(&left.kids[0], s), &comp(&left.kids[1], s)]).named(&left.name),
        ),
        ("comp", "comp", _) => ("Ass", comp(&left.kids[0], &comp(&left.kids[1], s))),
        _ => return None,
    })
}

fn sigma(tree: &Tree, left: &Tree, s: &Tree) -> Reduct {
    Some(match (tree.op, left.op, s.op) {
        ("app", "lam", _) => ("B", clo(&left.kids[0], &node("cons", [s, &node("id", [])]))),
        ("clo", "lam", _) => (
            "Lambda",
            left.map(|t| clo(t, &node("cons", [&index(1), &comp(s, &node("^", []))]))),
        ),
        ("clo", "index", "cons") => ("VarCons", s.kids[0].clone()),
        ("comp", "^", "id") => ("ShiftId", left.clone()),
        ("comp", "^", "cons") => ("ShiftCons", s.kids[1].clone()),
        _ => return composition(tree, left, s),
    })
}

fn sigma_n(tree: &Tree, left: &Tree, s: &Tree) -> Reduct {
    Some(match (tree.op, left.op, s.op) {
        ("app", "lam", _) => (
            "B",
            clo(
                &left.kids[0],
                &node("ncons", [s, &node("id", [])]).named(&left.name),
            ),
        ),
        ("clo", "lam", _) => {
            let y = fresh("y");
            (
                "Lambda",
                left.map(|t| clo(t, &node("ncons", [&var(&y), s]).named(&left.name)))
                    .named(&y),
            )
        }
        ("clo", "var", "ncons") if left.name == s.name => ("VarCons1", s.kids[0].clone()),
        ("clo", "var", "ncons") => ("VarCons2", clo(left, &s.kids[1])),
        _ => return composition(tree, left, s),
    })
}

fn ws(tree: &Tree, left: &Tree, u: &Tree) -> Reduct {
    let sub = |i, u: &Tree, j, t: &Tree| node("wclo", [t, u]).numbered(i, j);
    let label = |k, t: &Tree| node("label", [t]).numbered(k, 0);
    let [i, j] = tree.numbers;
    let [k, l] = left.numbers;
    let t = left.kids.first().unwrap_or(left);
    Some(match (tree.op, left.op) {
        ("app", "lam") => ("b1", sub(0, u, 0, t)),
        ("app", "label") if t.op == "lam" => ("b2", sub(0, u, k, &t.kids[0])),
        ("wclo", "lam") => ("f", node("lam", [&sub(i + 1, u, j, t)])),
        ("wclo", "app") => ("a", distribute(tree, left)),
        ("wclo", "label") if i < k => ("e1", label(j + k - 1, t)),
        ("wclo", "label") => ("e2", label(k, &sub(i - k, u, j, t))),
        ("wclo", "index") if i > k => ("n1", index(k)),
        ("wclo", "index") if i == k => ("n2", label(i, u)),
        ("wclo", "index") => ("n3", index(j + k - 1)),
        ("wclo", "wclo") if k <= i && i < k + l => {
            ("c1", sub(k, &sub(i - k, u, j, &left.kids[1]), j + l - 1, t))
        }
        ("wclo", "wclo") if i >= k + l => (
            "c2",
            sub(
                k,
                &sub(i - k, u, j, &left.kids[1]),
                l,
                &sub(i - l + 1, u, j, t),
            ),
        ),
        ("label", "label") => ("d", label(i + k, t)),
        _ => return None,
    })
}

fn weak(names: Set, t: &Tree) -> Tree {
    node("weak", [t]).with_sets(names, Set::new())
}

fn closure(t: &Tree, x: &str, u: &Tree, g: Set, d: Set) -> Tree {
    node("nclo", [t, u]).named(x).with_sets(g, d)
}

fn wsn(tree: &Tree, left: &Tree, right: &Tree) -> Reduct {
    let peel = |t: &Tree| {
        if t.op == "weak" {
            (t.sets[0].clone(), t.kids[0].clone())
        } else {
            (Set::new(), t.clone())
        }
    };
    match tree.op {
        "app" => {
            let (d, function) = peel(left);
            let (g, u) = peel(right);
            (function.op == "lam")
                .then(|| ("b", closure(&function.kids[0], &function.name, &u, g, d)))
        }
        "weak" if left.op == "weak" => {
            Some(("d", weak(&tree.sets[0] | &left.sets[0], &left.kids[0])))
        }
        "nclo" => Some(wsn_closure(&tree.freshened())),
        _ => None,
    }
}

fn wsn_closure(tree: &Tree) -> (&'static str, Tree) {
    let x = &tree.name;
    let v = &tree.kids[1];
    let [g, d] = &tree.sets;
    let body = if ["lam", "nclo"].contains(&tree.kids[0].op) {
        tree.kids[0].freshened()
    } else {
        tree.kids[0].clone()
    };
    let y = &body.name;
    let [l, p] = &body.sets;
    let t = body.kids.first().unwrap_or(&body);
    let u = body.kids.last().unwrap_or(&body);
    let just_x = Set::from([x.clone()]);
    let just_y = Set::from([y.clone()]);
    let past = |t: &Tree| closure(t, x, v, g - l, d | &(l - g));
    let under = |t: &Tree| closure(t, x, v, &(g - p) | &just_y, d | &(p - g));
    match (body.op, l.contains(x), p.contains(x)) {
        ("app", ..) => ("a", distribute(tree, &body)),
        ("weak", true, _) => ("e1", weak(d | &(l - &just_x), t)),
        ("weak", false, _) => ("e2", weak(g & l, &past(t))),
        ("var", ..) if y == x => ("n2", weak(g.clone(), v)),
        ("var", ..) => ("n1", weak(d.clone(), &body)),
        ("lam", ..) => ("f", body.map(|t| closure(t, x, v, g | &just_y, d.clone()))),
        (_, false, true) => ("c1", closure(t, y, &past(u), l & g, d | &(p - &just_x))),
        (_, false, false) => ("c2", closure(&under(t), y, &past(u), l & g, g & p)),
        (_, true, true) => (
            "c3",
            closure(t, y, u, &(l - &just_x) | d, &(p - &just_x) | d),
        ),
        (_, true, false) => ("c4", closure(&under(t), y, u, d | &(l - &just_x), g & p)),
    }
}

fn mu_mu(tree: &Tree) -> Reducts {
    let cut = |v: &Tree, e: &Tree| node("cut", [v, e]);
    let tau =
        |binder: &Tree, value: &Tree| node("tau", [&binder.kids[0], value]).named(&binder.name);
    let mut found = vec![];
    match (tree.op, &*tree.kids) {
        ("cut", [v, e]) => {
            if v.op == "lam" && e.op == "dot" {
                let v = v.freshened();
                found.push((
                    "beta",
                    cut(
                        &e.kids[0],
                        &node("mu", [&cut(&v.kids[0], &e.kids[1])]).named(&v.name),
                    ),
                ));
            }
            if v.op == "dot~" && e.op == "lam" {
                let e = e.freshened();
                found.push((
                    "beta~",
                    cut(
                        &node("mu", [&cut(&v.kids[1], &e.kids[0])]).named(&e.name),
                        &v.kids[0],
                    ),
                ));
            }
            if v.op == "mu" {
                found.push(("mu", tau(v, e)));
            }
            if e.op == "mu" {
                found.push(("mu~", tau(e, v)));
            }
        }
        ("mu", [c]) if c.op == "cut" => {
            let (rule, own) = if tree.name.starts_with('\'') {
                ("sv", 1)
            } else {
                ("se", 0)
            };
            if c.kids[own].op == "var"
                && c.kids[own].name == tree.name
                && !c.kids[1 - own].has_free(&tree.name)
            {
                found.push((rule, c.kids[1 - own].clone()));
            }
        }
        ("tau", [t, value]) => {
            let pick = |plain, primed| {
                if t.name.starts_with('\'') {
                    primed
                } else {
                    plain
                }
            };
            found.extend(match t.op {
                "var" if t.name == tree.name => Some((pick("x-tau1", "alpha-tau1"), value.clone())),
                "var" => Some((pick("x-tau2", "alpha-tau2"), t.clone())),
                "cut" => Some(("c-tau", distribute(tree, t))),
                "dot" => Some(("dot-tau", distribute(tree, t))),
                "dot~" => Some(("dot~-tau", distribute(tree, t))),
                "lam" => Some((
                    pick("lambda-tau", "lambda~-tau"),
                    distribute(tree, &t.freshened()),
                )),
                "mu" => Some((pick("mu~-tau", "mu-tau"), distribute(tree, &t.freshened()))),
                _ => None,
            });
        }
        _ => {}
    }
    found
}
