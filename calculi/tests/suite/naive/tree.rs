use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

pub type Set = BTreeSet<String>;

/// `op` says which of the other fields mean something. `name` is bound in the first child, except
/// in a variable and in σn's `ncons`.
#[derive(Clone, Default)]
pub struct Tree {
    pub op: &'static str,
    pub kids: Rc<[Tree]>,
    pub name: String,
    pub numbers: [u32; 2],
    pub sets: [Set; 2],
}

pub fn node<const N: usize>(op: &'static str, kids: [&Tree; N]) -> Tree {
    Tree {
        op,
        kids: kids.into_iter().cloned().collect(),
        ..Tree::default()
    }
}

pub fn index(n: u32) -> Tree {
    node("index", []).numbered(n, 0)
}

pub fn var(name: &str) -> Tree {
    node("var", []).named(name)
}

pub fn fresh(like: &str) -> String {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    format!(
        "{}f_{}",
        if like.starts_with('\'') { "'" } else { "" },
        NEXT.fetch_add(1, Ordering::Relaxed)
    )
}

impl Tree {
    pub fn named(self, name: &str) -> Tree {
        Tree {
            name: name.into(),
            ..self
        }
    }

    pub fn numbered(self, first: u32, second: u32) -> Tree {
        Tree {
            numbers: [first, second],
            ..self
        }
    }

    pub fn with_sets(self, first: Set, second: Set) -> Tree {
        Tree {
            sets: [first, second],
            ..self
        }
    }

    pub fn with_kid(&self, at: usize, kid: Tree) -> Tree {
        let mut kids = self.kids.to_vec();
        kids[at] = kid;
        Tree {
            kids: kids.into(),
            ..self.clone()
        }
    }

    pub fn map(&self, change: impl FnMut(&Tree) -> Tree) -> Tree {
        Tree {
            kids: self.kids.iter().map(change).collect(),
            ..self.clone()
        }
    }

    pub fn is_pure(&self) -> bool {
        ["index", "var", "lam", "app"].contains(&self.op) && self.kids.iter().all(Tree::is_pure)
    }

    pub fn size(&self) -> usize {
        1 + self.kids.iter().map(Tree::size).sum::<usize>()
    }

    fn binds(&self, name: &str, kid: usize) -> bool {
        kid == 0 && self.name == name
    }

    pub fn has_free(&self, name: &str) -> bool {
        (self.op == "var" && self.name == name)
            || self.sets.iter().any(|set| set.contains(name))
            || self
                .kids
                .iter()
                .enumerate()
                .any(|(at, kid)| !self.binds(name, at) && kid.has_free(name))
    }

    /// Replaces the free name `old` by `new`, which occurs nowhere.
    fn rename(&self, old: &str, new: &str) -> Tree {
        let kids = self.kids.iter().enumerate().map(|(at, kid)| {
            if self.binds(old, at) {
                kid.clone()
            } else {
                kid.rename(old, new)
            }
        });
        let swap = |name: &String| {
            if name == old {
                new.to_owned()
            } else {
                name.clone()
            }
        };
        let name = if self.op == "var" {
            swap(&self.name)
        } else {
            self.name.clone()
        };
        let sets = [0, 1].map(|at| self.sets[at].iter().map(swap).collect());
        Tree {
            kids: kids.collect(),
            name,
            sets,
            ..self.clone()
        }
    }

    /// This binder with a name that occurs nowhere else.
    pub fn freshened(&self) -> Tree {
        let new = fresh(&self.name);
        self.with_kid(0, self.kids[0].rename(&self.name, &new))
            .named(&new)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let x = &self.name;
        let [i, j] = self.numbers;
        let [g, d] = [0, 1].map(|at| {
            format!(
                "{{{}}}",
                self.sets[at].iter().cloned().collect::<Vec<_>>().join(",")
            )
        });
        match (self.op, &*self.kids) {
            ("index", _) => write!(out, "{i}"),
            ("var", _) => write!(out, "{x}"),
            ("id" | "^", _) => write!(out, "{}", self.op),
            ("lam", [t]) if x.is_empty() => write!(out, "(\\{t})"),
            ("lam", [t]) => write!(out, "(\\{x}.{t})"),
            ("mu", [c]) => write!(out, "(mu {x}.{c})"),
            ("slash", [t]) => write!(out, "({t}/)"),
            ("lift", [s]) => write!(out, "lift({s})"),
            ("label", [t]) => write!(out, "(<{i}>{t})"),
            ("weak", [t]) => write!(out, "({g}{t})"),
            ("app", [t, u]) => write!(out, "({t} {u})"),
            ("clo", [t, s]) => write!(out, "{t}[{s}]"),
            ("cons" | "dot" | "dot~", [t, s]) => write!(out, "({t} . {s})"),
            ("ncons", [t, s]) => write!(out, "(({t}/{x}) . {s})"),
            ("comp", [s, r]) => write!(out, "({s} o {r})"),
            ("xclo", [t, u]) => write!(out, "{t}[{u}/{x}]"),
            ("wclo", [t, u]) => write!(out, "([{i}/{u},{j}]{t})"),
            ("nclo", [t, u]) => write!(out, "{t}[{x},{u},{g},{d}]"),
            ("tau", [t, u]) => write!(out, "{t}[{x}:={u}]"),
            ("cut", [v, e]) => write!(out, "<{v}|{e}>"),
            (op, _) => panic!("no notation for {op}"),
        }
    }
}
