//! A permutation as it is written, and its products, powers and inverses.

use hashbrown::{HashMap, HashSet};
use irrproj_group::phases::Root;

use super::{Budget, Domain, Monomial, Outcome, Shape, Unknown, Value};
use crate::document::{Kind, Notation};
use crate::syntax::{Span, Tokens};

/// A look-up in a map costs about this many steps.
const STEPS_PER_LOOK_UP: usize = 4;

/// Numbers, and the line of each.
#[derive(Clone, Default)]
pub(crate) struct Points {
    pub(crate) values: Vec<u32>,
    pub(crate) lines: Vec<u32>,
}

impl Points {
    pub(crate) fn in_span(tokens: &Tokens<'_>, span: Span) -> Self {
        Self { values: tokens.points[span.range()].into(), lines: tokens.lines[span.range()].into() }
    }

    pub(crate) fn on_line(line: u32, values: Vec<u32>) -> Self {
        Self { lines: vec![line; values.len()], values }
    }

    pub(crate) fn integers(self) -> impl Iterator<Item = Value> {
        self.lines.into_iter().zip(self.values).map(|(line, point)| Value::integer(line, point))
    }

    pub(crate) fn extend(&mut self, more: &Self) {
        self.values.extend(&more.values);
        self.lines.extend(&more.lines);
    }

    /// Whether the values are 0..n or 1..=n in some order.
    pub(crate) fn is_permutation(&self) -> bool {
        crate::document::is_permutation(self.values.iter().copied())
    }
}

/// It is checked only when it is multiplied or becomes a generator.
#[derive(Clone)]
pub(crate) struct Permutation {
    pub(crate) points: Points,
    pub(crate) notation: Notation,
    /// The degree is at least this, because its constructor or its parent says so.
    pub(crate) least_degree: u32,
    pub(crate) kind: Kind,
    /// Those of the points in their order, or none.
    pub(crate) phases: Vec<Root>,
}

impl Permutation {
    pub(crate) fn identity() -> Self {
        Self::from_cycles([])
    }

    pub(crate) fn from_images(points: Points, notation: Notation) -> Self {
        Self { points, notation, least_degree: 0, kind: Kind::Permutation, phases: Vec::new() }
    }

    pub(crate) fn from_signed_images(points: Points, signs: Vec<Root>) -> Self {
        Self { kind: Kind::Signed, phases: signs, ..Self::from_images(points, Notation::Images) }
    }

    pub(crate) fn from_matrix(Monomial { images, phases }: Monomial, line: u32) -> Self {
        let points = Points::on_line(line, images.into_iter().map(|image| image + 1).collect());
        Self { kind: Kind::Matrix, phases, ..Self::from_images(points, Notation::Images) }
    }

