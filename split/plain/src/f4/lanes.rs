//! The arithmetic: 64 polynomials side by side, and products of matrices modulo one prime.
//!
//! Residues are integers of modulus about 2²² at most. They are stored in single precision and multiplied in
//! double, for the fused multiply-add. No sum passes 2⁵³, so nothing is rounded but the quotient by the prime.

use std::array::from_fn;

use bytemuck::cast;
use irrproj_support::gather::prefetch;

/// The largest prime below 2²³.
pub(crate) const PRIME: u64 = 8_388_593;
pub(super) const LANES: usize = 64;
/// So many products of two residues add up to about 2⁵².
pub(super) const LONGEST_SUM: usize = 256;
/// Doubles of this size have no fraction.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// Columns to a tile.
const COLUMNS: usize = 6;
/// How many columns ahead their entries and targets are requested.
const LOOKAHEAD: usize = 12;

/// The coefficients of one monomial in all polynomials.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [f32; LANES]);

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; LANES]);
}

/// The residue nearest to 0, or one that is as near but for a unit. It is 0 exactly for a multiple of the prime.
#[inline(always)]
pub(super) fn reduce(value: f64) -> f32 {
    let quotient = value * (1.0 / PRIME as f64) + ROUNDER - ROUNDER;
    (value - quotient * PRIME as f64) as f32
}

pub(super) fn multiply(a: f32, b: f32) -> f32 {
    reduce(f64::from(a) * f64::from(b))
}

/// By Fermat's theorem.
pub(super) fn invert(value: f32) -> f32 {
    let step = |power: f32, bit: u32| {
        let square = multiply(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { multiply(square, value) } else { square }
    };
    (0..=PRIME.ilog2()).rev().fold(1.0, step)
}

/// Some rows of a matrix of residues that is stored by columns, and where each column's products go.
pub(super) struct Product<'a> {
    pub(super) table: &'a [f32],
    /// The length of a column of the table.
    pub(super) height: usize,
    /// Ascending, and from 1 to [`LONGEST_SUM`].
    pub(super) rows: &'a [u32],
    /// One for each row.
    pub(super) factors: &'a [Lanes],
    /// One for each column.
    pub(super) targets: &'a [u32],
}

/// The body of one route. The sums for `$vectors` vectors of `$width` lanes, in each column of a tile, stay in
/// registers while the rows pass. A generic function would not inherit the route's instructions.
macro_rules! add_in_tiles {
    ($product:expr, $work:expr, $width:literal * $vectors:literal, $splat:expr, $widen:expr, $narrow:expr, $fma:expr) => {{
        let product = $product;
        let work = $work;
        let load = |lanes: &Lanes, part: usize| {
            let vectors = &lanes.0.as_chunks::<$width>().0.as_chunks::<$vectors>().0[part];
            from_fn::<_, $vectors, _>(|v| $widen(cast(vectors[v])))
        };
        let parts = 0..LANES / ($width * $vectors);
        let widened = |part| product.factors.iter().map(|lanes| load(lanes, part)).collect::<Vec<_>>();
        let factors: Vec<_> = parts.map(widened).collect();
        let mut packed = vec![[0.0; COLUMNS]; product.rows.len()];
        for first in (0..product.targets.len()).step_by(COLUMNS) {
            let targets = product.pack(first, &mut packed, work);
            for (part, factors) in factors.iter().enumerate() {
                let mut sums = [[$splat(0.0); $vectors]; COLUMNS];
                for j in 0..COLUMNS {
                    sums[j] = load(&work[targets[j]], part);
                }
                for (entries, factors) in packed.iter().zip(factors) {
                    for j in 0..COLUMNS {
                        for v in 0..$vectors {
                            sums[j][v] = $fma($splat(entries[j]), factors[v], sums[j][v]);
                        }
                    }
                }
                for j in 0..COLUMNS {
                    let vectors =
                        &mut work[targets[j]].0.as_chunks_mut::<$width>().0.as_chunks_mut::<$vectors>().0
                            [part];
                    for v in 0..$vectors {
                        let shifted = $fma(sums[j][v], $splat(1.0 / PRIME as f64), $splat(ROUNDER));
                        let quotient = $fma(shifted, $splat(1.0), $splat(-ROUNDER));
                        vectors[v] = cast($narrow($fma(quotient, $splat(-(PRIME as f64)), sums[j][v])));
                    }
                }
            }
        }
    }};
}

