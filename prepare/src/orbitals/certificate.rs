//! The proof that the cells are whole suborbits. It does not trust the random elements.
//!
//! Give each cell a random weight mod p. Let v(x) be the weight of x's cell and v′(x) that of the paired
//! cell. If v(α^g) = v′(α^(g⁻¹)) for all g in T·T·S·T⁻¹, where T holds the subwords of the layers and S
//! the generators, then v is invariant under every Schreier generator. All these g are subwords of one
//! word h_1 … h_n, so we compare the two sides summed over the terms of ∏(1 + x_l·h_l), for random x_l.
//! The difference is a polynomial of degree n + 1, so by the Schwartz-Zippel lemma a wrong partition
//! passes with probability at most (n + 1)/p. With several orbits, both sides are summed over the bases.

use std::ops::Range;

use irrproj_support::gather::in_chunks;
use irrproj_support::{Progress, Stage};

use super::Orbitals;
use super::mersenne::{PRIME, Sides, apply_factor};
use super::transversal::Transversal;
use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::memory::Array;

/// The chance of accepting a wrong partition, over all attempts, is below 2 to minus this power.
const SAFETY_BITS: u32 = 50;

pub(super) fn accepts(orbitals: &Orbitals, generators: &Generators) -> Result<bool> {
    let letters = 3 * orbitals.transversal.layers.len() + generators.permutations.len();
    for _ in 0..trials(letters) {
        if !trial(orbitals, generators)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One trial is enough for words of up to 254 letters, which covers the usual 3·(log₂N + 6) + |S|.
fn trials(letters: usize) -> u32 {
    let bits_per_trial = 61 - (letters + 2).next_power_of_two().ilog2();
    (SAFETY_BITS + super::MAX_ATTEMPTS.ilog2()).div_ceil(bits_per_trial)
}

/// Let Φ_x be the product of the factors of the inverse layers with scalars x, M that of the middle
/// letters T·S, and e the indicator of the bases. The first T is the adjoint of some Φ_a, so the own side
/// is ⟨Φ_a e, M Φ_c v⟩ and the paired side ⟨Φ_a v′, M Φ_c e⟩. That takes 2m + |S| passes and a few, not
/// 3m + |S|.
fn trial(orbitals: &Orbitals, generators: &Generators) -> Result<bool> {
    let transversal = &orbitals.transversal;
    let workspace = &generators.workspace;
    let degree = generators.degree();
    let layers = transversal.layers.len();
    let a = random_residues(layers)?;
    let c = random_residues(layers)?;
    let middle = middle_letters(transversal, generators);
    let sparse_layers = transversal.reached.partition_point(|&count| count <= degree / 6).min(layers);
    let count = 2 * layers - sparse_layers + middle.len();
    let progress = Progress::start(&workspace.monitor, Stage::Certificate, count)?;
    let mut passes = Passes { spare: workspace.array(degree)?, progress };

    // Φ_a e on the own side, and Φ_c e on the paired side.
    let scalars = interleave(&a, &c);
    let mut indicators = workspace.array(degree)?;
    spread_indicators(&mut indicators, transversal, &scalars[..sparse_layers]);
    transversal.rest();
    for (step, &scalars) in transversal.layer_steps().zip(&scalars).skip(sparse_layers) {
        passes.multiply(&mut indicators, &step.back, scalars)?;
    }
    let indicators = workspace.make_room((size_of::<Sides>() + size_of::<u32>()) * degree, indicators)?;

    // Φ_c v on the own side, and Φ_a v′ on the paired side.
    let mut weights = workspace.array(degree)?;
    weigh_cells(&mut weights, orbitals)?;
    for (step, scalars) in transversal.layer_steps().zip(interleave(&c, &a)) {
        passes.multiply(&mut weights, &step.back, scalars)?;
    }

    // The factors with Φ_a go to the left, and those with Φ_c to the right, where they meet M.
    let mut left = indicators;
    let mut right = weights;
    for piece in pieces(degree) {
        for (left, right) in left[piece.clone()].iter_mut().zip(&mut right[piece]) {
            std::mem::swap(&mut left.paired, &mut right.paired);
        }
        left.rest();
    }
    for (letter, scalar) in middle.iter().zip(random_residues(middle.len())?) {
        passes.multiply(&mut right, letter, Sides::both(scalar))?;
    }
    drop(passes.spare);
    Ok(inner_products(&left, &right).agree())
}

/// The points in a few pieces, for a pass over a third vector of which little may be resident at a time.
fn pieces(degree: usize) -> impl Iterator<Item = Range<usize>> {
    let length = degree.div_ceil(16);
    (0..degree).step_by(length).map(move |start| start..degree.min(start + length))
}

/// The letters of T·S, in the order in which their factors are applied.
fn middle_letters<'a>(transversal: &'a Transversal, generators: &'a Generators) -> Vec<&'a Array<u32>> {
    let layers = transversal.layer_steps().rev().map(|step| &step.forth);
    generators.permutations.iter().chain(layers).map(|letter| &**letter).collect()
}

fn interleave(direct: &[u64], paired: &[u64]) -> Vec<Sides> {
    direct.iter().zip(paired).map(|(&direct, &paired)| Sides { direct, paired }).collect()
}

fn inner_products(left: &[Sides], right: &[Sides]) -> Sides {
    left.iter().zip(right).fold(Sides::default(), |sum, (&left, &right)| sum.plus_product(left, right))
}

/// The passes over all points, which share one spare array.
struct Passes<'a> {
    spare: Array<Sides>,
    progress: Progress<'a>,
}

impl Passes<'_> {
    /// Multiplies `vector` by 1 + scalars·letter.
    fn multiply(&mut self, vector: &mut Array<Sides>, letter: &Array<u32>, scalars: Sides) -> Result<()> {
        apply_factor(&mut self.spare, vector, letter, scalars);
        std::mem::swap(vector, &mut self.spare);
        letter.rest();
        Ok(self.progress.advance(1)?)
    }
}

