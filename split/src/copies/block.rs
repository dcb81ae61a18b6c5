//! One family's blocks: their corners in exact arithmetic, and their k × k matrices modulo primes.
//!
//! The first embedding modulo the first prime *guides* the search. It says which elements are singular, and
//! exact results then come from all embeddings modulo as many primes as their numbers need.

use std::sync::Arc;

use irrproj_math::echelon::{span, transposed};
use irrproj_math::embeddings::Embeddings;
use irrproj_math::matrix::{Factors, Matrices, Matrix};
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{large_prime, large_primes};
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::reconstruction;
use irrproj_math::ring::Ring;
use rug::Integer;

use crate::centralizer::{CentralizerRing, ModularBlock};
use crate::error::{Error, Result};
use crate::family::{Element, Family, FamilyBlocks};

pub(super) struct Block<'a> {
    pub(super) ring: &'a CentralizerRing<'a>,
    pub(super) family: &'a Family,
    /// The first prime.
    pub(super) prime: PrimeField,
    /// The block at each embedding, modulo that prime.
    embedded: Arc<[ModularBlock]>,
    blocks: FamilyBlocks<'a>,
}

/// A rational Hermitian idempotent.
#[derive(Clone)]
pub(super) struct Corner {
    pub(super) projector: RationalVector,
    /// The number of copies under it.
    pub(super) rank: usize,
    /// Its matrix in the guide.
    image: Arc<Factors>,
}

impl<'a> Block<'a> {
    pub(super) fn new(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Result<Self> {
        let prime = large_prime(family.field.conductor());
        let blocks = FamilyBlocks::new(ring, family);
        let embedded = blocks.modulo(&prime);
        ring.monitor.check()?;
        let embedded =
            embedded.ok_or_else(|| Error::internal("a component's block is no algebra of matrices"))?;
        Ok(Self { ring, family, prime, embedded, blocks })
    }

    pub(super) fn guide(&self) -> &ModularBlock {
        &self.embedded[0]
    }

    /// The arithmetic of the guide's matrices.
    pub(super) fn matrices(&self) -> Matrices<'_> {
        Matrices(&self.prime)
    }

    pub(super) fn corner(&self, projector: RationalVector) -> Corner {
        let rank = self.ring.trace(&projector) / (self.family.dimension * self.family.field.degree() as u64);
        let rank = rank.numer().to_usize().unwrap_or(0);
        let image = self.guide().matrix_of_rank(&projector.reduce(&self.prime), rank);
        Corner { rank, projector, image: Arc::new(self.matrices().factors(&image)) }
    }

    /// The rank of P·x, from the matrix of x.
    pub(super) fn rank_in(&self, corner: &Corner, image: &Matrix) -> usize {
        self.matrices().rank(self.matrices().product(&corner.image.rows, image))
    }

    /// The matrix of an element of the corner, with only as many rows as the corner's rank.
    pub(super) fn image_within(&self, corner: &Corner, x: &RationalVector) -> Matrix {
        let image = self.guide().matrix_of_rank(&x.reduce(&self.prime), corner.rank);
        let at_pivots = |row: &Vec<u64>| corner.image.pivots.iter().map(|&pivot| row[pivot]).collect();
        self.matrices().product(&corner.image.rows, &image).iter().map(at_pivots).collect()
    }

    /// Splits a corner P into the range of P·x and the rest, unless one of them is 0.
    pub(super) fn split(&self, corner: &Corner, x: &RationalVector) -> Option<[Corner; 2]> {
        self.split_through(corner, x, None)
    }

