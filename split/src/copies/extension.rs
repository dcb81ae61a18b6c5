//! The copies under a corner that does not split over the character field.
//!
//! A Hermitian or anti-Hermitian element a of the corner has orthogonal eigenprojectors. If its
//! characteristic polynomial f is irreducible they are f(a)/((a − t)·f′(t)), at the roots t of f. Almost
//! every a will do, by Hilbert's irreducibility theorem, but only a bounded number is tried. In a
//! quaternionic block Hermitian elements have double eigenvalues, so there a is anti-Hermitian.

use irrproj_math::abelian_field::Number;
use irrproj_math::irreducibility::proves_irreducible;
use irrproj_math::primes::reduce_square;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Rationals, Ring};
use rug::{Integer, Rational};

use super::block::{Block, Corner};
use super::lattice::Lattice;
use super::subalgebras::orders_of_subalgebras;
use crate::family::{Copies, Element};

/// For a corner of rank 2, the elements compared for the simplest square root.
const COMPARED: usize = 24;
/// A square root this small is not worth a maximal order to improve on.
const SMALL_RADICAND: u32 = 7;
/// Orbitals, and then random elements, that are tried in a larger corner.
const ATTEMPTS: usize = 40;

/// An element of the corner and its characteristic polynomial.
struct Candidate {
    /// Its powers from the 0th, up to the corner's rank.
    powers: Vec<RationalVector>,
    polynomial: Vec<Number>,
    imaginary: bool,
}

/// Orders square roots: that of a small integer is best; failing that, few digits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Complexity {
    is_irrational: bool,
    /// The radicand's absolute value, or its bits if it is irrational.
    size: Integer,
    /// The bits of the element's denominator.
    height: u32,
}

pub(super) fn adjoin_root(block: &Block<'_>, corner: &Corner) -> Option<Copies> {
    let ring = block.ring;
    let field = &block.family.field;
    let signs: &[i64] = match block.family.indicator {
        1 => &[1],
        0 => &[1, -1],
        _ => &[-1],
    };
    let candidates =
        |x: RationalVector| signs.iter().filter_map(move |&sign| Candidate::new(block, corner, &x, sign));
    let orbitals =
        |count| block.links(corner, corner).into_iter().take(count).filter_map(|r| block.compress(corner, r));
    let mut compared = Vec::new();
    if corner.rank == 2 {
        compared.extend(orbitals(COMPARED).flat_map(candidates));
        let is_simple = |candidate: &Candidate| {
            let Complexity { is_irrational, size, .. } = candidate.complexity(block);
            !is_irrational && (1..=SMALL_RADICAND).contains(&size)
        };
        let is_rational = |candidate: &Candidate| !candidate.complexity(block).is_irrational;
        if !compared.iter().any(is_simple) {
            let order =
                Lattice::between(block, corner, corner).and_then(|lattice| lattice.maximal_order(ring));
            compared.extend(order.into_iter().flatten().take(COMPARED).flat_map(candidates));
        }
        let mut smaller_orders = orders_of_subalgebras(block, corner);
        while !compared.iter().any(is_rational)
            && let Some(order) = smaller_orders.next()
        {
            compared.extend(order.into_iter().take(COMPARED).flat_map(candidates));
        }
        compared.sort_by_cached_key(|candidate| candidate.complexity(block));
    }
    let mut random = fastrand::Rng::with_seed(1);
    let generic = (1..=ATTEMPTS as i64).take_while(|_| !ring.is_cancelled()).map(|range| {
        let x = RationalVector::from_integers((0..ring.rank()).map(|_| random.i64(-range..=range)));
        ring.multiply(&corner.projector, &ring.multiply(&x, &corner.projector))
    });
    let mut all = compared.into_iter().chain(orbitals(ATTEMPTS).chain(generic).flat_map(candidates));
    all.find(|candidate| proves_irreducible(field, &candidate.polynomial))?.into_copies(block, corner)
}

