//! No format prints a number that was corrupted after the proof.

use std::io;

use irrproj_math::radicals::Radical;
use irrproj_prepare::{Generators, Prepared, prepare};

use super::Report;
use crate::check::numeral::Miswritten;
use crate::check::numeral::fault::{self, Corruption};
use crate::result::{Decomposition, decompose};

type Format = fn(&Decomposition<'_>, &mut Vec<u8>) -> io::Result<()>;

/// JSON and GAP print the same record, and all forms of the scheme print the same tables.
const RECORD: Format = |result, output| result.write(Report::Projectors, super::Format::Json, output);
const TEXT: Format = |result, output| result.write(Report::Projectors, super::Format::Text, output);
const LATEX: Format = |result, output| result.write(Report::Projectors, super::Format::Latex, output);
const SCHEME: Format = |result, output| {
    result.write(Report::Scheme(&result.scheme().map_err(io::Error::other)?), super::Format::Text, output)
};

const CORRUPTIONS: [Corruption; 5] = [
    |sum| sum.terms[0].coefficient *= -1,
    |sum| sum.denominator += 1,
    |sum| sum.terms[0].power += 1,
    |sum| sum.terms.truncate(1),
    |sum| {
        for term in &mut sum.terms {
            match &mut term.radical {
                Radical::Sqrt(_) => term.coefficient *= -1,
                Radical::Unity { order, power } => *power = 2 * *power % *order,
                _ => {}
            }
        }
    },
];

fn prepared(generators: &str) -> Prepared {
    prepare("", &Generators::parse(generators.as_bytes()).unwrap(), &Default::default()).unwrap()
}

fn assert_caught(check: Miswritten, formats: &[Format]) {
    // One is written with square roots, and one with roots of unity.
    for group in ["(1,2,3,4,5), (2,5)(3,4)", "(1,2,3,4,5,6,7), (2,7)(3,6)(4,5)"].map(prepared) {
        let result = decompose(group.artifact(), &Default::default()).unwrap();
        for format in formats {
            let mut right = Vec::new();
            format(&result, &mut right).unwrap();
            for corrupt in CORRUPTIONS {
                let mut printed = Vec::new();
                let failure = fault::with(check, corrupt, || format(&result, &mut printed)).unwrap_err();
                assert_eq!(failure.to_string(), format!("internal error, please report it: {check}"));
                assert!(right.starts_with(&printed));
            }
        }
    }
}

#[test]
fn a_corrupted_shortening_is_caught() {
    assert_caught(Miswritten::Value, &[RECORD, TEXT, LATEX, SCHEME]);
}

#[test]
fn a_corrupted_conjugation_is_caught() {
    assert_caught(Miswritten::Conjugate, &[RECORD, TEXT, LATEX, SCHEME]);
}

#[test]
fn a_corrupted_scaling_is_caught() {
    assert_caught(Miswritten::Multiple, &[TEXT, LATEX, SCHEME]);
}
