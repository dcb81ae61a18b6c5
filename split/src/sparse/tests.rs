//! Constructors and the check, against dense matrices. The files are tested end to end, against SciPy.

use super::*;
use crate::{Complex64, Error, Monitor};

fn random_triplets(size: u32, count: usize, random: &mut fastrand::Rng) -> Vec<(u32, u32, Complex64)> {
    let imaginary = f64::from(random.bool());
    let triplet = |_| {
        let value = Complex64::new(random.i8(-2..3).into(), imaginary * f64::from(random.i8(-1..2)));
        (random.u32(..size), random.u32(..size), value)
    };
    (0..count).map(triplet).collect()
}

#[test]
fn triplets_in_any_order_are_sorted_and_summed() {
    let mut random = fastrand::Rng::with_seed(1);
    // The largest is sorted on several threads.
    for (size, count) in [(1, 0), (1, 5), (7, 30), (30, 40), (300, 200_000)] {
        let triplets = random_triplets(size, count, &mut random);
        let mut dense = vec![vec![Complex64::ZERO; size as usize]; size as usize];
        for &(row, column, value) in &triplets {
            dense[row as usize][column as usize] += value;
        }
        let matrix = SparseMatrix::from_triplets([size as usize; 2], triplets).unwrap();
        for (row, expected) in dense.iter().enumerate() {
            assert!(matrix.columns()[matrix.row_range(row)].is_sorted_by(|a, b| a < b));
            assert!((0..size).map(|column| matrix.get(row, column)).eq(expected.iter().copied()));
        }
        let mut bytes = Vec::new();
        matrix.write_npz(&mut bytes).unwrap();
        assert_eq!(bytes.len() as u64, matrix.npz_size());
        assert_eq!(SparseMatrix::from_bytes(&bytes).unwrap(), matrix);
    }
}

#[test]
fn columns_past_31_bits_are_written_wide() {
    let matrix =
        SparseMatrix::from_triplets([1, u32::MAX as usize], [(0, u32::MAX - 1, Complex64::I)]).unwrap();
    let mut bytes = Vec::new();
    matrix.write_npz(&mut bytes).unwrap();
    assert_eq!(SparseMatrix::from_bytes(&bytes).unwrap(), matrix);
}

#[test]
fn inconsistent_rows_are_refused() {
    type Case<'a> = (&'a [u64], &'a [u32], &'a [f64], &'a str);
    let cases: [Case<'_>; 9] = [
        (&[0, 1], &[0], &[1.0], "2 rows need 3 row starts"),
        (&[0, 2, 1], &[0], &[1.0], "row 2, counted from 1, ends before"),
        (&[1, 1, 1], &[0], &[1.0], "run from 1 to 1"),
        (&[0, 1, 2], &[0], &[1.0], "run from 0 to 2"),
        (&[0, 1, 1], &[0], &[], "0 values for 1 indices"),
        (&[0, 1, 2], &[0, 3], &[1.0; 2], "stored entry 2, counted from 1, lies outside the 3 columns"),
        (&[0, 2, 2], &[3, 0], &[1.0; 2], "stored entry 1, counted from 1, lies outside"),
        (&[0, 0, 1], &[2], &[f64::NAN], "(2, 3), counted from 1, is not finite"),
        (&[0, 2, 2], &[1, 1], &[f64::MAX; 2], "(1, 2), counted from 1, is not finite"),
    ];
    for (starts, columns, values, cause) in cases {
        let error = SparseMatrix::from_real_rows([2, 3], starts.into(), columns.into(), values.into());
        assert!(error.as_ref().unwrap_err().to_string().contains(cause), "{error:?} lacks {cause}");
    }
}

