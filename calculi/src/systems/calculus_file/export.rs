//! A calculus file for other tools. Maude has its own naturals. In the ARI format numbers are unary, and
//! rules are added for the arithmetic.

use super::arithmetic::Arithmetic;
use super::first_order::{apply, function_names, hidden_bound, open, successors, variable};
use super::letters::{Kind, Letter};
use super::part::Part;
use super::rule::{Condition, WrittenRule};
use super::{File, outline};
use crate::calculus::Calculus;
use crate::kernel::Refusal;
use crate::syntax::{Field, Form, Sort};
use crate::systems::matcher::program::Relation;
use crate::systems::rule_file::maude::spelled;
use ateb_engine::{Name, Role, Slot, Store, Term};

const MAX_UNARY: u32 = 1000;

/// No form has `_` in its name, so these variables are none of them.
const ARITHMETIC: [(&str, &str); 4] = [
    (
        "plus",
        "(rule (plus m_ zero) m_)\n(rule (plus m_ (succ n_)) (succ (plus m_ n_)))\n",
    ),
    (
        "minus",
        "(rule (minus m_ zero) m_)\n(rule (minus zero (succ n_)) zero)\n(rule (minus (succ m_) (succ n_)) (minus m_ n_))\n",
    ),
    (
        "less",
        "(rule (less m_ zero) false)\n(rule (less zero (succ n_)) true)\n(rule (less (succ m_) (succ n_)) (less m_ n_))\n",
    ),
    (
        "equal",
        "(rule (equal zero zero) true)\n(rule (equal zero (succ n_)) false)\n(rule (equal (succ m_) zero) false)\n(rule (equal (succ m_) (succ n_)) (equal m_ n_))\n",
    ),
];

/// The language of another tool.
#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// The ARI format.
    Ari,
    /// Maude, with equations.
    Maude,
    /// Maude, with rules that can be searched.
    MaudeSearch,
}

/// A calculus file in a [`Language`].
pub struct ExportedFile {
    language: Language,
    /// Each form, with the name of its function. Under `numerals`, `1` has no slot.
    functions: Vec<(Form, String)>,
    text: String,
}

fn sort_name(sort: Sort) -> String {
    if sort == Sort::TERM {
        "Term".into()
    } else {
        format!("Sort{}", sort.index())
    }
}

fn obstacle(file: &File) -> Option<&'static str> {
    let conditions = || file.rules.iter().flat_map(|rule| &rule.conditions);
    if file
        .notation
        .written
        .iter()
        .any(|form| !form.bindings.is_empty())
    {
        Some("it binds names")
    } else if file.patterns.iter().any(|pattern| pattern.is_context) {
        Some("it has contexts")
    } else if file.rules.iter().any(WrittenRule::is_higher_order) {
        Some("a rule substitutes at once")
    } else if conditions().any(|condition| !matches!(condition, Condition::Compare(..))) {
        Some("a rule has a condition on names")
    } else {
        None
    }
}

impl ExportedFile {
    /// The rules of `calculus`, which comes from a calculus file, with or without those outside its subsystem.
    pub fn new(calculus: &Calculus, with_beta: bool, language: Language) -> Result<Self, Refusal> {
        let refusal = |cause: &dyn std::fmt::Display| {
            Refusal::Undefined(format!("{} cannot be exported: {cause}", calculus.title()))
        };
        let plain =
            outline::without_comments(calculus.source()?).map_err(|error| refusal(&error))?;
        let file = File::read(&plain).map_err(|error| refusal(&error))?;
        if let Some(cause) = obstacle(&file) {
            return Err(refusal(&format_args!("{cause}, so it is not first-order")));
        }
        let mut functions: Vec<_> = file
            .notation
            .forms
            .iter()
            .cloned()
            .zip(function_names(&file.notation))
            .collect();
        for (form, _) in functions.iter_mut().filter(|_| file.notation.has_numerals) {
            form.fields
                .retain(|field| matches!(field, Field::Child(..)));
        }
        let mut exported = ExportedFile {
            language,
            functions,
            text: String::new(),
        };
        let rules = file
            .rules
            .iter()
            .filter(|rule| with_beta || rule.role == Role::Subst);
        let writer = Writer {
            file: &file,
            exported: &exported,
        };
        let mut lines = rules
            .map(|rule| writer.rule(rule))
            .collect::<Result<String, _>>()?;
        lines += &writer.patterns()?;
        exported.text = if language == Language::Ari {
            writer.in_ari(&lines)
        } else {
            writer.in_maude(&lines)
        };
        Ok(exported)
    }

