//! Prints the terms of a loaded system. Its stack is on the heap.

use super::signature::{Signature, Style, ari_name};
use crate::kernel::symbols::Var;
use crate::syntax::{Printing, Sort, Syntax, SyntaxError};
use ateb_engine::{Reservation, Stop, Store, Term};
use std::ops::Range;

const RESERVED: [&str; 9] = [
    "fun",
    "rule",
    "format",
    "sort",
    "theory",
    "define-fun",
    "prule",
    "->",
    "let",
];

/// `name` as an ARI symbol, between bars unless it is simple.
pub(crate) fn push_symbol(name: &str, out: &mut String) {
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_word = name.bytes().all(|byte| byte.is_ascii_lowercase()) && !RESERVED.contains(&name);
    if is_word
        || name == "||"
        || (name.chars().all(is_simple)
            && !name.starts_with(|c: char| c.is_ascii_digit())
            && !name.starts_with("--")
            && !RESERVED.contains(&name))
    {
        out.push_str(name);
    } else {
        out.extend(["|", &ari_name(name), "|"]);
    }
}

enum Task {
    /// A term; whether it follows another argument; and how many slots of the mark lead to it, if it
    /// is on the way there.
    Print(Term, bool, Option<usize>),
    Close,
    EndMark,
}

impl Signature {
    pub(crate) fn push_name(&self, name: &str, out: &mut String) {
        if self.style == Style::Trs
            || (!self.quotes_numerals && name.bytes().all(|byte| byte.is_ascii_digit()))
        {
            out.push_str(name)
        } else {
            push_symbol(name, out)
        }
    }

    /// Like [`Syntax::print`], with each variable written by `variable`.
    pub(crate) fn print_with(
        &self,
        store: &mut Store,
        root: Term,
        how: Printing,
        out: &mut String,
        variable: impl Fn(&str, &mut String),
    ) -> Result<Range<usize>, Stop> {
        let mut tasks = vec![Task::Print(root, false, how.mark.map(|_| 0))];
        let mut marked = out.len()..out.len();
        let mut held = Reservation::default();
        while let Some(task) = tasks.pop() {
            let Task::Print(term, follows, on_way) = task else {
                if let Task::Close = task {
                    out.push(')')
                } else {
                    marked.end = out.len()
                }
                continue;
            };
            held.set(store, out.len() + tasks.len() * 32);
            store.tick()?;
            let node = store.node(term);
            if follows {
                out.push(if self.style == Style::Ari { ' ' } else { ',' });
            }
            if on_way.is_some() && on_way == how.mark.map(<[u8]>::len) {
                marked.start = out.len();
                tasks.push(Task::EndMark);
            }
            if let Some(number) = how
                .abbreviations
                .and_then(|known| known.get(&term))
                .filter(|_| term != root)
            {
                out.push_str(&format!("${number}"));
                continue;
            }
            match self.of_symbol(node.symbol()) {
                None => Var
                    .open(node)
                    .into_iter()
                    .for_each(|(name, ())| variable(store.text(name), out)),
                Some(function) if function.arity == 0 => self.push_name(&function.name, out),
                Some(function) => {
                    if self.style == Style::Ari {
                        out.push('(');
                    }
                    self.push_name(&function.name, out);
                    out.push(if self.style == Style::Ari { ' ' } else { '(' });
                    tasks.push(Task::Close);
                }
            }
            for (slot, child) in node.children().enumerate().rev() {
                let on_way = on_way.filter(|&depth| {
                    how.mark.and_then(|mark| mark.get(depth)) == Some(&(slot as u8))
                });
                tasks.push(Task::Print(child, slot == 1, on_way.map(|depth| depth + 1)));
            }
        }
        Ok(marked)
    }
}

impl Syntax for Signature {
    fn parse(&self, store: &mut Store, text: &str) -> Result<(Term, Sort), SyntaxError> {
        self.read(store, text).map(|term| (term, Sort::TERM))
    }

    fn print(
        &self,
        store: &mut Store,
        term: Term,
        how: Printing,
        out: &mut String,
    ) -> Result<Range<usize>, Stop> {
        let marked =
            self.print_with(store, term, how, out, |name, out| self.push_name(name, out))?;
        if how.mark.is_none()
            && (out.starts_with('#') || out.starts_with("--") || out.starts_with(';'))
        {
            *out = format!("({out})");
        }
        Ok(marked)
    }

    fn describe(&self, _: bool) -> Vec<String> {
        let form = |function: &super::signature::Function| {
            let mut name = String::new();
            self.push_name(&function.name, &mut name);
            let arguments = if function.arity > 4 {
                vec!["t".into(), format!("… {} in all", function.arity)]
            } else {
                vec!["t".to_owned(); function.arity]
            };
            match self.style {
                _ if function.arity == 0 => name,
                Style::Ari => format!("({name} {})", arguments.join(" ")),
                Style::Trs => format!("{name}({})", arguments.join(",")),
            }
        };
        vec![format!(
            "t ::= {}",
            self.functions
                .iter()
                .map(form)
                .chain(["any other name, as a variable".into()])
                .collect::<Vec<_>>()
                .join("  |  ")
        )]
    }
}
