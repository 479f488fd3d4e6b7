//! Runs one process at a time, and takes its time and peak memory.

use crate::trial::{Reading, Trial};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// No new round of a comparison starts after this long.
const ENOUGH: Duration = Duration::from_secs(15);

pub struct Lab {
    folder: tempfile::TempDir,
    corpora: Option<PathBuf>,
    runs: usize,
    pub ateb: PathBuf,
    pub python: Option<PathBuf>,
}

pub fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Status 3 says that some term has no normal form.
fn succeed(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(matches!(status.code(), Some(0 | 3)), "{command:?} failed");
    Ok(())
}

/// Builds the workspace's `ateb`.
fn build() -> Result<PathBuf> {
    let target = workspace().join("target");
    succeed(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-q", "-p", "ateb", "--target-dir"])
            .arg(&target)
            .current_dir(workspace()),
    )?;
    Ok(target.join("release/ateb"))
}

impl Lab {
    pub fn new(corpora: Option<PathBuf>, python: Option<PathBuf>, runs: usize) -> Result<Self> {
        let corpora = corpora.map(|folder| folder.canonicalize()).transpose()?;
        Ok(Lab {
            folder: tempfile::tempdir()?,
            corpora,
            runs,
            python,
            ateb: build()?,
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
        let path = self
            .corpora
            .as_ref()
            .map(|folder| folder.join(name).to_string_lossy().into_owned());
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

    /// The quickest run of each trial. They take turns, so a busy spell of the machine slows them all.
    pub fn compare<const N: usize>(&self, trials: [Trial; N]) -> Result<[Reading; N]> {
        let started = Instant::now();
        let mut best = trials.each_ref().map(|_| Reading {
            seconds: f64::INFINITY,
            ..Reading::default()
        });
        for _ in 0..self.runs {
            for (trial, best) in trials.iter().zip(&mut best) {
                let reading = self.run(trial)?;
                if reading.seconds < best.seconds {
                    *best = reading;
                }
            }
            if started.elapsed() > ENOUGH {
                break;
            }
        }
        Ok(best)
    }

    /// The quickest of several settings of a peer, by one run of each. A setting that takes many times
    /// as long as the first is stopped: with `memo`, Maude does not finish 4^9 in minutes.
    pub fn quickest(&self, trials: Vec<Trial>) -> Result<Trial> {
        let mut trials = trials.into_iter();
        let mut best = trials.next().context("there is no setting")?;
        let started = Instant::now();
        let mut least = self.run(&best)?.seconds;
        let allowed = 3 * started.elapsed() + Duration::from_secs(1);
        for trial in trials {
            if let Some(reading) = self.run_within(&trial, allowed)?
                && reading.seconds < least
            {
                least = reading.seconds;
                best = trial;
            }
        }
        Ok(best)
    }

    /// `None` if the trial was stopped after the time `allowed`.
    fn run_within(&self, trial: &Trial, allowed: Duration) -> Result<Option<Reading>> {
        let seconds = allowed.as_secs_f64().to_string();
        let started = Instant::now();
        match self.run_under(&["timeout", &seconds], trial) {
            Err(_) if started.elapsed() >= allowed => Ok(None),
            reading => reading.map(Some),
        }
    }

    fn run(&self, trial: &Trial) -> Result<Reading> {
        self.run_under(&[], trial)
    }

    fn run_under(&self, wrapper: &[&str], trial: &Trial) -> Result<Reading> {
        let out = self.path("out");
        let peak = self.path("peak");
        // Maude recurses on the depth of a term.
        let script = "ulimit -s unlimited; exec /usr/bin/time -q -f %M -o \"$@\"";
        let mut command = Command::new("sh");
        command
            .args(["-c", script, "sh", &peak])
            .args(wrapper)
            .arg(&trial.program)
            .args(&trial.args);
        command.stdin(Stdio::null()).stdout(File::create(&out)?);
        let started = Instant::now();
        succeed(&mut command)?;
        let mut reading = Reading {
            seconds: started.elapsed().as_secs_f64(),
            ..Reading::default()
        };
        reading.megabytes = std::fs::read_to_string(&peak)?.trim().parse::<f64>()? / 1024.0;
        (trial.read)(&out, &mut reading)?;
        Ok(reading)
    }
}
