//! Orders a small matrix by eliminating its graph: first the leaves, and then the rest as rows of bits.
//!
//! Each pivot of the rest is the one that adds the least fill, as far as its degree and the largest
//! clique that it is known to lie in can tell (Rothberg and Eisenstat). The graph also gives the tree.

use super::Assembly;
use super::tree::{NONE, Tree};
use crate::linalg::kernels::vectorized;

/// The bits of a larger rest take longer to clear and to scan than its lists take to order.
const MAX_REST: usize = 4096;

/// The most neighbours of a leaf.
const LEAF_DEGREE: u32 = 8;

/// A known clique counts for this share of the fill that it saves, or it would draw all pivots to itself.
const CLIQUE_SHARE: f32 = 0.7;

/// The variables by their cost. Each cost has a ring, whose head follows the variables.
struct Queue {
    links: Vec<[u32; 2]>,
    heads: usize,
    least: usize,
}

impl Queue {
    fn new(n: usize) -> Self {
        Self { links: (0..2 * n as u32).map(|k| [k, k]).collect(), heads: n, least: 0 }
    }

    #[inline(always)]
    fn remove(&mut self, i: usize) {
        let [before, after] = self.links[i];
        self.links[before as usize][1] = after;
        self.links[after as usize][0] = before;
    }

    #[inline(always)]
    fn insert(&mut self, i: usize, cost: usize) {
        let head = self.heads + cost;
        let after = std::mem::replace(&mut self.links[head][1], i as u32);
        self.links[i] = [head as u32, after];
        self.links[after as usize][0] = i as u32;
        self.least = self.least.min(cost);
    }

    /// There must be one.
    #[inline(always)]
    fn cheapest(&mut self) -> usize {
        while self.links[self.heads + self.least][1] as usize >= self.heads {
            self.least += 1;
        }
        self.links[self.heads + self.least][1] as usize
    }
}

struct Graph {
    words: usize,
    /// Each variable's neighbours and itself. Those that are eliminated count only through `is_left`.
    bits: Vec<u64>,
    is_left: Vec<u64>,
    degrees: Vec<u32>,
    /// The words of the last pivot's row that have any bits, with their places.
    parts: Vec<(usize, u64)>,
}

impl Graph {
    fn new(n: usize) -> Self {
        let words = n.div_ceil(64);
        let (bits, is_left) = (vec![0; n * words], vec![u64::MAX; words]);
        let mut this =
            Self { words, bits, is_left, degrees: vec![0; n], parts: vec![(0, 0); words] };
        (0..n as u32).for_each(|i| this.link(i, i));
        this
    }

    /// One direction of an edge. The degrees are counted afterwards.
    #[inline(always)]
    fn link(&mut self, i: u32, j: u32) {
        self.bits[i as usize * self.words + j as usize / 64] |= 1 << (j % 64);
    }

    #[inline(always)]
    fn strike(&mut self, i: usize) {
        self.is_left[i / 64] &= !(1 << (i % 64));
    }

