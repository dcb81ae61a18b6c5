//! Each refusal, on a result that meets every other condition.

use irrproj_prepare::{Generators, prepare};

use super::*;

/// The trivial group on two points. Its ring is that of all 2 × 2 matrices, row by row.
const MATRICES: &[&[u32]] = &[&[0, 1]];

fn element(denominator: i32, numerators: &[i32]) -> Element {
    let numbers: Vec<_> = numerators.iter().map(|&n| vec![Rational::from((n, denominator))]).collect();
    Element::from_coefficients(&numbers)
}

/// A rational component whose copies are not separated.
fn component(dimension: u64, multiplicity: usize, central: Element) -> Family {
    let field = AbelianField::fixed_by(1, &[]);
    let copies = vec![Copies::single(&field, central.clone())];
    Family {
        dimension,
        multiplicity,
        indicator: 1,
        field,
        central,
        copies,
        schur_index: None,
        commutant: 1,
        is_irreducible: true,
    }
}

/// The one component of [`MATRICES`], with these copies.
fn with_copies(denominator: i32, copies: [[i32; 4]; 2]) -> [Family; 1] {
    let family = component(1, 2, element(1, &[1, 0, 0, 1]));
    let copies = copies.map(|copy| Copies::single(&family.field, element(denominator, &copy))).into();
    [Family { copies, ..family }]
}

/// The same, with the eigenprojectors of `a` at the roots of t² − `square`.
fn with_roots(a: [i32; 4], square: i64) -> [Family; 1] {
    let family = component(1, 2, element(1, &[1, 0, 0, 1]));
    let polynomial = [-square, 0, 1].map(|c| family.field.integer(c)).into();
    let numerators = vec![element(1, &a), family.central.clone()];
    [Family { copies: vec![Copies { polynomial, numerators, imaginary: false }], ..family }]
}

/// `expected` must be the only condition that fails, and the one that `check` reports.
#[track_caller]
fn assert_flaw(group: &[&[u32]], families: &[Family], expected: Option<Cause>) {
    let images: Vec<Vec<u32>> = group.iter().map(|images| images.to_vec()).collect();
    let prepared = prepare("", &Generators::from_images(&images).unwrap(), &Default::default()).unwrap();
    let ring = CentralizerRing::new(prepared.artifact()).unwrap();
    let together = Together::prove(&ring, families);
    let mut flaws: Vec<Cause> =
        families.iter().flat_map(|family| flaws_of_component(&ring, family, together)).collect();
    flaws.extend(flaws_of_whole(&ring, families, together));
    flaws.extend(families.iter().flat_map(|family| flaws_of_copies(&ring, family)));
    flaws.dedup();
    assert_eq!(flaws, expected.as_slice());
    assert_eq!(
        check_components(&ring, families).and(check_copies(&ring, families)).err().map(|flaw| flaw.cause),
        expected
    );
}

#[test]
fn right_results_pass() {
    assert_flaw(MATRICES, &with_copies(2, [[1, 1, 1, 1], [1, -1, -1, 1]]), None);
    assert_flaw(MATRICES, &with_roots([1, 1, 1, -1], 2), None);
}

#[test]
fn wrong_trace() {
    assert_flaw(MATRICES, &with_copies(1, [[1, 0, 0, 1], [0, 0, 0, 0]]), Some(Cause::WrongTrace));
    let exchanged_dimensions = [component(2, 1, element(3, &[1, 1])), component(1, 1, element(3, &[2, -1]))];
    assert_flaw(&[&[1, 2, 0], &[1, 0, 2]], &exchanged_dimensions, Some(Cause::WrongTrace));
}

#[test]
fn not_hermitian() {
    assert_flaw(MATRICES, &with_copies(1, [[1, 1, 0, 0], [0, -1, 0, 1]]), Some(Cause::NotHermitian));
}

#[test]
fn not_idempotent() {
    assert_flaw(MATRICES, &with_copies(2, [[1, 0, 0, 1], [1, 0, 0, 1]]), Some(Cause::NotIdempotent));
}

#[test]
fn equivalent_copies_passed_off_as_two_components() {
    let halves = [[1, 0, 0, 0], [0, 0, 0, 1]].map(|half| component(1, 1, element(1, &half)));
    assert_flaw(MATRICES, &halves, Some(Cause::NotCentral));
    let diagonal = |ones: [usize; 2]| -> Vec<i32> { (0..16).map(|r| ones.contains(&r).into()).collect() };
    let halves = [[0, 5], [10, 15]].map(|ones| component(1, 2, element(1, &diagonal(ones))));
    assert_flaw(&[&[0, 1, 2, 3]], &halves, Some(Cause::NotCentral));
}

