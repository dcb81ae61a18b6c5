//! The certificate's inner loop: arithmetic modulo 2⁶¹ − 1, with vector instructions chosen at run time.

use irrproj_support::gather::{LOOKAHEAD, in_chunks, prefetch};

pub(super) const PRIME: u64 = (1 << 61) - 1;

/// One residue for each side of the certificate's equation. The two sides meet the same letters, so their
/// vectors are interleaved, and one cache miss serves both.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Sides {
    /// On the side that weighs each cell itself.
    pub(super) direct: u64,
    /// On the side that weighs the paired cell.
    pub(super) paired: u64,
}

// SAFETY: two integers, for which zeros are valid.
unsafe impl bytemuck::Zeroable for Sides {}
// SAFETY: two integers of one size in C's layout have no padding, and all bits are valid.
unsafe impl bytemuck::Pod for Sides {}

impl Sides {
    pub(super) fn both(value: u64) -> Self {
        Self { direct: value, paired: value }
    }

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self { direct: fold(self.direct + other.direct), paired: fold(self.paired + other.paired) }
    }

    /// `self + a·b` on each side.
    #[inline(always)]
    pub(super) fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            direct: multiply_add(self.direct, a.direct, b.direct),
            paired: multiply_add(self.paired, a.paired, b.paired),
        }
    }

    pub(super) fn agree(self) -> bool {
        self.direct % PRIME == self.paired % PRIME
    }
}

/// `sum + a·b` modulo the prime. Arguments and result are below 2⁶¹ + 8, but need not be reduced.
#[inline(always)]
fn multiply_add(sum: u64, a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    fold(sum + (product as u64 & PRIME) + (product >> 61) as u64)
}

/// The same residue, below 2⁶¹ + 8.
#[inline(always)]
fn fold(total: u64) -> u64 {
    (total & PRIME) + (total >> 61)
}

/// `output[x] = input[x] + scalars·input[letter[x]]`.
pub(super) fn apply_factor(output: &mut [Sides], input: &[Sides], letter: &[u32], scalars: Sides) {
    in_chunks(output, |start, chunk| {
        #[allow(unused_mut, reason = "only some processors have a vector route")]
        let mut done = 0;
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            done = unsafe { apply_with_avx2(chunk, start, input, letter, scalars) };
        }
        apply_portably(&mut chunk[done..], start + done, input, letter, scalars);
    });
}

fn apply_portably(chunk: &mut [Sides], start: usize, input: &[Sides], letter: &[u32], scalars: Sides) {
    for (point, sum) in (start..).zip(chunk) {
        prefetch(input, letter.get(point + LOOKAHEAD).copied().unwrap_or(0));
        *sum = input[point].plus_product(scalars, input[letter[point] as usize]);
    }
}

/// Two points at a time; returns how many it did. AVX-512 measured no faster once the cache is exceeded.
///
/// With a = a₁·2³¹ + a₀, and b likewise, a·b ≡ 2·a₁b₁ + m·2³¹ + a₀b₀ for m = a₁b₀ + a₀b₁, and
/// m·2³¹ ≡ ⌊m/2³⁰⌋ + (m mod 2³⁰)·2³¹. The whole sum stays below 2⁶⁴.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn apply_with_avx2(
    chunk: &mut [Sides],
    start: usize,
    input: &[Sides],
    letter: &[u32],
    scalars: Sides,
) -> usize {
    use std::arch::x86_64::{
        __m256i, _mm256_add_epi64 as add, _mm256_and_si256 as and, _mm256_mul_epu32 as multiply,
        _mm256_set_m128i as join, _mm256_slli_epi64 as left, _mm256_srli_epi64 as right,
    };

    use bytemuck::cast;

    let mask = |bits: u32| cast::<_, __m256i>([(1_u64 << bits) - 1; 4]);
    let b: __m256i = cast([scalars; 2]);
    let b0 = and(b, mask(31));
    let b1 = right::<31>(b);
    let ahead = letter.get(start + LOOKAHEAD..).unwrap_or_default().as_chunks::<2>().0;
    let images = letter[start..].as_chunks::<2>().0.iter().zip(ahead);
    let points = chunk.as_chunks_mut::<2>().0.iter_mut().zip(input[start..].as_chunks::<2>().0).zip(images);
    let done = 2 * points.len();
    for ((sum, &here), (images, ahead)) in points {
        prefetch(input, ahead[0]);
        prefetch(input, ahead[1]);
        let a = join(cast(input[images[1] as usize]), cast(input[images[0] as usize]));
        let a0 = and(a, mask(31));
        let a1 = right::<31>(a);
        let middle = add(multiply(a1, b0), multiply(a0, b1));
        let outer = add(multiply(a1, add(b1, b1)), multiply(a0, b0));
        let total = add(add(cast(here), outer), add(right::<30>(middle), left::<31>(and(middle, mask(30)))));
        *sum = cast(add(and(total, mask(61)), right::<61>(total)));
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_routes_agree_with_wide_arithmetic_up_to_the_largest_values() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut value = || if random.bool() { PRIME + 8 - random.u64(..16) } else { random.u64(..PRIME) };
        let input: Vec<Sides> = (0..1001).map(|_| Sides { direct: value(), paired: value() }).collect();
        let letter: Vec<u32> = (0..1001).map(|x| x * 5 % 1001).collect();
        let scalars = Sides { direct: PRIME - 1, paired: value() % PRIME };
        let (mut chosen, mut portable) = (input.clone(), input.clone());
        apply_factor(&mut chosen, &input, &letter, scalars);
        apply_portably(&mut portable, 0, &input, &letter, scalars);
        let check = |found: u64, sum: u64, a: u64, b: u64| {
            let expected = (u128::from(sum) + u128::from(a) * u128::from(b)) % u128::from(PRIME);
            assert!(found <= PRIME + 8 && u128::from(found % PRIME) == expected);
        };
        for point in 0..1001 {
            let (here, there) = (input[point], input[letter[point] as usize]);
            for found in [chosen[point], portable[point]] {
                check(found.direct, here.direct, scalars.direct, there.direct);
                check(found.paired, here.paired, scalars.paired, there.paired);
            }
        }
    }
}
