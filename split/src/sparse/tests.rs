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

#[test]
fn the_tolerance_is_relative_and_counts_absent_entries() {
    let check = |entries: &[(u32, f64)], unit: Complex64| {
        let triplets = entries.iter().map(|&(at, value)| (at, at, unit * value));
        let matrix = SparseMatrix::from_triplets([4, 4], triplets).unwrap();
        matrix.check_invariant(&[&[1, 2, 0, 3]], &Monitor::default())
    };
    for unit in [1e-200.into(), Complex64::ONE, Complex64::new(3e200, 4e200), Complex64::new(0.0, 1e-200)] {
        assert!((check(&[(0, 0.9e-10), (3, 1.0)], unit).unwrap() / 0.9e-10 - 1.0).abs() < 1e-12);
        assert!(check(&[(0, 1.1e-10), (3, 1.0)], unit).is_err());
        // Only the step from the absent entry to the first is too long.
        assert!(check(&[(0, 1.6e-10), (1, 0.8e-10), (3, 1.0)], unit).is_err());
    }
    assert_eq!(
        check(&[(1, 2.0)], Complex64::new(0.0, -1.0)).unwrap_err().to_string(),
        "the matrix is not invariant: generator 1 moves the entry (1, 1), which is 0.0, to (2, 2), which is \
         0.0-2.0i (all counted from 1); they may differ by 1e-10 times the largest modulus, 2.0"
    );
}

#[test]
fn the_check_refuses_other_sizes_and_maps_and_can_be_cancelled() {
    let (matrix, monitor) = (SparseMatrix::from_triplets([2, 2], []).unwrap(), Monitor::default());
    let message = |images: &[u32]| matrix.check_invariant(&[images], &monitor).unwrap_err().to_string();
    assert_eq!(message(&[0, 1, 2]), "the matrix is 2 × 2, but the action has 3 points");
    assert!(message(&[1, 1]).contains("no permutation") && message(&[0, 2]).contains("no permutation"));
    monitor.cancel();
    assert_eq!(message(&[1, 0]), "cancelled");
}
