//! Random systems, held against Singular, against a planted solution, and with and without the dense search.

use std::process::Command;

use irrproj_math::matrix::Matrices;
use irrproj_math::primes::large_prime;
use irrproj_math::ring::{Field, Ring};

use super::*;

struct System {
    quadrics: Quadrics,
    equations: Vec<Quadric>,
}

impl System {
    /// Random equations, in which `has_term(e, i, j)` says whether equation e may have y_i·y_j.
    fn random(
        field: PrimeField,
        (unknowns, count): (usize, usize),
        mut has_term: impl FnMut(usize, usize, usize) -> bool,
    ) -> Self {
        let (quadrics, mut random) = (Quadrics::new(field, unknowns), fastrand::Rng::with_seed(1));
        let mut coefficient = |e, i, j| if has_term(e, i, j) { random.u64(..field.prime()) } else { 0 };
        let equation = |e| quadrics.monomials.iter().map(|&(i, j)| coefficient(e, i, j)).collect();
        Self { equations: (0..count).map(equation).collect(), quadrics }
    }

    /// Makes a random point a solution, by changing the coefficient of y_j in equation e for j = `adjusted(e)`.
    fn plant(&mut self, adjusted: impl Fn(usize) -> usize) -> Vec<u64> {
        let Quadrics { field, unknowns, monomials } = &self.quadrics;
        let point = [vec![1], field.random_vector(*unknowns, &mut fastrand::Rng::with_seed(2))].concat();
        let values: Vec<u64> = monomials.iter().map(|&(i, j)| field.multiply(&point[i], &point[j])).collect();
        for (e, equation) in self.equations.iter_mut().enumerate() {
            let place = monomials.iter().position(|&monomial| monomial == (0, adjusted(e))).unwrap();
            let excess = field.multiply(&field.dot(equation, &values), &field.invert(&values[place]));
            equation[place] = field.subtract(&equation[place], &excess);
        }
        point
    }

    fn complete(&self) -> Option<Basis> {
        self.quadrics.complete(&self.equations, &Monitor::default()).unwrap()
    }
}

fn written(terms: impl Iterator<Item = (Vec<u32>, u64)>) -> String {
    let term = |(exponents, coefficient): (Vec<u32>, u64)| {
        let powers = (1..).zip(exponents).map(|(y, power)| format!("*y({y})^{power}"));
        format!("{coefficient}{}", powers.collect::<String>())
    };
    terms.map(term).collect::<Vec<_>>().join("+")
}

/// In Singular's syntax, and sorted as text.
fn written_basis(basis: Option<Basis>) -> Vec<String> {
    let Some(Basis { monomials, elements, .. }) = basis else { return vec!["1".into()] };
    let element = |element: Polynomial| {
        let exponents = element.monomials.iter().map(|&monomial| monomials.exponents(monomial).to_vec());
        written(exponents.zip(element.coefficients))
    };
    let mut all: Vec<String> = elements.into_iter().map(element).collect();
    all.sort();
    all
}

/// A script that prints 1 if Singular has the same reduced basis and dimension.
fn comparison(system: &System) -> String {
    let Quadrics { field, unknowns, .. } = &system.quadrics;
    let equation = |equation: &Quadric| written(system.quadrics.exponents().zip(equation.iter().copied()));
    let equations: Vec<String> = system.equations.iter().map(equation).collect();
    let basis = system.complete();
    let dimension = basis.as_ref().map_or(-1, |basis| basis.hilbert_dimension() as i64);
    let basis = written_basis(basis);
    let size = basis.len();
    format!(
        "ring r = {}, y(1..{unknowns}), dp; ideal given = {}; ideal ours = {}; ideal theirs = std(given);\n\
         dim(theirs) == {dimension} && size(theirs) == {size} && size(simplify(ours + simplify(theirs, 1), 6)) == {size};\n\
         kill r;\n",
        field.prime(),
        equations.join(","),
        basis.join(","),
    )
}

/// Sparse systems have bases of every dimension. Modulo 3 the sampling often misses a polynomial.
#[test]
fn singular_finds_the_same_reduced_bases() {
    let (mut script, mut random, mut count) = ("option(redSB);\n".to_owned(), fastrand::Rng::with_seed(3), 0);
    for prime in [3, FAST_PRIME, (1 << 31) - 1] {
        for size in [(1, 1), (3, 2), (4, 5), (5, 3), (5, 5), (6, 5), (6, 6), (6, 7)] {
            for density in [0.15, 0.4, 1.0] {
                let has_term = |_, _, _| random.f64() < density;
                let mut system = System::random(PrimeField::new(prime), size, has_term);
                system.equations[0][0] = 1;
                script += &comparison(&system);
                count += 1;
            }
        }
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script + "quit;\n").unwrap();
    let run = Command::new("Singular").arg("-q").arg(file.path()).output();
    let output = run.expect("Singular is missing; `make test` installs it").stdout;
    assert_eq!(String::from_utf8(output).unwrap(), "1\n".repeat(count));
}

/// Singular takes no prime of this size.
#[test]
fn modulo_a_large_prime_the_matrices_solve_the_equations() {
    let field = large_prime(1);
    let mut overdetermined = System::random(field, (7, 8), |_, _, _| true);
    assert!(overdetermined.complete().is_none());
    let point = overdetermined.plant(|_| 0);
    let matrices = overdetermined.complete().unwrap().multiplication_matrices().unwrap();
    assert_eq!(matrices.concat().concat(), point[1..]);

    let square = System::random(field, (5, 5), |_, _, _| true);
    let mut matrices = square.complete().unwrap().multiplication_matrices().unwrap();
    matrices.insert(0, irrproj_math::echelon::identity(&field, 32));
    let product =
        |&(i, j): &(usize, usize)| Matrices(&field).large_product(&matrices[i], &matrices[j]).concat();
    let values: Vec<Vec<u64>> = square.quadrics.monomials.iter().map(product).collect();
    assert!(square.equations.iter().all(|equation| field.combine(equation, &values) == [0; 32 * 32]));

    assert!(
        System::random(field, (3, 2), |_, _, _| true).complete().unwrap().multiplication_matrices().is_none()
    );
}

/// With a planted solution or none, and with or without a grading. Where there are more equations than unknowns,
/// the search alone must reach 1 or a linear polynomial for each unknown.
#[test]
fn the_dense_search_keeps_the_ideal_and_collapses_an_overdetermined_system() {
    for (unknowns, count) in [(5, 3), (6, 6), (6, 7), (9, 10)] {
        for (is_planted, is_graded) in [(false, false), (true, false), (false, true), (true, true)] {
            let is_odd = |y: usize| is_graded && y % 3 == 2;
            let has_term = |e, i, j| is_odd(i) ^ is_odd(j) == is_odd(e);
            let mut system = System::random(PrimeField::new(FAST_PRIME), (unknowns, count), has_term);
            if is_planted {
                system.plant(|e| if is_odd(e) { 2 } else { 0 });
            }
            let plain = written_basis(system.complete());
            system.equations =
                system.quadrics.with_consequences(&system.equations, &Monitor::default()).unwrap();
            if count > unknowns && !is_graded {
                let (below, expected) = if is_planted { (unknowns + 1, unknowns) } else { (1, 1) };
                let is_low = |found: &&Quadric| found[..found.len() - below].iter().all(|&entry| entry == 0);
                assert_eq!(system.equations.iter().filter(is_low).count(), expected);
            }
            assert_eq!(
                written_basis(system.complete()),
                plain,
                "{unknowns} {count} {is_planted} {is_graded}"
            );
            assert!(plain != ["1"] || !is_planted);
        }
    }
}
