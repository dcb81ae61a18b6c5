//! Permutations, acting on the orbit of one list of points.

use irrproj_format::Point;

use super::orbit::Orbit;
use super::orbit_size::refuse_if_too_large;
use super::{Action, Object};
use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::limits::{MAX_DEGREE, past_degree_limit, rank_refusal};
use crate::phases::Phases;

/// What a list of points means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    Point,
    Set,
    Tuple,
    /// The images of all points under a group element.
    Element,
}

impl Listing {
    fn object(self, points: &[u32]) -> Object {
        match self {
            Self::Point => Object::Point(points[0]),
            Self::Set => Object::Set(points.to_vec()),
            Self::Tuple => Object::Tuple(points.to_vec()),
            Self::Element => Object::Element(points.to_vec()),
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Point => "the orbit of a point",
            Self::Set => "the orbit of a set",
            Self::Tuple => "the orbit of a tuple",
            Self::Element => "the group's elements",
        }
    }
}

pub(super) fn act_on_orbit(generators: &Generators, points: &[u32], listing: Listing) -> Result<Action> {
    let start = checked_start(points, listing, generators.degree())?;
    refuse_if_too_large(generators, &start, listing == Listing::Set)?;
    let mut action = act(generators, start, listing, MAX_DEGREE)?.ok_or_else(past_degree_limit)?;
    if let Some(phases) = &generators.phases {
        action.generators.phases = products(&action, phases)?;
    }
    Ok(action)
}

/// The phase of each point, set or tuple of an orbit is the product of those of its points.
fn products(action: &Action, Phases { order, exponents }: &Phases) -> Result<Option<Phases>> {
    let product = |object: Object, phases: &[u32]| match object {
        Object::Point(point) => phases[point as usize],
        Object::Set(points) | Object::Tuple(points) => {
            points.iter().fold(0, |sum, &point| (sum + phases[point as usize]) % order)
        }
        _ => unreachable!("an orbit of lists holds no other objects"),
    };
    let workspace = &action.generators.workspace;
    let arrays = exponents
        .iter()
        .map(|phases| workspace.collect(action.objects().map(|object| product(object, phases))));
    Phases::normalised(*order, arrays.collect::<Result<_>>()?)
}

/// The rank of the regular action is the order of the group.
pub(super) fn act_on_elements(generators: &Generators, max_rank: usize) -> Result<Action> {
    let identity = (0..generators.degree() as u32).collect();
    let action = match &generators.phases {
        Some(phases) => act_on_matrices(generators, phases, identity, max_rank)?,
        None => act(generators, identity, Listing::Element, max_rank)?,
    };
    action.ok_or_else(|| rank_refusal(&format!("the order of the group, which is over {max_rank}"), max_rank))
}

/// A monomial matrix is the list of its images, and then of its phases. `None` if there are over `limit`.
fn act_on_matrices(
    generators: &Generators,
    phases: &Phases,
    mut identity: Vec<u32>,
    limit: usize,
) -> Result<Option<Action>> {
    let images = generators.images();
    let workspace = &generators.workspace;
    let n = generators.degree();
    let phase_order = phases.order;
    identity.resize(2 * n, 0);
    let apply = |generator: usize, matrix: &[u32], product: &mut [u32]| {
        for row in 0..n {
            let column = matrix[row] as usize;
            product[row] = images[generator][column];
            product[n + row] = (matrix[n + row] + phases.exponents[generator][column]) % phase_order;
        }
    };
    let Some(orbit) = Orbit::enumerate(identity, images.len(), apply, limit, workspace)? else {
        return Ok(None);
    };
    let meaning = move |matrix: &[u32]| Object::MonomialMatrix {
        images: matrix[..n].into(),
        phases: matrix[n..].into(),
        phase_order,
    };
    orbit.into_action(Listing::Element.description(), workspace, meaning).map(Some)
}

fn checked_start(points: &[u32], listing: Listing, degree: usize) -> Result<Vec<u32>> {
    if let Some(&point) = points.iter().find(|&&point| point as usize >= degree) {
        return Err(Error::Usage(format!(
            "the orbit's starting point {} is outside 1..{degree}",
            Point(point)
        )));
    }
    let mut start = points.to_vec();
    if listing == Listing::Set {
        start.sort_unstable();
        if let Some(pair) = start.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Usage(format!(
                "the orbit's starting set names point {} twice",
                Point(pair[0])
            )));
        }
    }
    Ok(start)
}

/// `None` if the orbit has more than `limit` points.
fn act(generators: &Generators, start: Vec<u32>, listing: Listing, limit: usize) -> Result<Option<Action>> {
    let images = generators.images();
    let workspace = &generators.workspace;
    let apply = |generator: usize, list: &[u32], moved: &mut [u32]| {
        for (image, &point) in moved.iter_mut().zip(list) {
            *image = images[generator][point as usize];
        }
        if listing == Listing::Set {
            moved.sort_unstable();
        }
    };
    let Some(orbit) = Orbit::enumerate(start, images.len(), apply, limit, workspace)? else {
        return Ok(None);
    };
    orbit.into_action(listing.description(), workspace, move |list| listing.object(list)).map(Some)
}
