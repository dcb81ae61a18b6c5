//! Vectors and matrices modulo a prime below 2⁵², with the multipliers of AVX-512 where the processor has them.

/// What one multiplier reads.
pub const NARROW_BITS: u32 = 52;
/// The shape of a tile, whose sums stay in registers.
pub(super) const TILE_ROWS: usize = 3;
pub(super) const TILE_COLUMNS: usize = 32;
/// So many products add up within a word, by their halves.
const LONGEST_SUM: usize = 1 << 11;

/// The part of one row that lies in a tile's columns.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Strip(pub(super) [u64; TILE_COLUMNS]);

pub(super) type Tile = [[u128; TILE_COLUMNS]; TILE_ROWS];

#[inline]
pub(super) fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

pub(super) fn all_fit(words: &[u64]) -> bool {
    words.iter().fold(0, |bits, word| bits | word) >> NARROW_BITS == 0
}

/// Each of `rows` times the matrix of the `strips`, unreduced. All are equally long, and shorter than 2²⁴.
pub(super) fn tile(rows: [&[u64]; TILE_ROWS], strips: &[Strip]) -> Tile {
    let mut sums = [[0; TILE_COLUMNS]; TILE_ROWS];
    for (run, strips) in strips.chunks(LONGEST_SUM).enumerate() {
        let rows = rows.map(|row| &row[run * LONGEST_SUM..][..strips.len()]);
        #[cfg(target_arch = "x86_64")]
        if is_available() {
            // SAFETY: the processor has both features.
            unsafe { vectors::add_tile(&mut sums, rows, strips) };
            continue;
        }
        add_tile_portably(&mut sums, rows, strips);
    }
    sums
}

fn add_tile_portably(sums: &mut Tile, rows: [&[u64]; TILE_ROWS], strips: &[Strip]) {
    for (sums, row) in sums.iter_mut().zip(rows) {
        for (&factor, strip) in row.iter().zip(strips) {
            sums.iter_mut()
                .zip(strip.0)
                .for_each(|(sum, entry)| *sum += u128::from(factor) * u128::from(entry));
        }
    }
}

/// Starts on `sum += factor·vector`, and returns how many entries it has done. `scaled` is ⌊factor·2⁵²/prime⌋.
#[inline]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn add_multiple(sum: &mut [u64], [factor, scaled]: [u64; 2], vector: &[u64], prime: u64) -> usize {
    debug_assert!(all_fit(vector));
    #[cfg(target_arch = "x86_64")]
    if is_available() {
        // SAFETY: the processor has both features.
        return unsafe { vectors::add_multiple(sum, [factor, scaled], vector, prime) };
    }
    0
}

#[cfg(target_arch = "x86_64")]
mod vectors {
    use std::arch::x86_64::{
        __m512i, _mm512_add_epi64 as add, _mm512_madd52hi_epu64 as add_high,
        _mm512_madd52lo_epu64 as add_low, _mm512_min_epu64 as min, _mm512_slli_epi64,
        _mm512_sub_epi64 as subtract,
    };

    use bytemuck::cast;

    use super::{Strip, TILE_COLUMNS, TILE_ROWS, Tile};

    const VECTORS: usize = TILE_COLUMNS / 8;

    #[inline]
    fn splat(word: u64) -> __m512i {
        cast([word; 8])
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn add_tile(sums: &mut Tile, rows: [&[u64]; TILE_ROWS], strips: &[Strip]) {
        let (mut low, mut high) = ([[splat(0); VECTORS]; TILE_ROWS], [[splat(0); VECTORS]; TILE_ROWS]);
        for (k, strip) in strips.iter().enumerate() {
            for i in 0..TILE_ROWS {
                let factor = splat(rows[i][k]);
                for (v, &entries) in strip.0.as_chunks::<8>().0.iter().enumerate() {
                    low[i][v] = add_low(low[i][v], factor, cast(entries));
                    high[i][v] = add_high(high[i][v], factor, cast(entries));
                }
            }
        }
        for i in 0..TILE_ROWS {
            let (low, high): ([u64; TILE_COLUMNS], [u64; TILE_COLUMNS]) = (cast(low[i]), cast(high[i]));
            for j in 0..TILE_COLUMNS {
                sums[i][j] += u128::from(low[j]) + (u128::from(high[j]) << 52);
            }
        }
    }

    /// Shoup's multiplication. The product less the estimated multiple of the prime is below twice the prime, which
    /// can need 53 bits, so the high halves take part too.
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn add_multiple(
        sum: &mut [u64],
        [factor, scaled]: [u64; 2],
        vector: &[u64],
        prime: u64,
    ) -> usize {
        let zero = splat(0);
        let factor = splat(factor);
        let scaled = splat(scaled);
        let prime = splat(prime);
        let product = |a: __m512i, b: __m512i| add_low(_mm512_slli_epi64::<52>(add_high(zero, a, b)), a, b);
        let reduce_once = |value: __m512i| min(value, subtract(value, prime));
        let pairs = sum.as_chunks_mut::<8>().0.iter_mut().zip(vector.as_chunks::<8>().0);
        let done = 8 * pairs.len();
        for (sum, &entries) in pairs {
            let quotient = add_high(zero, scaled, cast(entries));
            let rest = subtract(product(factor, cast(entries)), product(quotient, prime));
            *sum = cast(reduce_once(add(cast(*sum), reduce_once(rest))));
        }
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prime_field::PrimeField;
    use crate::primes::primes_above;
    use crate::ring::Ring;

    #[test]
    fn both_routes_give_one_tile_up_to_the_largest_entries() {
        let mut random = fastrand::Rng::with_seed(1);
        for (length, least) in [(0, 0), (7, 0), (5000, 0), (5000, (1 << NARROW_BITS) - 1)] {
            let mut word = || random.u64(least..1 << NARROW_BITS);
            let strips: Vec<Strip> =
                (0..length).map(|_| Strip([(); TILE_COLUMNS].map(|()| word()))).collect();
            let rows = [(); TILE_ROWS].map(|()| (0..length).map(|_| word()).collect::<Vec<_>>());
            let (rows, mut expected) = (rows.each_ref().map(Vec::as_slice), [[0; TILE_COLUMNS]; TILE_ROWS]);
            add_tile_portably(&mut expected, rows, &strips);
            assert_eq!(tile(rows, &strips), expected);
        }
    }

    #[test]
    fn multiples_are_added_as_one_entry_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        for field in [PrimeField::new(3), PrimeField::new(8_388_593), primes_above(51, 1, 1).next().unwrap()]
        {
            for factor in [vec![0, 1, field.prime() - 1], field.random_vector(20, &mut random)].concat() {
                let [mut sum, mut vector] = [(); 2].map(|()| field.random_vector(77, &mut random));
                vector[..9].fill(field.prime() - 1);
                let expected: Vec<u64> = sum
                    .iter()
                    .zip(&vector)
                    .map(|(sum, entry)| field.add(sum, &field.multiply(&factor, entry)))
                    .collect();
                field.add_multiple(&mut sum, &factor, &vector);
                assert_eq!(sum, expected);
            }
        }
    }
}
