//! Exact results. Galois conjugate components form a family, and only the first of each is held.

use std::cmp::Ordering;
use std::collections::hash_map::{Entry, HashMap};
use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use irrproj_math::abelian_field::{AbelianField, Number, SparseNumber};
use irrproj_math::embeddings::Embeddings;
use irrproj_math::irreducibility::proves_irreducible;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::gcd;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use rug::Rational;

use crate::centralizer::{CentralizerRing, ModularBlock};

/// An element of the centralizer ring over a character field: Σ basisᵢ·partsᵢ.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element {
    pub(crate) parts: Vec<RationalVector>,
}

/// One component, and through the automorphisms of its field all its Galois conjugates.
#[derive(Clone)]
pub(crate) struct Family {
    pub(crate) dimension: u64,
    pub(crate) multiplicity: usize,
    pub(crate) indicator: i8,
    pub(crate) field: AbelianField,
    /// The sum of the projectors of all copies.
    pub(crate) central: Element,
    /// They sum to `central`. Until the copies are separated, that is the only one.
    pub(crate) copies: Vec<Copies>,
    /// The Schur index over Q of a complex constituent, if it is proved.
    pub(crate) schur_index: Option<usize>,
    /// The dimension of the algebra that commutes with the group on one copy. It is 1, except in a real or
    /// a rational form.
    pub(crate) commutant: usize,
    /// Whether the copies are proved irreducible. Only in a rational form can that be open.
    pub(crate) is_irreducible: bool,
}

/// The projectors U(t)/f′(t) at all roots t of a polynomial f that is irreducible over the field.
///
/// They are the eigenprojectors of an element a with f(a) = 0, and U(t) = f(a)/(a − t). A projector
/// over the field itself has f = t.
#[derive(Clone)]
pub(crate) struct Copies {
    /// Monic, by ascending power.
    pub(crate) polynomial: Vec<Number>,
    /// The coefficients of U, by ascending power. The last is the sum of these projectors.
    pub(crate) numerators: Vec<Element>,
    /// Whether a is anti-Hermitian and the roots imaginary; otherwise it is Hermitian and they are real.
    pub(crate) imaginary: bool,
}

