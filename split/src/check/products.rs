//! Proves identities x·y = z between elements over an abelian field.
//!
//! Cleared of denominators, x·y − z has algebraic integers for coefficients, all of whose conjugates are
//! below a known bound. If they vanish at every embedding modulo primes of larger product, they are 0.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::matrix::Matrices;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{PRIME_BITS, large_primes};
use rug::Integer;

use crate::centralizer::{CentralizerRing, Modular, ModularBlock};
use crate::family::{Element, Family, FamilyBlocks};

/// The factors y and the products z of one x.
type Pairs<'a> = [(&'a Element, &'a Element)];

pub(super) struct Products<'a> {
    ring: &'a CentralizerRing<'a>,
    field: &'a AbelianField,
    blocks: Option<FamilyBlocks<'a>>,
}

impl<'a> Products<'a> {
    /// Each product takes a pass over the table for each embedding and prime.
    pub(super) fn by_table(ring: &'a CentralizerRing<'a>, field: &'a AbelianField) -> Self {
        Self { ring, field, blocks: None }
    }

    /// Elements of a complex family's first block are multiplied as k × k matrices, if that saves much.
    pub(super) fn in_blocks(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Self {
        let has_blocks = family.multiplicity > 1 && family.commutant == 1 && ring.has_large_table();
        let blocks = has_blocks.then(|| FamilyBlocks::new(ring, family));
        Self { ring, field: &family.field, blocks }
    }

    pub(super) fn is_idempotent(&self, x: &Element) -> bool {
        self.hold(self.ring.rank(), x, &[(x, x)])
    }

    /// Whether x·y = z for each pair (y, z). It is quickest if all lie under a projector on `copies` copies.
    pub(super) fn hold(&self, copies: usize, x: &Element, pairs: &Pairs<'_>) -> bool {
        let needed = primes_needed(self.ring, self.field, x, pairs);
        let denominator = pairs.iter().map(|pair| clearing(x, pair)).product();
        let primes: Vec<PrimeField> =
            good_primes(self.field.conductor(), &denominator).take(needed).collect();
        let holds_modulo =
            |&prime| self.hold_in_blocks(prime, copies, x, pairs) || self.hold_by_table(prime, x, pairs);
        primes.len() == needed && primes.iter().all(holds_modulo)
    }

    /// `false` also if there are no blocks, or an element lies outside its block.
    pub(super) fn hold_in_blocks(
        &self,
        prime: PrimeField,
        copies: usize,
        x: &Element,
        pairs: &Pairs<'_>,
    ) -> bool {
        let Some(blocks) = self.blocks.as_ref().and_then(|blocks| blocks.modulo(&prime)) else {
            return false;
        };
        let embeddings = Embeddings::new(self.field, prime);
        let matrices = |element: &Element| -> Option<Vec<_>> {
            let faithful_matrix = |(vector, block): (Vec<u64>, &ModularBlock)| {
                Some(block.matrix_of_rank(&vector, copies)).filter(|matrix| block.element(matrix) == vector)
            };
            embeddings.vectors(&element.parts).zip(blocks.iter()).map(faithful_matrix).collect()
        };
        let Some(left) = matrices(x) else { return false };
        let matrices = |element: &Element| if element == x { Some(left.clone()) } else { matrices(element) };
        pairs.iter().all(|&(y, z)| {
            let (Some(right), Some(products)) = (matrices(y), matrices(z)) else { return false };
            left.iter().zip(&right).map(|(x, y)| Matrices(&prime).product(x, y)).eq(products)
        })
    }

    fn hold_by_table(&self, prime: PrimeField, x: &Element, pairs: &Pairs<'_>) -> bool {
        let embeddings = Embeddings::new(self.field, prime);
        let modular = Modular::new(self.ring, prime);
        let mut images: Vec<_> = pairs
            .iter()
            .map(|(y, z)| embeddings.vectors(&y.parts).zip(embeddings.vectors(&z.parts)))
            .collect();
        embeddings.vectors(&x.parts).all(|x| match &mut images[..] {
            _ if self.ring.is_cancelled() => false,
            [only] => only.next().is_some_and(|(y, z)| modular.multiply(&x, &y) == z),
            several => {
                let times_x = modular.multiplier(x);
                several.iter_mut().all(|pair| pair.next().is_some_and(|(y, z)| times_x(&y) == z))
            }
        })
    }
}

/// What clears x·y − z of its denominators.
fn clearing(x: &Element, (y, z): &(&Element, &Element)) -> Integer {
    (x.denominator() * y.denominator()).lcm(&z.denominator())
}

/// So many large primes exceed the bound on each x·y − z.
pub(super) fn primes_needed(
    ring: &CentralizerRing<'_>,
    field: &AbelianField,
    x: &Element,
    pairs: &Pairs<'_>,
) -> usize {
    let bits = |pair @ (y, z): &(&Element, &Element)| {
        let largest = x.magnitude(field) * y.magnitude(field) * ring.degree() + z.magnitude(field);
        (largest * clearing(x, pair)).ceil().numer().significant_bits()
    };
    pairs.iter().map(bits).max().unwrap_or(0).div_ceil(PRIME_BITS) as usize
}

/// The large primes that are 1 modulo the conductor and do not divide the denominator.
pub(super) fn good_primes(conductor: u64, denominator: &Integer) -> impl Iterator<Item = PrimeField> {
    large_primes(1, conductor).filter(|prime| prime.residue(denominator) != 0)
}
