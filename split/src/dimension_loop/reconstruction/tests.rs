//! Fields at the limits of the reconstruction, from tables that are known in closed form.

use irrproj_format::{Artifact, Orbital, OrbitalId, Point, Term};
use irrproj_math::primes::factorise;

use crate::{Error, Options, decompose};

/// The affine maps with a cube as their factor, modulo the first prime (L² + 27)/4 from `least` on.
/// The table holds Gauss's cyclotomic numbers of order 3.
fn cubic_scheme(least: i64) -> Artifact {
    let candidates = (0..).map(|step| 6 * step + 1).map(|l: i64| (l, (l * l + 27) / 4));
    let (l, p) = candidates
        .filter(|&(_, p)| p >= least)
        .find(|&(_, p)| factorise(p as u64) == [(p as u64, 1)])
        .unwrap();
    let [a, b, c, d] =
        [2 * (p - 8 + l), 2 * p + 5 - l, 2 * p - 13 - l, 2 * (p + 1 + l)].map(|n| (n / 18) as u32);
    let (numbers, length) = ([[a, b, c], [b, c, d], [c, d, b]], p as u32 / 3);
    let count = |r: usize, left: usize, right: usize| match (r, left, right) {
        (0, 0, 0) => 1,
        (0, _, _) => length * u32::from(left == right),
        (_, 0, other) | (_, other, 0) => u32::from(other == r),
        _ => numbers[(3 + left - r) % 3][(3 + right - r) % 3],
    };
    let row = |r: usize| {
        let term = |at: u16| Term {
            left: OrbitalId(at / 4),
            right: OrbitalId(at % 4),
            count: count(r, usize::from(at / 4), usize::from(at % 4)),
        };
        (0..16).map(term).filter(|term| term.count > 0).collect()
    };
    let orbital = |r: u16| Orbital {
        pair: [Point(0), Point(r.into())],
        length: if r == 0 { 1 } else { length },
        transpose: OrbitalId(r),
    };
    Artifact::new(String::new(), p as u32, (0..4).map(orbital).collect(), (0..4).map(row).collect()).unwrap()
}

#[test]
fn a_conductor_past_the_limit_is_named() {
    let small = cubic_scheme(1000);
    let result = decompose(&small, &Options::default()).unwrap();
    assert_eq!(result.families[0][1].field.conductor(), u64::from(small.degree()));
    assert_eq!(result.components().len(), 4);

    let large = cubic_scheme(1 << 28);
    let Err(Error::Usage(cause)) = decompose(&large, &Options::default()) else {
        panic!("it is not refused")
    };
    assert!(cause.contains(&format!("conductor {}, and the limit is 268435456", large.degree())), "{cause}");
}