impl Element {
    /// There must be at least one.
    pub(crate) fn from_coefficients<'a>(
        coefficients: impl IntoIterator<Item = &'a Number, IntoIter: Clone>,
    ) -> Self {
        let coefficients = coefficients.into_iter();
        let degree = coefficients.clone().next().map_or(0, Vec::len);
        let part = |i: usize| RationalVector::from_fractions(coefficients.clone().map(|number| &number[i]));
        Self { parts: (0..degree).map(part).collect() }
    }

    /// Applies a linear map with rational entries.
    pub(crate) fn map(&self, linear: impl Fn(&RationalVector) -> RationalVector) -> Self {
        Self { parts: self.parts.iter().map(linear).collect() }
    }

    pub(crate) fn coefficient(&self, r: usize) -> Number {
        self.parts.iter().map(|part| part.get(r)).collect()
    }

    /// The element whose coefficient r is `numbers[chosen[r]]`.
    pub(crate) fn from_sparse(field: &AbelianField, numbers: &[&SparseNumber], chosen: &[usize]) -> Self {
        let mut columns = vec![Vec::new(); field.degree()];
        for (r, &choice) in chosen.iter().enumerate() {
            numbers[choice].iter().for_each(|(&i, coordinate)| columns[i].push((r, coordinate)));
        }
        Self {
            parts: columns
                .iter()
                .map(|entries| RationalVector::from_entries(chosen.len(), entries))
                .collect(),
        }
    }

    pub(crate) fn sparse_coefficient(&self, r: usize) -> SparseNumber {
        let used = self.parts.iter().enumerate().filter(|(_, part)| part.numerators()[r].cmp0().is_ne());
        used.map(|(i, part)| (i, part.get(r))).collect()
    }

    /// By the coordinates of each coefficient in turn.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let at = |r: usize| self.parts.iter().zip(&other.parts).map(move |(a, b)| a.compare_at(b, r));
        (0..self.parts[0].len()).flat_map(at).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// The value of a linear form with whole coefficients.
    pub(crate) fn weigh(&self, weights: &[u64]) -> Number {
        self.parts.iter().map(|part| part.weigh(weights)).collect()
    }

    /// The least common denominator of all coordinates.
    pub(crate) fn denominator(&self) -> rug::Integer {
        self.parts.iter().fold(1.into(), |lcm: rug::Integer, part| lcm.lcm(part.denominator()))
    }

    /// The bits of the largest numerator or denominator.
    pub(crate) fn height(&self) -> u32 {
        self.parts
            .iter()
            .map(|part| part.numerator_bits().max(part.denominator().significant_bits()))
            .max()
            .unwrap_or(0)
    }

    /// A bound on the number of roots of unity in any coefficient, and so on all its conjugates.
    pub(crate) fn magnitude(&self, field: &AbelianField) -> Rational {
        let largest = |(i, part): (usize, &RationalVector)| {
            Rational::from((
                rug::Integer::from(field.basis_bound(i)) << part.numerator_bits(),
                part.denominator(),
            ))
        };
        self.parts.iter().enumerate().map(largest).sum()
    }

    /// Σ number·vector over the terms, of which there is at least one.
    pub(crate) fn sum<'a>(terms: impl Iterator<Item = (Number, &'a RationalVector)>) -> Self {
        let mut sums: Vec<Vec<(Rational, &RationalVector)>> = Vec::new();
        for (number, vector) in terms {
            sums.resize(number.len(), Vec::new());
            for (sum, coordinate) in sums.iter_mut().zip(number) {
                if sum.is_empty() || coordinate != 0 {
                    sum.push((coordinate, vector));
                }
            }
        }
        Self { parts: sums.into_iter().map(RationalVector::combine).collect() }
    }

    /// Σ factor·element.
    pub(crate) fn combine<'a>(
        field: &AbelianField,
        terms: impl IntoIterator<Item = (Number, &'a Self)>,
    ) -> Self {
        Self::sum(terms.into_iter().flat_map(|(factor, element)| {
            element
                .parts
                .iter()
                .enumerate()
                .map(move |(i, part)| (field.multiply(&factor, &field.basis_element(i)), part))
        }))
    }

    /// The sum of at least one element.
    pub(crate) fn total<'a>(elements: impl Iterator<Item = &'a Self>) -> Self {
        let elements: Vec<&Self> = elements.collect();
        if let [only] = elements[..] {
            return only.clone();
        }
        let part =
            |i: usize| RationalVector::combine(elements.iter().map(|element| (1.into(), &element.parts[i])));
        Self { parts: (0..elements[0].parts.len()).map(part).collect() }
    }

    pub(crate) fn conjugate(&self, field: &AbelianField, unit: u64) -> Self {
        if field.is_fixed_by(unit) {
            return self.clone();
        }
        let mut sums: Vec<Vec<(Rational, &RationalVector)>> = vec![Vec::new(); field.degree()];
        for (i, part) in self.parts.iter().enumerate() {
            for (j, coordinate) in field.sparse_conjugate(&[(i, 1.into())].into(), unit) {
                sums[j].push((coordinate, part));
            }
        }
        // An automorphism is invertible, so no sum is empty.
        Self { parts: sums.into_iter().map(RationalVector::combine).collect() }
    }

    pub(crate) fn is_hermitian(&self, ring: &CentralizerRing<'_>, field: &AbelianField) -> bool {
        let conjugate = self.conjugate(field, field.minus_one());
        let is_transpose = |(a, b): (&RationalVector, &RationalVector)| {
            let transposed = ring.transposes.iter().map(|&r| &b.numerators()[r]);
            a.denominator() == b.denominator() && a.numerators().iter().eq(transposed)
        };
        self.parts.iter().zip(&conjugate.parts).all(is_transpose)
    }

    pub(crate) fn adjoint(&self, ring: &CentralizerRing<'_>, field: &AbelianField) -> Self {
        self.map(|part| ring.transpose(part)).conjugate(field, field.minus_one())
    }

    /// The sum of all Galois conjugates.
    pub(crate) fn rational_sum(&self, field: &AbelianField) -> RationalVector {
        if let [only] = &self.parts[..] {
            return only.clone();
        }
        RationalVector::combine(
            self.parts.iter().enumerate().map(|(i, part)| (field.trace_of_basis_element(i), part)),
        )
    }
}

impl Copies {
    pub(crate) fn single(field: &AbelianField, projector: Element) -> Self {
        Self { polynomial: field.unit_vector(2, 1), numerators: vec![projector], imaginary: false }
    }

    pub(crate) fn count(&self) -> usize {
        self.numerators.len()
    }

    pub(crate) fn sum(&self) -> &Element {
        &self.numerators[self.count() - 1]
    }

    /// The integer c if the polynomial is t² − c, so that t can be written as a square root.
    pub(crate) fn radicand(&self, field: &AbelianField) -> Option<rug::Integer> {
        let [constant, linear, _] = &self.polynomial[..] else { return None };
        let constant =
            field.as_rational(constant).filter(|constant| constant.is_integer() && field.is_zero(linear))?;
        Some(-constant.numer().clone())
    }
}

impl Family {
    /// Reads the multiplicity and the indicator off the traces of a central idempotent. `None` if they
    /// are not such numbers.
    pub(crate) fn new(
        ring: &CentralizerRing<'_>,
        dimension: u64,
        field: AbelianField,
        central: Element,
    ) -> Option<Self> {
        let quotient = |weights: &[u64], divisor: u64| {
            let quotient = field.as_rational(&central.weigh(weights))?.clone() / divisor;
            quotient.is_integer().then(|| quotient.numer().to_i64())?
        };
        let multiplicity = usize::try_from(quotient(&ring.traces, dimension)?)
            .ok()
            .filter(|k| (1..=ring.rank()).contains(k))?;
        let indicator = i8::try_from(quotient(&ring.twisted_traces, multiplicity as u64)?).ok()?;
        let copies = vec![Copies::single(&field, central.clone())];
        let mut family = Self {
            dimension,
            multiplicity,
            indicator,
            field,
            central,
            copies,
            schur_index: None,
            commutant: 1,
            is_irreducible: true,
        };
        family.schur_index = family.evident_schur_index();
        Some(family)
    }