impl Candidate {
    /// Takes a = x + sign·xᵀ. `None` if the guide shows a repeated eigenvalue.
    fn new(block: &Block<'_>, corner: &Corner, x: &RationalVector, sign: i64) -> Option<Self> {
        let ring = block.ring;
        let family = block.family;
        let field = &block.family.field;
        ring.monitor.check().ok()?;
        let transpose = ring.transpose(x);
        let a = if sign == 1 && transpose == *x { transpose } else { x.plus(sign, &transpose) };
        if block.matrices().minimal_polynomial(&block.image_within(corner, &a)).len() <= corner.rank {
            return None;
        }
        let mut powers = vec![corner.projector.clone(), a];
        while powers.len() < corner.rank {
            powers.push(block.multiply(corner, &powers[1], &powers[powers.len() - 1])?);
        }
        let top = block.multiply(corner, &powers[1], &powers[corner.rank - 1])?;
        let sums: Vec<Number> =
            powers[1..].iter().chain([&top]).map(|power| family.character(ring, power)).collect();
        // Newton's identities. The polynomial grows at its low end.
        let mut polynomial = vec![field.integer(1)];
        for j in 1..=corner.rank {
            polynomial.insert(0, Rationals.scaled(&(-1, j).into(), &field.dot(&polynomial, &sums)));
        }
        Some(Self { powers, polynomial, imaginary: sign == -1 })
    }

    /// For degree 2: the number c with (a − mean)² = c.
    fn square(&self, block: &Block<'_>) -> Number {
        let field = &block.family.field;
        let half = Rationals.scaled(&(1, 2).into(), &self.polynomial[1]);
        field.subtract(&field.multiply(&half, &half), &self.polynomial[0])
    }

    fn complexity(&self, block: &Block<'_>) -> Complexity {
        let square = self.square(block);
        let rational = block.family.field.as_rational(&square);
        let bits = |c: &Rational| c.numer().significant_bits() + c.denom().significant_bits();
        let size = match rational {
            Some(square) => reduce_square(square).0.abs(),
            None => square.iter().map(bits).sum::<u32>().into(),
        };
        let height = self.powers[1].denominator().significant_bits();
        Complexity { is_irrational: rational.is_none(), size, height }
    }

    /// `None` if the work is cancelled.
    fn into_copies(self, block: &Block<'_>, corner: &Corner) -> Option<Copies> {
        let field = &block.family.field;
        let degree = self.powers.len();
        let powers: Vec<Element> =
            self.powers.iter().map(|power| block.restrict(corner, power)).collect::<Option<_>>()?;
        let (polynomial, numerators) = if degree == 2 {
            // Shift and scale a until its square is squarefree, or at least has no linear term.
            let square = self.square(block);
            let (square, scale) = match field.as_rational(&square).map(reduce_square) {
                Some((radicand, factor)) => (field.rational(radicand.into()), factor.recip()),
                None => (square, 1.into()),
            };
            let shift = Rationals.scaled(&(scale.clone() / 2), &self.polynomial[1]);
            let a = Element::combine(field, [(field.rational(scale), &powers[1]), (shift, &powers[0])]);
            (vec![field.negate(&square), field.integer(0), field.integer(1)], vec![a, powers[0].clone()])
        } else {
            let numerator =
                |j: usize| Element::combine(field, self.polynomial[j + 1..].iter().cloned().zip(&powers));
            (self.polynomial.clone(), (0..degree).map(numerator).collect())
        };
        Some(Copies { polynomial, numerators, imaginary: self.imaginary })
    }
}

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, prepare};

    use super::*;
    use crate::check::{check_copies, check_forms};
    use crate::forms::{Over, form};
    use crate::model::Model;

    /// What a search that found nothing would give for the quaternionic component of 5:8.
    #[test]
    fn a_whole_block_is_split_by_a_root_and_has_a_real_form_and_models() {
        let times = |shift: u32, turn: u32| -> Vec<u32> {
            (0..40).map(|x| (x % 5 * 2_u32.pow(turn) + shift) % 5 + (x / 5 + turn) % 8 * 5).collect()
        };
        let regular = Generators::from_images(&[times(1, 0), times(0, 1)]).unwrap();
        let prepared = prepare("5:8", &regular, &Default::default()).unwrap();
        let ring = crate::centralizer::CentralizerRing::new(prepared.artifact()).unwrap();
        let mut families = crate::result::proved_families(&ring, false).unwrap();
        let at = families.iter().position(|family| family.indicator == -1).unwrap();
        let block = Block::new(&ring, &families[at]).unwrap();
        let copies = adjoin_root(&block, &block.corner(families[at].rational_projector())).unwrap();
        assert!(copies.imaginary && copies.count() == 4);
        families[at].copies = vec![copies];
        assert!(check_copies(&ring, &families).is_ok());
        assert_eq!(Model::new(&ring, &families[at..=at]).unwrap().entries(&ring).unwrap().len(), 4);

        let real: Vec<_> = families.into_iter().map(|family| form(family, Over::Real).unwrap()).collect();
        assert!(check_forms(&ring, &real).is_ok() && real[at].copies[0].count() == 2);
        assert_eq!(Model::new(&ring, &real[at..=at]).unwrap().entries(&ring).unwrap().len(), 8);
    }
}
