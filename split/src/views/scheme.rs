//! The exact tables of the association scheme, or coherent configuration, that the orbitals form.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{gcd, large_primes, lcm, root_of_unity};
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::reconstruction::integers;
use irrproj_math::ring::{Rationals, Ring};
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage, parallel};
use rug::Rational;

use crate::centralizer::{CentralizerRing, Modular};
use crate::check::numeral::{Checked, Numeral};
use crate::error::{Error, Result};
use crate::exact::{Conjugation, ExactMatrix, ExactNumber, NumberField};
use crate::family::Family;
use crate::forms::Over;
use crate::result::{Decomposition, require_table};

/// An entry of a table as it is held and as it is printed.
const BYTES_PER_NUMBER: u64 = 200;
/// One of its coordinates while it is computed.
const BYTES_PER_COORDINATE: u64 = 64;

/// The character table of the centralizer ring, and what a commutative ring has besides.
///
/// The intersection numbers are [`Artifact::table`](crate::Artifact::table).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SchemeTables {
    /// For each component, the trace of each orbital's k × k block. In a commutative ring this is P.
    pub characters: ExactMatrix,
    /// `None` unless the ring is commutative.
    pub dual: Option<DualTables>,
}

/// The tables that only a commutative ring has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DualTables {
    /// Q: for each orbital, N times its coefficient in each projector.
    pub second_eigenmatrix: ExactMatrix,
    /// `krein[i][j][l]` is N times the coefficient of E_l in the entrywise product of E_i and E_j.
    pub krein: Vec<ExactMatrix>,
}

impl Decomposition<'_> {
    /// The exact tables of the association scheme. The decomposition must be over the complex numbers.
    pub fn scheme(&self) -> Result<SchemeTables> {
        if self.over() != Over::Complex {
            return Err(Error::Usage("the tables of a scheme need the complex decomposition".into()));
        }
        require_table(self.artifact())?;
        let ring = &self.rings.cover;
        let count = self.components.len();
        let is_commutative = count == ring.rank();
        let numbers = (count * ring.rank()) as u64 + if is_commutative { (count as u64).pow(3) } else { 0 };
        require_memory(BYTES_PER_NUMBER * numbers, || match is_commutative {
            true => format!("the {count}³ Krein parameters"),
            false => format!("the {count} characters of {} orbitals", ring.rank()),
        })?;
        let sheet = self.listed_sheet();
        let families: Vec<Family> =
            sheet.runs().into_iter().map(|first| sheet.sum(first)).collect::<Result<_>>()?;
        let mut characters = Vec::new();
        let mut projectors = Vec::new();
        for family in &families {
            let field = NumberField::new(&family.field);
            let written = written_sum(family)?;
            for &unit in family.field.automorphisms() {
                ring.monitor.check()?;
                let projector = Conjugation::new(&field, unit)?.numbers(&written)?;
                let character = |r: usize| {
                    projector[ring.transposes[r]].scaled(&(ring.sizes[r], family.dimension).into())
                };
                characters.push((0..ring.rank()).map(character).collect::<Checked<_>>()?);
                projectors.push(projector);
            }
        }
        if !is_commutative {
            return Ok(SchemeTables { characters, dual: None });
        }
        let degree = Rational::from(ring.degree());
        let dual_row = |r: usize| projectors.iter().map(|projector| projector[r].scaled(&degree)).collect();
        let second_eigenmatrix = (0..ring.rank()).map(dual_row).collect::<Checked<_>>()?;
        let krein = krein_parameters(ring, &families)?;
        Ok(SchemeTables { characters, dual: Some(DualTables { second_eigenmatrix, krein }) })
    }
}

/// The coefficients of the projector on the family's first component.
fn written_sum(Family { field, central, .. }: &Family) -> Checked<Vec<Numeral>> {
    Numeral::each((0..central.parts[0].len()).map(|r| central.coefficient(r)), |number| {
        Numeral::new(field, std::slice::from_ref(number))
    })
}