    /// The rules.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn apply(&self, name: &str, arguments: &[String]) -> String {
        match self.language {
            Language::Ari => apply(name, arguments),
            _ if arguments.is_empty() => spelled(name),
            _ => format!("{}({})", spelled(name), arguments.join(",")),
        }
    }

    /// `inner` plus `count`, or `count` alone.
    fn number(&self, inner: Option<&str>, count: u32) -> Result<String, Refusal> {
        Ok(match (self.language, inner) {
            (Language::Ari, _) if count > MAX_UNARY => {
                return Err(Refusal::Undefined(format!(
                    "{count} is above the limit of {MAX_UNARY} for a number in unary"
                )));
            }
            (Language::Ari, _) => successors(count, inner.unwrap_or("zero")),
            (_, None) => count.to_string(),
            (_, Some(inner)) if count == 0 => inner.into(),
            (_, Some(inner)) => format!("s_^{count}({inner})"),
        })
    }

    /// The line that stands for `term`.
    pub fn command(&self, store: &mut Store, term: Term) -> Result<String, Refusal> {
        let is_ari = self.language == Language::Ari;
        let mut text = String::new();
        // Each has the text before it, and an item with no field is that text alone.
        let mut pending = vec![(
            "",
            Some(Field::Child(Sort::TERM, crate::syntax::Level::Any)),
            term.to_bits(),
        )];
        while let Some((before, field, bits)) = pending.pop() {
            store.tick()?;
            text += before;
            match field {
                None => {}
                Some(Field::Number(_)) => text += &self.number(None, bits)?,
                Some(Field::Child(..)) => {
                    let symbol = store.node(Term::from_bits(bits)).symbol();
                    let found = self
                        .functions
                        .iter()
                        .find(|(form, _)| form.root() == symbol);
                    let (form, name) = found.ok_or_else(|| {
                        Refusal::Undefined("a metavariable cannot be exported".into())
                    })?;
                    text += if is_ari && !form.fields.is_empty() {
                        "("
                    } else {
                        ""
                    };
                    text += &self.apply(name, &[]);
                    pending.extend(form.fields.first().map(|_| (")", None, 0)));
                    for (at, &field) in form.fields.iter().enumerate().rev() {
                        let path = form.shape.path_to(at).unwrap_or_default();
                        let slot = path.iter().fold(bits, |bits, &slot| {
                            store.node(Term::from_bits(bits)).slot(slot.into())
                        });
                        pending.push((
                            if is_ari {
                                " "
                            } else if at == 0 {
                                "("
                            } else {
                                ","
                            },
                            Some(field),
                            slot,
                        ));
                    }
                }
                Some(_) if is_ari => text += &variable(store.text(Name::from_bits(bits))),
                Some(_) => text.extend(["'", &spelled(store.text(Name::from_bits(bits)))]),
            }
        }
        Ok(match self.language {
            Language::Ari => format!("; {text}"),
            Language::Maude => format!("reduce {text} ."),
            Language::MaudeSearch => format!("search {text} =>! Normal?:Term ."),
        })
    }
}

struct Writer<'a, 'b> {
    file: &'b File<'a>,
    exported: &'b ExportedFile,
}

/// One rule that is being written.
struct Statement<'a, 'b> {
    writer: &'b Writer<'a, 'b>,
    left: &'b Part<'a>,
    /// In an alternative of `patterns` each letter stands alone, so it gets a number.
    occurrences: Option<u32>,
    /// Terms that must reduce to `true`, or to `false`.
    conditions: Vec<(String, bool)>,
}

