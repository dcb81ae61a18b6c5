//! The polynomials found so far, as rules that rewrite a leading monomial, in dense blocks.

use hashbrown::{HashMap, HashSet};

use super::monomial::Monomial;

/// Rules of one degree and grade. No leading monomial is in the support, so they do not depend on each other.
pub(super) struct Block {
    /// Descending.
    pub(super) leads: Vec<Monomial>,
    /// The monomials of the right sides, descending.
    pub(super) support: Vec<Monomial>,
    /// For each of those, its coefficient in each rule.
    pub(super) table: Vec<f32>,
}

impl Block {
    pub(super) fn degree(&self) -> usize {
        self.leads[0].degree()
    }

    /// The place in the support before which a rule has only zeros.
    pub(super) fn start(&self, row: u32) -> usize {
        self.support.partition_point(|&monomial| monomial > self.leads[row as usize])
    }
}

/// A rule times a monomial.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Multiple {
    pub(super) factor: Monomial,
    pub(super) block: usize,
    pub(super) row: u32,
}

pub(super) struct Basis {
    pub(super) unknowns: usize,
    pub(super) blocks: Vec<Block>,
    rules: HashMap<Monomial, Multiple>,
    /// The monomials that no leading one divides, up to the degree of the last survey.
    standard: HashSet<Monomial>,
}

impl Basis {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { unknowns, blocks: Vec::new(), rules: HashMap::new(), standard: HashSet::new() }
    }

    pub(super) fn add(&mut self, block: Block) {
        for (row, &lead) in (0..).zip(&block.leads) {
            self.rules.insert(lead, Multiple { factor: Monomial::ONE, block: self.blocks.len(), row });
        }
        self.blocks.push(block);
    }

    pub(super) fn holds_one(&self) -> bool {
        self.rules.contains_key(&Monomial::ONE)
    }

    pub(super) fn lead(&self, multiple: Multiple) -> Monomial {
        self.blocks[multiple.block].leads[multiple.row as usize].times(multiple.factor)
    }

    /// Finds the standard monomials up to a degree, and returns them in descending order.
    pub(super) fn survey(&mut self, degree: usize) -> Vec<Monomial> {
        self.standard.clear();
        let mut found = vec![Monomial::ONE];
        let mut next = 0;
        self.standard.insert(Monomial::ONE);
        while let Some(&monomial) = found.get(next).filter(|monomial| monomial.degree() < degree) {
            for y in monomial.unknowns().next().unwrap_or(0)..self.unknowns {
                let product = monomial.times(Monomial::unknown(y));
                if !self.rules.contains_key(&product) && self.reducible_divisor(product).is_none() {
                    self.standard.insert(product);
                    found.push(product);
                }
            }
            next += 1;
        }
        found.sort_unstable_by(|a, b| b.cmp(a));
        found
    }

    /// The quotient by the last unknown that leaves a monomial which is not standard.
    fn reducible_divisor(&self, monomial: Monomial) -> Option<Monomial> {
        let mut quotients = monomial.unknowns().map(|y| monomial.over(Monomial::unknown(y)));
        quotients.find(|quotient| !self.standard.contains(quotient))
    }

    /// The multiple that rewrites a monomial which is not standard. Its factor is in the last unknowns, since
    /// those take the fewest monomials out of the standard ones.
    pub(super) fn reducer(&self, monomial: Monomial) -> Multiple {
        let mut lead = monomial;
        while let Some(divisor) = self.reducible_divisor(lead) {
            lead = divisor;
        }
        Multiple { factor: monomial.over(lead), ..self.rules[&lead] }
    }

    /// Whether no other leading monomial divides this one. The last survey must reach the degree below it.
    pub(super) fn is_minimal(&self, lead: Monomial) -> bool {
        self.reducible_divisor(lead).is_none()
    }
}
