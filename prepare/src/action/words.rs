//! Objects that are the digits of their own number: words, all subsets, and tuples with repeats.
//!
//! The number of an image is a sum over the digits, so it is the sum of two table entries, one for each half.

use super::Object;
use super::family::{Family, Filler, require_size};
use crate::error::{Error, Result};
use crate::limits::{MAX_DEGREE, past_degree_limit};

#[derive(Clone, Copy)]
pub(super) struct Words {
    meaning: Meaning,
    base: usize,
    length: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// Digit i, from the lowest, is the letter at point i.
    Word,
    /// Digit i says whether point i is in it.
    Subset,
    /// The digits, from the highest, are the points.
    Tuple,
}

impl Words {
    pub(super) fn over(letters: usize, n: usize) -> Result<Self> {
        if letters < 2 {
            return Err(Error::Usage("words need at least 2 letters".into()));
        }
        require_size(letters)?;
        Self::new(Meaning::Word, letters, n)
    }

    pub(super) fn subsets(n: usize) -> Result<Self> {
        Self::new(Meaning::Subset, 2, n)
    }

    pub(super) fn tuples(n: usize, k: usize) -> Result<Self> {
        require_size(k)?;
        Self::new(Meaning::Tuple, n, k)
    }

    fn new(meaning: Meaning, base: usize, length: usize) -> Result<Self> {
        match base.checked_pow(length as u32) {
            Some(..=MAX_DEGREE) => Ok(Self { meaning, base, length }),
            _ => Err(past_degree_limit()),
        }
    }

    pub(super) fn letters(self) -> usize {
        self.base
    }

    /// Permutes the values of all digits.
    pub(super) fn rename(self, letters: &[u32]) -> impl Filler {
        self.filler(move |place, digit| letters[digit] * self.weight(place as u32))
    }

    fn weight(self, place: u32) -> u32 {
        (self.base as u32).pow(place)
    }

    /// The map under which a digit in a place adds `term(place, digit)` to the image.
    fn filler(self, term: impl Fn(usize, usize) -> u32) -> impl Filler {
        let middle = self.length.div_ceil(2);
        let [low, high] = [0..middle, middle..self.length].map(|places| {
            let mut sums = vec![0];
            for place in places {
                let terms = (0..self.base).map(|digit| term(place, digit));
                sums = terms.flat_map(|term| sums.iter().map(move |sum| sum + term)).collect();
            }
            sums
        });
        move |mut start: usize, mut images: &mut [u32]| {
            while !images.is_empty() {
                let of_high = high[start / low.len()];
                let of_low = &low[start % low.len()..];
                let (run, rest) = images.split_at_mut(of_low.len().min(images.len()));
                run.iter_mut().zip(of_low).for_each(|(image, of_low)| *image = of_high + of_low);
                start += run.len();
                images = rest;
            }
        }
    }
}

impl Family for Words {
    fn count(&self) -> usize {
        self.base.pow(self.length as u32)
    }

    fn object_of(&self, number: usize) -> Object {
        let places = 0..self.length as u32;
        let digit = |place: u32| number as u32 / self.weight(place) % self.base as u32;
        match self.meaning {
            Meaning::Word => {
                Object::Word { alphabet: self.base as u32, letters: places.map(digit).collect() }
            }
            Meaning::Subset => Object::Set(places.filter(|&place| digit(place) == 1).collect()),
            Meaning::Tuple => Object::Tuple(places.rev().map(digit).collect()),
        }
    }

    fn induce(&self, permutation: &[u32]) -> impl Filler {
        self.filler(|place, digit| match self.meaning {
            Meaning::Word | Meaning::Subset => digit as u32 * self.weight(permutation[place]),
            Meaning::Tuple => permutation[digit] * self.weight(place as u32),
        })
    }

    fn multiply(&self, phases: &[u32], order: u32) -> impl Filler {
        let sums = self.filler(|place, digit| match self.meaning {
            Meaning::Word | Meaning::Subset => digit as u32 * phases[place],
            Meaning::Tuple => phases[digit],
        });
        move |start: usize, products: &mut [u32]| {
            sums(start, products);
            products.iter_mut().for_each(|sum| *sum %= order);
        }
    }
}
