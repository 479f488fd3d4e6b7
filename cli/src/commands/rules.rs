//! `ateb rules`.

use crate::Context;
use crate::args::{CalculusArgs, OutputArgs, RuleArgs};
use crate::exit::Exit;
use crate::record::{Format, Layout};
use ateb_calculi::Calculus;
use ateb_engine::{Role, Rule};

/// Print a calculus: grammar, rules and typing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ateb rules -c upsilon")]
pub struct Args {
    /// The same as -c
    #[arg(value_name = "CALC", conflicts_with = "calculus")]
    name: Option<String>,
    #[command(flatten)]
    calculus: CalculusArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Print the paper's symbols
    #[arg(long, help_heading = "Output")]
    unicode: bool,
}

pub fn run(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let name = CalculusArgs {
        calculus: args.name.iter().chain(&args.calculus.calculus).cloned().collect(),
    };
    let calculus = name.or_lambda()?;
    let only_subst = args.rules.choice(Some(&calculus))?.name() == "subst";
    let rules =
        calculus.rules().rules().iter().filter(|rule| !only_subst || rule.role() != Role::Beta);
    let layout = Layout { format: args.output.format, columns: &["name", "set", "rule"] };
    let mut out = layout.header().into_bytes();
    if layout.format == Format::Text {
        out.extend(describe(&calculus, rules.collect(), args.unicode, context).bytes());
    } else {
        for rule in rules {
            let mut record = layout.record();
            let text = calculus.respell(rule.text(), args.unicode);
            out.extend(
                record
                    .field("name", rule.name())
                    .field("set", set(rule))
                    .field("rule", text)
                    .finish(),
            );
        }
    }
    args.output.guard(&name.rule_files()).print(args.output.output.as_deref(), out)?;
    Ok(Exit::Done)
}

/// The smallest choice of `--rules` that has `rule`.
fn set(rule: &Rule) -> &'static str {
    match rule.role() {
        Role::Beta => "all",
        Role::Subst => "subst",
        _ => "on request",
    }
}

fn describe(calculus: &Calculus, rules: Vec<&Rule>, unicode: bool, context: &Context) -> String {
    let mut text = format!("{} (-c {})\n", calculus.title(), calculus.name());
    let mut section = |title: &str, lines: Vec<String>| {
        if !lines.is_empty() {
            text += &format!("\n{title}\n  {}\n", lines.join("\n  "));
        }
    };
    section("Grammar", calculus.grammar(unicode));
    let width = rules.iter().map(|rule| rule.name().len()).max().unwrap_or(0);
    for (title, role) in [
        ("Rules outside --rules subst", Role::Beta),
        ("Rules of --rules subst", Role::Subst),
        ("Rules that only --allow brings in", Role::OnRequest),
    ] {
        let line = |rule: &&Rule| {
            format!("{:width$}  {}", rule.name(), calculus.respell(rule.text(), unicode))
        };
        section(title, rules.iter().filter(|rule| rule.role() == role).map(line).collect());
    }
    let typing = context.edition_of(calculus).typing_rules().into_iter();
    section(
        "Typing",
        typing
            .map(|(name, rule)| format!("{name:5}  {}", calculus.respell(rule, unicode)))
            .collect(),
    );
    text
}
