//! The proof of a model, in exact arithmetic. The projectors are proved before.
//!
//! Let P be a proved projector on c copies. A link that is not 0 shows that they are copies of E's, so P·A·E has c
//! times the dimension of the commutant, and so many orthogonal elements are a basis of it. Left multiplication
//! preserves products and adjoints, so its matrices in such bases do, up to the weights. And a weight is
//! positive under every embedding, being the squared length of an element that is not 0.

use irrproj_math::ring::Ring;
use irrproj_support::parallel;

use super::algebra::Algebra;
use super::root_field::Vector;
use super::{Link, Part};
use crate::family::Family;

/// A condition of the proof that does not hold.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(super) enum Flaw {
    #[error("the links between the copies are not as many as a block's rows")]
    Count,
    #[error("the links between the copies are not orthogonal")]
    NotOrthogonal,
    #[error("a weight is not the squared length of its link")]
    Weight,
    #[error("a link does not start at the first copy")]
    Source,
    #[error("a link does not end at its copy")]
    Target,
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

/// `parts` holds those of each type. The first of all is E.
pub(super) fn check(
    algebra: Algebra<'_>,
    family: &Family,
    parts: &[Vec<Part>],
    links: &[Link],
) -> Result<(), Flaw> {
    let field = algebra.field;
    let first = &parts[0][0].projector;
    let size = |part: &Part| part.copies * family.commutant;
    require(links.len() == parts.iter().flatten().map(size).sum::<usize>(), Flaw::Count)?;
    if let [only] = links
        && only.element == *first
    {
        // Its squared length is the trace of a proved projector.
        return require(only.weight == field.integer(1) && only.inverse_weight == only.weight, Flaw::Weight);
    }
    let has_its_weight = |link: &Link| {
        let square = field.multiply(&link.weight, &field.rational(family.dimension.into()));
        algebra.inner(&link.element, &link.element) == square
            && field.multiply(&link.weight, &link.inverse_weight) == field.integer(1)
    };
    parallel::try_map(links, |link| require(has_its_weight(link), Flaw::Weight))?;
    let elements: Vec<Vector> = links.iter().map(|link| link.element.clone()).collect();
    let adjoints: Vec<Vector> = elements.iter().map(|x| algebra.adjoint(x)).collect();
    require(algebra.multiply_all(first, &adjoints) == adjoints, Flaw::Source)?;
    let mut rest = &elements[..];
    for parts in parts {
        let mut of_type = rest.split_off(..parts.iter().map(size).sum::<usize>()).ok_or(Flaw::Count)?;
        let is_orthogonal_to_earlier =
            |a: usize| of_type[..a].iter().all(|earlier| field.is_zero(&algebra.inner(earlier, &of_type[a])));
        parallel::try_map(0..of_type.len(), |a| require(is_orthogonal_to_earlier(a), Flaw::NotOrthogonal))?;
        for part in parts {
            let of_part = of_type.split_off(..size(part)).ok_or(Flaw::Count)?;
            require(algebra.multiply_all(&part.projector, of_part) == of_part, Flaw::Target)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, prepare};

    use super::*;
    use crate::model::{Model, algebra_of, parts};

    #[test]
    fn each_flaw_is_found() {
        let regular_s3 = Generators::parse(b"(1,2,3)(4,5,6), (1,4)(2,6)(3,5)").unwrap();
        let prepared = prepare("S3", &regular_s3, &Default::default()).unwrap();
        let decomposition = crate::decompose(prepared.artifact(), &Default::default()).unwrap();
        let (ring, family) = (&decomposition.rings.cover, &decomposition.families[0][2]);
        let (algebra, model) =
            (algebra_of(ring, family), Model::new(ring, std::slice::from_ref(family)).unwrap());
        let parts = [parts(algebra.field, family).unwrap()];
        let verdict = |change: &dyn Fn(&mut Vec<Link>)| {
            let mut links = model.links.clone();
            change(&mut links);
            check(algebra, family, &parts, &links)
        };
        assert_eq!(verdict(&|_| {}), Ok(()));
        assert_eq!(verdict(&|links| links.truncate(1)), Err(Flaw::Count));
        assert_eq!(verdict(&|links| links[1] = links[0].clone()), Err(Flaw::NotOrthogonal));
        assert_eq!(
            verdict(&|links| links[1].element = links[1].element.scaled(&2.into())),
            Err(Flaw::Weight)
        );
        assert_eq!(
            verdict(&|links| links[1].element = algebra.adjoint(&links[1].element)),
            Err(Flaw::Source)
        );
        assert_eq!(verdict(&|links| links.reverse()), Err(Flaw::Target));
    }
}
