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
use std::sync::atomic::{AtomicU64, Ordering};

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

/// The module as it is, and with Maude's `memo` on closures and compositions.
fn settings(calculus: &Calculus) -> Result<[String; 2]> {
    let plain = peer(calculus)?;
    let with_memo = plain
        .replace("Term Subst -> Term .", "Term Subst -> Term [memo] .")
        .replace("Subst Subst -> Subst .", "Subst Subst -> Subst [memo] .");
    Ok([plain, with_memo])
}

fn trial(
    lab: &Lab,
    script: &str,
    read: impl Fn(&str, &mut Reading) -> Result<()> + 'static,
) -> Result<Trial> {
    static SCRIPTS: AtomicU64 = AtomicU64::new(0);
    let file = lab.write(
        &format!("peer-{}.maude", SCRIPTS.fetch_add(1, Ordering::Relaxed)),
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
    let script = |peer| format!("{peer}set show timing off .\nselect {module} .\n{commands}");
    let trials = settings(calculus)?
        .into_iter()
        .map(|peer| trial(lab, &script(peer), read_results));
    lab.quickest(trials.collect::<Result<_>>()?)
}

fn read_results(output: &str, reading: &mut Reading) -> Result<()> {
    reading.answer = results(output).collect::<Answers>().digest();
    Ok(())
}

/// The whole process, on a file that `ateb export` wrote.
pub fn exported(lab: &Lab, file: &str) -> Result<Trial> {
    let plain = format!("set show timing off .\n{}", std::fs::read_to_string(file)?);
    let is_defined = |line: &str| {
        let name = line
            .trim_start()
            .strip_prefix("op ")
            .and_then(|rest| rest.split(' ').next());
        name.is_some_and(|name| plain.contains(&format!("eq {name}(")) && !line.contains('['))
    };
    let line = |line: &str| match line.strip_suffix(" .") {
        Some(declaration) if is_defined(line) => format!("{declaration} [memo] .\n"),
        _ => format!("{line}\n"),
    };
    let with_memo: String = plain.lines().map(line).collect();
    lab.quickest(vec![
        trial(lab, &plain, read_results)?,
        trial(lab, &with_memo, read_results)?,
    ])
}

/// The time that Maude reports. It rounds each command to milliseconds, and one giant term would not
/// stay in the processor's cache, so the terms are shared among some dozens of commands.
pub fn rewriting(lab: &Lab, calculus: &Calculus, module: &str, file: &str) -> Result<Trial> {
    const COMMANDS: [usize; 2] = [20, 60];
    let list = format!(
        "fmod ALL is including {module} . sort All . op item : Term -> All . op both : All All -> All . endfm"
    );
    let terms = Speller::new(calculus)?.spell_file(file)?;
    let mut trials = Vec::new();
    for peer in settings(calculus)? {
        for count in COMMANDS.into_iter().take(terms.len()) {
            let chunks = terms.chunks(terms.len().div_ceil(count));
            let commands: String = chunks
                .map(|chunk| format!("red {} .\n", joined(chunk)))
                .collect();
            trials.push(trial(
                lab,
                &format!("{peer}{list}\n{commands}"),
                read_items,
            )?);
        }
    }
    lab.quickest(trials)
}

fn joined(terms: &[String]) -> String {
    if let [term] = terms {
        return format!("item({term})");
    }
    let (first, second) = terms.split_at(terms.len() / 2);
    format!("both({},{})", joined(first), joined(second))
}

fn read_items(output: &str, reading: &mut Reading) -> Result<()> {
    let milliseconds =
        |(at, _): (usize, &str)| output[..at].rsplit(' ').next()?.parse::<f64>().ok();
    let times: Option<f64> = output.match_indices("ms cpu").map(milliseconds).sum();
    reading.seconds = times.context("Maude reported no time")? / 1e3;
    let balanced = |text: &str| {
        let mut depth = 1;
        let closes = |byte: u8| {
            depth += i64::from(byte == b'(') - i64::from(byte == b')');
            depth == 0
        };
        text[..text.bytes().position(closes).unwrap_or(0)].to_owned()
    };
    let whole: String = results(output).collect();
    reading.answer = whole
        .split("item(")
        .skip(1)
        .map(balanced)
        .collect::<Answers>()
        .digest();
    Ok(())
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