    /// The same facts with another sum of the copies, which are not separated.
    pub(crate) fn with_central(&self, central: Element) -> Self {
        let copies = vec![Copies::single(&self.field, central.clone())];
        Self { field: self.field.clone(), central, copies, ..*self }
    }

    /// Its image under a linear map that keeps products and adjoints.
    pub(crate) fn map_elements(&self, map: impl Fn(&Element) -> Element) -> Self {
        let Ok(image) = self.try_map_elements(|element| Ok::<_, Infallible>(map(element)));
        image
    }

    pub(crate) fn try_map_elements<E>(
        &self,
        map: impl Fn(&Element) -> Result<Element, E>,
    ) -> Result<Self, E> {
        let mut copies = self.copies.clone();
        for element in copies.iter_mut().flat_map(|copies| &mut copies.numerators) {
            *element = map(element)?;
        }
        let central = if let [only] = &copies[..] { only.sum().clone() } else { map(&self.central)? };
        Ok(Self { field: self.field.clone(), central, copies, ..*self })
    }

    /// Whether the polynomial of each t is proved irreducible over its field.
    pub(crate) fn has_irreducible_polynomials(&self) -> bool {
        self.copies.iter().all(|copies| proves_irreducible(&self.field, &copies.polynomial))
    }

    /// Whether it has a projector for each copy.
    pub(crate) fn is_separated(&self) -> bool {
        self.projector_count() == self.multiplicity
    }

    /// A divisor of the Schur index: a quaternionic block splits only over a complex field.
    pub(crate) fn least_schur_index(&self) -> usize {
        if self.indicator == -1 { 2 } else { 1 }
    }

    /// A multiple of the Schur index. That divides the dimension, the multiplicity, and the number of copies
    /// under any idempotent over the character field.
    pub(crate) fn schur_index_multiple(&self) -> u64 {
        let copies_in_each = self.multiplicity / self.projector_count();
        self.copies.iter().map(|copies| (copies.count() * copies_in_each) as u64).fold(self.dimension, gcd)
    }

    /// The Schur index, if its bounds meet.
    pub(crate) fn evident_schur_index(&self) -> Option<usize> {
        Some(self.least_schur_index()).filter(|&least| least as u64 == self.schur_index_multiple())
    }

    /// The trace of a rational element's k × k matrix in the first component.
    pub(crate) fn character(&self, ring: &CentralizerRing<'_>, x: &RationalVector) -> Number {
        let transpose = ring.transpose(x);
        self.central.parts.iter().map(|part| ring.inner(part, &transpose) / self.dimension).collect()
    }

    /// The dimension that all its components and their copies fill.
    pub(crate) fn span(&self) -> u64 {
        self.dimension * (self.multiplicity * self.field.degree()) as u64
    }

    /// The number of projectors of one component: 1, or the multiplicity once the copies are separated.
    pub(crate) fn projector_count(&self) -> usize {
        self.copies.iter().map(Copies::count).sum()
    }

    /// The projector on all its components.
    pub(crate) fn rational_projector(&self) -> RationalVector {
        self.central.rational_sum(&self.field)
    }
}

/// The block of each component of a family as k × k matrices, modulo each prime that is asked for.
pub(crate) struct FamilyBlocks<'a> {
    ring: &'a CentralizerRing<'a>,
    family: &'a Family,
    /// By prime, since all work in a family asks for the same ones.
    known: Mutex<HashMap<u64, Arc<[ModularBlock]>>>,
}

impl<'a> FamilyBlocks<'a> {
    /// The family must be complex.
    pub(crate) fn new(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Self {
        Self { ring, family, known: Mutex::default() }
    }

    /// In the order of [`Embeddings`], for a prime that is 1 modulo the conductor. `None` if the work is
    /// cancelled, or the family has no such blocks.
    pub(crate) fn modulo(&self, prime: &PrimeField) -> Option<Arc<[ModularBlock]>> {
        let Family { field, central, dimension, multiplicity, .. } = self.family;
        self.ring.monitor.check().ok()?;
        // Nothing below hands work to another thread, which could come back here and wait for the lock.
        let mut known = self.known.lock().expect("no thread panics while it holds the lock");
        if let Entry::Vacant(entry) = known.entry(prime.prime()) {
            let block = |e: Vec<u64>| ModularBlock::new(self.ring, *prime, &e, *dimension, *multiplicity);
            entry.insert(
                Embeddings::new(field, *prime).vectors(&central.parts).map(block).collect::<Option<_>>()?,
            );
        }
        known.get(&prime.prime()).cloned()
    }
}
