//! The keys `phases` and `phase_order` of a record.

use std::rc::Rc;

use irrproj_group::limits::MAX_PHASE_ORDER;
use irrproj_group::phases::Root;

use super::matrix::past_phase_limit;
use super::{Budget, Data, Outcome, Permutation, Record, Unknown, Value};

impl Record {
    /// Multiplies the generators that the record holds by the phases beside them.
    pub(crate) fn add_phases(&self, generators: &mut [Rc<Permutation>], budget: &Budget) -> Outcome<()> {
        let refusal = |value: &Value, cause: &str| Err(Unknown::new(value.line, cause));
        if let Some(signs) = self.field("signs") {
            return refusal(signs, "`signs` is not read; put the signs on the images, or give `phases`");
        }
        let (phases, order) = match (self.field("phases"), self.field("phase_order")) {
            (None, None) => return Ok(()),
            (Some(phases), None) => return refusal(phases, "`phases` needs `phase_order` beside it"),
            (None, Some(order)) => return refusal(order, "`phase_order` needs `phases` beside it"),
            (Some(phases), Some(order)) => (phases, order),
        };
        let roots = powers(order, budget)?;
        let is_one_list = phases.entry(0).is_some_and(|first| first.is_number());
        let lists = if is_one_list { vec![phases.clone()] } else { phases.entries(budget)? };
        if lists.len() != generators.len() {
            let cause = format!(
                "`phases` needs one list for each generator: {}, and not {}",
                generators.len(),
                lists.len()
            );
            return refusal(phases, &cause);
        }
        for (generator, list) in generators.iter_mut().zip(&lists) {
            let mut phases = exponents_as_roots(list, &roots, budget)?;
            if phases.is_empty() {
                return refusal(list, "a list of `phases` is empty");
            }
            let generator = Rc::make_mut(generator);
            for (phase, earlier) in phases.iter_mut().zip(&generator.phases) {
                *phase = phase.times(*earlier).ok_or_else(|| past_phase_limit(list.line))?;
            }
            generator.phases = phases;
        }
        Ok(())
    }
}

/// The powers of E(order).
fn powers(order: &Value, budget: &Budget) -> Outcome<Vec<Root>> {
    let line = order.line;
    let order = integer(order)?;
    if !(1..=MAX_PHASE_ORDER.into()).contains(&order) {
        return Err(Unknown::new(line, format!("`phase_order` is {order}, outside 1..{MAX_PHASE_ORDER}")));
    }
    budget.spend(order as usize, line)?;
    Ok((0..order).filter_map(|exponent| Root::new(exponent, order)).collect())
}

fn exponents_as_roots(list: &Value, powers: &[Root], budget: &Budget) -> Outcome<Vec<Root>> {
    let root = |exponent: i64| powers[exponent.rem_euclid(powers.len() as i64) as usize];
    if let Data::Points(_, exponents) = &list.data {
        budget.spend(exponents.values.len(), list.line)?;
        return Ok(exponents.values.iter().map(|&exponent| root(exponent.into())).collect());
    }
    list.entries(budget)?.iter().map(|exponent| integer(exponent).map(root)).collect()
}

/// Some programs put each number in quotes.
fn integer(value: &Value) -> Outcome<i64> {
    match &value.data {
        Data::Text(text) => Value::number(value.line, text.trim()).small_integer(),
        _ => value.small_integer(),
    }
}
