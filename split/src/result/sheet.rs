//! Projectors on the orbitals that a user sees, from those in the rings of the types.
//!
//! Without phases a coefficient only changes its place. With phases it is m times that of an orbital of the lift,
//! over the root of unity by which its pair was rescaled, and so lies in the character field with those roots.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Mutex;

use irrproj_format::internal::{ListedOrbit, Phased, listing};
use irrproj_format::{OrbitType, OrbitalId};
use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::extension_by_roots::RootOfUnity;
use irrproj_math::primes::lcm;
use irrproj_math::rational_vector::Move;
use irrproj_math::ring::{Rationals, Ring};
use irrproj_support::text::setting;

use super::embedding::{embedded, embedded_element};
use super::{Crossings, Decomposition};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::component::Occurrence;
use crate::error::{Error, Result};
use crate::family::{Copies, Element, Family};
use crate::sparse::roots_of_unity;

/// Some orbits, and one list of orbitals that holds theirs: the first orbit of a type, or all orbits.
pub(crate) struct Sheet<'a> {
    pub(crate) result: &'a Decomposition<'a>,
    pub(crate) degree: u32,
    pub(crate) rank: usize,
    /// The ring of these orbitals. With phases there is none.
    pub(crate) ring: Option<&'a CentralizerRing<'a>>,
    orbits: Cow<'a, [ListedOrbit]>,
    /// By class and the order of the roots adjoined.
    fields: Mutex<HashMap<(usize, u64), AbelianField>>,
}

/// One component in one orbit.
#[derive(Clone, Copy)]
pub(crate) struct Share<'a> {
    orbit: &'a ListedOrbit,
    pub(crate) at: Occurrence,
}

/// Projectors of the components of one [run](Decomposition::run_of), on a sheet.
pub(crate) struct Placed {
    /// Its first components are those of the run.
    pub(crate) family: Family,
    /// The polynomial of t is irreducible before the phases are adjoined, but may not stay so.
    pub(crate) is_field_proved: bool,
}

impl Decomposition<'_> {
    pub(crate) fn sheet_of_type(&self, number: usize) -> Sheet<'_> {
        let OrbitType { size, orbitals, .. } = &self.rings.types[number];
        let in_place = (0..orbitals.len()).map(|s| Phased { orbital: OrbitalId(s as u16), exponent: 0 });
        Sheet {
            result: self,
            degree: *size,
            rank: orbitals.len(),
            ring: (!self.has_phases()).then(|| self.rings.of_type(number)),
            orbits: vec![ListedOrbit { orbit_type: number as u32, sources: in_place.collect() }].into(),
            fields: Mutex::default(),
        }
    }

    /// That of all orbits, if the artifact lists their orbitals.
    pub(crate) fn whole_sheet(&self) -> Option<Sheet<'_>> {
        let artifact = self.artifact();
        let orbits = match artifact.cover() {
            Some(_) => Cow::Borrowed(&listing(artifact)?.orbits[..]),
            None => Crossings::from_table(&self.rings).listed_orbits(&self.rings).into(),
        };
        Some(Sheet {
            result: self,
            degree: artifact.degree(),
            rank: artifact.rank(),
            ring: artifact.cover().is_none().then_some(&self.rings.cover),
            orbits,
            fields: Mutex::default(),
        })
    }

    /// The same for the public methods, which only a result with listed orbitals has.
    pub(crate) fn listed_sheet(&self) -> Sheet<'_> {
        self.whole_sheet().expect("the artifact lists its orbitals")
    }

    /// A component's character field with the roots of unity of this order.
    pub(crate) fn field_with_roots(&self, position: usize, order: u64) -> Result<AbelianField> {
        self.field(position).with_roots(order).ok_or_else(|| {
            let doubles = setting("--float needs", "the floating arrays need");
            Error::Failed(format!("the phases need too large a field; {doubles} none"))
        })
    }
}