    /// Joins the neighbours of `pivot` to each other, and appends them to `listed`.
    #[inline(always)]
    fn join_neighbours(&mut self, pivot: usize, listed: &mut Vec<u32>) {
        let Self { words, bits, is_left, degrees, parts } = self;
        let (mut count, from) = (0, listed.len());
        for (at, (word, is_left)) in bits[pivot * *words..].iter().zip(&*is_left).enumerate() {
            parts[count] = (at, word & is_left);
            count += usize::from(word & is_left != 0);
        }
        for &(at, mut word) in &parts[..count] {
            while word != 0 {
                listed.push(64 * at as u32 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        for &i in &listed[from..] {
            let (row, mut added) = (&mut bits[i as usize * *words..][..*words], 0);
            for &(at, word) in &parts[..count] {
                added += (word & !row[at]).count_ones();
                row[at] |= word;
            }
            degrees[i as usize] = degrees[i as usize] + added - 1;
        }
    }
}

/// The pivots so far. They are numbered among the rest, unless they are leaves.
struct Steps {
    variables: Vec<u32>,
    counts: Vec<u32>,
    /// What each step leaves as a clique, and the place of its last pivot with the end of that clique.
    cliques: Vec<u32>,
    ends: Vec<(usize, usize)>,
}

/// `None` if too much is left after the leaves. Each column of `upper` ends with its diagonal entry.
pub(super) fn eliminate(upper: &Assembly) -> Option<Tree> {
    let n = upper.n();
    (n <= LEAF_DEGREE as usize * MAX_REST).then_some(())?;
    let (mut edges, mut degrees) = (Vec::with_capacity(upper.rows.len()), vec![0; n]);
    for (j, ends) in (0..).zip(upper.starts.windows(2)) {
        edges.extend(upper.rows[ends[0]..ends[1] - 1].iter().map(|&i| [i as u32, j]));
        degrees[j as usize] = (ends[1] - 1 - ends[0]) as u32;
    }
    edges.iter().for_each(|&[i, _]| degrees[i as usize] += 1);
    // A leaf has fewer neighbours than any of them has, so no leaf changes another.
    let mut is_leaf: Vec<bool> = degrees.iter().map(|&degree| degree <= LEAF_DEGREE).collect();
    for &[i, j] in &edges {
        is_leaf[if degrees[i as usize] > degrees[j as usize] { i } else { j } as usize] = false;
    }
    let (leaves, rest): (Vec<u32>, Vec<u32>) = (0..n as u32).partition(|&i| is_leaf[i as usize]);
    (rest.len() <= MAX_REST).then_some(())?;
    // A leaf's number is where its neighbours go.
    let (mut numbers, mut end) = (vec![0; n], 0);
    (0..).zip(&rest).for_each(|(number, &i)| numbers[i as usize] = number);
    let (mut counts, mut ends) = (Vec::with_capacity(n), Vec::with_capacity(n));
    for (place, i) in leaves.iter().map(|&i| i as usize).enumerate() {
        (numbers[i], end) = (end, end + degrees[i]);
        counts.push(degrees[i] + 1);
        ends.push((place, end as usize));
    }
    let (mut graph, mut cliques) = (Graph::new(rest.len()), vec![0; end as usize]);
    for [i, j] in edges.into_iter().map(|edge| edge.map(|i| i as usize)) {
        if is_leaf[i] | is_leaf[j] {
            let (leaf, other) = if is_leaf[i] { (i, j) } else { (j, i) };
            cliques[numbers[leaf] as usize] = numbers[other];
            numbers[leaf] += 1;
        } else {
            graph.link(numbers[i], numbers[j]);
            graph.link(numbers[j], numbers[i]);
        }
    }
    for (&count, &(_, end)) in counts.iter().zip(&ends) {
        let clique = &cliques[end + 1 - count as usize..end];
        clique.iter().for_each(|&i| clique.iter().for_each(|&j| graph.link(i, j)));
    }
    let (first, mut steps) = (leaves.len(), Steps { variables: leaves, counts, cliques, ends });
    vectorized(
        64 * graph.bits.len(),
        #[inline(always)]
        || eliminate_rest(&mut graph, &mut steps),
    );
    let (Steps { mut variables, counts, cliques, ends }, mut places) = (steps, vec![0; rest.len()]);
    for (place, number) in (first as u32..).zip(&mut variables[first..]) {
        (places[*number as usize], *number) = (place, rest[*number as usize]);
    }
    let (mut parents, mut from): (Vec<u32>, _) = ((1..=n as u32).collect(), 0);
    for (last, end) in ends {
        parents[last] = cliques[from..end].iter().fold(NONE, |it, &i| it.min(places[i as usize]));
        from = end;
    }
    Some(Tree { variables, parents, counts })
}

#[inline(always)]
fn eliminate_rest(graph: &mut Graph, Steps { variables, counts, cliques, ends }: &mut Steps) {
    let n = graph.degrees.len();
    let (mut queue, mut in_clique, all) = (Queue::new(n), vec![0_u32; n], variables.len() + n);
    for i in (0..n).rev() {
        let row = &graph.bits[i * graph.words..][..graph.words];
        graph.degrees[i] = row.iter().map(|word| word.count_ones()).sum::<u32>() - 1;
        queue.insert(i, graph.degrees[i] as usize);
    }
    while variables.len() < all {
        let (pivot, from) = (queue.cheapest(), cliques.len());
        queue.remove(pivot);
        graph.strike(pivot);
        graph.join_neighbours(pivot, cliques);
        let (size, mut end) = ((cliques.len() - from) as u32, from);
        let mut left = size;
        variables.push(pivot as u32);
        counts.push(size + 1);
        // A variable with no neighbour outside the clique adds no fill, and follows at once.
        for k in from..cliques.len() {
            let i = cliques[k];
            queue.remove(i as usize);
            if graph.degrees[i as usize] + 1 == size {
                graph.strike(i as usize);
                variables.push(i);
                counts.push(left);
                left -= 1;
            } else {
                (cliques[end], end) = (i, end + 1);
            }
        }
        cliques.truncate(end);
        for i in cliques[from..].iter().map(|&i| i as usize) {
            graph.degrees[i] -= size - left;
            in_clique[i] = in_clique[i].saturating_sub(size - left + 1).max(left - 1);
            let (degree, known) = (graph.degrees[i] as f32, in_clique[i] as f32);
            let cost = (degree * degree - CLIQUE_SHARE * known * known).sqrt();
            queue.insert(i, (cost + 0.5) as u16 as usize);
        }
        ends.push((variables.len() - 1, end));
    }
}
