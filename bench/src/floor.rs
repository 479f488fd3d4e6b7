//! The floor: innermost λσ by direct recursion on a bump arena, with no sharing, limits or counts
//! by rule.

use bumpalo::Bump;

#[derive(Clone, Copy)]
pub enum Tree<'a> {
    One,
    App(&'a Tree<'a>, &'a Tree<'a>),
    Abs(&'a Tree<'a>),
    Clo(&'a Tree<'a>, &'a Tree<'a>),
    Id,
    Shift,
    Cons(&'a Tree<'a>, &'a Tree<'a>),
    Comp(&'a Tree<'a>, &'a Tree<'a>),
}

use Tree::{Abs, App, Clo, Comp, Cons, Id, One, Shift};

pub struct BareSigma<'a> {
    pub arena: &'a Bump,
    pub with_beta: bool,
    pub steps: u64,
}

impl<'a> BareSigma<'a> {
    pub fn normalize(&mut self, tree: &'a Tree<'a>) -> &'a Tree<'a> {
        let (&(App(left, right) | Clo(left, right) | Cons(left, right) | Comp(left, right)), arena) =
            (tree, self.arena)
        else {
            return if let Abs(body) = tree {
                self.arena.alloc(Abs(self.normalize(body)))
            } else {
                tree
            };
        };
        let left = self.normalize(left);
        let right = self.normalize(right);
        match tree {
            App(..) => self.app(left, right),
            Clo(..) => self.clo(left, right),
            Comp(..) => self.comp(left, right),
            _ => arena.alloc(Cons(left, right)),
        }
    }

    fn app(&mut self, t: &'a Tree<'a>, u: &'a Tree<'a>) -> &'a Tree<'a> {
        let (Abs(body), true) = (t, self.with_beta) else {
            return self.arena.alloc(App(t, u));
        };
        self.steps += 1;
        self.clo(body, self.arena.alloc(Cons(u, &Id)))
    }

    fn clo(&mut self, t: &'a Tree<'a>, s: &'a Tree<'a>) -> &'a Tree<'a> {
        self.steps += 1;
        match (*t, *s) {
            (App(t, u), _) => {
                let t = self.clo(t, s);
                let u = self.clo(u, s);
                self.app(t, u)
            }
            (Abs(t), _) => {
                let lifted = self.arena.alloc(Cons(&One, self.comp(s, &Shift)));
                self.arena.alloc(Abs(self.clo(t, lifted)))
            }
            (One, Id) => t,
            (One, Cons(head, _)) => head,
            (Clo(t, r), _) => {
                let both = self.comp(r, s);
                self.clo(t, both)
            }
            _ => {
                self.steps -= 1;
                self.arena.alloc(Clo(t, s))
            }
        }
    }

    fn comp(&mut self, s: &'a Tree<'a>, r: &'a Tree<'a>) -> &'a Tree<'a> {
        self.steps += 1;
        match (*s, *r) {
            (Id, _) => r,
            (Shift, Id) => s,
            (Shift, Cons(_, tail)) => tail,
            (Cons(t, s), _) => self.arena.alloc(Cons(self.clo(t, r), self.comp(s, r))),
            (Comp(first, second), _) => {
                let rest = self.comp(second, r);
                self.comp(first, rest)
            }
            _ => {
                self.steps -= 1;
                self.arena.alloc(Comp(s, r))
            }
        }
    }
}

impl<'a> Tree<'a> {
    /// Reads a well-formed term in the notation of the Maude peer from the start of `text`.
    pub fn read(arena: &'a Bump, text: &mut &str) -> &'a Tree<'a> {
        *text = text.trim_start_matches(['(', ',', ')']);
        let (head, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        *text = rest;
        let mut child = || Tree::read(arena, text);
        arena.alloc(match head {
            "one" => One,
            "id" => Id,
            "shift" => Shift,
            "abs" => Abs(child()),
            "app" => App(child(), child()),
            "clo" => Clo(child(), child()),
            "cons" => Cons(child(), child()),
            _ => Comp(child(), child()),
        })
    }

    pub fn write(&self, out: &mut String) {
        let (head, children): (&str, &[&Tree]) = match *self {
            One => ("one", &[]),
            Id => ("id", &[]),
            Shift => ("shift", &[]),
            Abs(t) => ("abs", &[t]),
            App(t, u) => ("app", &[t, u]),
            Clo(t, s) => ("clo", &[t, s]),
            Cons(t, s) => ("cons", &[t, s]),
            Comp(s, r) => ("comp", &[s, r]),
        };
        out.push_str(head);
        for (at, child) in children.iter().enumerate() {
            out.push(if at == 0 { '(' } else { ',' });
            child.write(out);
        }
        out.extend(children.first().map(|_| ')'));
    }
}
