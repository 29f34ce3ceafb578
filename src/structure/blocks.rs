//! The diagonal blocks of the block triangular form. Every principal minor is a product of theirs.

use crate::linalg::products::Columns;
use crate::problem::Matrix;

/// The rank of a variable that has not been met, and of one whose block is complete.
const UNSEEN: usize = 0;
const DONE: usize = usize::MAX;

/// The parts that no entry of M joins, in either direction.
pub(crate) fn connected_parts(m: &Matrix) -> Vec<Vec<usize>> {
    // Each variable points to an earlier one of its part, or to itself if it is the first.
    let mut earlier: Vec<usize> = (0..m.nrows()).collect();
    m.for_each_nonzero(|i, j, _| {
        let [first, second] = [i, j].map(|mut k| {
            while earlier[k] != k {
                earlier[k] = earlier[earlier[k]];
                k = earlier[k];
            }
            k
        });
        earlier[first.max(second)] = first.min(second);
    });
    let (mut parts, mut part_of) = (Vec::<Vec<usize>>::new(), Vec::with_capacity(earlier.len()));
    for (i, &other) in earlier.iter().enumerate() {
        part_of.push(if other == i { parts.len() } else { part_of[other] });
        parts.extend((other == i).then(Vec::new));
        parts[part_of[i]].push(i);
    }
    parts
}

/// The strongly connected parts of the graph of M, each in ascending order. The rows of a part have
/// no entry in the columns of a later one.
///
/// This is Tarjan's search on M's own columns: building a graph first would cost more than many solves.
pub(crate) fn irreducible_blocks(m: &Matrix) -> Vec<Vec<usize>> {
    let (m, n) = (Columns::of(m), m.nrows());
    if n > 0 && (1..n).all(|k| m.column(0).entry(k) != 0.0 && m.column(k).entry(0) != 0.0) {
        return vec![(0..n).collect()];
    }
    if m.saddle().is_some() {
        return parts_of_symmetric_pattern(m);
    }
    let (mut ranks, mut open, mut blocks) = (vec![UNSEEN; n], Vec::new(), Vec::new());
    // For each variable on the search path: its next entry, and the least rank that it reaches.
    let mut path: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..n {
        let mut entering = Some(root).filter(|&root| ranks[root] == UNSEEN);
        loop {
            if let Some(j) = entering.take() {
                open.push(j);
                ranks[j] = open.len();
                path.push((j, 0, ranks[j]));
            }
            let Some((j, mut next, mut least)) = path.pop() else { break };
            let column = m.column(j);
            while let Some((i, value)) = column.stored_entry(next).filter(|_| entering.is_none()) {
                next += 1;
                match ranks[i] {
                    _ if value == 0.0 => {}
                    UNSEEN => entering = Some(i),
                    rank => least = least.min(rank),
                }
            }
            if entering.is_some() {
                path.push((j, next, least));
            } else if least == ranks[j] {
                let mut block = open.split_off(least - 1);
                block.iter().for_each(|&i| ranks[i] = DONE);
                block.sort_unstable();
                blocks.push(block);
            } else if let Some((.., parents_least)) = path.last_mut() {
                *parents_least = least.min(*parents_least);
            }
        }
    }
    blocks.reverse();
    blocks
}

/// The blocks of a matrix whose pattern is symmetric, by a search in breadth.
fn parts_of_symmetric_pattern(m: Columns<'_>) -> Vec<Vec<usize>> {
    let n = m.n();
    let (mut part_of, mut queue, mut parts) = (vec![DONE; n], vec![0; n + 1], Vec::new());
    let mut end = 0;
    for root in 0..n {
        if part_of[root] == DONE {
            let (first, mut next, part) = (end, end, parts.len());
            (queue[end], part_of[root], end) = (root, part, end + 1);
            while next < end && end < n {
                m.column(queue[next]).for_each(|i, value| {
                    let is_new = (part_of[i] == DONE) & (value != 0.0);
                    part_of[i] = std::hint::select_unpredictable(is_new, part, part_of[i]);
                    (queue[end], end) = (i, end + usize::from(is_new));
                });
                next += 1;
            }
            parts.push(Vec::with_capacity(end - first));
        }
        parts[part_of[root]].push(root);
    }
    parts
}

/// The most variables at one distance from the first of their part. A band of twice this width holds M
/// in some order.
pub(crate) fn breadth(m: Columns<'_>) -> usize {
    let (mut is_seen, mut widest) = (vec![false; m.n()], 0);
    let (mut level, mut next) = (Vec::new(), Vec::new());
    for root in 0..m.n() {
        level.extend((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        while !level.is_empty() {
            widest = widest.max(level.len());
            for j in level.drain(..) {
                m.column(j).for_each(|i, _| {
                    if !std::mem::replace(&mut is_seen[i], true) {
                        next.push(i);
                    }
                });
            }
            std::mem::swap(&mut level, &mut next);
        }
    }
    widest
}
