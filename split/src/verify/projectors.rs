//! Reads saved projectors back into the form U(t)/f′(t) that `check` proves.

use hashbrown::HashMap;
use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::echelon::transposed;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::ring::{Rationals, Ring};
use rug::{Integer, Rational};

use super::expression::{self, Fraction, Variable};
use super::facts::check_stated;
use super::glossary::Glossary;
use super::saved::{Extension, Projector};
use super::{Verdict, require};
use crate::family::{Copies, Element};
use crate::notation::Notation;

/// What t stands for in one projector.
struct Root {
    /// Monic. It is t itself if the projector needs no root.
    polynomial: Vec<Number>,
    /// Set if t is written as the square root of this integer.
    radicand: Option<Integer>,
    imaginary: bool,
}

/// Groups the projectors of one component that are conjugate over the character field.
pub(super) fn read_copies(
    rank: usize,
    field: &AbelianField,
    projectors: &[Projector],
) -> Verdict<Vec<Copies>> {
    read_copies_with(rank, field, projectors, &Glossary::default())
}

/// The same with the numbers that are known in this field.
pub(super) fn read_copies_with<'t>(
    rank: usize,
    field: &AbelianField,
    projectors: &'t [Projector],
    glossary: &Glossary<'t>,
) -> Verdict<Vec<Copies>> {
    require(projectors.len().pow(2) <= rank, "it has more projectors than the rank allows")?;
    let mut all = Vec::new();
    let mut first = 0;
    while first < projectors.len() {
        let read = |position: usize| {
            let projector = projectors.get(position).ok_or("the projector at another root is missing")?;
            read_projector(rank, field, projector, position == first + 1, glossary)
                .map_err(|cause| format!("projector {}: {cause}", position + 1))
        };
        let copies = read(first)?;
        for position in first + 1..first + copies.count() {
            let other = read(position)?;
            if projectors[position].extension.is_some() != projectors[first].extension.is_some()
                || (&other.polynomial, &other.numerators) != (&copies.polynomial, &copies.numerators)
            {
                return Err(format!(
                    "projector {} is not conjugate to projector {}",
                    position + 1,
                    first + 1
                ));
            }
        }
        first += copies.count();
        all.push(copies);
    }
    Ok(all)
}

/// If `is_second`, a square root that stands for t is the negative one.
fn read_projector<'t>(
    rank: usize,
    field: &AbelianField,
    projector: &'t Projector,
    is_second: bool,
    glossary: &Glossary<'t>,
) -> Verdict<Copies> {
    require(projector.coefficients.len() == rank, "it does not have one coefficient for each orbital")?;
    let root = match (&projector.extension, &projector.field.radicand) {
        (None, None) => Root { polynomial: Polynomials(field).variable(), radicand: None, imaginary: false },
        (None, Some(radicand)) => Root::square(field, radicand).ok_or("its radicand is no integer")?,
        (Some(extension), None) => {
            Root::stated(field, extension, rank.isqrt()).ok_or("its polynomial cannot be read")?
        }
        (Some(_), Some(_)) => return Err("it has both a radicand and an extension".into()),
    };
    check_stated("field.degree", projector.field.degree, root.degree() * field.degree())?;
    check_stated("field.name", &projector.field.name, &Notation::Gap.field(field, root.name()))?;
    let numerators = if root.degree() == 1 {
        let (numbers, chosen) = read_each(projector, |text| glossary.read(text, field))?;
        vec![Element::from_sparse(
            field,
            &numbers.iter().map(|number| &**number).collect::<Vec<_>>(),
            &chosen,
        )]
    } else {
        let (rows, chosen) = read_each(projector, |text| root.numerator(field, text, is_second))?;
        let element = |column: &Vec<Number>| Element {
            parts: Element::from_coefficients(column).parts.iter().map(|part| part.select(&chosen)).collect(),
        };
        transposed(&rows).iter().map(element).collect()
    };
    Ok(Copies { polynomial: root.polynomial, numerators, imaginary: root.imaginary })
}

/// The value of each distinct text, and for each orbital the position of its value.
fn read_each<'t, T>(
    projector: &'t Projector,
    read: impl Fn(&'t str) -> Option<T>,
) -> Verdict<(Vec<T>, Vec<usize>)> {
    let mut values = Vec::new();
    let mut position_of_text = HashMap::new();
    let mut chosen = Vec::new();
    for (number, text) in (1..).zip(projector.coefficients.iter()) {
        let position = *position_of_text.entry(text).or_insert(values.len());
        if position == values.len() {
            let refusal =
                || format!("coefficient {number} is not a number of its field, as `split` writes them");
            values.push(read(text).ok_or_else(refusal)?);
        }
        chosen.push(position);
    }
    Ok((values, chosen))
}

impl Root {
    fn square(field: &AbelianField, text: &str) -> Option<Self> {
        let radicand = text.parse::<Integer>().ok().filter(|radicand| radicand.to_string() == text)?;
        let polynomial = vec![field.rational((-radicand.clone()).into()), field.integer(0), field.integer(1)];
        Some(Self { polynomial, imaginary: radicand < 0, radicand: Some(radicand) })
    }

    fn stated(field: &AbelianField, extension: &Extension, max_degree: usize) -> Option<Self> {
        let variable = Variable { radicand: None, max_power: max_degree };
        let Fraction { numerator, divisor: None } = expression::read(&extension.polynomial, field, variable)?
        else {
            return None;
        };
        let (polynomial, _) = monic(field, &numerator).filter(|_| numerator.len() > 2)?;
        let [re, im] = extension.root;
        Some(Self { polynomial, radicand: None, imaginary: im.abs() > re.abs() })
    }

    fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// How t is written, if it is needed.
    fn name(&self) -> Option<String> {
        match &self.radicand {
            Some(radicand) => Some(Notation::Gap.square_root(radicand)),
            None => (self.degree() > 1).then(|| "t".into()),
        }
    }

    /// The coefficients of the U for which the text is U(t)/f′(t).
    fn numerator(&self, field: &AbelianField, text: &str, is_second: bool) -> Option<Vec<Number>> {
        let polynomials = Polynomials(field);
        let degree = self.degree();
        let derivative = polynomials.derivative(&self.polynomial);
        let variable = Variable { radicand: self.radicand.as_ref(), max_power: degree - 1 };
        let Fraction { mut numerator, divisor } = expression::read(text, field, variable)?;
        if is_second && self.radicand.is_some() && numerator.len() == 2 {
            numerator[1] = field.negate(&numerator[1]);
        }
        let mut numerator = match divisor {
            None => polynomials.multiply_mod(&numerator, &derivative, &self.polynomial),
            Some(_) if self.radicand.is_some() => return None,
            Some(divisor) => {
                // The only divisors that we write are rational multiples of f′.
                let (divisor, factor) = monic(field, &divisor)?;
                if field.scaled(&field.integer(degree as i64), &divisor) != derivative {
                    return None;
                }
                field.scaled(&field.rational(factor * degree), &numerator)
            }
        };
        numerator.resize(degree, field.integer(0));
        Some(numerator)
    }
}

/// The monic multiple of a polynomial with a rational leading coefficient, and the factor that gives it.
fn monic(field: &AbelianField, f: &[Number]) -> Option<(Vec<Number>, Rational)> {
    let factor = field.as_rational(f.last()?)?.clone().recip();
    Some((f.iter().map(|number| Rationals.scaled(&factor, number)).collect(), factor))
}
