//! A set of points as bits, which fits the cache when an array of bytes would not.

/// One bit for each point.
#[derive(Clone)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// The empty set of points below `degree`.
    #[inline]
    pub fn new(degree: usize) -> Self {
        Self(vec![0; degree.div_ceil(64)])
    }

    /// Whether the point is new.
    #[inline]
    pub fn insert(&mut self, point: u32) -> bool {
        let word = &mut self.0[point as usize / 64];
        let before = *word;
        *word |= 1 << (point % 64);
        before != *word
    }

    /// Visits the members, ascending.
    #[inline]
    pub fn for_each(&self, visit: impl FnMut(usize)) {
        visit_ones(self.0.iter().copied(), visit);
    }

    /// Visits the members that `other` lacks, ascending.
    #[inline]
    pub fn for_each_outside(&self, other: &Self, visit: impl FnMut(usize)) {
        visit_ones(self.0.iter().zip(&other.0).map(|(word, excluded)| word & !excluded), visit);
    }
}

#[inline]
fn visit_ones(words: impl Iterator<Item = u64>, mut visit: impl FnMut(usize)) {
    for (word, mut bits) in words.enumerate() {
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}