impl Sheet<'_> {
    /// The components that occur.
    pub(crate) fn positions(&self) -> Vec<usize> {
        (0..self.result.components.len()).filter(|&position| !self.shares(position).is_empty()).collect()
    }

    /// The first component of each run that occurs.
    pub(crate) fn runs(&self) -> Vec<usize> {
        let mut positions = self.positions();
        positions.retain(|&position| self.result.run_of(position).start == position);
        positions
    }

    /// A component's shares in the orbits that have it.
    pub(crate) fn shares(&self, position: usize) -> Vec<Share<'_>> {
        let component = &self.result.components[position];
        let in_orbits =
            self.orbits.iter().map(|orbit| (orbit, component.occurrence_in(orbit.orbit_type as usize)));
        in_orbits.filter_map(|(orbit, at)| Some(Share { orbit, at: at? })).collect()
    }

    pub(crate) fn multiplicity(&self, position: usize) -> usize {
        self.shares(position).iter().map(|share| self.result.family(share.at).multiplicity).sum()
    }

    /// The projectors of a component's run, orbit by orbit. An isotypic result has only their sum.
    pub(crate) fn projectors(&self, position: usize) -> Result<Vec<Placed>> {
        let shares = self.shares(position);
        if self.result.isotypic && !shares.is_empty() {
            return Ok(vec![Placed { family: self.sum(position)?, is_field_proved: true }]);
        }
        shares.into_iter().map(|share| self.copies(position, share)).collect()
    }

    /// The family of a component's run, with its copies in all these orbits added up. It must occur.
    pub(crate) fn sum(&self, position: usize) -> Result<Family> {
        let shares = self.shares(position);
        let field = self.field(position, &shares)?;
        let mut centrals = Vec::new();
        for &share in &shares {
            let family = self.result.family(share.at);
            centrals.push(match self.ring {
                Some(_) => self.moved(&family.central, share),
                None => self.rescaled(
                    &embedded_element(&family.central, &family.field, share.at.unit, &field),
                    share,
                    &field,
                )?,
            });
        }
        let central = Element::total(centrals.iter());
        let copies = vec![Copies::single(&field, central.clone())];
        Ok(Family {
            multiplicity: self.multiplicity(position),
            field,
            central,
            copies,
            ..*self.result.family(shares[0].at)
        })
    }

    fn copies(&self, position: usize, share: Share<'_>) -> Result<Placed> {
        let family = self.result.family(share.at);
        if self.ring.is_some() {
            return Ok(Placed {
                family: family.map_elements(|element| self.moved(element, share)),
                is_field_proved: true,
            });
        }
        let field = self.field(position, &[share])?;
        let in_ring =
            embedded(self.result.rings.of_type(share.at.orbit_type), family, share.at.unit, &field)?;
        Ok(Placed {
            is_field_proved: in_ring.has_irreducible_polynomials(),
            family: in_ring.try_map_elements(|element| self.rescaled(element, share, &field))?,
        })
    }

    /// The field of a component's coefficients in these orbits, before any t.
    pub(crate) fn field(&self, position: usize, shares: &[Share<'_>]) -> Result<AbelianField> {
        if self.ring.is_some() {
            return Ok(self.result.field(position).clone());
        }
        let sources = shares.iter().flat_map(|&share| self.sources(share).flatten());
        let order = sources.map(|(_, root)| root.order()).fold(1, lcm);
        let key = (self.result.components[position].class, order);
        let fields = || self.fields.lock().expect("no thread panics while it holds the lock");
        if let Some(field) = fields().get(&key) {
            return Ok(field.clone());
        }
        let field = self.result.field_with_roots(position, order)?;
        fields().insert(key, field.clone());
        Ok(field)
    }

    fn orbit_type(&self, share: Share<'_>) -> &OrbitType {
        &self.result.rings.types[share.at.orbit_type]
    }

    /// For each orbital of the type's ring: m times its coefficient is a root of unity times that of an orbital of
    /// the sheet, or else 0.
    fn sources(&self, share: Share<'_>) -> impl Iterator<Item = Option<(usize, RootOfUnity)>> {
        let orbit_type = self.orbit_type(share);
        let phase_order = self.result.artifact().phase_order().into();
        (0..orbit_type.ring_orbitals().len()).map(move |s| {
            let in_type = orbit_type.source(OrbitalId(s as u16))?;
            let Phased { orbital, exponent } = share.orbit.sources[in_type.orbital.index()];
            Some((orbital.index(), RootOfUnity::new((exponent + in_type.exponent).into(), phase_order)))
        })
    }

    /// An element of the type's ring, on this sheet, without phases.
    fn moved(&self, element: &Element, share: Share<'_>) -> Element {
        if self.orbits.len() == 1 {
            return element.clone();
        }
        let step = |(from, source): (usize, &Phased)| Move { from, to: source.orbital.index(), factor: 1 };
        let moves: Vec<Move> = share.orbit.sources.iter().enumerate().map(step).collect();
        element.map(|part| part.spread(self.rank, &moves))
    }

    /// The same with phases. All m orbitals over one must give the same coefficient, which proves that the element
    /// is the lift of the matrix that is returned.
    fn rescaled(&self, element: &Element, share: Share<'_>, field: &AbelianField) -> Result<Element> {
        let lift_order = self.orbit_type(share).lift_order().into();
        let mut coefficients: Vec<Option<Number>> = vec![None; self.rank];
        for (s, source) in self.sources(share).enumerate() {
            let in_ring = element.coefficient(s);
            let agrees = match source {
                None => field.is_zero(&in_ring),
                Some((r, root)) => {
                    let value = field.times_root(&Rationals.scaled(&lift_order, &in_ring), root.inverse());
                    *coefficients[r].get_or_insert_with(|| value.clone()) == value
                }
            };
            if !agrees {
                return Err(Error::internal("a projector of a lift does not turn with the phases"));
            }
        }
        let zero = field.integer(0);
        Ok(Element::from_coefficients(coefficients.iter().map(|number| number.as_ref().unwrap_or(&zero))))
    }

    /// The way back, into the ring of a lift. `None` unless the element is 0 outside that orbit.
    pub(crate) fn lifted(
        &self,
        element: &Element,
        share: Share<'_>,
        field: &AbelianField,
    ) -> Option<Element> {
        let mut is_inside = vec![false; self.rank];
        for source in &share.orbit.sources {
            is_inside[source.orbital.index()] = true;
        }
        if (0..self.rank).any(|r| !is_inside[r] && !field.is_zero(&element.coefficient(r))) {
            return None;
        }
        let over_lift_order = (1, self.orbit_type(share).lift_order()).into();
        let coefficient = |source: Option<(usize, RootOfUnity)>| match source {
            Some((r, root)) => {
                field.times_root(&Rationals.scaled(&over_lift_order, &element.coefficient(r)), root)
            }
            None => field.integer(0),
        };
        Some(Element::from_coefficients(&self.sources(share).map(coefficient).collect::<Vec<_>>()))
    }

    /// Takes a projector in doubles from the orbitals of a share's type to this sheet.
    pub(crate) fn values_from_type(&self) -> impl Fn(Share<'_>, &[Scalar]) -> Vec<Scalar> {
        let roots = roots_of_unity(self.result.artifact().phase_order());
        move |share, in_type| {
            let mut values = vec![Scalar::ZERO; self.rank];
            for (Phased { orbital, exponent }, &value) in share.orbit.sources.iter().zip(in_type) {
                values[orbital.index()] =
                    if *exponent == 0 { value } else { value * roots[*exponent as usize].conj() };
            }
            values
        }
    }
}