    pub(crate) fn from_cycles<'a>(cycles: impl IntoIterator<Item = &'a Points>) -> Self {
        let mut points = Points::default();
        let mut lengths = Vec::new();
        for cycle in cycles {
            points.extend(cycle);
            lengths.push(cycle.values.len());
        }
        Self::from_images(points, Notation::Cycles(lengths))
    }

    /// As an element of the symmetric group on `domain`.
    pub(crate) fn within(&self, domain: Domain) -> Outcome<Self> {
        let inside = domain.first..domain.first + domain.degree;
        let Points { values, lines } = &self.points;
        if let Some(at) = values.iter().position(|point| !inside.contains(point)) {
            let cause = format!("point {} is outside {}..{}", values[at], inside.start, inside.end - 1);
            return Err(Unknown::new(lines[at], cause));
        }
        if self.notation == Notation::Images && values.len() != domain.degree as usize {
            let cause = format!("a list has {} images where the degree is {}", values.len(), domain.degree);
            return Err(Unknown::new(lines[0], cause));
        }
        Ok(Self { least_degree: domain.degree, ..self.clone() })
    }

    /// The same, with a list of images that need not reach the last point.
    pub(crate) fn with_fixed_points_after(&self) -> Self {
        match self.notation {
            Notation::Images => Self { notation: Notation::LeadingImages, ..self.clone() },
            _ => self.clone(),
        }
    }

    /// The degree that a word in this permutation keeps.
    pub(crate) fn size(&self) -> u32 {
        match self.notation {
            Notation::Cycles(_) => self.least_degree,
            _ => self.least_degree.max(self.points.values.len() as u32),
        }
    }

    /// What decides whether two permutations are written alike.
    pub(crate) fn written(&self) -> (&[u32], &[usize], &[Root]) {
        match &self.notation {
            Notation::Cycles(lengths) => (&self.points.values, lengths, &self.phases),
            _ => (&self.points.values, &[], &self.phases),
        }
    }

    /// As a list of images with signs, if it is one.
    pub(crate) fn signed_images(&self, line: u32) -> Option<Value> {
        let image = |(&image, &phase): (&u32, &Root)| match phase {
            Root::ONE => Some(Value::integer(line, image)),
            Root::MINUS_ONE if image > 0 => Some(Value::integer(line, -i64::from(image))),
            _ => None,
        };
        let images = self.points.values.iter().zip(&self.phases).map(image).collect::<Option<_>>()?;
        (self.kind == Kind::Signed).then(|| Value::list(line, Shape::List, images))
    }

    /// It is one that was read from a matrix.
    pub(super) fn monomial(&self) -> Monomial {
        Monomial {
            images: self.points.values.iter().map(|image| image - 1).collect(),
            phases: self.phases.clone(),
        }
    }

    /// Matrices have their words elsewhere, and we know no program's convention for signed lists.
    fn refuse_phases(&self, line: u32) -> Outcome<()> {
        if self.phases.is_empty() {
            return Ok(());
        }
        Err(Unknown::new(line, "cannot evaluate this word with signs or phases; write the generators out"))
    }

    /// Each point that is moved, with its image. The phases play no part.
    pub(crate) fn moves(&self, budget: &Budget) -> Outcome<Vec<(u32, u32)>> {
        let Points { values, lines } = &self.points;
        budget.spend(STEPS_PER_LOOK_UP * values.len(), lines.first().copied().unwrap_or(1))?;
        let mut moves: Vec<(u32, u32)> = Vec::with_capacity(values.len());
        if let Notation::Cycles(lengths) = &self.notation {
            let mut seen = HashSet::with_capacity(values.len());
            if let Some(at) = values.iter().position(|&point| !seen.insert(point)) {
                let cause = format!("point {} occurs twice, but cycles must be disjoint", values[at]);
                return Err(Unknown::new(lines[at], cause));
            }
            let mut rest = &values[..];
            for cycle in lengths.iter().filter_map(|&length| rest.split_off(..length)) {
                moves.extend(cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)));
            }
        } else if self.points.is_permutation() || values.is_empty() {
            let first = if values.contains(&0) { 0 } else { 1 };
            moves.extend((first..).zip(values.iter().copied()));
        } else {
            return Err(Unknown::new(lines[0], "this list of images is no permutation"));
        }
        moves.retain(|(point, image)| point != image);
        Ok(moves)
    }

    /// The first factor acts first. The cost is the sum of the factors' lengths.
    pub(crate) fn product(factors: &[&Self], line: u32, budget: &Budget) -> Outcome<Self> {
        let mut images: HashMap<u32, u32> = HashMap::new();
        // Multiplying on the left changes the images of the factor's points alone.
        for factor in factors.iter().rev() {
            factor.refuse_phases(line)?;
            let mut moves = factor.moves(budget)?;
            for (_, image) in &mut moves {
                *image = images.get(image).copied().unwrap_or(*image);
            }
            images.extend(moves);
        }
        let least_degree = factors.iter().map(|factor| factor.size()).max().unwrap_or(0);
        Ok(Self::from_map(images, least_degree, line))
    }

    /// The product of cycles that may overlap, the first acting first.
    pub(crate) fn product_of_cycles(cycles: &[Points], line: u32, budget: &Budget) -> Outcome<Self> {
        let factors: Vec<Self> = cycles.iter().map(|cycle| Self::from_cycles([cycle])).collect();
        Self::product(&factors.iter().collect::<Vec<_>>(), line, budget)
    }

    pub(crate) fn power(&self, exponent: i64, line: u32, budget: &Budget) -> Outcome<Self> {
        self.refuse_phases(line)?;
        let mut images = HashMap::new();
        for cycle in cycles_of(self.moves(budget)?.into_iter().collect()) {
            let shift = exponent.rem_euclid(cycle.len() as i64) as usize;
            images.extend(cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(shift)));
        }
        Ok(Self::from_map(images, self.size(), line))
    }

    fn from_map(images: HashMap<u32, u32>, least_degree: u32, line: u32) -> Self {
        let cycles = cycles_of(images);
        let notation = Notation::Cycles(cycles.iter().map(Vec::len).collect());
        Self { least_degree, ..Self::from_images(Points::on_line(line, cycles.concat()), notation) }
    }
}

/// The cycles of two or more points, each from its least point, ascending.
fn cycles_of(mut images: HashMap<u32, u32>) -> Vec<Vec<u32>> {
    let mut starts: Vec<u32> = images.keys().copied().collect();
    starts.sort_unstable();
    let mut cycles = Vec::new();
    for start in starts {
        let mut cycle = Vec::new();
        let mut point = start;
        while let Some(image) = images.remove(&point) {
            cycle.push(point);
            point = image;
        }
        if cycle.len() > 1 {
            cycles.push(cycle);
        }
    }
    cycles
}