    /// The same for P·x·Q, if a corner Q is given.
    ///
    /// That is the range of h = P·x·Q·xᵀ·P, whose kernel is the rest. All is computed modulo primes, so
    /// only the result's numbers are ever held.
    pub(super) fn split_through(
        &self,
        corner: &Corner,
        x: &RationalVector,
        source: Option<&Corner>,
    ) -> Option<[Corner; 2]> {
        let range = reconstruction::fractions(self.family.field.conductor(), |prime| {
            let matrices = Matrices(prime);
            let projector = corner.projector.reduce(prime);
            let source = source.map(|source| (source.projector.reduce(prime), source.rank));
            let x = x.reduce_numerators(prime);
            let transpose = self.ring.transposed(&x);
            let mut sum = vec![0; self.ring.rank()];
            for block in self.blocks.modulo(prime)?.iter() {
                let p = block.matrix_of_rank(&projector, corner.rank);
                let matrix = block.matrix(&x);
                let mut h = matrices.product(&p, &matrix);
                if let Some((source, rank)) = &source {
                    h = matrices.product(&h, &block.matrix_of_rank(source, *rank));
                }
                let adjoint = if transpose == x { matrix } else { block.matrix(&transpose) };
                h = matrices.product(&matrices.product(&h, &adjoint), &p);
                prime.add_multiple(&mut sum, &1, &block.element(&matrices.support(&h)?));
            }
            Some(sum)
        })?;
        let rest = self.corner(corner.projector.plus(-1, &range));
        let parts = [self.corner(range), rest];
        parts.iter().all(|part| (1..corner.rank).contains(&part.rank)).then_some(parts)
    }

    /// The orbitals r for which P·A_r·Q is not 0. They are the transposes of those in a random element of Q·A·P.
    pub(super) fn links(&self, p: &Corner, q: &Corner) -> Vec<usize> {
        let matrices = self.matrices();
        let mut random = fastrand::Rng::with_seed(1);
        let mut random_row =
            || self.prime.combine(&self.prime.random_vector(p.rank, &mut random), &p.image.rows);
        let rows: Matrix = q.image.columns.iter().map(|_| random_row()).collect();
        let columns = transposed(&q.image.columns);
        let element = self.guide().element(&matrices.product(&columns, &rows));
        (0..self.ring.rank()).filter(|&r| element[self.ring.transposes[r]] != 0).collect()
    }

    /// The first orbitals r for which the P·A_r·Q are a basis of P·A·Q over the rationals.
    pub(super) fn spanning_links(&self, p: &Corner, q: &Corner) -> Option<Vec<usize>> {
        let matrices = self.matrices();
        let dimension = self.family.field.degree() * p.rank * q.rank;
        let factors = |corner: &Corner| -> Vec<Factors> {
            let projector = corner.projector.reduce(&self.prime);
            let of_block =
                |block: &ModularBlock| matrices.factors(&block.matrix_of_rank(&projector, corner.rank));
            self.embedded.iter().map(of_block).collect()
        };
        let left = factors(p);
        let right = factors(q);
        let coordinates = |r: usize| {
            let mut all = Vec::new();
            for ((block, left), right) in self.embedded.iter().zip(&left).zip(&right) {
                let orbital = block.orbital(r);
                for column in &right.columns {
                    all.extend(matrices.apply(&left.rows, &matrices.apply(&orbital, column)));
                }
            }
            all
        };
        let mut echelon = span(&self.prime, []);
        let links = self.links(p, q).into_iter().take_while(|_| !self.ring.is_cancelled());
        let chosen: Vec<usize> =
            links.filter(|&r| echelon.insert(coordinates(r)).is_none()).take(dimension).collect();
        (chosen.len() == dimension).then_some(chosen)
    }

