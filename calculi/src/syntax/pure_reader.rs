//! Reads pure λ-terms, with names or with indices. Its stack is on the heap.

use crate::kernel::symbols::{App, Index, Lam, NAMELESS, Var};
use crate::syntax::{MAX_INDEX, SyntaxError, check_nesting, name_length, skip_blanks};
use ahash::{AHashMap, AHashSet};
use ateb_engine::{Name, Reservation, Store, Term, build};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Word,
    Lambda,
    Let,
    In,
    Mark(u8),
    Other,
    End,
}

/// A construct whose end has not been read.
enum Open {
    Parenthesis,
    /// A binder, and the level of the one that it shadows.
    Lambda(Name, Option<u32>),
    /// `name =`, and the offset of the definition of the same name that it interrupts.
    Definition(Name, Option<usize>),
    /// The scope of a definition with this value. A `Lambda` lies on top of it.
    Scope(Term),
}

struct Reader<'a> {
    store: &'a mut Store,
    text: &'a str,
    token: Token,
    span: Range<usize>,
    uses_indices: bool,
    /// Each open construct, after the application that came before it.
    open: Vec<(Option<Term>, Open)>,
    application: Option<Term>,
    levels: AHashMap<Name, u32>,
    depth: u32,
    held: Reservation,
    defining: AHashMap<Name, usize>,
    /// The offsets of the definitions that use their own name, which nothing else binds.
    recursive: AHashSet<usize>,
}

/// The pure term written in `text`.
pub(crate) fn read(store: &mut Store, text: &str) -> Result<Term, SyntaxError> {
    let mut reader = Reader {
        store,
        text,
        token: Token::End,
        span: 0..0,
        uses_indices: true,
        open: Vec::new(),
        application: None,
        levels: AHashMap::new(),
        depth: 0,
        held: Reservation::default(),
        defining: AHashMap::new(),
        recursive: AHashSet::new(),
    };
    reader.uses_indices = reader.has_no_names();
    let term = reader.term()?;
    // Recursion adds a binder, which moves the indices read before it came to light.
    if reader.recursive.is_empty() {
        Ok(term)
    } else {
        reader.term()
    }
}

