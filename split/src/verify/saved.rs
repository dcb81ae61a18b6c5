//! A JSON result as it is read, and the comparison of its stated facts with the true ones.

use irrproj_format::Artifact;
use serde::Deserialize;

use crate::decomposition::Decomposition;

#[derive(Deserialize)]
pub(super) struct Saved {
    degree: u32,
    rank: usize,
    orbitals: Vec<Orbital>,
    pub(super) components: Vec<Component>,
}

#[derive(Deserialize, PartialEq)]
struct Orbital {
    pair: [u32; 2],
    length: u32,
    transpose: usize,
}

#[derive(Deserialize)]
pub(super) struct Component {
    pub(super) label: String,
    pub(super) dimension: u64,
    multiplicity: usize,
    indicator: i8,
    #[serde(rename = "type")]
    kind: String,
    pub(super) character_field: Field,
    complex_conjugate: String,
    galois_conjugates: Vec<String>,
    automorphism: u64,
    pub(super) projectors: Vec<Projector>,
}

#[derive(Deserialize)]
pub(super) struct Field {
    degree: usize,
    pub(super) conductor: u64,
    pub(super) fixed_by: Vec<u64>,
}

#[derive(Deserialize)]
pub(super) struct Projector {
    pub(super) coefficients: Vec<String>,
    pub(super) extension: Option<Extension>,
    pub(super) field: ProjectorField,
}

#[derive(Deserialize)]
pub(super) struct Extension {
    pub(super) polynomial: String,
    pub(super) root: [f64; 2],
}

#[derive(Deserialize)]
pub(super) struct ProjectorField {
    pub(super) degree: usize,
    pub(super) radicand: Option<String>,
}

impl Saved {
    pub(super) fn describes(&self, artifact: &Artifact) -> bool {
        let counted_from_one = |o: &irrproj_format::Orbital| Orbital {
            pair: o.pair.map(|point| point.0 + 1),
            length: o.length,
            transpose: o.transpose.index() + 1,
        };
        (self.degree, self.rank) == (artifact.degree(), artifact.rank())
            && artifact.orbitals().iter().map(counted_from_one).collect::<Vec<_>>() == self.orbitals
    }
}

impl Component {
    pub(super) fn describes(&self, decomposition: &Decomposition<'_>, position: usize) -> bool {
        let components = decomposition.components();
        let (truth, label) = (&components[position], |position: usize| &components[position].label);
        let field = &decomposition.families[truth.family].field;
        (&self.label, self.dimension, self.multiplicity)
            == (&truth.label, truth.dimension, truth.multiplicity)
            && (self.indicator, &self.kind[..], self.automorphism)
                == (truth.indicator, truth.kind(), truth.unit.max(1))
            && self.projectors.len() == if decomposition.isotypic { 1 } else { truth.multiplicity }
            && (self.character_field.degree, self.character_field.conductor)
                == (field.degree(), field.conductor())
            && self.character_field.fixed_by == field.fixing_generators()
            && self.complex_conjugate == *label(truth.complex_conjugate)
            && self.galois_conjugates.iter().eq(truth.conjugates.clone().map(label))
    }
}