fn krein_parameters(ring: &CentralizerRing<'_>, families: &[Family]) -> Result<Vec<ExactMatrix>> {
    let progress = Progress::start(&ring.monitor, Stage::KreinParameters, families.len().pow(3))?;
    let row = |first: &Family| -> Result<Vec<ExactMatrix>> {
        let mut rows = vec![Vec::new(); first.field.degree()];
        for second in families {
            let blocks: Vec<Vec<ExactNumber>> =
                parallel::try_map(families, |third| krein_block(ring, [first, second, third]))?;
            let mut blocks: Vec<_> = blocks.into_iter().map(Vec::into_iter).collect();
            for row in &mut rows {
                for _ in 0..second.field.degree() {
                    row.push(
                        blocks
                            .iter_mut()
                            .zip(families)
                            .flat_map(|(block, third)| block.take(third.field.degree()))
                            .collect(),
                    );
                }
            }
            progress.advance(families.len())?;
        }
        Ok(rows)
    };
    Ok(families.iter().map(row).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The parameters N·tr((E_i∘E_j)·E_l)/d_l for all components of three families, l running fastest.
/// They lie in the compositum of the three fields, and are interpolated there from its embeddings.
fn krein_block(ring: &CentralizerRing<'_>, families: [&Family; 3]) -> Result<Vec<ExactNumber>> {
    let field = compositum(families.map(|family| &family.field))?;
    let coordinates =
        families.iter().fold(field.degree() as u64, |count, family| count * family.field.degree() as u64);
    require_memory(BYTES_PER_COORDINATE * coordinates, || {
        format!("{coordinates} coordinates of Krein parameters")
    })?;
    let denominators = families.map(|family| family.central.denominator());
    let scale = denominators.into_iter().product::<rug::Integer>() * field.index();
    let coordinates = |prime: &PrimeField| {
        ring.monitor.check()?;
        let root = root_of_unity(prime, field.conductor());
        let scale = prime.residue(&scale);
        let values = families.map(|family| -> Vec<Vec<u64>> {
            let root = prime.power(root, field.conductor() / family.field.conductor());
            Embeddings::with_root(&family.field, *prime, root).vectors(&family.central.parts).collect()
        });
        // For each family and each of its components, the component that each automorphism gives.
        let moved = families.map(|Family { field: subfield, .. }| -> Vec<Vec<usize>> {
            let images = |&unit: &u64| {
                field
                    .automorphisms()
                    .iter()
                    .filter_map(|other| subfield.automorphism_index(unit * other))
                    .collect()
            };
            subfield.automorphisms().iter().map(images).collect()
        });
        let modular = Modular::new(ring, *prime);
        let forms: Vec<Vec<u64>> =
            values[2].iter().map(|e| prime.scaled(&scale, &modular.trace_form(e))).collect();
        let traces = |x: &Vec<u64>, y: &Vec<u64>| -> Vec<u64> {
            let product: Vec<u64> = x.iter().zip(y).map(|(a, b)| prime.multiply(a, b)).collect();
            forms.iter().map(|form| prime.dot(form, &product)).collect()
        };
        let with_each = |x| ring.monitor.check().map(|()| values[1].iter().map(|y| traces(x, y)).collect());
        let traces: Vec<Vec<Vec<u64>>> =
            values[0].iter().map(with_each).collect::<std::result::Result<_, _>>()?;
        let interpolation = Embeddings::with_root(&field, *prime, root).interpolation();
        let mut all = Vec::new();
        for i in &moved[0] {
            for j in &moved[1] {
                ring.monitor.check()?;
                for l in &moved[2] {
                    let conjugates: Vec<u64> =
                        (0..field.degree()).map(|a| traces[i[a]][j[a]][l[a]]).collect();
                    all.extend(interpolation.iter().map(|row| prime.dot(row, &conjugates)));
                }
            }
        }
        Ok::<_, Error>(all)
    };
    // Every conjugate of a trace is at most N. So if the coordinates come out 64 bits below the modulus,
    // the number that they describe differs from the trace by an algebraic integer of norm 0.
    let bits = scale.significant_bits() + ring.degree().ilog2() + 32;
    let numerators = integers(bits + 64, large_primes(1, field.conductor()), coordinates)?;
    if numerators.iter().any(|numerator| numerator.significant_bits() > bits) {
        return Err(Error::internal("a Krein parameter is larger than its bound"));
    }
    let factor = Rational::from((ring.degree(), families[2].dimension));
    let number = |numerators: &[rug::Integer]| {
        Rationals.scaled(&factor, &RationalVector::new(numerators.into(), scale.clone()).fractions())
    };
    let write = |numerators: &&[rug::Integer]| Numeral::new(&field, &[number(numerators)]);
    let written = Numeral::each(numerators.chunks(field.degree()), write)?;
    let field = NumberField::new(&field);
    Ok(written.into_iter().map(|numeral| ExactNumber::new(&field, numeral)).collect())
}

fn compositum(fields: [&AbelianField; 3]) -> Result<AbelianField> {
    let within_limit = |n: u64, field: &&AbelianField| {
        Some(lcm(n, field.conductor())).filter(|&n| n <= AbelianField::MAX_CONDUCTOR)
    };
    let conductor = fields.iter().try_fold(1, within_limit);
    let conductor = conductor.ok_or_else(|| {
        Error::Failed(format!(
            "a Krein parameter's conductor is past the limit of {}",
            AbelianField::MAX_CONDUCTOR
        ))
    })?;
    let fixes_all = |&unit: &u64| {
        gcd(unit, conductor) == 1 && fields.iter().all(|field| field.automorphism_index(unit) == Some(0))
    };
    Ok(AbelianField::fixed_by(conductor, &(1..conductor).filter(fixes_all).collect::<Vec<_>>()))
}