impl Reader<'_> {
    fn advance(&mut self) {
        let start = skip_blanks(self.text, self.span.end);
        let rest = &self.text[start..];
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some(lambda @ ('\\' | 'λ')) => (Token::Lambda, lambda.len_utf8()),
            Some(mark @ ('(' | ')' | '.' | '=' | ';')) => (Token::Mark(mark as u8), 1),
            Some('`')
                if name_length(&rest[1..]) > 0
                    && rest[1 + name_length(&rest[1..])..].starts_with('`') =>
            {
                (Token::Word, name_length(&rest[1..]) + 2)
            }
            Some(first) => match &rest[..name_length(rest)] {
                word if word.is_empty() || first == '\'' => (Token::Other, first.len_utf8()),
                "let" => (Token::Let, 3),
                "in" => (Token::In, 2),
                word => (Token::Word, word.len()),
            },
        };
        self.token = token;
        self.span = start..start + length;
    }

    fn rewind(&mut self, to: usize) {
        self.span = to..to;
        self.advance();
    }

    fn is_number(&self) -> bool {
        self.text[self.span.clone()]
            .bytes()
            .all(|byte| byte.is_ascii_digit())
    }

    /// Digits are indices in a term with no dot, no `let` and no other name.
    fn has_no_names(&mut self) -> bool {
        self.rewind(0);
        loop {
            match self.token {
                Token::End | Token::Other => return true,
                Token::Let | Token::Mark(b'.') => return false,
                Token::Word if !self.is_number() => return false,
                _ => self.advance(),
            }
        }
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        SyntaxError::expected(self.text, self.span.clone(), wanted)
    }

    fn name(&mut self) -> Result<Name, SyntaxError> {
        if self.token != Token::Word {
            return Err(self.expected("a name"));
        }
        let name = self
            .store
            .name(self.text[self.span.clone()].trim_matches('`'));
        self.advance();
        Ok(name)
    }

    fn term(&mut self) -> Result<Term, SyntaxError> {
        self.rewind(0);
        loop {
            self.store.tick()?;
            check_nesting(self.store, &mut self.held, &self.open, self.span.start)?;
            match self.token {
                Token::Word => {
                    let variable = self.variable()?;
                    self.append(variable);
                }
                Token::Lambda => self.binders()?,
                Token::Let => {
                    self.advance();
                    self.definition()?;
                }
                Token::Mark(b'(') => {
                    self.begin(Open::Parenthesis);
                    self.advance();
                }
                _ => {
                    if let Some(term) = self.close()? {
                        return Ok(term);
                    }
                }
            }
        }
    }

    fn begin(&mut self, construct: Open) {
        self.open.push((self.application.take(), construct));
    }

    fn append(&mut self, operand: Term) {
        let store = &mut *self.store;
        self.application = Some(
            self.application
                .map_or(operand, |function| build!(store, App(function, operand))),
        );
    }

    fn bind(&mut self, name: Name) {
        let shadowed = if name == NAMELESS {
            None
        } else {
            self.levels.insert(name, self.depth)
        };
        self.depth += 1;
        self.begin(Open::Lambda(name, shadowed));
    }

    fn variable(&mut self) -> Result<Term, SyntaxError> {
        let span = self.span.clone();
        let is_number = self.is_number();
        if self.uses_indices {
            self.advance();
            return match self.text[span.clone()].parse() {
                Ok(0) => Err(SyntaxError::new(
                    span,
                    "indices start at 1 in this calculus",
                )),
                Ok(index @ ..=MAX_INDEX) => Ok(self.store.intern(Index.node(index, ()))),
                _ => Err(SyntaxError::too_large(span)),
            };
        }
        let name = self.name()?;
        if self.token == Token::Mark(b'=') && !self.defining.is_empty() {
            return Err(SyntaxError::new(
                span,
                "expected `;` before this definition",
            ));
        }
        if let Some(level) = self.levels.get(&name) {
            return Ok(self.store.intern(Index.node(self.depth - level, ())));
        }
        if let Some(&definition) = self.defining.get(&name) {
            self.recursive.insert(definition);
        } else if is_number {
            return Err(SyntaxError::new(
                span,
                "this number is bound nowhere, and indices do not mix with names",
            ));
        }
        Ok(self.store.intern(Var.node(name, ())))
    }

    /// `\x y.t` binds both names, and `\x y` only the first.
    fn binders(&mut self) -> Result<(), SyntaxError> {
        self.advance();
        if self.uses_indices {
            self.bind(NAMELESS);
            return Ok(());
        }
        let first = self.name()?;
        self.bind(first);
        let second = self.span.start;
        while self.token == Token::Word {
            self.advance();
        }
        let has_dot = self.token == Token::Mark(b'.');
        self.rewind(second);
        if has_dot {
            while self.token == Token::Word {
                check_nesting(self.store, &mut self.held, &self.open, self.span.start)?;
                let name = self.name()?;
                self.bind(name);
            }
            self.advance();
        }
        Ok(())
    }

    fn definition(&mut self) -> Result<(), SyntaxError> {
        let offset = self.span.start;
        let name = self.name()?;
        if self.token != Token::Mark(b'=') {
            return Err(self.expected("`=`"));
        }
        self.advance();
        let interrupted = self.defining.insert(name, offset);
        self.begin(Open::Definition(name, interrupted));
        if self.recursive.contains(&offset) {
            self.application = Some(fixed_point(self.store));
            self.bind(name);
        }
        Ok(())
    }

    /// Ends the innermost construct at a token that starts no term. At the end, returns the whole.
    fn close(&mut self) -> Result<Option<Term>, SyntaxError> {
        let term = self
            .application
            .take()
            .ok_or_else(|| self.expected("a term"))?;
        let Some((before, construct)) = self.open.pop() else {
            return if self.token == Token::End {
                Ok(Some(term))
            } else {
                Err(self.expected("the end of the term"))
            };
        };
        self.application = before;
        let finished = match construct {
            Open::Parenthesis if self.token == Token::Mark(b')') => {
                self.advance();
                term
            }
            Open::Parenthesis => return Err(self.expected("`)`")),
            Open::Lambda(name, shadowed) => {
                self.depth -= 1;
                restore(&mut self.levels, name, shadowed);
                self.store.intern(Lam.node(term, name))
            }
            Open::Scope(value) => self.store.intern(App.node(term, value)),
            Open::Definition(name, interrupted) => {
                restore(&mut self.defining, name, interrupted);
                self.begin(Open::Scope(term));
                self.bind(name);
                return self.after_definition().map(|()| None);
            }
        };
        self.append(finished);
        Ok(None)
    }

    fn after_definition(&mut self) -> Result<(), SyntaxError> {
        let separated = self.token == Token::Mark(b';');
        if separated {
            self.advance();
        }
        match self.token {
            Token::In => self.advance(),
            Token::Word if separated => self.definition()?,
            _ => {
                return Err(self.expected(if separated {
                    "a name or `in`"
                } else {
                    "`;` or `in`"
                }));
            }
        }
        Ok(())
    }
}

fn restore<T>(map: &mut AHashMap<Name, T>, name: Name, earlier: Option<T>) {
    match earlier {
        Some(value) => map.insert(name, value),
        None => map.remove(&name),
    };
}

/// Y, as `\f.(\x.x x) (\x.f (x x))`.
fn fixed_point(store: &mut Store) -> Term {
    let f = store.name("f");
    let x = store.name("x");
    let twice = build!(store, App(Index(1), Index(1)));
    build!(
        store,
        Lam(App(Lam(twice, x), Lam(App(Index(2), twice), x)), f)
    )
}
