//! The entries of matrices: exact sums of roots of unity, and floating numbers that know their precision.

use std::f64::consts::TAU;

use irrproj_group::limits::MAX_PHASE_ORDER;
use irrproj_group::phases::{Root, lcm};

use super::{Budget, Data, Value};

/// What is allowed for the rounding of doubles.
pub(crate) const LEAST_TOLERANCE: f64 = 1e-12;
const GREATEST_TOLERANCE: f64 = 1e-3;
/// A number with fewer decimals, such as 0.5, is not taken to be rounded.
const LEAST_DECIMALS: i32 = 4;
/// Rounding both parts moves a number by less than this many units of the last decimal.
const ROUNDING: f64 = 0.75;
/// A tolerance t admits the orders up to √(this/t). Their roots are over 60·t apart.
const SPARSENESS: f64 = 0.1;

#[derive(Clone)]
pub(crate) enum Scalar {
    /// Different roots, each with its coefficient.
    Exact(Vec<(Root, i64)>),
    Float(Float),
}

#[derive(Clone, Copy)]
pub(crate) struct Float {
    pub(crate) real: f64,
    pub(crate) imaginary: f64,
    pub(crate) tolerance: f64,
}

/// Zero, a root of unity, or what to say of an entry that is neither.
pub(crate) type Entry = Result<Option<Root>, String>;

impl Value {
    pub(crate) fn scalar(&self) -> Option<Scalar> {
        match &self.data {
            Data::Integer(integer) => Some(Scalar::Exact(vec![(Root::ONE, integer.try_into().ok()?)])),
            Data::Numeral(text) => Float::parse(text).map(Scalar::Float),
            Data::Scalar(scalar) => Some(Scalar::clone(scalar)),
            _ => None,
        }
    }
}

/// The operations give `None` where a coefficient, an order or the work is past its limit.
impl Scalar {
    pub(crate) fn root(root: Root) -> Self {
        Self::Exact(vec![(root, 1)])
    }

    pub(crate) fn into_value(self, line: u32) -> Value {
        Value::new(line, Data::Scalar(self.into()))
    }

    fn collected(mut terms: Vec<(Root, i64)>) -> Option<Self> {
        terms.sort_unstable();
        let sum = |run: &[(Root, i64)]| {
            Some((run[0].0, run.iter().try_fold(0_i64, |sum, term| sum.checked_add(term.1))?))
        };
        terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect::<Option<_>>().map(Self::Exact)
    }

    pub(crate) fn float(&self) -> Float {
        let term = |&(root, coefficient): &(Root, i64)| Float::polar(coefficient as f64, angle_of(root));
        match self {
            Self::Exact(terms) => terms.iter().map(term).fold(Float::new(0.0, 0.0), Float::plus),
            Self::Float(float) => *float,
        }
    }

    pub(crate) fn plus(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let (Self::Exact(a), Self::Exact(b)) = (self, other) else {
            return Some(Self::Float(self.float().plus(other.float())));
        };
        budget.spend_on_values(a.len() + b.len(), 0).ok()?;
        Self::collected([&a[..], b].concat())
    }

    pub(crate) fn times(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let (Self::Exact(a), Self::Exact(b)) = (self, other) else {
            return Some(Self::Float(self.float().times(other.float())));
        };
        budget.spend_on_values(a.len().saturating_mul(b.len()), 0).ok()?;
        let product = |a: &(Root, i64), b: &(Root, i64)| Some((a.0.times(b.0)?, a.1.checked_mul(b.1)?));
        Self::collected(a.iter().flat_map(|a| b.iter().map(move |b| product(a, b))).collect::<Option<_>>()?)
    }

    pub(crate) fn negated(&self, budget: &Budget) -> Option<Self> {
        self.times(&Self::Exact(vec![(Root::ONE, -1)]), budget)
    }

    /// Only the powers of a root of unity stay exact.
    pub(crate) fn power(&self, exponent: i64, budget: &Budget) -> Self {
        match (self, self.entry(budget)) {
            (Self::Exact(_), Ok(Some(root))) => Self::root(root.power(exponent)),
            _ => Self::Float(self.float().power(exponent as f64)),
        }
    }

