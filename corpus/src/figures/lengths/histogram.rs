//! How many terms have each length.

use super::labels::Labelled;
use super::plots::{NAMES, series};
use crate::figures::PlotStyle;
use crate::figures::axis::{Axis, Scale};
use crate::figures::plot::{Mark, Plot};
use crate::figures::report::row;

const BINS: usize = 48;
/// More series do not share one panel.
const SIDE_BY_SIDE: usize = 2;
/// How much of its panel the tallest bar fills.
const PANEL_HEIGHT: f64 = 0.85;

struct Bins {
    scale: Scale,
    start: f64,
    width: f64,
}

impl Bins {
    fn new(scale: Scale, count: usize) -> Self {
        let (start, width) = match scale {
            // Each bin holds equally many whole numbers.
            Scale::Linear(top) => (-0.5, ((top + 1.0) / count as f64).ceil()),
            // Narrower than a doubling, some bins would hold no whole number.
            Scale::Logarithmic(_) => {
                let width = (scale.top() / count as f64).max(std::f64::consts::LOG10_2);
                (-width / 2.0, width)
            }
        };
        Bins {
            scale,
            start,
            width,
        }
    }

    fn percentages(&self, group: &Labelled) -> Vec<f64> {
        let bin_of = |place: f64| ((place - self.start) / self.width) as usize;
        let last = bin_of(self.scale.top());
        let mut bins = vec![0.0; last + 1];
        for (steps, &terms) in &group.histogram {
            bins[bin_of(self.scale.of(steps)).min(last)] +=
                terms as f64 * 100.0 / group.moments.count() as f64;
        }
        bins
    }
}

pub(super) fn plot(groups: &[&Labelled], scale: Scale, style: &PlotStyle) -> Plot {
    let has_panels = groups.len() > SIDE_BY_SIDE;
    let sharing = if has_panels { 1 } else { groups.len() };
    let bins = Bins::new(scale, BINS / sharing);
    let tallest = groups
        .iter()
        .flat_map(|group| bins.percentages(group))
        .fold(0.0, f64::max);
    // A lone term must not vanish beside a million.
    let lowest = tallest / if has_panels { 40.0 } else { 150.0 };
    let marks = |at: usize, group: &Labelled| {
        let bar = |(bin, percent): (usize, f64)| {
            let slot = bins.width * 0.9 / sharing as f64;
            let left = bins.start + (bin as f64 + 0.05) * bins.width + (at % sharing) as f64 * slot;
            let height = percent.max(lowest);
            if !has_panels {
                return Mark::Bar((left, 0.0), (left + slot, height));
            }
            let floor = -(at as f64) - 0.35;
            Mark::Box(
                (left, floor),
                (left + slot, floor + height / tallest * PANEL_HEIGHT),
            )
        };
        let filled = bins.percentages(group).into_iter().enumerate();
        filled
            .filter(|&(_, percent)| percent > 0.0)
            .map(bar)
            .collect()
    };
    let y = if has_panels {
        Axis {
            title: format!("0 to {}% of finished terms", tallest.ceil()),
            ..Axis::of_names(groups.iter().map(|group| group.label.clone()))
        }
    } else {
        Scale::Linear(tallest).axis("% of finished terms")
    };
    let rows = |group: &Labelled| {
        group
            .histogram
            .iter()
            .map(|(steps, terms)| row![steps, terms])
            .collect()
    };
    Plot {
        name: NAMES[0],
        title: "Lengths".into(),
        caption: "Divergent and undecided runs are left out.",
        x: style.steps.labelled(
            scale
                .axis("steps")
                .widened(bins.start, scale.top() + bins.width),
        ),
        y,
        columns: &["steps", "terms"],
        series: series(groups, marks, rows),
    }
}