    /// The values of some linear forms on P·A_r·Q, exactly, for each of the orbitals. `None` if the work is
    /// cancelled.
    ///
    /// `forms` takes the coefficients modulo a prime. Its own are whole, and their absolute values sum to less
    /// than 2^`bits` in each form.
    pub(super) fn measure_links(
        &self,
        [p, q]: [&Corner; 2],
        orbitals: &[usize],
        bits: u32,
        forms: impl Fn(&PrimeField, Vec<u64>) -> Vec<u64> + Sync,
    ) -> Option<Vec<RationalVector>> {
        let denominator = Integer::from(p.projector.denominator() * q.projector.denominator());
        // An entry of P·A_r·Q is at most the norm of A_r, and so at most N.
        let bits = bits + denominator.significant_bits() + self.ring.degree().ilog2() + 1;
        let primes =
            large_primes(1, self.family.field.conductor()).filter(|prime| prime.residue(&denominator) != 0);
        let values = reconstruction::integers(bits, primes, |prime| {
            let matrices = Matrices(prime);
            let scale = prime.residue(&denominator);
            let [left, right] = [p, q].map(|corner| corner.projector.reduce(prime));
            let mut links = vec![vec![0; self.ring.rank()]; orbitals.len()];
            for block in self.blocks.modulo(prime).ok_or(())?.iter() {
                let left = block.matrix_of_rank(&left, p.rank);
                let right = block.matrix_of_rank(&right, q.rank);
                for (link, &r) in links.iter_mut().zip(orbitals) {
                    let matrix = matrices.product(&matrices.product(&left, &block.orbital(r)), &right);
                    prime.add_multiple(link, &scale, &block.element(&matrix));
                }
            }
            Ok::<_, ()>(links.into_iter().flat_map(|link| forms(prime, link)).collect())
        });
        let values = values.ok()?;
        let vector = |values: &[Integer]| RationalVector::new(values.to_vec(), denominator.clone());
        Some(values.chunks(values.len() / orbitals.len()).map(vector).collect())
    }

    /// x·y for two elements of a corner, exactly. `None` if the work is cancelled.
    pub(super) fn multiply(
        &self,
        corner: &Corner,
        x: &RationalVector,
        y: &RationalVector,
    ) -> Option<RationalVector> {
        let ring = self.ring;
        let family = self.family;
        // Each embedding takes three conversions of about 3·s·k·R steps, and those are quicker than a pass's.
        if !ring.has_large_table()
            || 3 * family.field.degree() * corner.rank * family.multiplicity * ring.rank() > ring.terms
        {
            return Some(ring.multiply(x, y));
        }
        let bits = x.numerator_bits() + y.numerator_bits() + ring.degree().ilog2() + 1;
        let numerators = reconstruction::integers(bits, large_primes(1, family.field.conductor()), |prime| {
            let factors = [x, y].map(|factor| factor.reduce_numerators(prime));
            let mut sum = vec![0; ring.rank()];
            for block in self.blocks.modulo(prime).ok_or(())?.iter() {
                let [x, y] = factors.each_ref().map(|factor| block.matrix_of_rank(factor, corner.rank));
                prime.add_multiple(&mut sum, &1, &block.element(&Matrices(prime).product(&x, &y)));
            }
            Ok::<_, ()>(sum)
        });
        Some(RationalVector::new(numerators.ok()?, (x.denominator() * y.denominator()).into()))
    }

    /// P·A_r·P, exactly. `None` if the work is cancelled.
    pub(super) fn compress(&self, corner: &Corner, r: usize) -> Option<RationalVector> {
        if !self.ring.has_large_table() {
            return Some(
                self.ring.multiply(&corner.projector, &self.ring.orbital_times(r, &corner.projector)),
            );
        }
        self.measure_links([corner, corner], &[r], 1, |_, link| link)?.pop()
    }

    /// The part in the first component's block of a rational element of a corner. `None` if the work is
    /// cancelled.
    pub(super) fn restrict(&self, corner: &Corner, x: &RationalVector) -> Option<Element> {
        let field = &self.family.field;
        let rank = self.ring.rank();
        if field.degree() == 1 {
            return Some(Element { parts: vec![x.clone()] });
        }
        let all = reconstruction::fractions(field.conductor(), |prime| {
            let x = x.reduce(prime);
            let part_in = |block: &ModularBlock| block.element(&block.matrix_of_rank(&x, corner.rank));
            let values: Vec<Vec<u64>> = self.blocks.modulo(prime)?.iter().map(part_in).collect();
            let interpolation = Embeddings::new(field, *prime).interpolation();
            Some(interpolation.iter().flat_map(|row| prime.combine(row, &values)).collect())
        })?;
        let part =
            |numerators: &[Integer]| RationalVector::new(numerators.to_vec(), all.denominator().clone());
        Some(Element { parts: all.numerators().chunks(rank).map(part).collect() })
    }
}
