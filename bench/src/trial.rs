//! A process to be timed, and what one run of it measures.

use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// One run of one process.
#[derive(Clone, Default)]
pub struct Reading {
    pub seconds: f64,
    pub megabytes: f64,
    pub steps: f64,
    /// Equal for equal answers.
    pub answer: String,
    /// The mean depth of a redex, where that was measured.
    pub depth: f64,
}

/// Completes a reading from the path of the output.
type Reader = dyn Fn(&str, &mut Reading) -> Result<()>;

pub struct Trial {
    pub program: PathBuf,
    pub args: Vec<String>,
    pub read: Box<Reader>,
}

impl Trial {
    /// A whole run of `program`.
    pub fn process(
        program: &Path,
        args: &[&str],
        read: impl Fn(&str, &mut Reading) -> Result<()> + 'static,
    ) -> Trial {
        let args = args.iter().map(|&arg| arg.into()).collect();
        Trial {
            program: program.into(),
            args,
            read: Box::new(read),
        }
    }

    /// The same, with the huge pages that ateb asks for itself. glibc 2.35 and later heed this.
    pub fn with_huge_pages(mut self) -> Trial {
        let program = self.program.to_string_lossy().into_owned();
        self.args.splice(
            0..0,
            ["GLIBC_TUNABLES=glibc.malloc.hugetlb=1".into(), program],
        );
        self.program = "env".into();
        self
    }

    /// A [job](crate::jobs) that times itself.
    pub fn job(args: &[&str]) -> Result<Trial> {
        let args = [&["--job"], args].concat();
        Ok(Trial::process(
            &std::env::current_exe()?,
            &args,
            |out, reading| {
                let text = std::fs::read_to_string(out)?;
                let [seconds, steps, depth, answer] =
                    text.split_whitespace().collect::<Vec<_>>()[..]
                else {
                    bail!("a job wrote {text}")
                };
                reading.seconds = seconds.parse()?;
                reading.steps = steps.parse()?;
                reading.depth = depth.parse()?;
                reading.answer = answer.into();
                Ok(())
            },
        ))
    }
}