/// Applies the first factors to the indicator of the bases. Its support is the set reached so far.
fn spread_indicators(vector: &mut [Sides], transversal: &Transversal, scalars: &[Sides]) {
    let mut support = transversal.bases.clone();
    for &base in &support {
        vector[base as usize] = Sides::both(1);
    }
    for ((layer, step), &scalars) in (1..).zip(transversal.layer_steps()).zip(scalars) {
        let forth = &step.forth[..];
        let entered = &transversal.entered[..];
        let moved: Vec<(u32, Sides)> =
            support.iter().map(|&x| (forth[x as usize], vector[x as usize])).collect();
        for &(image, value) in &moved {
            vector[image as usize] = vector[image as usize].plus_product(scalars, value);
        }
        let images = moved.iter().map(|&(image, _)| image);
        support.extend(images.filter(|&image| entered[image as usize] == layer));
        step.forth.rest();
    }
}

/// Sets `vector`, which starts as zero, to v on the own side and to v′ on the paired side.
fn weigh_cells(vector: &mut [Sides], orbitals: &Orbitals) -> Result<()> {
    let direct = random_residues(orbitals.list.len())?;
    let paired: Vec<u64> = orbitals.list.iter().map(|orbital| direct[orbital.transpose.index()]).collect();
    let weights = interleave(&direct, &paired);
    in_chunks(vector, |start, chunk| {
        for row in &orbitals.rows {
            for (sum, &colour) in chunk.iter_mut().zip(&row[start..]) {
                *sum = sum.plus(weights[usize::from(colour)]);
            }
        }
    });
    orbitals.rest();
    Ok(())
}

/// Uniform residues from the system, so that the error bound holds for every input.
fn random_residues(count: usize) -> Result<Vec<u64>> {
    let mut words = vec![PRIME; count];
    while words.contains(&PRIME) {
        getrandom::fill(bytemuck::cast_slice_mut(&mut words))
            .map_err(|cause| Error::Failed(format!("the system gives no random numbers: {cause}")))?;
        words.iter_mut().for_each(|word| *word &= PRIME);
    }
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands the certificate for `group` the true orbitals of `subgroup`, on the subgroup's own transversal.
    fn accepts_orbitals_of(subgroup: &str, group: &str) -> bool {
        let parse = |text: &str| Generators::parse(text.as_bytes()).unwrap();
        accepts(&Orbitals::find(&parse(subgroup), 100).unwrap(), &parse(group)).unwrap()
    }

    #[test]
    fn the_consistent_ring_of_a_transitive_subgroup_is_refused() {
        let cycle = "(1,2,3,4,5,6,7)";
        let frobenius_21 = "(1,2,3,4,5,6,7), (2,3,5)(4,7,6)";
        let frobenius_42 = "(1,2,3,4,5,6,7), (2,4,3,7,5,6)";
        assert!(!accepts_orbitals_of(cycle, frobenius_21));
        assert!(!accepts_orbitals_of(frobenius_21, frobenius_42));
        assert!(accepts_orbitals_of(frobenius_21, frobenius_21));
        // A subgroup with the same orbitals is no error.
        assert!(accepts_orbitals_of(frobenius_42, "(1,2,3,4,5,6,7), (1,2)"));
    }

    #[test]
    fn cells_that_are_too_fine_only_between_orbits_are_refused() {
        let (diagonal, product) = ("(1,2,3)(4,5,6)", "(1,2,3), (4,5,6)");
        assert!(!accepts_orbitals_of(diagonal, product));
        assert!(accepts_orbitals_of(product, product));
    }

    #[test]
    fn long_words_get_more_trials() {
        assert_eq!([100, 254, 255, 300_000].map(trials), [1, 1, 2, 2]);
    }
}
