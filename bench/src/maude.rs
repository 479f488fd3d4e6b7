//! Maude as a peer: its notation, its input files and its output.

use crate::jobs::Answers;
use crate::lab::{Lab, workspace};
use crate::trial::{Reading, Trial};
use anyhow::{Context, Result};
use ateb_calculi::Calculus;
use ateb_calculi::internal::MaudeModule;
use ateb_corpus::Corpus;
use ateb_engine::{Store, Term};
use std::path::Path;

/// Writes terms of λσ or λυ as the modules in `peers/` do.
pub struct Speller {
    calculus: Calculus,
    system: Calculus,
    module: MaudeModule,
}

impl Speller {
    pub fn new(calculus: &Calculus) -> Result<Self> {
        let system = Calculus::from_rules("peer", &calculus.to_ari(true)?)?;
        Ok(Speller {
            calculus: calculus.clone(),
            module: MaudeModule::new(&system, false)?,
            system,
        })
    }

    pub fn spell(&self, store: &mut Store, term: Term) -> Result<String> {
        let encoded = self
            .calculus
            .encode(store, term, &self.system)
            .unwrap_or(Ok(term))?;
        let text = self.module.term(store, encoded)?;
        if self.calculus.name() != "upsilon" {
            return Ok(text);
        }
        // The peer has built-in numbers, which suit it better than unary ones.
        let mut out = String::new();
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once("one") {
            let bare = before.trim_end_matches("succ(");
            let successors = (before.len() - bare.len()) / "succ(".len();
            out += &format!("{bare}idx({})", successors + 1);
            rest = &after[successors..];
        }
        Ok(out + rest)
    }

    pub fn spell_file(&self, file: &str) -> Result<Vec<String>> {
        let store = &mut Store::new();
        let spell = |entry: ateb_corpus::Entry| {
            store.reset_if_large();
            let term = entry.read(store)?.term();
            self.spell(store, term)
        };
        Corpus::new()
            .with_calculus(&self.calculus)
            .with_file(file)
            .map(spell)
            .collect()
    }
}

fn peer(calculus: &Calculus) -> Result<String> {
    Ok(std::fs::read_to_string(
        workspace().join(format!("bench/peers/{}.maude", calculus.name())),
    )?)
}

fn trial(
    lab: &Lab,
    script: &str,
    read: impl Fn(&str, &mut Reading) -> Result<()> + 'static,
) -> Result<Trial> {
    let file = lab.write(
        "peer.maude",
        &format!("set show command off .\n{script}\nquit\n"),
    )?;
    let flags = ["-no-banner", "-no-advise", "-no-wrap", "-batch", &file];
    Ok(Trial::process(
        Path::new("maude"),
        &flags,
        move |out, reading| read(&std::fs::read_to_string(out)?, reading),
    ))
}

fn results(output: &str) -> impl Iterator<Item = String> {
    output.lines().filter_map(|line| {
        Some(
            line.strip_prefix("result ")?
                .split_once(": ")?
                .1
                .replace(' ', ""),
        )
    })
}

/// The whole process, with a command for each term of `file`.
pub fn whole(lab: &Lab, calculus: &Calculus, module: &str, file: &str) -> Result<Trial> {
    let commands: String = Speller::new(calculus)?
        .spell_file(file)?
        .iter()
        .map(|term| format!("red {term} .\n"))
        .collect();
    trial(
        lab,
        &format!(
            "{}set show timing off .\nselect {module} .\n{commands}",
            peer(calculus)?
        ),
        |output, reading| {
            reading.answer = results(output).collect::<Answers>().digest();
            Ok(())
        },
    )
}

/// The time that Maude reports. It rounds to milliseconds, so the terms go in one command.
pub fn rewriting(lab: &Lab, calculus: &Calculus, module: &str, file: &str) -> Result<Trial> {
    fn joined(terms: &[String]) -> String {
        match terms {
            [term] => format!("item({term})"),
            _ => format!(
                "both({},{})",
                joined(&terms[..terms.len() / 2]),
                joined(&terms[terms.len() / 2..])
            ),
        }
    }
    let list = format!(
        "fmod ALL is including {module} . sort All . op item : Term -> All . op both : All All -> All . endfm"
    );
    let terms = joined(&Speller::new(calculus)?.spell_file(file)?);
    trial(
        lab,
        &format!("{}{list}\nred {terms} .", peer(calculus)?),
        |output, reading| {
            let milliseconds = output
                .split_once("ms cpu")
                .and_then(|(before, _)| before.rsplit(' ').next()?.parse::<f64>().ok());
            reading.seconds = milliseconds.context("Maude reported no time")? / 1e3;
            let whole = results(output).next().context("Maude gave no result")?;
            let balanced = |text: &str| {
                let mut depth = 1;
                let closes = |byte: u8| {
                    depth += i64::from(byte == b'(') - i64::from(byte == b')');
                    depth == 0
                };
                text[..text.bytes().position(closes).unwrap_or(0)].to_owned()
            };
            reading.answer = whole
                .split("item(")
                .skip(1)
                .map(balanced)
                .collect::<Answers>()
                .digest();
            Ok(())
        },
    )
}

/// `search` through the whole graph of the term in `file`, with the equations as rules.
pub fn search(lab: &Lab, calculus: &Calculus, module: &str, file: &str) -> Result<Trial> {
    let rules = peer(calculus)?
        .replace("fmod", "mod")
        .replace("endfm", "endm")
        .replace("  eq ", "  rl ")
        .replace(" = ", " => ");
    let term = Speller::new(calculus)?.spell_file(file)?.concat();
    trial(
        lab,
        &format!("{rules}search in {module} : {term} =>! X:Term ."),
        |output, reading| {
            let states = output
                .rsplit_once("states: ")
                .and_then(|(_, after)| after.split(' ').next());
            reading.answer = states.context("Maude reported no states")?.into();
            Ok(())
        },
    )
}
