//! The proof that the cells are whole suborbits. It does not trust the random elements.
//!
//! Give each cell a random weight mod p. Let v(x) be the weight of x's cell and v′(x) that of the paired
//! cell. If v(α^g) = v′(α^(g⁻¹)) for all g in T·T·S·T⁻¹, where T holds the subwords of the layers and S
//! the generators, then v is invariant under every Schreier generator. All these g are subwords of one
//! word h_1 … h_n, so we compare the two sides summed over the terms of ∏(1 + x_l·h_l), for random x_l.
//! The difference is a polynomial of degree n + 1, so by the Schwartz-Zippel lemma a wrong partition
//! passes with probability at most (n + 1)/p. With several orbits, both sides are summed over the bases.

use irrproj_support::gather::in_chunks;
use irrproj_support::{Progress, Stage};

use super::Orbitals;
use super::mersenne::{PRIME, Pair, apply_factor, multiply_add};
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
/// letters T·S, and e the indicator of the bases. The first T is the adjoint of some Φ_a, so the two
/// sides are ⟨Φ_a e, M Φ_c v⟩ and ⟨Φ_a v′, M Φ_c e⟩. That takes 2m + |S| passes and a few, not 3m + |S|.
fn trial(orbitals: &Orbitals, generators: &Generators) -> Result<bool> {
    let transversal = &orbitals.transversal;
    let array = || generators.workspace.array::<Pair>(generators.degree());
    let outer = random_residues(2 * transversal.layers.len())?;
    let outer: &[Pair] = outer.as_chunks().0;
    let middle: Vec<&Array<u32>> = generators
        .permutations
        .iter()
        .chain(transversal.layer_steps().rev().map(|step| &step.forth))
        .map(|g| &**g)
        .collect();
    let sparse_layers =
        transversal.reached.partition_point(|&count| count <= generators.degree() / 6).min(outer.len());
    let passes = 2 * outer.len() - sparse_layers + middle.len();
    let progress = Progress::start(&generators.workspace.monitor, Stage::Certificate, passes)?;
    let mut spare = array()?;
    let mut multiply = |vector: &mut Array<Pair>, letter: &Array<u32>, scalars: Pair| {
        apply_factor(&mut spare, vector, letter, scalars);
        std::mem::swap(vector, &mut spare);
        letter.rest();
        progress.advance(1)
    };

    let mut indicators = array()?;
    spread_indicators(&mut indicators, transversal, &outer[..sparse_layers]);
    for (step, &scalars) in transversal.layer_steps().zip(outer).skip(sparse_layers) {
        multiply(&mut indicators, &step.back, scalars)?;
    }
    indicators.rest();
    let mut weights = array()?;
    weigh_cells(&mut weights, orbitals)?;
    for (step, &[a, c]) in transversal.layer_steps().zip(outer) {
        multiply(&mut weights, &step.back, [c, a])?;
    }
    // From (Φ_c v, Φ_a v′) and (Φ_a e, Φ_c e) to (Φ_c v, Φ_c e) and (Φ_a e, Φ_a v′).
    let (mut right, mut left) = (weights, indicators);
    right.iter_mut().zip(left.iter_mut()).for_each(|(r, l)| std::mem::swap(&mut r[1], &mut l[1]));
    left.rest();
    for (letter, scalar) in middle.iter().zip(random_residues(middle.len())?) {
        multiply(&mut right, letter, [scalar; 2])?;
    }
    let add =
        |sums: Pair, (l, r): (&Pair, &Pair)| [0, 1].map(|side| multiply_add(sums[side], l[side], r[side]));
    let sides = left.iter().zip(right.iter()).fold([0; 2], add);
    Ok(sides[0] % PRIME == sides[1] % PRIME)
}

/// Applies the first factors to the indicator of the bases. Its support is the set reached so far.
fn spread_indicators(vector: &mut [Pair], transversal: &Transversal, scalars: &[Pair]) {
    let mut support = transversal.bases.clone();
    support.iter().for_each(|&base| vector[base as usize] = [1; 2]);
    for ((layer, step), scalars) in (1..).zip(transversal.layer_steps()).zip(scalars) {
        let (forth, entered) = (&step.forth[..], &transversal.entered[..]);
        let moved: Vec<(u32, Pair)> =
            support.iter().map(|&x| (forth[x as usize], vector[x as usize])).collect();
        for &(image, value) in &moved {
            let sum = &mut vector[image as usize];
            *sum = [0, 1].map(|lane| multiply_add(sum[lane], scalars[lane], value[lane]));
        }
        support
            .extend(moved.iter().map(|&(image, _)| image).filter(|&image| entered[image as usize] == layer));
        step.forth.rest();
    }
}

/// Sets `vector` to (v, v′).
fn weigh_cells(vector: &mut [Pair], orbitals: &Orbitals) -> Result<()> {
    let weights = random_residues(orbitals.list.len())?;
    let pairs: Vec<Pair> =
        orbitals.list.iter().zip(&weights).map(|(o, &own)| [own, weights[o.transpose.index()]]).collect();
    for row in &orbitals.rows {
        in_chunks(vector, |start, chunk| {
            for (sum, &colour) in chunk.iter_mut().zip(&row[start..]) {
                *sum = [0, 1].map(|lane| multiply_add(sum[lane], 1, pairs[usize::from(colour)][lane]));
            }
        });
    }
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