#[test]
fn one_copy_twice() {
    assert_flaw(MATRICES, &with_copies(1, [[1, 0, 0, 0], [1, 0, 0, 0]]), Some(Cause::WrongSumOfCopies));
}

#[test]
fn reducible_polynomial() {
    assert_flaw(MATRICES, &with_roots([0, 1, 1, 0], 1), Some(Cause::ReduciblePolynomial));
}

#[test]
fn not_hermitian_at_roots() {
    assert_flaw(MATRICES, &with_roots([0, 2, 1, 0], 2), Some(Cause::NotHermitianAtRoots));
}

#[test]
fn not_idempotent_at_roots() {
    assert_flaw(MATRICES, &with_roots([1, 1, 1, -1], 3), Some(Cause::NotIdempotentAtRoots));
}

#[test]
fn one_component_twice() {
    let trivial = || component(1, 1, element(2, &[1, 1]));
    assert_flaw(&[&[1, 0]], &[trivial(), trivial()], Some(Cause::Incomplete));
}

/// They have the same ratio k/d, the same trace, and Σk² = R.
#[test]
fn four_linear_components_passed_off_as_two_copies_of_one() {
    let merged = [component(2, 2, element(1, &[1, 0, 0, 0]))];
    assert_flaw(&[&[1, 0, 3, 2], &[2, 3, 0, 1]], &merged, Some(Cause::Reducible));
}

/// The ring of this many disjoint cycles of one length, and its families with their copies.
fn cycles(count: u32, length: u32) -> (CentralizerRing<'static>, Vec<Family>) {
    let images = (0..count * length).map(|x| x - x % length + (x + 1) % length).collect();
    let prepared = prepare("", &Generators::from_images(&[images]).unwrap(), &Default::default()).unwrap();
    let artifact = crate::centralizer::HeldArtifact::Shared(prepared.artifact().clone().into());
    let ring = CentralizerRing::holding(artifact).unwrap();
    let mut families = crate::result::proved_families(&ring, false).unwrap();
    crate::copies::separate(&ring, &mut families).unwrap();
    (ring, families)
}

/// `a` gains what `b` loses.
fn shift(field: &AbelianField, [a, b]: [&mut Element; 2], amount: &Element) {
    *a = Element::combine(field, [(field.integer(1), &*a), (field.integer(1), amount)]);
    *b = Element::combine(field, [(field.integer(1), &*b), (field.integer(-1), amount)]);
}

#[test]
fn many_components_are_proved_idempotent_together() {
    let (ring, mut families) = cycles(1, 120);
    assert!(Together::prove(&ring, &families).are_idempotent);
    let [trivial, sign, ..] = &mut families[..] else { unreachable!() };
    let whole = sign.central.clone();
    shift(&trivial.field, [&mut sign.central, &mut trivial.central], &whole);
    let together = Together::prove(&ring, &families);
    assert!(together.are_complete && !together.are_idempotent);
}

#[test]
fn copies_are_proved_as_small_matrices() {
    let (ring, mut families) = cycles(11, 8);
    assert!(Together::prove(&ring, &families).are_central);
    let [trivial, sign, ..] = &families[..] else { unreachable!() };
    let [first, second, foreign] = [&trivial.copies[0], &trivial.copies[1], &sign.copies[0]].map(Copies::sum);
    let products = Products::in_blocks(&ring, trivial);
    let holds = |x, y, z| products.hold_in_blocks(irrproj_math::primes::large_prime(1), 1, x, &[(y, z)]);
    let zero = element(1, &vec![0; ring.rank()]);
    assert!(holds(first, first, first) && holds(first, second, &zero) && !holds(first, second, first));
    // Its matrix is 0, and so would be its square's.
    assert!(!holds(foreign, foreign, &zero));

    // Half of the first copy changes places with half of the second.
    let halves = [(1, 2), (-1, 2)].map(|half| vec![Rational::from(half)]);
    let difference = Element::combine(&trivial.field, halves.into_iter().zip([second, first]));
    let Family { field, copies, .. } = &mut families[0];
    let [first, second, ..] = &mut copies[..] else { unreachable!() };
    shift(field, [&mut first.numerators[0], &mut second.numerators[0]], &difference);
    assert_eq!(check_copies(&ring, &families).err().map(|flaw| flaw.cause), Some(Cause::NotIdempotent));
}
