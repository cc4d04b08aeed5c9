use super::*;
use rug::Float;

fn holds_tightly(interval: Interval, value: Float) -> bool {
    let width = interval.high - interval.low;
    value >= interval.low && value <= interval.high && width <= 1e-11 * value.to_f64().abs() + 1e-14
}

#[test]
fn intervals_hold_what_long_numbers_give() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let mut draw = || (random.f64() - 0.5) * power_of_two(random.i32(-30..10));
        let x = draw();
        let y = draw();
        let long = Float::with_val(200, x);
        let short = Interval::exact(x);
        assert!(holds_tightly(short + y, long.clone() + y));
        assert!(holds_tightly(short - y, long.clone() - y));
        assert!(holds_tightly(short * y, long.clone() * y));
        assert!(holds_tightly(short / y, long.clone() / y));
        assert!(holds_tightly(short.exp(), long.clone().exp()), "{x}");
        assert!(holds_tightly(short.abs().sqrt(), long.clone().abs().sqrt()));
        assert!(holds_tightly((short.abs() / 3.0).ln(), (long.abs() / 3u32).ln()), "{x}");
    }
    assert!(holds_tightly(Interval::EULER, Float::with_val(200, rug::float::Constant::Euler)));
}

#[test]
fn a_determinant_is_given_unless_it_may_vanish() {
    let of = |rows: [[f64; 3]; 3]| {
        absolute_determinant(&rows.map(|row| row.map(Interval::exact).to_vec()))
    };
    assert_eq!(of([[0., 2., 3.], [4., 5., 6.], [7., 8., 10.]]).unwrap().only_integer(), Some(5));
    assert!(of([[1., 2., 3.], [4., 5., 6.], [7., 8., 9.]]).is_none());
}