    pub(crate) fn entry(&self, budget: &Budget) -> Entry {
        let refusal = || format!("is {}, which is no root of unity", self.float().shown());
        let past_limit =
            || format!("needs roots of unity whose order is past the limit of {MAX_PHASE_ORDER}");
        match self {
            Self::Float(float) => float.entry(),
            Self::Exact(terms) => match terms[..] {
                [(_, 0)] => Ok(None),
                [(root, sign @ (1 | -1))] => {
                    root.times(Root::sign(sign < 0)).map(Some).ok_or_else(past_limit)
                }
                [_] => Err(refusal()),
                _ => {
                    let order =
                        Root::common_order(terms.iter().map(|(root, _)| root)).map_err(|_| past_limit())?;
                    // The roots of unity in the n-th cyclotomic field are the n-th roots and their negatives.
                    let order = lcm(order, 2) as u32;
                    budget
                        .spend_on_values(order as usize + terms.len(), 0)
                        .map_err(|_| "takes too many steps to evaluate")?;
                    let float = self.float();
                    let nearest = (float.angle() / TAU * f64::from(order)).round() as i64;
                    let candidate = if float.size() < 0.5 {
                        None
                    } else {
                        Some(Root::new(nearest, order.into()).ok_or_else(past_limit)?)
                    };
                    let difference = terms.iter().copied().chain(candidate.map(|root| (root, -1)));
                    if is_zero(difference, order) { Ok(candidate) } else { Err(refusal()) }
                }
            },
        }
    }
}

/// Whether a sum of roots whose orders divide `order` vanishes, exactly.
///
/// For each prime p, the p roots that differ by a p-th root of unity sum to 0. Removing one of every such p
/// leaves a basis of the field.
fn is_zero(terms: impl Iterator<Item = (Root, i64)>, order: u32) -> bool {
    let mut coefficients = vec![0_i128; order as usize];
    terms.for_each(|(root, coefficient)| {
        coefficients[root.exponent(order) as usize] += i128::from(coefficient)
    });
    let order = order as usize;
    let mut rest = order;
    for prime in 2..=order {
        let mut power = 1;
        while rest.is_multiple_of(prime) {
            rest /= prime;
            power *= prime;
        }
        if power == 1 {
            continue;
        }
        for removed in (0..order).filter(|exponent| exponent % power < power / prime) {
            let coefficient = coefficients[removed];
            (0..prime)
                .for_each(|step| coefficients[(removed + step * (order / prime)) % order] -= coefficient);
        }
    }
    coefficients.iter().all(|&coefficient| coefficient == 0)
}

fn angle_of(root: Root) -> f64 {
    TAU * f64::from(root.exponent(root.order())) / f64::from(root.order())
}

impl Float {
    pub(crate) fn new(real: f64, imaginary: f64) -> Self {
        Self { real, imaginary, tolerance: LEAST_TOLERANCE }
    }

    fn polar(size: f64, angle: f64) -> Self {
        Self::new(size * angle.cos(), size * angle.sin())
    }

    /// Such as `-1.`, `1j`, `-0.5000 + 0.8660i` or `(1e+00+0e+00j)`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text: String = text.trim_matches(['(', ')']).split_whitespace().collect();
        let Some(parts) = text.strip_suffix(['i', 'j']).or_else(|| text.strip_suffix("im")) else {
            return Self::parse_real(&text);
        };
        let starts_part = |&at: &usize| at > 0 && !parts[..at].ends_with(['e', 'E']);
        let (real, imaginary) = match parts.rmatch_indices(['+', '-']).map(|(at, _)| at).find(starts_part) {
            Some(at) => parts.split_at(at),
            None => ("0", parts),
        };
        let imaginary = Self::parse_real(imaginary)?;
        Some(Self::parse_real(real)?.plus(Self { real: 0.0, imaginary: imaginary.real, ..imaginary }))
    }

    fn parse_real(text: &str) -> Option<Self> {
        let real = text.parse::<f64>().ok().filter(|real| real.is_finite())?;
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let written = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let decimals = i32::try_from(written).ok()?.checked_sub(exponent.parse().ok()?)?;
        let rounding = if decimals < LEAST_DECIMALS { 0.0 } else { ROUNDING * 0.1_f64.powi(decimals) };
        Some(Self { real, imaginary: 0.0, tolerance: rounding.max(LEAST_TOLERANCE) })
    }

    pub(crate) fn as_real(self) -> Option<f64> {
        (self.imaginary.abs() <= self.tolerance).then_some(self.real)
    }

    fn size(self) -> f64 {
        self.real.hypot(self.imaginary)
    }

    /// A negative zero does not put a number below the real axis.
    fn angle(self) -> f64 {
        (self.imaginary + 0.0).atan2(self.real)
    }

    fn plus(self, other: Self) -> Self {
        Self {
            real: self.real + other.real,
            imaginary: self.imaginary + other.imaginary,
            tolerance: self.tolerance.max(other.tolerance),
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            real: self.real * other.real - self.imaginary * other.imaginary,
            imaginary: self.real * other.imaginary + self.imaginary * other.real,
            tolerance: self.tolerance + other.tolerance,
        }
    }

    pub(crate) fn power(self, exponent: f64) -> Self {
        let tolerance = self.tolerance * exponent.abs().max(1.0);
        Self { tolerance, ..Self::polar(self.size().powf(exponent), self.angle() * exponent) }
    }

    pub(crate) fn exp(self) -> Self {
        Self { tolerance: self.tolerance, ..Self::polar(self.real.exp(), self.imaginary) }
    }

    /// At most one root of the orders that its tolerance admits is within that tolerance.
    pub(crate) fn entry(self) -> Entry {
        let tolerance = self.tolerance.min(GREATEST_TOLERANCE);
        if self.size() <= tolerance {
            return Ok(None);
        }
        if !self.size().is_finite() {
            return Err("is no finite number, and so no root of unity".into());
        }
        let greatest = ((SPARSENESS / tolerance).sqrt() as u32).min(MAX_PHASE_ORDER);
        let is_near = |root: &Root| self.plus(Self::polar(-1.0, angle_of(*root))).size() <= tolerance;
        match last_convergent(self.angle() / TAU, greatest).filter(is_near) {
            Some(root) => Ok(Some(root)),
            None => Err(format!(
                "is {}, which is no root of unity: none of order up to {greatest} is within {tolerance:.1e} of it",
                self.shown()
            )),
        }
    }

    fn shown(self) -> String {
        let [real, imaginary] = [self.real, self.imaginary].map(|part| (part * 1e12).round() / 1e12 + 0.0);
        if imaginary == 0.0 { format!("{real}") } else { format!("{real}{imaginary:+}i") }
    }
}

