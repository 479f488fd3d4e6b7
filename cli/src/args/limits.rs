//! What a run may spend.

use crate::console;
use ateb_corpus::Batch;
use clap::Args;
use std::time::Duration;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Give up on a reduction longer than N steps
    #[arg(long, value_name = "N", value_parser = whole_number)]
    pub max_steps: Option<u64>,
    /// Give up on a term after this long; 0 for never [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// For the whole process, such as 512M or 4G [default: half of what the machine, cgroup or Slurm gives]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// How many threads to use [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<usize>,
}

impl LimitArgs {
    pub fn batch(&self) -> Batch {
        self.batch_within(Duration::from_secs(10))
    }

    /// The limits in force, given or not.
    pub fn in_words(&self) -> String {
        let limits = self.batch().limits();
        let memory = self.max_memory.unwrap_or(Batch::new().limits().memory());
        let steps = limits
            .steps()
            .map_or("any number of".into(), |steps| steps.to_string());
        let time = limits.time().map_or("any time".into(), |time| {
            format!("{} s", time.as_secs_f64())
        });
        format!("{steps} steps, {time}, {} MiB", memory >> 20)
    }

    /// With another default for --timeout.
    pub fn batch_within(&self, time: Duration) -> Batch {
        let mut batch = Batch::new();
        let memory = self.max_memory.unwrap_or(batch.limits().memory());
        if let Some(most) = Batch::most_memory().filter(|&most| most < memory) {
            console::warning(format_args!(
                "--max-memory is lowered to {}M, which is what ulimit leaves room for",
                most >> 20
            ));
        }
        let limits = batch.limits().with_steps(self.max_steps);
        let limits =
            limits.with_time(Some(self.timeout.unwrap_or(time)).filter(|time| !time.is_zero()));
        if let Some(jobs) = self.jobs.filter(|&jobs| jobs > 0) {
            batch = batch.with_threads(jobs);
        }
        batch.with_limits(limits).with_process_memory(memory)
    }
}

/// `1000000`, `1_000_000`, `1e6` or `2.5e6`.
pub fn whole_number(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "").to_lowercase();
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let number = || {
        let zeros = exponent
            .parse::<u32>()
            .ok()?
            .checked_sub(fraction.len() as u32)?;
        let digits: u64 = [whole, fraction].concat().parse().ok()?;
        digits.checked_mul(10u64.checked_pow(zeros)?)
    };
    number().ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e6".into())
}

pub fn positive_number(text: &str) -> Result<u64, String> {
    match whole_number(text)? {
        0 => Err("the least is 1".into()),
        number => Ok(number),
    }
}

/// [`whole_number`], for a count of things in memory.
pub fn whole_size(text: &str) -> Result<usize, String> {
    Ok(usize::try_from(whole_number(text)?).unwrap_or(usize::MAX))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".into())
}

fn bytes(text: &str) -> Result<u64, String> {
    match parse_size::Config::new().with_binary().parse_size(text) {
        Ok(bytes @ Batch::LEAST_MEMORY..) => Ok(bytes),
        Ok(_) => Err(format!("the least is {}M", Batch::LEAST_MEMORY >> 20)),
        Err(_) => Err("expected a size such as 512M or 4G".into()),
    }
}