impl<'a> Writer<'a, '_> {
    fn is_ari(&self) -> bool {
        self.exported.language == Language::Ari
    }

    fn rule(&self, rule: &WrittenRule<'a>) -> Result<String, Refusal> {
        let mut statement = Statement {
            writer: self,
            left: &rule.left,
            occurrences: None,
            conditions: Vec::new(),
        };
        let sides = [statement.term(&rule.left)?, statement.term(&rule.right)?];
        for condition in &rule.conditions {
            if let Condition::Compare(a, relation, b) = condition {
                statement.compare(a, *relation, b)?;
            }
        }
        let line = statement.finish(sides, self.exported.language == Language::MaudeSearch);
        Ok(format!(
            "{line} {} {}\n",
            if self.is_ari() { ";" } else { "---" },
            rule.name.text
        ))
    }

    fn membership(&self, grammar: usize, term: String) -> String {
        self.exported.apply(&format!("is-{}", grammar + 1), &[term])
    }

    fn patterns(&self) -> Result<String, Refusal> {
        let mut lines = String::new();
        for (grammar, pattern) in self.file.patterns.iter().enumerate() {
            for (_, part) in &pattern.alternatives {
                let mut statement = Statement {
                    writer: self,
                    left: part,
                    occurrences: Some(0),
                    conditions: Vec::new(),
                };
                let test = self.membership(grammar, statement.term(part)?);
                lines += &(statement.finish([test, "true".into()], false) + "\n");
            }
        }
        Ok(lines)
    }

    fn in_ari(&self, rules: &str) -> String {
        let is_conditional = rules.contains("(= ");
        let mut text = format!(
            "(format {})\n",
            if is_conditional {
                "CTRS oriented"
            } else {
                "TRS"
            }
        );
        let mut functions: Vec<(String, usize)> = self
            .exported
            .functions
            .iter()
            .map(|(form, name)| (name.clone(), form.fields.len()))
            .collect();
        let arithmetic = || {
            ARITHMETIC
                .into_iter()
                .filter(|(name, _)| rules.contains(&format!("({name} ")))
        };
        if self.file.notation.letters.has_numbers() {
            functions.extend([("zero".into(), 0), ("succ".into(), 1)]);
        }
        if is_conditional || !self.file.patterns.is_empty() {
            functions.extend([("true".into(), 0), ("false".into(), 0)]);
        }
        functions.extend(arithmetic().map(|(name, _)| (name.into(), 2)));
        functions.extend((1..=self.file.patterns.len()).map(|number| (format!("is-{number}"), 1)));
        text.extend(
            functions
                .iter()
                .map(|(name, arity)| format!("(fun {name} {arity})\n")),
        );
        text += rules;
        text.extend(arithmetic().map(|(_, rules)| rules));
        text
    }

    fn in_maude(&self, rules: &str) -> String {
        let notation = &self.file.notation;
        let [begin, end] = if self.exported.language == Language::MaudeSearch {
            ["mod", "endm"]
        } else {
            ["fmod", "endfm"]
        };
        let mut text = format!(
            "{begin} ATEB is\n  protecting {} .\n",
            if notation.has_names() { "QID" } else { "NAT" }
        );
        text.extend(
            (0..notation.sorts.len() as u8)
                .map(|number| format!("  sort {} .\n", sort_name(Sort::of_file(number)))),
        );
        for (form, name) in &self.exported.functions {
            let argument = |field: &Field| match field {
                Field::Child(sort, _) => format!(" {}", sort_name(*sort)),
                Field::Number(_) => " Nat".into(),
                _ => " Qid".into(),
            };
            text += &format!(
                "  op {} :{} -> {} .\n",
                spelled(name),
                form.fields.iter().map(argument).collect::<String>(),
                sort_name(form.sort)
            );
        }
        for (number, pattern) in (1..).zip(&self.file.patterns) {
            text += &format!(
                "  op {} : {} -> Bool .\n",
                spelled(&format!("is-{number}")),
                sort_name(pattern.sort)
            );
        }
        text + rules + end + "\n"
    }
}

