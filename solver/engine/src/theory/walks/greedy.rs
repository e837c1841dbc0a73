//! A greedy choice of the links of a layer, which spares most layers the chase.

use std::cmp::Reverse;

use super::Graph;
use super::bits::{Rows, members};

/// Links under which every fact holds, unless the greedy choice breaks one.
pub fn greedy(graph: &Graph) -> Option<Vec<usize>> {
    let successors = successors(graph);
    // The place of each node on the walk from another, counted from 1.
    let mut walks = Rows::<u32>::new(graph.nodes, graph.nodes);
    for &([x, y, z], sign) in &graph.facts {
        let (mut node, mut place) = (x, 1);
        while walks.row(x)[node] == 0 {
            *walks.at(x, node) = place;
            (node, place) = (successors[node], place + 1);
        }
        let [y, z] = [y, z].map(|node| walks.row(x)[node]);
        if sign != (y > 0 && y <= z) {
            return None;
        }
    }
    Some(successors)
}

/// What each node must reach, itself included.
fn reach(graph: &Graph, links: &[Option<usize>]) -> Rows {
    let mut reach = Rows::of_bits(graph.nodes, graph.nodes);
    let affirmed = graph.facts.iter().filter(|(_, sign)| *sign).flat_map(|&([x, y, z], _)| [[x, y], [y, z]]);
    let reflexive = (0..graph.nodes).map(|node| [node; 2]);
    affirmed.chain(graph.links.iter().copied()).chain(reflexive).for_each(|[from, to]| reach.insert(from, to));
    for start in 0..graph.nodes {
        let mut node = start;
        while links[node].is_some_and(|next| next != node && reach.pass_on(node, next)) {
            node = links[node].unwrap_or(node);
        }
    }
    for through in 0..graph.nodes {
        for from in 0..graph.nodes {
            if reach.has(from, through) {
                reach.pass_on(through, from);
            }
        }
    }
    reach
}

/// Each node links to the first that it must reach, in an order of all nodes, and leaves the rest to that one.
fn successors(graph: &Graph) -> Vec<usize> {
    let mut links = vec![None; graph.nodes];
    graph.links.iter().chain([&[0, 0]]).for_each(|&[source, target]| links[source] = Some(target));
    let mut reach = reach(graph, &links);
    let onward = |node| reach.row(node).iter().map(|word| word.count_ones()).sum::<u32>();
    let ranks: Vec<_> = (0..graph.nodes).map(|node| (Reverse(onward(node)), node == 0, node)).collect();
    let mut order: Vec<usize> = (0..graph.nodes).collect();
    order.sort_unstable_by_key(|&node| ranks[node]);
    let mut successors = vec![0; graph.nodes];
    for node in order {
        let others = || members(reach.row(node).iter().copied()).filter(|&other| other != node);
        let nearest = || others().min_by_key(|&other| (ranks[other] < ranks[node], ranks[other]));
        successors[node] = links[node].or_else(nearest).unwrap_or(node);
        reach.pass_on(node, successors[node]);
    }
    successors
}
