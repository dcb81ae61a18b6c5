//! The projectors of a monomial representation on its own orbitals, from those in the rings of the lifts.
//!
//! A coefficient is m times that of an orbital of the lift, times the root of unity by which its pair was
//! rescaled. So it lies in the character field with those roots adjoined.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use irrproj_format::OrbitalId;
use irrproj_format::internal::{ListedOrbit, Phased, listing};
use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::irreducibility::proves_irreducible;
use irrproj_math::primes::{gcd, lcm};
use irrproj_math::ring::{Rationals, Ring};
use rug::Rational;

use super::OrbitDecomposition;
use crate::centralizer::Scalar;
use crate::component::Component;
use crate::error::{Error, Result};
use crate::family::{Copies, Element, Family};
use crate::sparse::roots_of_unity;

/// Some orbits, and one list of orbitals that holds theirs: the first orbit of a type, or all orbits.
pub(crate) struct Sheet<'a> {
    decomposition: &'a OrbitDecomposition<'a>,
    pub(crate) degree: u32,
    pub(crate) rank: usize,
    pieces: Vec<Piece>,
    phase_order: u64,
    /// By family and the order of the roots adjoined.
    fields: Mutex<HashMap<(usize, u64), AbelianField>>,
}

/// One orbit.
pub(crate) struct Piece {
    pub(crate) orbit_type: usize,
    /// For each orbital of the type, where its coefficient stands on the sheet.
    of_type: Vec<Phased>,
    /// The same for m times that of each orbital of the type's ring.
    of_ring: Vec<Option<Phased>>,
    /// The number m.
    scale: u32,
}

/// One component in one orbit.
pub(crate) struct Share<'a> {
    pub(crate) piece: &'a Piece,
    /// In the ring of the orbit's type.
    pub(crate) component: &'a Component,
    pub(crate) family: &'a Family,
}

impl OrbitDecomposition<'_> {
    /// That of a type's first orbit, if there are phases.
    pub(crate) fn sheet_of_type(&self, number: usize) -> Option<Sheet<'_>> {
        let own = &self.types[number];
        let unturned = (0..own.orbitals.len() as u16).map(|s| Phased { orbital: OrbitalId(s), exponent: 0 });
        let orbit = own
            .lift
            .as_ref()
            .map(|_| ListedOrbit { orbit_type: number as u32, sources: unturned.collect() })?;
        Some(Sheet::new(self, own.size, own.orbitals.len(), &[orbit]))
    }

    /// That of all orbits, if there are phases and the artifact lists their orbitals.
    pub(crate) fn whole_sheet(&self) -> Option<Sheet<'_>> {
        let listing = listing(self.artifact())?;
        Some(Sheet::new(self, self.artifact().degree(), listing.orbitals.len(), &listing.orbits))
    }
}

impl<'a> Sheet<'a> {
    fn new(
        decomposition: &'a OrbitDecomposition<'a>,
        degree: u32,
        rank: usize,
        orbits: &[ListedOrbit],
    ) -> Self {
        let phase_order = decomposition.artifact().phase_order();
        let piece = |ListedOrbit { orbit_type, sources }: &ListedOrbit| {
            let own = &decomposition.types[*orbit_type as usize];
            let on_sheet = |in_type: Phased| {
                let Phased { orbital, exponent } = sources[in_type.orbital.index()];
                Phased { orbital, exponent: (exponent + in_type.exponent) % phase_order }
            };
            let of_ring =
                own.lift.iter().flat_map(|lift| &lift.sources).map(|source| source.map(on_sheet)).collect();
            Piece {
                orbit_type: *orbit_type as usize,
                of_type: sources.clone(),
                of_ring,
                scale: own.lift_order(),
            }
        };
        let pieces = orbits.iter().map(piece).collect();
        Self {
            decomposition,
            degree,
            rank,
            pieces,
            phase_order: phase_order.into(),
            fields: Mutex::default(),
        }
    }

