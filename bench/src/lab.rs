//! Runs one process at a time, and takes its time and peak memory.

use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A job that takes longer than this is run once.
const LONG_SECONDS: f64 = 3.0;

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

pub struct Lab {
    folder: tempfile::TempDir,
    corpora: Option<PathBuf>,
    runs: usize,
    pub ateb: PathBuf,
}

pub fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

pub fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}

/// Builds the `ateb` of the workspace at `root` in `target`.
pub fn build(root: &Path, target: &Path) -> Result<PathBuf> {
    succeed(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-q", "-p", "ateb", "--target-dir"])
            .arg(target)
            .current_dir(root),
    )?;
    Ok(target.join("release/ateb"))
}

impl Lab {
    pub fn new(corpora: Option<PathBuf>, runs: usize) -> Result<Self> {
        let corpora = corpora.map(|folder| folder.canonicalize()).transpose()?;
        Ok(Lab {
            folder: tempfile::tempdir()?,
            corpora,
            runs,
            ateb: build(workspace(), &workspace().join("target"))?,
        })
    }

    /// A path in the scratch folder.
    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_string_lossy().into_owned()
    }

    pub fn write(&self, name: &str, text: &str) -> Result<String> {
        std::fs::write(self.path(name), text)?;
        Ok(self.path(name))
    }

    /// A file of lambda-n-ways, if its folder was given.
    pub fn borrowed(&self, name: &str) -> Option<String> {
        let path =
            self.corpora.as_ref().map(|folder| folder.join(name).to_string_lossy().into_owned());
        path.or_else(|| {
            eprintln!("skipped {name}: give --corpora");
            None
        })
    }

    /// What ateb writes when given the words of `command` and then `more`, as a file.
    pub fn output(&self, name: &str, command: &str, more: &[&str]) -> Result<String> {
        succeed(
            Command::new(&self.ateb)
                .args(command.split(' '))
                .args(more)
                .arg("-q")
                .stdin(Stdio::null())
                .stdout(File::create(self.path(name))?),
        )?;
        Ok(self.path(name))
    }

    /// The quickest of several whole runs of `program`. `read` may correct a reading from the output's path.
    pub fn process(
        &self,
        program: &Path,
        args: &[&str],
        read: impl Fn(&str, &mut Reading) -> Result<()>,
    ) -> Result<Reading> {
        let (out, peak, mut readings) = (self.path("out"), self.path("peak"), Vec::new());
        while readings.len() < self.runs
            && readings.first().is_none_or(|first: &Reading| first.seconds < LONG_SECONDS)
        {
            // Maude recurses on the depth of a term.
            let mut command = Command::new("sh");
            command
                .args([
                    "-c",
                    "ulimit -s unlimited; exec /usr/bin/time -f %M -o \"$@\"",
                    "sh",
                    &peak,
                ])
                .arg(program)
                .args(args);
            command.stdin(Stdio::null()).stdout(File::create(&out)?);
            let started = Instant::now();
            succeed(&mut command)?;
            let mut reading =
                Reading { seconds: started.elapsed().as_secs_f64(), ..Reading::default() };
            reading.megabytes = std::fs::read_to_string(&peak)?.trim().parse::<f64>()? / 1024.0;
            read(&out, &mut reading)?;
            readings.push(reading);
        }
        readings.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(readings.swap_remove(0))
    }

    /// A job that times itself.
    pub fn job(&self, args: &[&str]) -> Result<Reading> {
        self.process(&std::env::current_exe()?, &[&["--job"], args].concat(), |out, reading| {
            let text = std::fs::read_to_string(out)?;
            let [seconds, steps, depth, answer] = text.split_whitespace().collect::<Vec<_>>()[..]
            else {
                anyhow::bail!("a job wrote {text}")
            };
            (reading.seconds, reading.steps, reading.depth, reading.answer) =
                (seconds.parse()?, steps.parse()?, depth.parse()?, answer.into());
            Ok(())
        })
    }
}