impl Product<'_> {
    /// Adds to each target its column's entries times their factors, with the widest vectors that there are.
    pub(super) fn add_to(&self, work: &mut [Lanes]) {
        assert!(self.rows.len() <= LONGEST_SUM && self.rows.len() == self.factors.len());
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has AVX-512.
            return unsafe { self.add_with_avx512(work) };
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the processor has both.
            return unsafe { self.add_with_avx2(work) };
        }
        self.add_portably(work);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    fn add_with_avx512(&self, work: &mut [Lanes]) {
        use std::arch::x86_64::{_mm512_cvtpd_ps, _mm512_cvtps_pd, _mm512_fmadd_pd, _mm512_set1_pd};
        add_in_tiles!(self, work, 8 * 4, _mm512_set1_pd, _mm512_cvtps_pd, _mm512_cvtpd_ps, _mm512_fmadd_pd);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma")]
    fn add_with_avx2(&self, work: &mut [Lanes]) {
        use std::arch::x86_64::{_mm256_cvtpd_ps, _mm256_cvtps_pd, _mm256_fmadd_pd, _mm256_set1_pd};
        add_in_tiles!(self, work, 4 * 2, _mm256_set1_pd, _mm256_cvtps_pd, _mm256_cvtpd_ps, _mm256_fmadd_pd);
    }

    fn add_portably(&self, work: &mut [Lanes]) {
        let widen = |x: f32| f64::from(x);
        let narrow = |x: f64| x as f32;
        add_in_tiles!(self, work, 1 * 4, f64::from, widen, narrow, |a: f64, b: f64, c: f64| a * b + c);
    }

    /// Copies the entries of the tile that starts at a column, and returns its targets. The last tile repeats its
    /// last column, which then gets the same result twice.
    #[inline(always)]
    fn pack(&self, first: usize, packed: &mut [[f64; COLUMNS]], work: &[Lanes]) -> [usize; COLUMNS] {
        let mut targets = [0; COLUMNS];
        let mut columns = [self.table; COLUMNS];
        for j in 0..COLUMNS {
            self.request(first + LOOKAHEAD + j, work);
            let column = (first + j).min(self.targets.len() - 1);
            targets[j] = self.targets[column] as usize;
            columns[j] = &self.table[column * self.height..][..self.height];
        }
        for (entries, &row) in packed.iter_mut().zip(self.rows) {
            for j in 0..COLUMNS {
                entries[j] = columns[j][row as usize].into();
            }
        }
        targets
    }

    #[inline(always)]
    fn request(&self, column: usize, work: &[Lanes]) {
        const CACHE_LINE: usize = 64 / size_of::<f32>();
        let Some(&target) = self.targets.get(column) else { return };
        for line in work[target as usize].0.as_chunks::<CACHE_LINE>().0 {
            prefetch(line, 0);
        }
        let entries = &self.table[column * self.height..];
        for rows in self.rows.chunks(CACHE_LINE) {
            prefetch(entries, rows[0]);
        }
        prefetch(entries, self.rows[self.rows.len() - 1]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_route_agrees_with_integers_up_to_the_largest_sums() {
        let mut random = fastrand::Rng::with_seed(1);
        let largest = PRIME as i64 / 2 + 1;
        for least in [-largest, largest - 1] {
            let mut residue = || random.i64(least..=largest) as f32;
            let table: Vec<f32> = (0..7 * 300).map(|_| residue()).collect();
            let factors: Vec<Lanes> =
                (0..LONGEST_SUM).map(|_| Lanes([(); LANES].map(|()| residue()))).collect();
            let rows: Vec<u32> = (0..LONGEST_SUM as u32).map(|k| k * 7 % 300).collect();
            let (targets, start) = ([3, 0, 6, 1, 5, 2, 4], Lanes([residue(); LANES]));
            let product =
                Product { table: &table, height: 300, rows: &rows, factors: &factors, targets: &targets };
            let mut results = [[start; 7]; 3];
            product.add_to(&mut results[0]);
            product.add_portably(&mut results[1]);
            results[2] = results[1];
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
                results[2] = [start; 7];
                // SAFETY: the processor has both.
                unsafe { product.add_with_avx2(&mut results[2]) };
            }
            for (column, target) in table.chunks(300).zip(targets) {
                for lane in 0..LANES {
                    let terms = rows
                        .iter()
                        .zip(&factors)
                        .map(|(&row, f)| column[row as usize] as i64 * f.0[lane] as i64);
                    let expected = start.0[lane] as i64 + terms.sum::<i64>();
                    for found in results.iter().map(|work| work[target as usize].0[lane] as i64) {
                        assert!(found.abs() <= largest && (found - expected) % PRIME as i64 == 0);
                    }
                }
            }
        }
        assert_eq!(multiply(invert(-12345.0), -12345.0), 1.0);
    }
}