/// The root at the last convergent of `turn` whose denominator is at most `greatest`. By Legendre's theorem, a
/// fraction with such a denominator that is within 1/(2·greatest²) is that one.
fn last_convergent(turn: f64, greatest: u32) -> Option<Root> {
    const WHOLE: i64 = 1 << 60;
    let mut dividend = WHOLE;
    let mut divisor = (turn.abs() * WHOLE as f64) as i64;
    let mut previous = (1, 0);
    let mut current = (0, 1);
    while divisor != 0 {
        let quotient = dividend / divisor;
        let next = (quotient * current.0 + previous.0, quotient * current.1 + previous.1);
        if next.1 > greatest.into() {
            break;
        }
        previous = current;
        current = next;
        (dividend, divisor) = (divisor, dividend % divisor);
    }
    Root::new(if turn < 0.0 { -current.0 } else { current.0 }, current.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_root_is_found_up_to_the_stated_order_and_is_never_taken_for_another() {
        for (decimals, greatest) in [(4, 36), (8, 3651), (16, 65_535)] {
            for order in (1..120).chain([997, 3651, 3652, 65_535].into_iter().filter(|_| decimals > 4)) {
                for root in (0..order).step_by(order as usize / 200 + 1).filter_map(|k| Root::new(k, order)) {
                    let Float { real, imaginary, .. } = Float::polar(1.0, angle_of(root));
                    let text = format!("{real:.decimals$}{imaginary:+.decimals$}j");
                    let wanted = (root.order() <= greatest).then_some(Some(root));
                    assert_eq!(Float::parse(&text).unwrap().entry().ok(), wanted, "{text}");
                }
            }
        }
    }

    #[test]
    fn sums_of_roots_are_decided_exactly() {
        let budget = Budget::for_text("");
        let entry = |order: i64, terms: &[(i64, i64)]| {
            let terms = terms.iter().map(|&(coefficient, k)| (Root::new(k, order).unwrap(), coefficient));
            Scalar::collected(terms.collect()).unwrap().entry(&budget).ok()
        };
        assert_eq!(entry(9, &[(-1, 4), (-1, 7)]), Some(Root::new(1, 9)));
        assert_eq!(entry(3, &[(1, 0), (1, 1)]), Some(Root::new(1, 6)));
        assert_eq!(entry(30, &[(1, 5), (1, 25), (1, 6), (1, 12), (1, 18), (1, 24)]), Some(None));
        assert_eq!(entry(5, &[(1, 1), (1, 4)]), None);
        // This is 1 + φ⁻⁴⁰, about 1 + 4·10⁻⁹, for the golden ratio φ.
        assert_eq!(entry(5, &[(63_245_987, 0), (-102_334_155, 1), (-102_334_155, 4)]), None);
    }
}
