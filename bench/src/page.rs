//! The table of ratios, and the chart and figures of the performance page.

use crate::lab::workspace;
use crate::trial::Reading;
use anyhow::{Context, Result, ensure};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::fmt;

const HEAD: &str =
    "| Work | Against | ateb | Other | ateb is | Peak MB |\n|---|---|--:|--:|--:|--:|";
const MARKS: [&str; 2] = ["<!-- figures -->\n", "<!-- end of figures -->"];

#[derive(Clone, Copy)]
pub enum Target {
    /// The other's time over ateb's.
    Faster(f64),
    /// ateb's figure over the other's.
    Within(f64),
}

pub struct Row {
    work: String,
    against: String,
    figures: [f64; 2],
    unit: Unit,
    megabytes: [f64; 2],
    target: Target,
    /// The limit that ateb reached, if it gave no answer.
    limit: Option<String>,
}

#[derive(Clone, Copy)]
enum Unit {
    Seconds,
    Megabytes,
}

impl Row {
    /// Two runs that must have given the same answers.
    pub fn checked(
        work: &str,
        against: &str,
        own: &Reading,
        other: &Reading,
        target: Target,
    ) -> Result<Row> {
        ensure!(
            own.answer == other.answer && !own.answer.is_empty(),
            "{work}: ateb and {against} disagree"
        );
        ensure!(
            own.steps == other.steps || own.steps * other.steps == 0.0,
            "{work}: ateb and {against} count differently"
        );
        Ok(Row::new(work, against, own, other, target))
    }

    pub fn new(work: &str, against: &str, own: &Reading, other: &Reading, target: Target) -> Row {
        let figures = [own.seconds, other.seconds];
        let megabytes = [own.megabytes, other.megabytes];
        Row {
            work: work.into(),
            against: against.into(),
            figures,
            unit: Unit::Seconds,
            megabytes,
            target,
            limit: None,
        }
    }

    pub fn unfinished(work: &str, against: &str, limit: &str, other: &Reading) -> Row {
        let own = Reading {
            seconds: f64::INFINITY,
            ..Reading::default()
        };
        Row {
            limit: Some(limit.into()),
            ..Row::new(work, against, &own, other, Target::Within(6.0))
        }
    }

    pub fn per_step(
        work: &str,
        against: &str,
        own: &Reading,
        other: &Reading,
        target: Target,
    ) -> Row {
        Row {
            figures: [own, other].map(|reading| reading.seconds / reading.steps),
            ..Row::new(work, against, own, other, target)
        }
    }

    pub fn memory(
        work: &str,
        against: &str,
        own: &Reading,
        other: &Reading,
        target: Target,
    ) -> Row {
        Row {
            figures: [own.megabytes, other.megabytes],
            unit: Unit::Megabytes,
            ..Row::new(work, against, own, other, target)
        }
    }

    fn speed_up(&self) -> f64 {
        self.figures[1] / self.figures[0]
    }

    /// The row with its target, for who works on ateb. The page has none.
    pub fn with_target(&self) -> String {
        let (is_met, target) = match self.target {
            Target::Faster(least) => (
                self.speed_up() >= least,
                format!("at least {least} times as fast"),
            ),
            Target::Within(most) => (
                1.0 / self.speed_up() <= most,
                format!("at most {most:.2} times as much"),
            ),
        };
        format!("{self} {target}: {}", if is_met { "met" } else { "MISSED" })
    }

    fn comparison(&self) -> String {
        let [better, worse] = match self.unit {
            Unit::Seconds => ["faster", "slower"],
            Unit::Megabytes => ["smaller", "larger"],
        };
        match self.speed_up() {
            gain @ 1.0.. => format!("{}× {better}", rounded(gain)),
            loss => format!("{}× {worse}", rounded(1.0 / loss)),
        }
    }
}

