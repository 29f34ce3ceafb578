//! All the solutions of a linear problem.

/// The solutions that [`Options::all`](crate::Options::all) has found. Indices count from 0.
///
/// A range is the least and the greatest value, and is infinite where there is no end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolutionSet {
    /// Whether the pieces hold every solution. If not, the ranges may be too narrow.
    pub complete: bool,
    /// Whether it rests on exact arithmetic, and was only then rounded. If not, it rests on estimates.
    pub exact: bool,
    /// The maximal convex sets of solutions, which may overlap.
    pub pieces: Vec<Piece>,
    /// The range of each xᵢ over all pieces; empty if there are none.
    pub ranges: Vec<[f64; 2]>,
    /// Why the set is not known to be complete.
    pub caveat: Option<String>,
}

/// A polyhedron of solutions: those that agree with `x` outside I, and have y = 0 outside J.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// One of its points.
    pub x: Vec<f64>,
    /// The range of each xᵢ in it.
    pub ranges: Vec<[f64; 2]>,
    /// I: where one of its points has xᵢ strictly between its bounds.
    pub i: Vec<usize>,
    /// J: where one has yᵢ ≠ 0, and where xᵢ is fixed by its bounds.
    pub j: Vec<usize>,
    /// K: where all have xᵢ at a bound and yᵢ = 0.
    pub k: Vec<usize>,
}

impl Piece {
    /// Whether it is a single point.
    pub fn is_point(&self) -> bool {
        self.ranges.iter().all(|[low, high]| low == high)
    }
}

impl SolutionSet {
    /// It is complete unless there is a `caveat`.
    pub(crate) fn new(pieces: Vec<Piece>, exact: bool, caveat: Option<&str>) -> Self {
        let ranges = hull(pieces.iter().map(|piece| piece.ranges.clone()));
        Self { complete: caveat.is_none(), exact, pieces, ranges, caveat: caveat.map(String::from) }
    }

    /// That of a problem which is shown to have no solution.
    pub(crate) fn empty() -> Self {
        Self::new(Vec::new(), true, None)
    }

    /// Takes back that there is no solution, since one has been accepted.
    pub(crate) fn doubt_emptiness(&mut self) {
        let caveat = "x passes as a solution, though none was found for the numbers as they are";
        if self.pieces.is_empty() && self.complete {
            *self = Self::new(Vec::new(), self.exact, Some(caveat));
        }
    }

    /// The ranges of sums of neighbours in x, each from one of the `starts` up to the next. Only one
    /// term of a sum may be nonzero in any solution.
    pub(crate) fn ranges_of_sums(&self, starts: &[usize]) -> Vec<[f64; 2]> {
        let sum = |terms: &[[f64; 2]]| [0, 1].map(|end| terms.iter().map(|term| term[end]).sum());
        hull(self.pieces.iter().map(|piece| {
            starts.windows(2).map(|span| sum(&piece.ranges[span[0]..span[1]])).collect()
        }))
    }
}

fn hull(boxes: impl Iterator<Item = Vec<[f64; 2]>>) -> Vec<[f64; 2]> {
    let join = |(a, b): ([f64; 2], [f64; 2])| [a[0].min(b[0]), a[1].max(b[1])];
    boxes.reduce(|all, next| all.into_iter().zip(next).map(join).collect()).unwrap_or_default()
}