#[test]
fn the_check_names_the_entry_that_a_dense_search_finds_first() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..300 {
        let size = random.u32(1..40);
        let mut images: Vec<u32> = (0..size).collect();
        random.shuffle(&mut images);
        let mut triplets = random_triplets(size, random.usize(..2), &mut random);
        for (first_row, first_column, value) in random_triplets(size, 4, &mut random) {
            let next = |&(i, j): &(u32, u32)| {
                Some((images[i as usize], images[j as usize]))
                    .filter(|&pair| pair != (first_row, first_column))
            };
            let orbital = std::iter::successors(Some((first_row, first_column)), next);
            triplets.extend(orbital.map(|(i, j)| (i, j, value)));
        }
        let matrix = SparseMatrix::from_triplets([size as usize; 2], triplets).unwrap();
        let moves = |&(i, j): &(u32, u32)| {
            matrix.get(i as usize, j) != matrix.get(images[i as usize] as usize, images[j as usize])
        };
        let first = (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).find(moves);
        let identity: Vec<u32> = (0..size).collect();
        match (matrix.check_invariant(&[&identity, &images], &Monitor::default()), first) {
            (Ok(deviation), None) => assert_eq!(deviation, 0.0),
            (Err(Error::Usage(message)), Some((i, j))) => {
                assert!(message.contains(&format!("generator 2 moves the entry ({}, {})", i + 1, j + 1)));
                refused += 1;
            }
            disagreement => panic!("{disagreement:?}"),
        }
    }
    assert!((50..250).contains(&refused));
}

fn diagonal(values: &[f64], unit: Complex64) -> SparseMatrix {
    let triplets =
        (0..).zip(values).filter(|(_, value)| **value != 0.0).map(|(at, value)| (at, at, unit * value));
    SparseMatrix::from_triplets([values.len(); 2], triplets).unwrap()
}

const ROTATION: [&[u32]; 1] = [&[1, 2, 0, 3]];

fn deviation(matrix: &SparseMatrix, tolerance: f64) -> Result<f64, Error> {
    matrix.check_invariant_within(Symmetry::new(&ROTATION), tolerance, &Monitor::default())
}

#[test]
fn each_entry_is_judged_at_its_own_scale() {
    for unit in [1e-200.into(), Complex64::ONE, Complex64::new(3e200, 4e200), Complex64::new(0.0, 1e-200)] {
        let check = |values: [f64; 4], tolerance| deviation(&diagonal(&values, unit), tolerance);
        for large in [1e12, 1e17, 1e100] {
            assert!(check([1.0, 2.0, 50.0, large], TOLERANCE).is_err());
            assert!((check([1.0, 2.0, 50.0, large], 0.99).unwrap() - 0.98).abs() < 1e-12);
            assert!(check([1.0, 1.0, 1.0 + 0.9e-10, large], TOLERANCE).is_ok());
            assert!(check([1.0, 1.0, 1.0 + 1.1e-10, large], TOLERANCE).is_err());
        }
        assert!(check([0.1 + 0.2 - 0.3, 0.0, 0.0, 0.3], TOLERANCE).is_ok());
        assert!(check([0.1 + 0.2 - 0.3, 0.0, 0.0, 0.3], 0.0).is_err());
        assert!(check([1e-13, 0.0, 0.0, 1.0], TOLERANCE).is_err());
    }
    assert_eq!(
        deviation(&diagonal(&[0.0, 2.0, 0.0, 0.0], Complex64::new(0.0, -1.0)), TOLERANCE)
            .unwrap_err()
            .to_string(),
        "the matrix is not invariant: generator 1 moves the entry (1, 1), which is 0.0, to (2, 2), which is \
         0.0-2.0i (all counted from 1); they differ by 1.0e0 of their scale, and the tolerance is 1e-10"
    );
    for tolerance in [-1e-3, 1.0, f64::NAN, f64::INFINITY] {
        let refusal = deviation(&diagonal(&[1.0; 4], Complex64::ONE), tolerance).unwrap_err();
        assert!(refusal.to_string().starts_with("the tolerance must be"));
    }
}

#[test]
fn rounding_beside_an_entry_passes_even_if_most_entries_are_rounding() {
    let mut random = fastrand::Rng::with_seed(3);
    let entry = |at: u32| (at / 4, at % 4, (f64::from(at.is_multiple_of(5)) + 1e-15 * random.f64()).into());
    let identity = SparseMatrix::from_triplets([4, 4], (0..16).map(entry)).unwrap();
    assert!((1e-13..1e-11).contains(&deviation(&identity, TOLERANCE).unwrap()));
}

