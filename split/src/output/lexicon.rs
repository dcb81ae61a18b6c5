//! The coefficients of projectors, each written once however often it recurs.

use std::sync::{Arc, Mutex, MutexGuard};

use hashbrown::HashMap;
use irrproj_math::abelian_field::AbelianField;
use rug::Integer;

use crate::check::numeral::{Checked, Numeral};
use crate::family::Element;

/// The index, numerator and denominator of each coordinate that is not 0. Equal keys mean equal numbers.
type Key<'a> = Vec<(usize, &'a Integer, &'a Integer)>;
type Page<'a> = Arc<Mutex<HashMap<Key<'a>, Numeral>>>;

/// One numeral for each orbital.
#[derive(Clone)]
pub(crate) struct Coefficients {
    distinct: Vec<Numeral>,
    /// For each orbital, the position of its numeral.
    positions: Arc<[u32]>,
}

/// The numbers that are written so far, by field. In a large commutative ring many families have the same ones.
#[derive(Default)]
pub(crate) struct Lexicon<'a>(Mutex<HashMap<(u64, &'a [u32]), Page<'a>>>);

impl Coefficients {
    /// For the polynomial in t that has these elements as coefficients. `write` gets one orbital of each value.
    pub(super) fn new<'a>(
        powers: &'a [Element],
        write: impl Fn(usize, &Key<'a>) -> Checked<Numeral>,
    ) -> Checked<Self> {
        let (mut known, mut key): (HashMap<Key<'a>, u32>, Key<'a>) = Default::default();
        let mut distinct = Vec::new();
        let mut positions = Vec::new();
        for r in 0..powers[0].parts[0].len() {
            key.clear();
            let parts = powers.iter().flat_map(|element| &element.parts).enumerate();
            let coordinates = parts.map(|(index, part)| (index, &part.numerators()[r], part.denominator()));
            key.extend(coordinates.filter(|(_, numerator, _)| numerator.cmp0().is_ne()));
            let position = *known.entry_ref(&key[..]).or_insert(distinct.len() as u32);
            if position as usize == distinct.len() {
                distinct.push(write(r, &key)?);
            }
            positions.push(position);
        }
        Ok(Self { distinct, positions: positions.into() })
    }

    pub(super) fn distinct(&self) -> &[Numeral] {
        &self.distinct
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Numeral> {
        self.spread(&self.distinct)
    }

    /// For each orbital, the one among `values` that belongs to its numeral.
    pub(super) fn spread<'v, T>(&self, values: &'v [T]) -> impl Iterator<Item = &'v T> {
        self.positions.iter().map(|&position| &values[position as usize])
    }

    pub(super) fn try_map<'s>(&'s self, change: impl Fn(&'s Numeral) -> Checked<Numeral>) -> Checked<Self> {
        let distinct = self.distinct.iter().map(change).collect::<Checked<_>>()?;
        Ok(Self { distinct, positions: self.positions.clone() })
    }
}

impl<'a> Lexicon<'a> {
    pub(super) fn write(&self, field: &'a AbelianField, element: &'a Element) -> Checked<Coefficients> {
        let page = locked(&self.0).entry(field.identity()).or_default().clone();
        Coefficients::new(std::slice::from_ref(element), |r, key| {
            if let Some(known) = locked(&page).get(key) {
                return Ok(known.clone());
            }
            let numeral = Numeral::from_sparse(field, &[element.sparse_coefficient(r)])?;
            locked(&page).insert(key.clone(), numeral.clone());
            Ok(numeral)
        })
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics while it holds the lock")
}
