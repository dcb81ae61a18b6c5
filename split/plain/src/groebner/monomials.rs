//! Monomials in any number of unknowns, each stored once and known by its number.

use std::cmp::Ordering;

use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Monomial(u32);

impl Monomial {
    pub(super) const ONE: Self = Self(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Monomials {
    pub(super) unknowns: usize,
    /// One for each monomial and unknown.
    exponents: Vec<u32>,
    degrees: Vec<u32>,
    /// The [`mask`] of the unknowns that divide each monomial.
    masks: Vec<u64>,
    numbers: HashMap<Vec<u32>, Monomial>,
    /// For each monomial and unknown their product, or 1 until that is needed. So most products need no hashing.
    products: Vec<Monomial>,
}

/// A bit for each unknown with the property. Beyond 64 they share bits, so a mask can only refute an inclusion.
pub(super) fn mask(has_property: impl Iterator<Item = bool>) -> u64 {
    has_property.enumerate().fold(0, |mask, (y, has)| mask | u64::from(has) << (y % 64))
}

impl Monomials {
    pub(super) fn new(unknowns: usize) -> Self {
        let mut monomials = Self {
            unknowns,
            exponents: Vec::new(),
            degrees: Vec::new(),
            masks: Vec::new(),
            numbers: HashMap::new(),
            products: Vec::new(),
        };
        monomials.with_exponents(&vec![0; unknowns]);
        monomials
    }

    pub(super) fn count(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn with_exponents(&mut self, exponents: &[u32]) -> Monomial {
        if let Some(&known) = self.numbers.get(exponents) {
            return known;
        }
        let monomial = Monomial(self.count() as u32);
        self.exponents.extend(exponents);
        self.degrees.push(exponents.iter().sum());
        self.masks.push(mask(exponents.iter().map(|&power| power > 0)));
        self.numbers.insert(exponents.to_vec(), monomial);
        self.products.resize(self.exponents.len(), Monomial::ONE);
        monomial
    }

    pub(super) fn exponents(&self, monomial: Monomial) -> &[u32] {
        &self.exponents[monomial.index() * self.unknowns..][..self.unknowns]
    }

    pub(super) fn degree(&self, monomial: Monomial) -> u32 {
        self.degrees[monomial.index()]
    }

    /// The exponents of two monomials, side by side.
    pub(super) fn paired(&self, a: Monomial, b: Monomial) -> impl Iterator<Item = (u32, u32)> {
        self.exponents(a).iter().copied().zip(self.exponents(b).iter().copied())
    }

    #[inline]
    pub(super) fn times_unknown(&mut self, monomial: Monomial, y: usize) -> Monomial {
        let place = monomial.index() * self.unknowns + y;
        if self.products[place] == Monomial::ONE {
            self.products[place] = self.new_product(monomial, y);
        }
        self.products[place]
    }

    #[cold]
    fn new_product(&mut self, monomial: Monomial, y: usize) -> Monomial {
        let mut exponents = self.exponents(monomial).to_vec();
        exponents[y] += 1;
        self.with_exponents(&exponents)
    }

    /// Multiplies all `terms` by the monomial that takes the first of them to `lead`.
    pub(super) fn shifted(&mut self, terms: &[Monomial], lead: Monomial) -> Vec<Monomial> {
        let mut shifted = terms.to_vec();
        for y in 0..self.unknowns {
            for _ in self.exponents(terms[0])[y]..self.exponents(lead)[y] {
                shifted.iter_mut().for_each(|term| *term = self.times_unknown(*term, y));
            }
        }
        shifted
    }

    #[inline]
    pub(super) fn divides(&self, a: Monomial, b: Monomial) -> bool {
        self.masks[a.index()] & !self.masks[b.index()] == 0 && self.paired(a, b).all(|(a, b)| a <= b)
    }

    pub(super) fn common_multiple(&mut self, a: Monomial, b: Monomial) -> Monomial {
        let exponents: Vec<u32> = self.paired(a, b).map(|(a, b)| a.max(b)).collect();
        self.with_exponents(&exponents)
    }

    pub(super) fn degree_of_common_multiple(&self, a: Monomial, b: Monomial) -> u32 {
        self.paired(a, b).map(|(a, b)| a.max(b)).sum()
    }

    /// The graded reverse lexicographic order.
    pub(super) fn compare(&self, a: Monomial, b: Monomial) -> Ordering {
        let from_last = |monomial| self.exponents(monomial).iter().rev();
        self.degree(a).cmp(&self.degree(b)).then_with(|| from_last(b).cmp(from_last(a)))
    }
}
