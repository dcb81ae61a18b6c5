//! The numbers of one field that are read so far. In a large commutative ring many components have the same ones.

use std::sync::{Arc, Mutex};

use hashbrown::HashMap;
use irrproj_math::abelian_field::{AbelianField, SparseNumber};

use super::expression::read_number;

/// Serves one field.
#[derive(Default)]
pub(super) struct Glossary<'t>(Mutex<HashMap<&'t str, Arc<SparseNumber>>>);

impl<'t> Glossary<'t> {
    pub(super) fn read(&self, text: &'t str, field: &AbelianField) -> Option<Arc<SparseNumber>> {
        let known = || self.0.lock().expect("no thread panics while it holds the lock");
        if let Some(number) = known().get(text) {
            return Some(number.clone());
        }
        let number = Arc::new(read_number(text, field)?);
        known().insert(text, number.clone());
        Some(number)
    }
}