    /// A component's shares in the orbits that have it.
    pub(crate) fn shares(&self, position: usize) -> Vec<Share<'_>> {
        let mut shares = Vec::new();
        for piece in &self.pieces {
            let part = &self.decomposition.parts[piece.orbit_type];
            if let Some(own) = part.find(position) {
                let component = &part.decomposition.components()[own];
                shares.push(Share {
                    piece,
                    component,
                    family: &part.decomposition.families[component.family],
                });
            }
        }
        shares
    }

    /// The field of a component's coefficients in these orbits, before any t.
    pub(crate) fn field(&self, position: usize, shares: &[Share<'_>]) -> Result<AbelianField> {
        let sources = shares.iter().flat_map(|share| share.piece.of_ring.iter().flatten());
        let order = sources
            .map(|source| self.phase_order / gcd(source.exponent.into(), self.phase_order))
            .fold(1, lcm);
        self.field_with_roots(position, order)
    }

    /// A component's character field with the roots of unity of this order.
    pub(crate) fn field_with_roots(&self, position: usize, order: u64) -> Result<AbelianField> {
        let family = self.decomposition.components[position].family;
        let fields = || self.fields.lock().expect("no thread panics while it holds the lock");
        if let Some(field) = fields().get(&(family, order)) {
            return Ok(field.clone());
        }
        let field = self.decomposition.fields[family].with_roots(order);
        let field = field
            .ok_or_else(|| Error::Failed("the phases need too large a field; --float needs none".into()))?;
        Ok(fields().entry((family, order)).or_insert(field).clone())
    }

    /// A component's exact projectors: one family for each orbit that has it, or one for their sum if the
    /// decomposition is isotypic. Only the first component of each means anything.
    pub(crate) fn families(&self, position: usize) -> Result<Vec<Family>> {
        let shares = self.shares(position);
        if !self.decomposition.parts[0].decomposition.isotypic {
            return shares
                .chunks(1)
                .map(|share| {
                    Ok(share[0].converted(self.field(position, share)?, |element, field| {
                        self.element(element, &share[0], field)
                    }))
                })
                .collect();
        }
        (!shares.is_empty()).then(|| self.sum(position, &shares)).into_iter().collect()
    }

    /// The sum of a component's projectors in these orbits.
    pub(crate) fn sum(&self, position: usize, shares: &[Share<'_>]) -> Result<Family> {
        let field = self.field(position, shares)?;
        let centrals: Vec<Element> =
            shares.iter().map(|share| self.element(&share.family.central, share, &field)).collect();
        let central = Element::combine(&field, centrals.iter().map(|central| (field.integer(1), central)));
        let multiplicity = shares.iter().map(|share| share.family.multiplicity).sum();
        let copies = vec![Copies::single(&field, central.clone())];
        Ok(Family { multiplicity, field, central, copies, ..*shares[0].family })
    }

    /// An element of the first component of the share's family, as one of its own component on this sheet.
    fn element(&self, element: &Element, share: &Share<'_>, field: &AbelianField) -> Element {
        let mut coefficients = vec![field.integer(0); self.rank];
        for (of_ring, Phased { orbital, exponent }) in share.piece.representatives() {
            let scaled = Rationals.scaled(&share.piece.scale.into(), &element.coefficient(of_ring));
            let back = [self.phase_order - u64::from(exponent), self.phase_order];
            coefficients[orbital.index()] =
                field.turned(&scaled, (&share.family.field, share.component.unit), back);
        }
        Element::from_coefficients(&coefficients)
    }

    /// The way back, into the ring of an orbit's type. `None` unless the element is 0 outside that orbit.
    pub(crate) fn lifted(&self, element: &Element, piece: &Piece, field: &AbelianField) -> Option<Element> {
        let mut is_inside = vec![false; self.rank];
        piece.of_type.iter().for_each(|source| is_inside[source.orbital.index()] = true);
        if (0..self.rank).any(|r| !is_inside[r] && !field.is_zero(&element.coefficient(r))) {
            return None;
        }
        let coefficient = |Phased { orbital, exponent }: Phased| {
            let scaled = Rationals.scaled(&(1, piece.scale).into(), &element.coefficient(orbital.index()));
            field.turned(&scaled, (field, 1), [exponent.into(), self.phase_order])
        };
        let coefficients: Vec<Number> =
            piece.of_ring.iter().map(|source| source.map_or(field.integer(0), coefficient)).collect();
        Some(Element::from_coefficients(&coefficients))
    }

    /// A projector in doubles, from the ring of the one type on this sheet.
    pub(crate) fn values_from_ring(&self) -> impl Fn(&Vec<Scalar>) -> Vec<Scalar> {
        let (piece, roots) = (&self.pieces[0], roots_of_unity(self.phase_order as u32));
        move |in_ring| {
            let mut values = vec![Scalar::ZERO; self.rank];
            for (of_ring, Phased { orbital, exponent }) in piece.representatives() {
                values[orbital.index()] =
                    in_ring[of_ring] * f64::from(piece.scale) * roots[exponent as usize].conj();
            }
            values
        }
    }

    /// A projector in doubles in one orbit, from the orbitals of its type.
    pub(crate) fn values_from_type(&self) -> impl Fn(&Piece, &[Scalar]) -> Vec<Scalar> {
        let roots = roots_of_unity(self.phase_order as u32);
        move |piece, in_type| {
            let mut values = vec![Scalar::ZERO; self.rank];
            for (Phased { orbital, exponent }, value) in piece.of_type.iter().zip(in_type) {
                values[orbital.index()] = value * roots[*exponent as usize].conj();
            }
            values
        }
    }
}

impl Piece {
    /// One orbital of the ring over each of the orbit's own.
    fn representatives(&self) -> impl Iterator<Item = (usize, Phased)> {
        let mut seen = HashSet::new();
        let sources =
            self.of_ring.iter().enumerate().filter_map(|(of_ring, source)| Some((of_ring, (*source)?)));
        sources.filter(move |(_, source)| seen.insert(source.orbital))
    }
}

impl Share<'_> {
    /// A number of its family's first component, as one of its own in a larger field.
    fn embedded(&self, number: &Number, field: &AbelianField) -> Number {
        field.turned(number, (&self.family.field, self.component.unit), [0, 1])
    }

    /// Its own component in the same ring, over a larger field.
    pub(crate) fn embedded_family(&self, field: AbelianField) -> Family {
        self.converted(field, |element, field| self.embedded_element(element, field))
    }

    fn converted(&self, field: AbelianField, convert: impl Fn(&Element, &AbelianField) -> Element) -> Family {
        let of_copies = |copies: &Copies| {
            let polynomial = copies.polynomial.iter().map(|number| self.embedded(number, &field)).collect();
            let numerators = copies.numerators.iter().map(|element| convert(element, &field)).collect();
            without_needless_root(Copies { polynomial, numerators, imaginary: copies.imaginary }, &field)
        };
        let copies: Vec<Copies> = self.family.copies.iter().flat_map(of_copies).collect();
        let central = Element::combine(&field, copies.iter().map(|copies| (field.integer(1), copies.sum())));
        Family { field, central, copies, ..*self.family }
    }

    pub(crate) fn embedded_element(&self, element: &Element, field: &AbelianField) -> Element {
        let coefficients = (0..element.parts[0].len()).map(|r| self.embedded(&element.coefficient(r), field));
        Element::from_coefficients(&coefficients.collect::<Vec<_>>())
    }
}

impl Family {
    /// A polynomial of t is irreducible before the roots of unity are adjoined, but may not stay so.
    pub(crate) fn require_field(&self) -> Result<()> {
        let is_irreducible =
            |copies: &Copies| copies.count() == 1 || proves_irreducible(&self.field, &copies.polynomial);
        if self.copies.iter().all(is_irreducible) {
            return Ok(());
        }
        Err(Error::Failed("with the phases adjoined, the field of a projector is not known".into()))
    }
}

/// The roots of unity may bring in the square root t of c. Then (u₀ + u₁·t)/2t is a projector of the field.
fn without_needless_root(copies: Copies, field: &AbelianField) -> Vec<Copies> {
    let root = copies.radicand(field).and_then(|c| Some((field.square_root_of_integer(&c)?, c)));
    let Some((root, c)) = root else { return vec![copies] };
    let at = |sign: i32| {
        let factors =
            [Rationals.scaled(&Rational::from((sign, c.clone() * 2)), &root), field.rational((1, 2).into())];
        Copies::single(field, Element::combine(field, factors.into_iter().zip(&copies.numerators)))
    };
    vec![at(1), at(-1)]
}