impl<'a> Statement<'a, '_> {
    fn variable(&mut self, letter: Letter) -> String {
        let mut name = letter.text().to_owned();
        if let Some(count) = self
            .occurrences
            .as_mut()
            .filter(|_| letter.kind != Kind::Name)
        {
            *count += 1;
            name += &format!("_{count}");
        }
        let sort = match letter.kind {
            _ if self.writer.is_ari() => return variable(&name),
            Kind::Name => "Qid".into(),
            Kind::Number(_) => "Nat".into(),
            Kind::Term(sort) => sort_name(sort),
            Kind::Member(grammar) | Kind::Context(grammar) => {
                sort_name(self.writer.file.patterns[grammar].sort)
            }
        };
        format!("{}:{sort}", spelled(&name))
    }

    fn term(&mut self, part: &Part<'a>) -> Result<String, Refusal> {
        let exported = self.writer.exported;
        if let Some((number, slots)) = open(&self.writer.file.notation, part) {
            let (form, name) = &exported.functions[number];
            let arguments = slots
                .into_iter()
                .take(form.fields.len())
                .map(|slot| self.term(slot));
            return Ok(exported.apply(name, &arguments.collect::<Result<Vec<_>, _>>()?));
        }
        let letter = match part {
            Part::Number(number, _) => return self.number(number),
            Part::Term(letter) | Part::Name(letter) => *letter,
            _ => unreachable!("the file is first-order"),
        };
        let variable = self.variable(letter);
        if let Kind::Member(grammar) = letter.kind {
            let condition = (self.writer.membership(grammar, variable.clone()), true);
            if !self.conditions.contains(&condition) {
                self.conditions.push(condition);
            }
        }
        Ok(variable)
    }

    fn number(&mut self, number: &Arithmetic<'a>) -> Result<String, Refusal> {
        let exported = self.writer.exported;
        let (Arithmetic::Sum(both) | Arithmetic::Difference(both), None) =
            (number, number.as_offset())
        else {
            let (letter, plus) = number.as_offset().unwrap_or_default();
            let variable = letter.map(|letter| self.variable(letter));
            return exported.number(
                variable.as_deref(),
                plus + letter.map_or(0, |letter| hidden_bound(self.left, letter)),
            );
        };
        let [a, b] = [self.number(&both[0])?, self.number(&both[1])?];
        Ok(match (number, &both[1]) {
            (Arithmetic::Sum(_), _) if self.writer.is_ari() => apply("plus", &[a, b]),
            _ if self.writer.is_ari() => apply("minus", &[a, b]),
            (Arithmetic::Sum(_), _) => format!("({a} + {b})"),
            (_, Arithmetic::Constant(less)) if both[0].least() >= *less => format!("sd({a},{b})"),
            _ => format!("sd(max({a},{b}),{b})"),
        })
    }

    fn compare(
        &mut self,
        a: &Arithmetic<'a>,
        relation: Relation,
        b: &Arithmetic<'a>,
    ) -> Result<(), Refusal> {
        let mut sides = [self.number(a)?, self.number(b)?];
        if [Relation::GREATER, Relation::AT_MOST].contains(&relation) {
            sides.reverse();
        }
        let is_equation = [Relation::EQUAL, Relation::DIFFERENT].contains(&relation);
        let test = match self.writer.is_ari() {
            true => apply(if is_equation { "equal" } else { "less" }, &sides),
            false => sides.join(if is_equation { " == " } else { " < " }),
        };
        self.conditions.push((
            test,
            [Relation::LESS, Relation::GREATER, Relation::EQUAL].contains(&relation),
        ));
        Ok(())
    }

    fn finish(self, [left, right]: [String; 2], is_searched: bool) -> String {
        if self.writer.is_ari() {
            let conditions: String = self
                .conditions
                .iter()
                .map(|(test, value)| format!(" (= {test} {value})"))
                .collect();
            return format!("(rule {left} {right}{conditions})");
        }
        let [keyword, arrow] = if is_searched {
            ["rl", "=>"]
        } else {
            ["eq", "="]
        };
        let conditions: Vec<String> = self
            .conditions
            .iter()
            .map(|(test, value)| format!("({test}) = {value}"))
            .collect();
        if conditions.is_empty() {
            return format!("  {keyword} {left} {arrow} {right} .");
        }
        format!(
            "  c{keyword} {left} {arrow} {right} if {} .",
            conditions.join(" /\\ ")
        )
    }
}
