//! Which terms to count or to generate.

use super::CalculusArgs;
use ateb_calculi::{Calculus, SizeModel, Space};
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Model {
    /// A variable costs 0, every other constructor 1
    Var0,
    /// Every constructor costs 1
    Var1,
    /// The index n costs n, every other constructor 1
    Natural,
    /// The index n costs n + 1, every other constructor 2
    Binary,
}

#[derive(Args)]
#[command(next_help_heading = "Terms")]
pub struct SpaceArgs {
    /// The size of the terms, or each size from A to B, as in 10..200 or 10..200:5
    #[arg(long, value_name = "N|A..B", value_parser = sizes)]
    size: Sizes,
    /// In a range of sizes, take every Nth [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    step: Option<u32>,
    /// How size is measured
    #[arg(long, value_name = "MODEL", default_value = "natural")]
    pub size_model: Model,
    /// Only closed terms
    #[arg(long)]
    pub closed: bool,
    /// Only terms that have a simple type
    #[arg(long)]
    pub typed: bool,
    /// The most free names, and the largest label, set, and index of an open term
    /// [default: 3, but none for an index that has a cost]
    #[arg(long, value_name = "N")]
    pub bound: Option<u32>,
    #[command(flatten)]
    pub calculus: CalculusArgs,
}

#[derive(Clone, Copy)]
struct Sizes {
    first: u32,
    last: u32,
    step: u32,
    is_range: bool,
}

fn sizes(text: &str) -> Result<Sizes, String> {
    /// Each size has a table of its own.
    const MAX_SIZES: u32 = 200_000;
    let (range, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let numbers =
        [first, last.trim_start_matches('='), step].map(|number| number.trim().parse::<u32>().ok());
    match numbers {
        [Some(first), Some(last), Some(step @ 1..)]
            if first <= last && last - first <= MAX_SIZES =>
        {
            Ok(Sizes {
                first,
                last,
                step,
                is_range: range.contains(".."),
            })
        }
        _ => Err("expected a size, or a range such as 10..200 or 10..200:5".into()),
    }
}

impl From<Model> for SizeModel {
    fn from(model: Model) -> Self {
        match model {
            Model::Var0 => SizeModel::Var0,
            Model::Var1 => SizeModel::Var1,
            Model::Natural => SizeModel::Natural,
            Model::Binary => SizeModel::Binary,
        }
    }
}

impl SpaceArgs {
    pub fn is_range(&self) -> bool {
        self.size.is_range
    }

    pub fn sizes(&self) -> impl Iterator<Item = u32> + use<> {
        (self.size.first..=self.size.last).step_by(self.step.unwrap_or(self.size.step) as usize)
    }

    /// The space of the first size.
    pub fn space(&self, calculus: &Calculus) -> Space {
        let space = Space::new(calculus, self.size.first)
            .with_closed(self.closed)
            .with_model(self.size_model.into());
        self.bound.into_iter().fold(space, Space::with_bound)
    }
}
