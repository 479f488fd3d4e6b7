//! The statistics as plots.

use super::tables::{label, share, size_unit};
use crate::figures::axis::{Axis, Scale};
use crate::figures::plot::{Mark, Plot, Series};
use crate::results::statistics::{Decimal, Group, OfSize};
use crate::results::words::one_line;
use ateb_engine::Count;
use std::collections::BTreeSet;

/// The names of the plots.
pub const NAMES: &[&str] = &["histogram", "by-size", "rules", "comparison", "shares"];
const BINS: u64 = 48;
const MAX_RULES: usize = 30;

pub fn all(groups: &[Group]) -> Vec<Plot> {
    let mut plots = of_lengths(groups);
    if groups
        .iter()
        .any(|group| group.divergent() + group.undecided() > 0)
    {
        plots.push(shares(&groups.iter().collect::<Vec<_>>()));
    }
    plots
}

fn of_lengths(groups: &[Group]) -> Vec<Plot> {
    let groups: Vec<&Group> = groups
        .iter()
        .filter(|group| group.moments.count() > 0)
        .collect();
    let Some(longest) = groups.iter().filter_map(|group| group.moments.max()).max() else {
        return Vec::new();
    };
    let typical = groups
        .iter()
        .filter_map(|group| group.quantile(50))
        .min()
        .unwrap_or(longest);
    let scale = Scale::fitting(typical, longest);
    vec![
        histogram(&groups, scale),
        by_size(&groups, scale),
        rules(&groups),
        comparison(&groups, scale),
    ]
}

fn series(groups: &[&Group], marks: impl Fn(usize, &Group) -> Vec<Mark>) -> Vec<Series> {
    groups
        .iter()
        .enumerate()
        .map(|(at, group)| Series {
            name: label(group),
            marks: marks(at, group),
        })
        .collect()
}

fn mean(scale: Scale, mean: &Decimal) -> f64 {
    if mean.to_f64().is_finite() {
        scale.of_float(mean.to_f64())
    } else {
        scale.of(mean.whole())
    }
}

fn histogram(groups: &[&Group], scale: Scale) -> Plot {
    // On a linear scale each bin holds equally many whole numbers.
    let bins = (BINS / groups.len() as u64).max(16) as f64;
    let (start, width) = match scale {
        Scale::Linear(top) => (-0.5, ((top + 1.0) / bins).ceil()),
        // Narrower than a doubling, some bins would hold no whole number.
        Scale::Logarithmic(_) => {
            let width = (scale.top() / bins).max(std::f64::consts::LOG10_2);
            (-width / 2.0, width)
        }
    };
    let percentages = |group: &Group| {
        let mut bins = vec![0.0; ((scale.top() - start) / width) as usize + 1];
        for (steps, &terms) in &group.histogram {
            let last = bins.len() - 1;
            bins[(((scale.of(steps) - start) / width) as usize).min(last)] +=
                terms as f64 * 100.0 / group.moments.count() as f64;
        }
        bins
    };
    let tallest = groups
        .iter()
        .flat_map(|group| percentages(group))
        .fold(0.0, f64::max);
    let marks = |at: usize, group: &Group| {
        let bar = |(bin, percent): (usize, f64)| {
            let slot = width * 0.9 / groups.len() as f64;
            let left = start + (bin as f64 + 0.05) * width + at as f64 * slot;
            // A lone term must not vanish beside a million.
            (percent > 0.0)
                .then(|| Mark::Bar((left, 0.0), (left + slot, percent.max(tallest / 150.0))))
        };
        percentages(group)
            .into_iter()
            .enumerate()
            .filter_map(bar)
            .collect()
    };
    let x = scale.axis("steps").widened(start, scale.top() + width);
    let y = Scale::Linear(tallest).axis("% of finished terms");
    Plot {
        name: NAMES[0],
        title: "Lengths".into(),
        caption: "Runs that reached a limit are left out.",
        x,
        y,
        series: series(groups, marks),
    }
}

fn scale_of_sizes(groups: &[&Group]) -> Scale {
    let sizes: BTreeSet<&Count> = groups
        .iter()
        .flat_map(|group| group.by_size.keys())
        .collect();
    match sizes.iter().nth(sizes.len() / 2).zip(sizes.last()) {
        Some((typical, largest)) => Scale::fitting(typical, largest),
        None => Scale::Linear(1.0),
    }
}

