//! Problems and parameters from a fuzzer's bytes. After the last byte, every choice is the first.

use p0lcp::generate::{Class, Recipe, Structure};
use theory_checks::Case;

pub struct Draw<'a>(pub &'a [u8]);

impl Draw<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A whole number from −`most` to `most`.
    pub fn whole(&mut self, most: i8) -> f64 {
        f64::from(self.byte() as i8 % (most + 1))
    }

    /// One of 256 numbers strictly between `low` and `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (f64::from(self.byte()) + 0.5) / 256.0
    }

    pub fn vector(&mut self, n: usize, entry: impl Fn(&mut Self) -> f64) -> Vec<f64> {
        (0..n).map(|_| entry(self)).collect()
    }

    /// Any double. Half of the draws are special or small values, which raw bits would rarely give.
    pub fn double(&mut self) -> f64 {
        const SPECIAL: [f64; 8] =
            [f64::MAX, f64::MIN_POSITIVE, 5e-324, f64::INFINITY, f64::NAN, 1e20, 1e154, 1e-162];
        match self.below(4) {
            0 => self.whole(4),
            1 => self.one_of(&SPECIAL) * self.one_of(&[1.0, -1.0]),
            _ => f64::from_be_bytes(std::array::from_fn(|_| self.byte())),
        }
    }

    /// A problem of any class, with small whole entries.
    pub fn problem(&mut self, max_n: usize) -> Case {
        let n = 1 + self.below(max_n);
        let rows: Vec<_> = (0..n).map(|_| self.vector(n, |draw| draw.whole(4))).collect();
        Case::new(&rows, &self.vector(n, |draw| draw.whole(4)))
    }

    /// A generated P0 problem, or one with small entries that turns out to be P0.
    pub fn p0_problem(&mut self) -> Option<Case> {
        if self.below(2) == 0 {
            return Some(self.problem(3)).filter(|case| case.exact().not_p0().is_none());
        }
        let (class, structure) = (self.one_of(Class::ALL), self.one_of(Structure::ALL));
        let seed = u16::from_le_bytes([self.byte(), self.byte()]).into();
        let recipe = Recipe::new(class, structure, 1 + self.below(5), seed);
        Some(Case::planted(&recipe.generate().ok()?))
    }

    /// `case` with every parameter of Algorithm 2.1 drawn from its legal range.
    pub fn parameters(&mut self, case: Case) -> Case {
        let n = case.n();
        let mut halves = |most: i8| self.vector(n, |draw| draw.whole(most) / 2.0);
        let (b, c, x0, y0) = (halves(6), halves(6), halves(20), halves(20));
        let a = self.vector(n, |draw| draw.between(-2.0, 2.0).exp2());
        let (p, q) = (self.between(0.0, 4.0), 1.0 + self.below(25) as f64 / 8.0);
        let [sigma, alpha, theta0] = [(); 3].map(|()| self.between(0.0, 1.0));
        let margin = self.one_of(&[100.0, 1.0, 0.01]);
        Case { a, b, c, p, q, sigma, alpha, theta0, x0, y0, ..case }.with_margin(margin)
    }
}