#[test]
fn whole_rows_of_rounding_pass_beside_entries_off_the_diagonal() {
    let rounding = [(0, 1, 1e-16), (1, 0, -2e-16), (1, 2, 3e-16), (2, 2, 1e-16)];
    let check = |large: (u32, u32, f64)| {
        let triplets = rounding.into_iter().chain([large]).map(|(i, j, value)| (i, j, value.into()));
        let matrix = SparseMatrix::from_triplets([5, 5], triplets).unwrap();
        matrix.check_invariant(&[&[1, 2, 0, 3, 4]], &Monitor::default())
    };
    assert!(check((3, 4, 1.0)).is_ok());
    assert!(check((3, 4, 0.01)).is_err());
    assert!(check((3, 3, 1.0)).is_err());
}

#[test]
fn a_penalty_on_a_ring_of_spins_hides_no_staggered_field() {
    let translate = |state: u32| (state << 1 | state >> 9) & 1023;
    let translation: Vec<u32> = (0..1024).map(translate).collect();
    let ring = |penalty: f64, field: f64| {
        let row = |state: u32| {
            let staggered = f64::from((state & 0x155).count_ones()) - f64::from((state & 0x2aa).count_ones());
            let energy = penalty * f64::from((state & translate(state)).count_ones()) + field * staggered;
            (0..10).map(move |site| (state, state ^ 1 << site, Complex64::ONE)).chain([(
                state,
                state,
                energy.into(),
            )])
        };
        SparseMatrix::from_triplets([1024; 2], (0..1024).flat_map(row)).unwrap()
    };
    for penalty in [1e10, 1e20] {
        assert_eq!(ring(penalty, 0.0).check_invariant(&[&translation], &Monitor::default()).unwrap(), 0.0);
        assert!(ring(penalty, 1e-6).check_invariant(&[&translation], &Monitor::default()).is_err());
    }
}

#[test]
fn entries_near_the_largest_double_are_checked_and_averaged() {
    for unit in [Complex64::from(1e308), Complex64::new(1e308, 1e308)] {
        assert_eq!(deviation(&diagonal(&[1.7, 1.7, 1.7, 1.0], unit), TOLERANCE).unwrap(), 0.0);
        assert!(deviation(&diagonal(&[1.7, 1.7, -1.7, 1.0], unit), TOLERANCE).is_err());
        let matrix = diagonal(&[1.7, 1.7, 1.4, 0.0], unit);
        assert!(deviation(&matrix, TOLERANCE).is_err());
        let averaged = matrix.average(Symmetry::new(&ROTATION), &Monitor::default()).unwrap();
        assert!((averaged.matrix.get(2, 2).re / 1.6e308 - 1.0).abs() < 1e-14);
        assert!((averaged.distance - (0.06_f64 / 7.74).sqrt()).abs() < 1e-14);
        assert!((averaged.largest_change / (0.2 * unit).norm() - 1.0).abs() < 1e-14);
    }
}

type Dense = nalgebra::DMatrix<Complex64>;

fn dense(matrix: &SparseMatrix) -> Dense {
    Dense::from_fn(matrix.shape()[0], matrix.shape()[1], |row, column| matrix.get(row, column as u32))
}

/// The mean of g⁻¹·H·g over all the elements.
fn mean_over_group(generators: &[Dense], matrix: &Dense) -> Dense {
    let mut elements = vec![Dense::identity(matrix.nrows(), matrix.nrows())];
    let mut next = 0;
    while let Some(element) = elements.get(next).cloned() {
        for product in generators.iter().map(|generator| &element * generator) {
            if elements.iter().all(|known| known.iter().zip(&product).any(|(a, b)| (a - b).norm_sqr() > 0.1))
            {
                elements.push(product);
            }
        }
        next += 1;
    }
    elements
        .iter()
        .map(|element| element.adjoint() * matrix * element)
        .sum::<Dense>()
        .unscale(elements.len() as f64)
}

