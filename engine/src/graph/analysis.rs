//! The longest path of a graph, or a cycle.

use super::Graph;

/// What a depth-first search of a [`Graph`] finds. A path lists its vertices from vertex 0.
#[derive(Clone, Debug)]
pub enum Paths {
    /// There is no cycle, and no path is longer than this one.
    Longest(Vec<usize>),
    /// This path ends at a vertex that it has passed before.
    Cycle(Vec<usize>),
}

const NEW: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

impl Graph {
    /// A cycle if there is one, and otherwise a longest path.
    pub fn paths(&self) -> Paths {
        let edges = |vertex: usize| self.edges(vertex).unwrap_or(&[]);
        let mut heights = vec![NEW; self.terms.len()];
        let mut stack = vec![(0, edges(0).iter(), 0)];
        heights[0] = OPEN;
        while let Some((vertex, unseen, height)) = stack.last_mut() {
            let Some(&next) = unseen.clone().next() else {
                heights[*vertex] = *height;
                stack.pop();
                continue;
            };
            match heights[next as usize] {
                NEW => {
                    heights[next as usize] = OPEN;
                    stack.push((next as usize, edges(next as usize).iter(), 0));
                }
                OPEN => {
                    let around = stack
                        .iter()
                        .map(|(vertex, ..)| *vertex)
                        .skip_while(|&vertex| vertex != next as usize);
                    return Paths::Cycle(
                        self.path_to(next as usize)
                            .into_iter()
                            .chain(around.skip(1))
                            .chain([next as usize])
                            .collect(),
                    );
                }
                below => {
                    *height = (*height).max(below + 1);
                    unseen.next();
                }
            }
        }
        let onward = |&vertex: &usize| {
            edges(vertex)
                .iter()
                .map(|&next| next as usize)
                .find(|&next| heights[next] + 1 == heights[vertex])
        };
        Paths::Longest(std::iter::successors(Some(0), onward).collect())
    }
}