/// Three significant digits, or all that are before the point.
fn rounded(value: f64) -> String {
    format!(
        "{value:.*}",
        (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize
    )
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [own, other] = self.figures.map(|figure| match (self.unit, figure) {
            (Unit::Megabytes, _) => format!("{figure:.0} MB"),
            (_, 1.0..) => format!("{} s", rounded(figure)),
            (_, 1e-3..) => format!("{} ms", rounded(figure * 1e3)),
            (_, 1e-6..) => format!("{} µs", rounded(figure * 1e6)),
            _ => format!("{} ns", rounded(figure * 1e9)),
        });
        let [peak, other_peak] = self.megabytes;
        if let Some(limit) = &self.limit {
            let Row { work, against, .. } = self;
            return write!(
                out,
                "| {work} | {against} | {limit} | {other} | unfinished | – / {other_peak:.0} |"
            );
        }
        write!(
            out,
            "| {} | {} | {own} | {other} | {} | {peak:.0} / {other_peak:.0} |",
            self.work,
            self.against,
            self.comparison()
        )
    }
}

pub fn write(rows: &[Row]) -> Result<()> {
    let path = workspace().join("docs/performance.md");
    let page = std::fs::read_to_string(&path)?;
    let ((before, _), (_, after)) = page
        .split_once(MARKS[0])
        .zip(page.split_once(MARKS[1]))
        .context("the page has lost its marks")?;
    let table: String = rows.iter().map(|row| format!("{row}\n")).collect();
    std::fs::write(
        &path,
        format!(
            "{before}{}{}\n\n{HEAD}\n{table}{}{after}",
            MARKS[0],
            hardware()?,
            MARKS[1]
        ),
    )?;
    let is_peer = |row: &&Row| {
        matches!(row.unit, Unit::Seconds)
            && ["Maude", "the baseline"]
                .iter()
                .any(|peer| row.against.starts_with(peer))
    };
    chart(&rows.iter().filter(is_peer).collect::<Vec<_>>())
}

fn hardware() -> Result<String> {
    let processors = std::fs::read_to_string("/proc/cpuinfo")?;
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or("an unknown processor", |(_, model)| model);
    let version = |program| -> Result<String> {
        Ok(String::from_utf8(
            std::process::Command::new(program)
                .arg("--version")
                .output()?
                .stdout,
        )?)
    };
    let cores = std::thread::available_parallelism()?;
    let rust = version("rustc")?;
    Ok(format!(
        "{model}, {cores} cores, Linux; {}; Maude {}; Racket {}; lambda_calculus 3.6.1.",
        rust.split(" (").next().unwrap_or(""),
        version("maude")?.trim(),
        version("racket")?
            .split(' ')
            .find_map(|word| word.strip_prefix('v'))
            .unwrap_or("")
    ))
}

fn chart(rows: &[&Row]) -> Result<()> {
    const ROW: i32 = 24;
    const ONE: i32 = 610;
    const WIN: RGBColor = RGBColor(0, 114, 178);
    const LOSS: RGBColor = RGBColor(240, 180, 130);
    let path = workspace().join("docs/performance.svg");
    let bottom = 12 + rows.len() as i32 * ROW;
    let root = SVGBackend::new(&path, (1000, bottom as u32 + 50)).into_drawing_area();
    let x = |ratio: f64| ONE + (ratio.log10() * 110.0) as i32;
    let font = |side| TextStyle::from(("sans-serif", 16)).pos(Pos::new(side, VPos::Center));
    root.fill(&WHITE)?;
    for ratio in [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0] {
        root.draw(&PathElement::new(
            [(x(ratio), 8), (x(ratio), bottom)],
            RGBColor(200, 206, 214),
        ))?;
        root.draw(&Text::new(
            format!("{ratio}×"),
            (x(ratio), bottom + 12),
            font(HPos::Center),
        ))?;
    }
    root.draw(&Text::new(
        "the other's time over ateb's",
        (x(5.0), bottom + 34),
        font(HPos::Center),
    ))?;
    for (row, y) in rows.iter().zip((20..).step_by(ROW as usize)) {
        let colour = if row.speed_up() >= 1.0 { WIN } else { LOSS };
        root.draw(&Text::new(
            format!("{} – {}", row.work, row.against),
            (ONE - 100, y),
            font(HPos::Right),
        ))?;
        root.draw(&Rectangle::new(
            [(ONE, y - 7), (x(row.speed_up()), y + 7)],
            colour.filled(),
        ))?;
        root.draw(&Text::new(
            row.comparison(),
            (x(row.speed_up()).max(ONE) + 6, y),
            font(HPos::Left),
        ))?;
    }
    Ok(root.present()?)
}
