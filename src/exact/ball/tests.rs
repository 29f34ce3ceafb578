use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Float, Rational};

use super::{Ball, above};
use crate::exact::path::inverse::{inverse, times};

fn holds(ball: &Ball, value: Float) -> bool {
    (value - &ball.mid).abs() <= ball.radius
}

#[test]
fn results_hold_those_of_every_corner() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..2000 {
        let mut draw = || -> (Ball, Float) {
            let value = Rational::from((rng.random_range(1..9999), rng.random_range(1..999)));
            let radius = above(&value) * [0.0, 1e-3, 0.9][rng.random_range(0..3_u32) as usize];
            let ball = Ball::new(12, &value).widened(&radius);
            (ball, Float::with_val(500, &value) + radius * rng.random_range(-1..=1))
        };
        let ((u, x), (v, y)) = (draw(), draw());
        assert!(holds(&(&u + &v), x.clone() + &y) && holds(&(&u - &v), x.clone() - &y));
        assert!(holds(&(&u * &-v), x.clone() * -y));
        assert!(holds(&u.sqrt(), x.clone().sqrt()) && holds(&u.recip(), x.clone().recip()));
        assert!(holds(&u.ln(), x.clone().ln()) && holds(&u.exp(), x.exp()), "{u:?}");
    }
    assert!(!holds(&Ball::new(12, &Rational::from((1, 3))), Float::with_val(500, 0.334)));
}

#[test]
fn what_is_undefined_or_out_of_range_proves_nothing() {
    let around_zero = Ball::new(64, 1).widened(&above(2));
    let huge = Ball::new(64, 1e300).exp();
    for ball in [around_zero.recip(), around_zero.sqrt(), around_zero.ln(), &huge * &huge.like(0)] {
        assert!(!ball.size().is_finite() && !ball.excludes_zero(), "{ball:?}");
    }
    assert!(Ball::new(64, -1e300).exp().radius > 0);
}

#[test]
fn an_inverse_holds_the_true_one_and_a_singular_member_prevents_it() {
    let ball = |value: i32| Ball::new(64, value);
    let mut m = vec![vec![ball(3), ball(1)], vec![ball(1), ball(1)]];
    m[0][0].radius += 0.5;
    let column = times(&inverse(&m).unwrap(), &[ball(1), ball(0)]);
    for corner in [2.5, 3.0, 3.5] {
        assert!(holds(&column[0], Float::with_val(500, corner - 1.0).recip()));
    }
    m[0][0].radius += 1.5;
    assert!(inverse(&m).is_none());
}
