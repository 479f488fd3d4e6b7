//! The rules and the declarations of an exported file.

use super::{ExportedFile, Language};
use crate::kernel::Refusal;
use crate::syntax::{Field, Sort};
use crate::systems::calculus_file::File;
use crate::systems::calculus_file::arithmetic::Arithmetic;
use crate::systems::calculus_file::first_order::{apply, hidden_bound, open, variable};
use crate::systems::calculus_file::letters::{Kind, Letter};
use crate::systems::calculus_file::part::Part;
use crate::systems::calculus_file::rule::{Condition, WrittenRule};
use crate::systems::matcher::program::Relation;
use crate::systems::rule_file::maude::spelled;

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

fn sort_name(sort: Sort) -> String {
    if sort == Sort::TERM {
        "Term".into()
    } else {
        format!("Sort{}", sort.index())
    }
}

pub(super) struct Writer<'a, 'b> {
    pub(super) file: &'b File<'a>,
    pub(super) exported: &'b ExportedFile,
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

    pub(super) fn rule(&self, rule: &WrittenRule<'a>) -> Result<String, Refusal> {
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

    pub(super) fn patterns(&self) -> Result<String, Refusal> {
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

    pub(super) fn in_ari(&self, rules: &str) -> String {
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

    pub(super) fn in_maude(&self, rules: &str) -> String {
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