#[test]
fn the_average_is_the_mean_over_the_listed_group() {
    let mut random = fastrand::Rng::with_seed(4);
    let monitor = Monitor::default();
    for order in (1..=3).cycle().take(60) {
        let mut images = vec![[0, 1, 2, 3]; random.usize(1..3)];
        images.iter_mut().for_each(|images| random.shuffle(images));
        let exponents: Vec<_> = images.iter().map(|_| [(); 4].map(|()| random.u32(..order))).collect();
        let monomial = |(images, exponents): (&[u32; 4], &[u32; 4])| {
            let root = |row: usize| roots_of_unity(order)[exponents[row] as usize];
            Dense::from_fn(4, 4, |row, column| root(row) * f64::from(images[row] as usize == column))
        };
        let generators: Vec<Dense> = images.iter().zip(&exponents).map(monomial).collect();
        let [images, exponents] =
            [&images, &exponents].map(|lists| lists.iter().map(|list| &list[..]).collect::<Vec<_>>());
        let symmetry = Symmetry::new(&images).with_phases(order, Some(&exponents));

        let matrix = SparseMatrix::from_triplets([4, 4], random_triplets(4, 5, &mut random)).unwrap();
        let averaged = matrix.average(symmetry, &monitor).unwrap();
        let expected = mean_over_group(&generators, &dense(&matrix));
        let change = &expected - dense(&matrix);
        assert!((dense(&averaged.matrix) - expected).norm() < 1e-12);
        assert!((averaged.distance * dense(&matrix).norm() - change.norm()).abs() < 1e-12);
        assert!((averaged.largest_change - change.map(|entry| entry.norm()).max()).abs() < 1e-12);
        assert!(averaged.matrix.check_invariant_within(symmetry, TOLERANCE, &monitor).is_ok());
        if order < 3 {
            assert_eq!(averaged.matrix.average(symmetry, &monitor).unwrap().distance, 0.0);
        }
    }
}

#[test]
fn an_average_that_outgrows_the_memory_is_refused() {
    const CHILD: &str = "IRRPROJ_TEST_LITTLE_MEMORY";
    if std::env::var_os(CHILD).is_none() {
        let mut child = std::process::Command::new("sh");
        child.args(["-c", r#"ulimit -d 200000; exec "$0" an_average_that_outgrows"#]);
        let output = child
            .arg(std::env::current_exe().unwrap())
            .env(CHILD, "")
            .env("RAYON_NUM_THREADS", "2")
            .output()
            .unwrap();
        return assert!(output.status.success(), "{output:?}");
    }
    // The symmetric group moves one entry to all places off the diagonal.
    let cycle: Vec<u32> = (1..100_000).chain([0]).collect();
    let swap: Vec<u32> = [1, 0].into_iter().chain(2..100_000).collect();
    let matrix = SparseMatrix::from_triplets([100_000; 2], [(0, 1, Complex64::ONE)]).unwrap();
    let refusal = matrix.average(Symmetry::new(&[&cycle, &swap]), &Monitor::default());
    assert!(matches!(refusal, Err(Error::File(irrproj_format::Error::Memory { .. }))));
}

#[test]
fn the_check_refuses_other_sizes_and_maps_and_can_be_cancelled() {
    let (matrix, monitor) = (SparseMatrix::from_triplets([2, 2], []).unwrap(), Monitor::default());
    let message = |images: &[u32]| matrix.check_invariant(&[images], &monitor).unwrap_err().to_string();
    assert_eq!(message(&[0, 1, 2]), "the matrix is 2 × 2, but the action has 3 points");
    assert!(message(&[1, 1]).contains("no permutation") && message(&[0, 2]).contains("no permutation"));
    for (order, exponents) in [(0, &[&[0, 0][..]][..]), (2, &[]), (2, &[&[0]]), (2, &[&[0, 2]])] {
        let symmetry = Symmetry::new(&[&[1, 0]]).with_phases(order, Some(exponents));
        assert!(matrix.average(symmetry, &monitor).unwrap_err().to_string().contains("phases"));
    }
    monitor.cancel();
    assert_eq!(message(&[1, 0]), "cancelled");
}