fn shares(groups: &[&Group]) -> Plot {
    type Part = fn(&OfSize) -> u64;
    const PARTS: [(&str, Part); 3] = [
        ("normal", |runs| runs.lengths.count()),
        ("diverges", |runs| runs.divergent),
        ("undecided", |runs| runs.limits),
    ];
    let across = scale_of_sizes(groups);
    let mut series = Vec::new();
    for group in groups {
        for (name, part) in PARTS {
            let sizes = group.by_size.iter().filter(|(_, runs)| runs.terms() > 0);
            let point = |(size, runs): (&Count, &OfSize)| {
                (
                    across.of(size),
                    part(runs) as f64 * 100.0 / runs.terms() as f64,
                )
            };
            let points: Vec<_> = sizes.map(point).collect();
            let mut marks: Vec<Mark> = points.iter().copied().map(Mark::Dot).collect();
            marks.push(Mark::Line(points));
            series.push(Series {
                name: format!("{name}: {}", label(group)),
                marks,
            });
        }
    }
    Plot {
        name: NAMES[4],
        title: "Outcomes by size".into(),
        caption: "A term diverges by proof. One that reached a limit is undecided.",
        x: across.axis(&format!("{} of the term", size_unit(groups[0]))),
        y: Scale::Linear(100.0).axis("% of terms"),
        series,
    }
}

fn by_size(groups: &[&Group], scale: Scale) -> Plot {
    let across = scale_of_sizes(groups);
    let marks = |_, group: &Group| {
        let mut marks = Vec::new();
        let mut means = Vec::new();
        for (size, OfSize { lengths, .. }) in group
            .by_size
            .iter()
            .step_by(group.by_size.len().div_ceil(1000).max(1))
        {
            let (Some(least), Some(most), Some(middle)) =
                (lengths.min(), lengths.max(), lengths.mean())
            else {
                continue;
            };
            marks.push(Mark::Range(
                (across.of(size), scale.of(least)),
                (across.of(size), scale.of(most)),
            ));
            means.push((across.of(size), mean(scale, &middle)));
        }
        marks.extend(means.iter().copied().map(Mark::Dot));
        marks.push(Mark::Line(means));
        marks
    };
    let x = across.axis(&format!("{} of the term", size_unit(groups[0])));
    let y = scale.axis("steps");
    let caption = "The mean, and the range from shortest to longest.";
    Plot {
        name: NAMES[1],
        title: "Length against size".into(),
        caption,
        x,
        y,
        series: series(groups, marks),
    }
}

fn rules(groups: &[&Group]) -> Plot {
    let mut names: Vec<&String> = Vec::new();
    for (name, _) in groups.iter().flat_map(|group| &group.rules) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.truncate(MAX_RULES);
    let widest = groups
        .iter()
        .filter_map(|group| Some(share(&group.rules.first()?.1, group)))
        .fold(0.01, f64::max);
    let marks = |at: usize, group: &Group| {
        let bar = |(name, count): &(String, Count)| {
            let slot = 0.8 / groups.len() as f64;
            let top =
                -(names.iter().position(|known| *known == name)? as f64) + 0.4 - at as f64 * slot;
            Some(Mark::Bar(
                (0.0, top),
                (share(count, group) * 100.0, top - slot),
            ))
        };
        group.rules.iter().filter_map(bar).collect()
    };
    let x = Scale::Linear(widest * 100.0).axis("% of all steps");
    let y = Axis::of_names(names.iter().map(|name| one_line(name)));
    let caption = "Every step counts alike, so the longest runs weigh most.";
    Plot {
        name: NAMES[2],
        title: "Rule mix".into(),
        caption,
        x,
        y,
        series: series(groups, marks),
    }
}

fn comparison(groups: &[&Group], scale: Scale) -> Plot {
    let marks = |at: usize, group: &Group| {
        let [least, low, median, high, most] = [0, 25, 50, 75, 100]
            .map(|percent| group.quantile(percent).map_or(0.0, |steps| scale.of(steps)));
        let y = -(at as f64);
        let tick = |x, half: f64| Mark::Line(vec![(x, y - half), (x, y + half)]);
        let whiskers = [
            Mark::Line(vec![(least, y), (low, y)]),
            Mark::Line(vec![(high, y), (most, y)]),
            tick(least, 0.1),
            tick(most, 0.1),
        ];
        let middle = group
            .moments
            .mean()
            .map(|middle| Mark::Dot((mean(scale, &middle), y)));
        [
            Mark::Box((low, y - 0.22), (high, y + 0.22)),
            tick(median, 0.22),
        ]
        .into_iter()
        .chain(whiskers)
        .chain(middle)
        .collect()
    };
    let x = scale.axis("steps");
    let y = Axis::of_names(groups.iter().map(|group| label(group)));
    let caption = "Minimum, quartiles and maximum. The dot is the mean.";
    Plot {
        name: NAMES[3],
        title: "Comparison".into(),
        caption,
        x,
        y,
        series: series(groups, marks),
    }
}
