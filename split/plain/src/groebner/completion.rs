//! Faugère's F4, for any prime and any number of unknowns.

use irrproj_math::prime_field::PrimeField;
use irrproj_support::{Cancelled, Monitor};

use super::matrix::{Matrix, Multiple, Polynomial};
use super::monomials::{Monomial, Monomials};
use super::pairs::{Pair, Pairs};
use super::reduction::LANES;

/// With no more rows than this, sampling them saves nothing.
const FEW_ROWS: usize = 4 * LANES;

/// The reduced Gröbner basis of some polynomials, of which none is 0. `None` if it is 1.
///
/// A first run only samples its large matrices. All that it finds lies in the ideal, so reaching 1 is a proof.
/// Otherwise a run that reduces every pair starts from its result. So chance affects only the time.
pub(super) fn reduced_basis(
    field: PrimeField,
    equations: &[Polynomial],
    monomials: &mut Monomials,
    monitor: &Monitor,
) -> Result<Option<Vec<Polynomial>>, Cancelled> {
    let mut first = Run::new(field, Some(fastrand::Rng::with_seed(field.prime())), monomials, monitor);
    match first.complete(equations)? {
        Some(likely) if first.has_sampled => {
            Run::new(field, None, monomials, monitor).complete(&[&likely, equations].concat())
        }
        certain => Ok(certain),
    }
}

struct Run<'a> {
    field: PrimeField,
    /// Monic, and numbered as in `pairs`.
    polynomials: Vec<Polynomial>,
    pairs: Pairs,
    /// Set if it may sample.
    random: Option<fastrand::Rng>,
    has_sampled: bool,
    monomials: &'a mut Monomials,
    monitor: &'a Monitor,
}

impl<'a> Run<'a> {
    fn new(
        field: PrimeField,
        random: Option<fastrand::Rng>,
        monomials: &'a mut Monomials,
        monitor: &'a Monitor,
    ) -> Self {
        let polynomials = Vec::new();
        let pairs = Pairs::default();
        Self { field, polynomials, pairs, random, has_sampled: false, monomials, monitor }
    }

    fn complete(&mut self, equations: &[Polynomial]) -> Result<Option<Vec<Polynomial>>, Cancelled> {
        let mut found = Matrix::new(self.field, &as_they_are(equations), &[], self.monomials)
            .echelon_form(self.monitor)?;
        loop {
            if found.last().is_some_and(|least| least.lead() == Monomial::ONE) {
                return Ok(None);
            }
            // They descend, so none has a leading monomial that an earlier one divides.
            for polynomial in found {
                self.monitor.check()?;
                self.pairs.add(polynomial.lead(), self.monomials);
                self.polynomials.push(polynomial);
            }
            match self.pairs.take_lowest(self.monomials) {
                Some(pairs) => found = self.remainders_of(&pairs)?,
                None => return Ok(Some(self.interreduced())),
            }
        }
    }

    fn remainders_of(&mut self, pairs: &[Pair]) -> Result<Vec<Polynomial>, Cancelled> {
        let mut is_taken = hashbrown::HashSet::new();
        let halves: Vec<Multiple<'_>> = pairs
            .iter()
            .flat_map(|pair| pair.members.map(|member| (member, pair.lead)))
            .filter(|&(member, lead)| is_taken.insert((member, lead.index())))
            .map(|(member, lead)| (&self.polynomials[member], lead))
            .collect();
        let reducers: Vec<&Polynomial> = self.pairs.minimal.iter().map(|&n| &self.polynomials[n]).collect();
        let matrix = Matrix::new(self.field, &halves, &reducers, self.monomials);
        match &mut self.random {
            Some(random) if halves.len() > FEW_ROWS => {
                self.has_sampled = true;
                matrix.sampled_echelon_form(random, self.monitor)
            }
            _ => matrix.echelon_form(self.monitor),
        }
    }

    /// Each minimal leading monomial, less its remainder.
    fn interreduced(&mut self) -> Vec<Polynomial> {
        let minimal: Vec<&Polynomial> = self.pairs.minimal.iter().map(|&n| &self.polynomials[n]).collect();
        let leads: Vec<Monomial> = minimal.iter().map(|polynomial| polynomial.lead()).collect();
        let remainders = normal_forms(self.field, &leads, &minimal, self.monomials);
        let difference = |(lead, remainder): (Monomial, Polynomial)| {
            let negated = remainder.coefficients.iter().map(|coefficient| self.field.prime() - coefficient);
            Polynomial {
                monomials: [&[lead], &remainder.monomials[..]].concat(),
                coefficients: std::iter::once(1).chain(negated).collect(),
            }
        };
        leads.into_iter().zip(remainders).map(difference).collect()
    }
}

fn as_they_are(polynomials: &[Polynomial]) -> Vec<Multiple<'_>> {
    polynomials.iter().map(|polynomial| (polynomial, polynomial.lead())).collect()
}

/// The remainder of each of `terms` modulo a monic basis.
pub(super) fn normal_forms(
    field: PrimeField,
    terms: &[Monomial],
    basis: &[&Polynomial],
    monomials: &mut Monomials,
) -> Vec<Polynomial> {
    let one = Polynomial { monomials: vec![Monomial::ONE], coefficients: vec![1] };
    let multiples: Vec<Multiple<'_>> = terms.iter().map(|&term| (&one, term)).collect();
    Matrix::new(field, &multiples, basis, monomials).remainders()
}
