//! The diagonal blocks of the block triangular form. Every principal minor is a product of theirs.

use crate::problem::Matrix;

/// The strongly connected parts of the graph of M, each in ascending order, by Kosaraju's searches.
pub(crate) fn irreducible_blocks(m: &Matrix) -> Vec<Vec<usize>> {
    let n = m.nrows();
    let (mut forward, mut backward) = (vec![Vec::new(); n], vec![Vec::new(); n]);
    m.for_each_nonzero(|i, j, _| {
        forward[i].push(j);
        backward[j].push(i);
    });
    let mut is_seen = vec![false; n];
    let order: Vec<usize> =
        (0..n).flat_map(|root| reach(root, &mut forward, &mut is_seen)).collect();
    is_seen.fill(false);
    let searches = order.into_iter().rev().map(|root| reach(root, &mut backward, &mut is_seen));
    let mut blocks: Vec<Vec<usize>> = searches.filter(|block| !block.is_empty()).collect();
    blocks.iter_mut().for_each(|block| block.sort_unstable());
    blocks
}

/// What a depth-first search from `root` newly reaches, in the order it leaves them. It uses up the edges.
fn reach(root: usize, edges: &mut [Vec<usize>], is_seen: &mut [bool]) -> Vec<usize> {
    let (mut left, mut path) = (Vec::new(), Vec::new());
    let mut next = Some(root);
    loop {
        match next {
            Some(i) if !std::mem::replace(&mut is_seen[i], true) => path.push(i),
            Some(_) => {}
            None => left.extend(path.pop()),
        }
        let Some(&last) = path.last() else { return left };
        next = edges[last].pop();
    }
}
