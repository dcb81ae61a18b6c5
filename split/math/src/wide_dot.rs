//! Dot products of words, unreduced, with the 52-bit multipliers of AVX-512 where the processor has them.

/// Shorter sums are quicker one product at a time.
#[cfg(target_arch = "x86_64")]
const SHORTEST: usize = 48;

/// Σ aᵢ·bᵢ as `[high, low]`, which stands for high·2⁶⁴ + low. The slices are equally long, with entries below 2⁶².
#[inline]
pub(super) fn wide_dot(a: &[u64], b: &[u64]) -> [u128; 2] {
    #[cfg(target_arch = "x86_64")]
    if a.len() >= SHORTEST && super::narrow::is_available() {
        // SAFETY: the processor has both features.
        return unsafe { vectors::wide_dot(a, b) };
    }
    one_at_a_time(a, b)
}

/// Σ aᵢ·bᵢ. The slices are equally long, with fewer than 2²⁴ entries, each below 2⁵².
#[inline]
pub(super) fn narrow_dot(a: &[u64], b: &[u64]) -> u128 {
    debug_assert!(super::narrow::all_fit(a) && super::narrow::all_fit(b));
    #[cfg(target_arch = "x86_64")]
    if a.len() >= SHORTEST / 2 && super::narrow::is_available() {
        // SAFETY: the processor has both features.
        return unsafe { vectors::narrow_dot(a, b) };
    }
    products(a, b)
}

#[inline]
fn products(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum()
}

/// Sixteen products fit 128 bits.
#[inline]
fn one_at_a_time(a: &[u64], b: &[u64]) -> [u128; 2] {
    let (a, a_rest) = a.as_chunks::<16>();
    let (b, b_rest) = b.as_chunks::<16>();
    let mut total = [0, 0];
    add(&mut total, products(a_rest, b_rest));
    a.iter().zip(b).for_each(|(a, b)| add(&mut total, products(a, b)));
    total
}

#[inline]
fn add([high, low]: &mut [u128; 2], value: u128) {
    *high += value >> 64;
    *low += u128::from(value as u64);
}

#[cfg(target_arch = "x86_64")]
mod vectors {
    use std::arch::x86_64::{
        __m512i, _mm512_add_epi64 as add, _mm512_madd52hi_epu64 as add_high,
        _mm512_madd52lo_epu64 as add_low, _mm512_reduce_add_epi64, _mm512_setr_epi64, _mm512_setzero_si512,
        _mm512_srli_epi64,
    };

    /// Each of eight lanes gains less than 2⁵² a step, and all their sums must fit one word.
    const STEPS_PER_RUN: usize = 256;

    #[target_feature(enable = "avx512f")]
    fn load(words: &[u64; 8]) -> __m512i {
        let [a, b, c, d, e, f, g, h] = words.map(u64::cast_signed);
        _mm512_setr_epi64(a, b, c, d, e, f, g, h)
    }

    #[target_feature(enable = "avx512f")]
    fn sum(lanes: __m512i) -> u128 {
        _mm512_reduce_add_epi64(lanes).cast_unsigned().into()
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn narrow_dot(a: &[u64], b: &[u64]) -> u128 {
        let (a, a_rest) = a.as_chunks::<8>();
        let (b, b_rest) = b.as_chunks::<8>();
        let mut total = super::products(a_rest, b_rest);
        for (a, b) in a.chunks(STEPS_PER_RUN).zip(b.chunks(STEPS_PER_RUN)) {
            // Four steps have sums of their own, so that none waits for another.
            let mut low = [_mm512_setzero_si512(); 4];
            let mut high = [_mm512_setzero_si512(); 4];
            let mut step = |at: usize, a: &[u64; 8], b: &[u64; 8]| {
                (low[at], high[at]) =
                    (add_low(low[at], load(a), load(b)), add_high(high[at], load(a), load(b)));
            };
            let (a, a_rest) = a.as_chunks::<4>();
            let (b, b_rest) = b.as_chunks::<4>();
            a.iter().zip(b).for_each(|(a, b)| (0..4).for_each(|at| step(at, &a[at], &b[at])));
            a_rest.iter().zip(b_rest).for_each(|(a, b)| step(0, a, b));
            let [low, high] = [low, high].map(|[a, b, c, d]| sum(add(add(a, b), add(c, d))));
            total += low + (high << 52);
        }
        total
    }

    /// A word is cut into its low 52 bits, which are all that the multipliers read, and its top.
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn wide_dot(a: &[u64], b: &[u64]) -> [u128; 2] {
        let (a, a_rest) = a.as_chunks::<8>();
        let (b, b_rest) = b.as_chunks::<8>();
        let mut total = super::one_at_a_time(a_rest, b_rest);
        for (a, b) in a.chunks(STEPS_PER_RUN).zip(b.chunks(STEPS_PER_RUN)) {
            // These count 1, 2⁵² and 2¹⁰⁴. Each product has a sum of its own, so that none waits for another.
            let zero = _mm512_setzero_si512();
            let mut ones = zero;
            let mut middle = [zero; 3];
            let mut top = [zero; 3];
            for (a, b) in a.iter().zip(b) {
                let a = load(a);
                let b = load(b);
                let a_top = _mm512_srli_epi64::<52>(a);
                let b_top = _mm512_srli_epi64::<52>(b);
                ones = add_low(ones, a, b);
                middle =
                    [add_high(middle[0], a, b), add_low(middle[1], a, b_top), add_low(middle[2], a_top, b)];
                top = [add_high(top[0], a, b_top), add_high(top[1], a_top, b), add_low(top[2], a_top, b_top)];
            }
            super::add(&mut total, sum(ones) + ((sum(middle[0]) + sum(middle[1]) + sum(middle[2])) << 52));
            total[0] += (sum(top[0]) + sum(top[1]) + sum(top[2])) << (104 - 64);
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use rug::Integer;

    use super::*;

    #[test]
    fn both_routes_agree_with_gmp() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 17, 48, 55, 2048, 2049, 9001] {
            for least in [0, (1 << 62) - 1] {
                let [a, b] =
                    [(); 2].map(|()| (0..length).map(|_| random.u64(least..1 << 62)).collect::<Vec<_>>());
                let expected: Integer = a.iter().zip(&b).map(|(&a, &b)| Integer::from(a) * b).sum();
                for [high, low] in [wide_dot(&a, &b), one_at_a_time(&a, &b)] {
                    assert_eq!((Integer::from(high) << 64) + low, expected);
                }
                let [a, b] = [a, b].map(|words| words.iter().map(|word| word >> 10).collect::<Vec<_>>());
                let expected: Integer = a.iter().zip(&b).map(|(&a, &b)| Integer::from(a) * b).sum();
                assert_eq!(narrow_dot(&a, &b), expected);
            }
        }
    }
}
