//! Gauss-Jordan elimination in rationals.

use rug::Rational;

pub type Vector = Vec<Rational>;

/// The exact values of finite doubles.
pub fn rationals(values: &[f64]) -> Vector {
    values.iter().map(|&value| Rational::from_f64(value).expect("a finite number")).collect()
}

pub fn dot(u: &[Rational], v: &[Rational]) -> Rational {
    u.iter().zip(v).filter(|(u, v)| **u != 0 && **v != 0).map(|(u, v)| u.clone() * v).sum()
}

pub fn unit(n: usize, i: usize) -> Vector {
    (0..n).map(|j| Rational::from(i == j)).collect()
}

/// `start` plus each of `vectors` times its weight.
pub fn combine<'a>(
    mut start: Vector,
    vectors: impl IntoIterator<Item = &'a Vector>,
    weights: impl IntoIterator<Item = Rational>,
) -> Vector {
    for (vector, weight) in vectors.into_iter().zip(weights) {
        start.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += weight.clone() * entry);
    }
    start
}

/// The subsets of 0..n that have `size` members.
pub fn subsets(n: usize, size: usize) -> Vec<Vec<usize>> {
    let extended = |last: usize| {
        subsets(last, size - 1).into_iter().map(move |rest| [rest, vec![last]].concat())
    };
    if size == 0 { vec![Vec::new()] } else { (size - 1..n).flat_map(extended).collect() }
}

/// The principal submatrix on `indices`.
pub fn principal(rows: &[Vector], indices: &[usize]) -> Vec<Vector> {
    indices.iter().map(|&i| indices.iter().map(|&j| rows[i][j].clone()).collect()).collect()
}

/// Reduces the first `columns` columns. Returns the pivot columns and the pivots' signed product.
fn reduce(rows: &mut [Vector], columns: usize) -> (Vec<usize>, Rational) {
    let (mut pivots, mut product) = (Vec::new(), Rational::from(1));
    for column in 0..columns {
        let top = pivots.len();
        let Some(found) = (top..rows.len()).find(|&i| rows[i][column] != 0) else { continue };
        rows.swap(top, found);
        let mut pivot_row = std::mem::take(&mut rows[top]);
        let pivot = pivot_row[column].clone();
        pivot_row.iter_mut().for_each(|entry| *entry /= &pivot);
        for row in rows.iter_mut().filter(|row| row.get(column).is_some_and(|entry| *entry != 0)) {
            let factor = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row).filter(|(_, above)| **above != 0) {
                *entry -= factor.clone() * above;
            }
        }
        rows[top] = pivot_row;
        product *= if found == top { pivot } else { -pivot };
        pivots.push(column);
    }
    (pivots, product)
}

pub fn determinant(mut rows: Vec<Vector>) -> Rational {
    let n = rows.len();
    let (pivots, product) = reduce(&mut rows, n);
    if pivots.len() == n { product } else { Rational::new() }
}

/// A point plus the span of some independent directions.
#[derive(Clone, Debug)]
pub struct Affine {
    pub point: Vector,
    pub directions: Vec<Vector>,
}

/// All x in Rⁿ with rowᵀx = value for each of the `equations`, if there is any.
pub fn solve(n: usize, equations: impl IntoIterator<Item = (Vector, Rational)>) -> Option<Affine> {
    let augment = |(mut row, value): (Vector, Rational)| {
        row.push(value);
        row
    };
    let mut rows: Vec<Vector> = equations.into_iter().map(augment).collect();
    let (pivots, _) = reduce(&mut rows, n);
    if rows[pivots.len()..].iter().any(|row| row[n] != 0) {
        return None;
    }
    let fill = |mut vector: Vector, column: usize, sign: i32| {
        pivots.iter().zip(&rows).for_each(|(&j, row)| vector[j] = row[column].clone() * sign);
        vector
    };
    let free = (0..n).filter(|j| !pivots.contains(j));
    Some(Affine {
        point: fill(vec![Rational::new(); n], n, 1),
        directions: free.map(|j| fill(unit(n, j), j, -1)).collect(),
    })
}

/// The solution of a square system, unless it is singular.
pub fn solve_square(rows: Vec<Vector>, values: Vector) -> Option<Vector> {
    let set = solve(values.len(), rows.into_iter().zip(values))?;
    set.directions.is_empty().then_some(set.point)
}
