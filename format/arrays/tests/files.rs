//! Vectors from each kind of file, and what is said of a file besides its contents.

use std::path::Path;

use irrproj_arrays::{Complex64, Error, Loaded, Sparse, is_written_by_us, npy, read_matrix, read_vectors};

fn with_file<T>(bytes: &[u8], work: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    work(file.path())
}

fn vectors(bytes: &[u8]) -> Result<Loaded<Vec<Vec<Complex64>>>, Error> {
    with_file(bytes, |path| read_vectors(path, 3, "points"))
}

fn array(header: Vec<u8>, numbers: &[f64]) -> Vec<u8> {
    header.into_iter().chain(numbers.iter().flat_map(|number| number.to_le_bytes())).collect()
}

fn archive(shape: [usize; 2], entries: &[(u32, u32, f64)]) -> Vec<u8> {
    let triplets = entries.iter().map(|&(row, column, value)| (row, column, value.into()));
    let mut bytes = Vec::new();
    Sparse::from_triplets(shape, triplets).unwrap().write_npz(&mut bytes).unwrap();
    bytes
}

#[test]
fn many_vectors_are_the_columns_of_any_kind_of_file() {
    let expected = [[1.0, 0.0, 3.0], [4.0, 5.0, 0.0]].map(|vector| vector.map(Complex64::from).to_vec());
    for bytes in [
        array(npy::header("<f8", &[3, 2]), &[1.0, 4.0, 0.0, 5.0, 3.0, 0.0]),
        array(npy::column_major_header("<f8", &[3, 2]), &[1.0, 0.0, 3.0, 4.0, 5.0, 0.0]),
        archive([3, 2], &[(0, 0, 1.0), (2, 0, 3.0), (0, 1, 4.0), (1, 1, 5.0)]),
        "%%MatrixMarket matrix array real general\n3 2\n1\n0\n3\n4\n5\n0\n".into(),
        "1,4\n0,5\n3,0".into(),
        "[[1. +0.j 4. +0.j]\n [0. +0.j 5. +0.j]\n [3. +0.j 0. +0.j]]".into(),
        "# type: complex matrix\n (1,0) (4,0)\n (0,0) (5,0)\n (3,0) (0,0)\n".into(),
    ] {
        assert_eq!(vectors(&bytes).unwrap().value, expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn one_vector_may_be_a_row() {
    for bytes in [
        array(npy::header("<f8", &[3]), &[1.0, 0.0, 3.0]),
        array(npy::header("<f8", &[1, 3]), &[1.0, 0.0, 3.0]),
        archive([1, 3], &[(0, 0, 1.0), (0, 2, 3.0)]),
        "1 0\n3".into(),
    ] {
        assert_eq!(vectors(&bytes).unwrap().value, [[1.0, 0.0, 3.0].map(Complex64::from)]);
    }
}

#[test]
fn what_is_not_columns_of_the_right_length_is_refused() {
    for (bytes, expected) in [
        (array(npy::header("<f8", &[2, 3]), &[0.0; 6]), "a 2 × 3 matrix, but vectors are columns"),
        (array(npy::header("<f8", &[3, 0]), &[]), "a 3 × 0 matrix"),
        (array(npy::header("<f8", &[3, 1, 1]), &[0.0; 3]), "(3, 1, 1) is not that of a vector"),
        ("1 2 3\n4 5 6".into(), "it has 6 numbers"),
        ("1 2 3\n4\n5 6".into(), "it has 6 numbers"),
        ("Columns 1 and 2\n1 2\nColumns 3 and 4\n3 4\nColumns 5 and 6\n5 6".into(), "it has 6 numbers"),
        ("# type: sparse matrix\n1 1 5\n2 1 6\n3 1 7".into(), "line 1: it lists places"),
        ("1 2\n3 nan\n5 6".into(), "number 2 of column 2 is not finite"),
        ("1\n".repeat(100_000).into(), "too long for 3 numbers"),
    ] {
        let refusal = vectors(&bytes);
        assert!(matches!(&refusal, Err(Error::InFile(_, cause)) if cause.contains(expected)), "{refusal:?}");
    }
}

#[test]
fn matrix_market_without_a_final_line_end_gives_a_warning() {
    for (ending, count) in [("", 1), (" % note", 1), ("\n", 0), ("\r", 0), ("\r\n", 0), ("\n  ", 0)] {
        let text = format!("%%MatrixMarket matrix coordinate real general\n3 1 1\n1 1 1.2{ending}");
        assert_eq!(vectors(text.as_bytes()).unwrap().warnings.len(), count, "{ending:?}");
        with_file(text.as_bytes(), |path| {
            let expected =
                format!("{}: line 3 has no line end, so the file may have been cut", path.display());
            assert_eq!(read_matrix(path).unwrap().warnings, vec![expected; count]);
        });
    }
}

#[test]
fn our_matrices_are_told_from_those_of_numpy_and_scipy() {
    assert!(with_file(&archive([1, 1], &[]), is_written_by_us));
    assert!(with_file(&array(npy::header("<f8", &[1, 1]), &[1.0]), is_written_by_us));
    assert!(!with_file(&array(npy::header("<f8", &[1]), &[1.0]), is_written_by_us));
    for name in ["stored.npz", "deflated.npz", "dense.npy", "hermitian.mtx.gz"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/matrices").join(name);
        assert!(path.exists() && !is_written_by_us(&path), "{name}");
    }
}
