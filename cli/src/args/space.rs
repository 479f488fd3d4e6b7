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
    /// The size of the terms
    #[arg(long, value_name = "N")]
    pub size: u32,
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
    pub fn space(&self, calculus: &Calculus) -> Space {
        let space = Space::new(calculus, self.size)
            .with_closed(self.closed)
            .with_model(self.size_model.into());
        self.bound.into_iter().fold(space, Space::with_bound)
    }
}
