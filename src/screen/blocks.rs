//! The diagonal blocks of the block triangular form. Every principal minor is a product of theirs.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::problem::Matrix;

/// The strongly connected parts of the graph of M, each in ascending order. The rows of a part have
/// no entry in the columns of a later one.
pub(crate) fn irreducible_blocks(m: &Matrix) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), (), usize>::default();
    let nodes: Vec<_> = (0..m.nrows()).map(|_| graph.add_node(())).collect();
    m.for_each_nonzero(|i, j, _| {
        graph.add_edge(nodes[i], nodes[j], ());
    });
    let sorted = |block: Vec<NodeIndex<usize>>| {
        let mut block: Vec<usize> = block.into_iter().map(NodeIndex::index).collect();
        block.sort_unstable();
        block
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}
