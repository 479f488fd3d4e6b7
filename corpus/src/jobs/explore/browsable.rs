//! A reduction graph with all that a page needs to browse it: each term, and each step with its redex.

use super::Explorer;
use crate::results::Derivation;
use crate::results::words::{counted, grouped};
use ahash::AHashMap;
use ateb_engine::{Graph, Paths, Stop, Store};
use serde::Serialize;

/// A browser holds no more with ease.
const MAX_VERTICES: usize = 100_000;
const MAX_BYTES: usize = 48 << 20;
/// A larger term is shown by its size.
const MAX_NODES: u32 = 2000;

/// The target or −1, the rule, the position, where the redex starts and ends in UTF-16, and which match it is.
type Step = (i64, usize, Vec<usize>, usize, usize, u32);
/// The text, and the steps if they are known.
type Vertex = (String, Option<Vec<Step>>);

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Browsable {
    title: String,
    partial: Option<String>,
    derivation: Derivation,
    rules: Vec<String>,
    vertices: Vec<Vertex>,
    shortest: Option<Vec<usize>>,
    longest: Option<Vec<usize>>,
    longest_name: &'static str,
}

impl Browsable {
    /// The terms of the two paths come first, and then the nearest, for as long as there is room and time.
    pub(super) fn new(
        explorer: &Explorer,
        store: &mut Store,
        graph: &Graph,
        paths: &Paths,
    ) -> Result<Self, Stop> {
        let derivation =
            Derivation::of_redexes(explorer.calculus, store, explorer.parsed.term(), &[])?;
        let shortest = graph
            .normal_forms()
            .next()
            .map(|nearest| graph.path_to(nearest));
        let (Paths::Longest(longest) | Paths::Cycle(longest)) = paths;
        let on_paths = [0]
            .iter()
            .chain(shortest.iter().flatten())
            .chain(longest)
            .copied();
        let mut places = AHashMap::new();
        let mut vertices = Vec::new();
        let mut bytes = 0;
        for vertex in on_paths.chain(0..graph.terms().len()) {
            if places.contains_key(&vertex) {
                continue;
            }
            let described = match describe(explorer, store, graph, vertex) {
                Ok(described)
                    if vertices.is_empty()
                        || (vertices.len() < MAX_VERTICES && bytes < MAX_BYTES) =>
                {
                    described
                }
                Err(stop) if vertices.is_empty() => return Err(stop),
                _ => break,
            };
            bytes += described.0.len()
                + described
                    .1
                    .iter()
                    .flatten()
                    .map(|step| 24 + 2 * step.2.len())
                    .sum::<usize>();
            places.insert(vertex, vertices.len());
            vertices.push(described);
        }
        store.recover();
        for (target, ..) in vertices
            .iter_mut()
            .flat_map(|(_, steps)| steps.iter_mut().flatten())
        {
            *target = places
                .get(&(*target as usize))
                .map_or(-1, |&place| place as i64);
        }
        let on_page = |path: &Vec<usize>| {
            path.iter()
                .map(|vertex| places.get(vertex).copied())
                .collect()
        };
        Ok(Browsable {
            title: format!(
                "Reductions in {}: {}",
                explorer.calculus.title(),
                counted(vertices.len(), "term")
            ),
            partial: what_is_lacking(graph, vertices.len()),
            derivation,
            rules: explorer
                .rules
                .rules()
                .iter()
                .map(|rule| rule.name().into())
                .collect(),
            shortest: shortest.as_ref().and_then(on_page),
            longest: on_page(longest),
            longest_name: match (paths, graph.cutoff()) {
                (Paths::Cycle(_), _) => "Way round a cycle",
                (_, Some(_)) => "Longest path found",
                _ => "Longest path",
            },
            vertices,
        })
    }
}

fn what_is_lacking(graph: &Graph, held: usize) -> Option<String> {
    let more = match graph.cutoff() {
        Some(_) => " or more. The search reached a limit",
        None if held < graph.terms().len() => "",
        None => return None,
    };
    Some(format!(
        "This page holds only a part of the graph: {} terms of {}{more}.",
        grouped(held),
        grouped(graph.terms().len())
    ))
}

fn describe(
    explorer: &Explorer,
    store: &mut Store,
    graph: &Graph,
    vertex: usize,
) -> Result<Vertex, Stop> {
    let Explorer {
        calculus, rules, ..
    } = explorer;
    let notation = explorer.rendering.notation();
    let term = graph.terms()[vertex];
    let is_shown = store.capped_size(term) <= MAX_NODES;
    let text = if is_shown {
        calculus.print(store, term, notation)?
    } else {
        format!("(a term of {} nodes)", grouped(store.size(term)?))
    };
    let Some(targets) = graph.edges(vertex) else {
        return Ok((text, None));
    };
    let mut steps = Vec::new();
    for (redex, &target) in rules
        .redexes(store, term, targets.len())
        .iter()
        .zip(targets)
    {
        let mut lengths = [0; 3];
        if is_shown {
            lengths = calculus
                .print_around(store, term, redex, notation)?
                .map(|part| part.encode_utf16().count());
        }
        steps.push((
            target.into(),
            redex.rule(),
            redex.position(store, term),
            lengths[0],
            lengths[0] + lengths[1],
            redex.way(),
        ));
    }
    store.poll()?;
    Ok((text, Some(steps)))
}
