//! A set of points as bits, which fits the cache when an array of bytes would not.

#[derive(Clone)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// The empty set of points below `degree`.
    pub(crate) fn new(degree: usize) -> Self {
        Self(vec![0; degree.div_ceil(64)])
    }

    /// Whether the point is new.
    #[inline]
    pub(crate) fn insert(&mut self, point: u32) -> bool {
        let word = &mut self.0[point as usize / 64];
        let before = *word;
        *word |= 1 << (point % 64);
        before != *word
    }

    /// Visits the members that `other` lacks, ascending.
    #[inline]
    pub(crate) fn for_each_outside(&self, other: Option<&Self>, mut visit: impl FnMut(usize)) {
        for (word, &bits) in self.0.iter().enumerate() {
            let mut bits = bits & !other.map_or(0, |other| other.0[word]);
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
