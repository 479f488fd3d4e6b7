//! Prints a pure term by the hints of its binders, where none shadows or captures anything. That spares
//! a large result the copy with names that the general way makes.

use super::pure_name_length;
use crate::kernel::symbols::{App, Index, Lam, Var};
use ateb_engine::{Name, Reservation, Stop, Store, Term};

/// The names in scope are searched in a line.
const MAX_BINDERS: usize = 32;

enum Task {
    Argument(Term),
    /// Write so many `)`.
    Close(u32),
    LeaveBinder,
}

fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && pure_name_length(name) == name.len()
        && !["let", "in"].contains(&name)
}

fn open(tasks: &mut Vec<Task>, out: &mut String) {
    out.push('(');
    match tasks.last_mut() {
        Some(Task::Close(count)) if *count < u32::MAX => *count += 1,
        _ => tasks.push(Task::Close(1)),
    }
}

/// `None` if some binder may need another name. `lambda` is the sign that starts one.
pub(crate) fn print(
    store: &mut Store,
    mut term: Term,
    lambda: char,
) -> Result<Option<String>, Stop> {
    let mut out = String::with_capacity(128);
    let mut scope: Vec<Name> = Vec::new();
    let mut tasks = Vec::new();
    let mut held = Reservation::default();
    let is_usable =
        |store: &Store, scope: &[Name], name| !scope.contains(&name) && is_plain(store.text(name));
    loop {
        held.set(store, out.len() + size_of_val(&tasks[..]));
        store.tick()?;
        let node = store.node(term);
        if let Some((function, argument)) = App.open(node) {
            tasks.push(Task::Argument(argument));
            if store.node(function).symbol() == Lam.symbol() {
                open(&mut tasks, &mut out);
            }
            term = function;
            continue;
        }
        if let Some((body, name)) = Lam.open(node) {
            if scope.len() == MAX_BINDERS || !is_usable(store, &scope, name) {
                return Ok(None);
            }
            out.push(lambda);
            out.extend([store.text(name), "."]);
            scope.push(name);
            tasks.push(Task::LeaveBinder);
            term = body;
            continue;
        }
        let bound = Index
            .open(node)
            .and_then(|(index, ())| scope.get(scope.len().checked_sub(index as usize)?).copied());
        let free = || {
            Var.open(node)
                .map(|(name, ())| name)
                .filter(|&name| is_usable(store, &scope, name))
        };
        let Some(name) = bound.or_else(free) else {
            return Ok(None);
        };
        out.push_str(store.text(name));
        term = loop {
            match tasks.pop() {
                None => return Ok(Some(out)),
                Some(Task::Close(count)) => out.extend(std::iter::repeat_n(')', count as usize)),
                Some(Task::LeaveBinder) => scope.truncate(scope.len() - 1),
                Some(Task::Argument(argument)) => break argument,
            }
        };
        out.push(' ');
        if store.node(term).symbol().arity() > 0 {
            open(&mut tasks, &mut out);
        }
    }
}
