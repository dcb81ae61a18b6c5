//! The critical pairs that are left by Gebauer and Möller's criteria.

use super::monomials::{Monomial, Monomials, mask};

pub(super) struct Pair {
    /// The numbers of two polynomials.
    pub(super) members: [usize; 2],
    /// The least common multiple of their leading monomials.
    pub(super) lead: Monomial,
}

#[derive(Default)]
pub(super) struct Pairs {
    /// The leading monomial of each polynomial.
    leads: Vec<Monomial>,
    /// The polynomials whose leading monomial no other one divides.
    pub(super) minimal: Vec<usize>,
    waiting: Vec<Pair>,
}

/// An earlier polynomial, as a partner of the newest.
struct Partner {
    number: usize,
    /// That of the pair.
    degree: u32,
    is_coprime: bool,
    /// The unknowns of which its leading monomial has more.
    excess: u64,
}

impl Pairs {
    /// Takes the next polynomial. No minimal leading monomial may divide its own.
    pub(super) fn add(&mut self, lead: Monomial, monomials: &mut Monomials) {
        let leads = &self.leads;
        let newest = self.leads.len();
        self.waiting.retain(|pair| {
            let is_lower = |&member: &usize| {
                monomials.degree_of_common_multiple(leads[member], lead) < monomials.degree(pair.lead)
            };
            !(monomials.divides(lead, pair.lead) && pair.members.iter().all(is_lower))
        });
        for partner in self.least_partners(lead, monomials) {
            if !partner.is_coprime {
                let common = monomials.common_multiple(leads[partner.number], lead);
                self.waiting.push(Pair { members: [partner.number, newest], lead: common });
            }
        }
        self.minimal.retain(|&number| !monomials.divides(lead, leads[number]));
        self.minimal.push(newest);
        self.leads.push(lead);
    }

    /// One for each common multiple with `lead` that no other one divides, and a coprime one if there is any.
    fn least_partners(&self, lead: Monomial, monomials: &Monomials) -> Vec<Partner> {
        let partner = |&number: &usize| {
            let earlier = self.leads[number];
            let degree = monomials.degree_of_common_multiple(earlier, lead);
            let is_coprime = degree == monomials.degree(earlier) + monomials.degree(lead);
            let excess = mask(monomials.paired(earlier, lead).map(|(earlier, new)| earlier > new));
            Partner { number, degree, is_coprime, excess }
        };
        let divides = |a: &Partner, b: &Partner| {
            let bounds = monomials.paired(self.leads[b.number], lead).map(|(b, new)| b.max(new));
            a.excess & !b.excess == 0
                && bounds.zip(monomials.exponents(self.leads[a.number])).all(|(bound, &a)| a <= bound)
        };
        let mut candidates: Vec<Partner> = self.minimal.iter().map(partner).collect();
        candidates.sort_unstable_by_key(|partner| (partner.degree, !partner.is_coprime));
        let mut least: Vec<Partner> = Vec::new();
        for candidate in candidates {
            if !least.iter().any(|kept| divides(kept, &candidate)) {
                least.push(candidate);
            }
        }
        least
    }

    /// Removes the pairs of the lowest degree. `None` if no pair is left.
    pub(super) fn take_lowest(&mut self, monomials: &Monomials) -> Option<Vec<Pair>> {
        let lowest = self.waiting.iter().map(|pair| monomials.degree(pair.lead)).min()?;
        Some(self.waiting.extract_if(.., |pair| monomials.degree(pair.lead) == lowest).collect())
    }
}
