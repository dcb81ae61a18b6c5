//! The orbits of a point stabiliser, from random elements of it. They can only come out too fine.
//!
//! An element is applied to one point of each cell and to no other. The cells thin out geometrically,
//! so all rounds together cost little more than the first.

use irrproj_format::{Orbital, OrbitalId, Point};
use irrproj_support::gather::{gather, gather_in_place};
use irrproj_support::{Progress, Stage};

use super::transversal::Transversal;
use crate::error::Result;
use crate::generators::Generators;
use crate::memory::{Array, Workspace};
use crate::partition::Partition;

/// A uniform element moves the smaller of two cells of one suborbit with probability at least ½.
const QUIET_ROUNDS: usize = 20;
/// The letters before the path, in a word that is chosen for being short.
const SHORT_WORD: usize = 3;
/// A short word is the best of one candidate for so many cells, up to a limit.
const CELLS_PER_CANDIDATE: usize = 256;
const MAX_CANDIDATES: usize = 512;
/// Words grow while nothing merges, since a word that cancels down to a path gives the identity.
const LONG_WORD: usize = 16;
/// Cells tried before a round over very many of them is paid for.
const PROBE_SIZE: usize = 256;

/// Permutations that are applied in turn.
type Word<'a> = Vec<&'a Array<u32>>;

/// A partition of the points, as a chain of ever coarser ones.
pub(super) struct Cells {
    /// The first map sends a point to its cell, and each later one a cell to a coarser cell.
    coarsenings: Vec<Array<u32>>,
    /// The least point of each cell, ascending.
    leaders: Array<u32>,
}

/// Merges cells until `effort` times [`QUIET_ROUNDS`] elements in a row change nothing. If far more
/// than `room` cells remain, only samples are tried, since the action is about to be refused.
pub(super) fn search(
    transversal: &Transversal,
    generators: &Generators,
    base: u32,
    room: usize,
    effort: usize,
    random: &mut fastrand::Rng,
) -> Result<Cells> {
    let degree = generators.degree();
    let workspace = &generators.workspace;
    let mut cells = Cells { coarsenings: Vec::new(), leaders: workspace.collect(0..degree as u32)? };
    let progress = Progress::open_ended(&workspace.monitor, Stage::Suborbits)?;
    let stabiliser = Stabiliser { transversal, generators, base };
    while cells.count() > PROBE_SIZE.max(degree / 64) {
        let Some(word) = cells.short_word(&stabiliser, random, &progress)? else { break };
        if !cells.merge(&word, workspace, &progress)? {
            break;
        }
    }
    let mut quiet = 0;
    while quiet < effort * QUIET_ROUNDS {
        let crowded = cells.count() > (2 * room).max(PROBE_SIZE);
        let word = stabiliser.long_word(effort * LONG_WORD * (1 + quiet / 2), random);
        let promising = !crowded || cells.probe(&word, random, &progress)? > 0;
        if promising && cells.merge(&word, workspace, &progress)? {
            quiet = 0;
        } else {
            quiet += 1;
        }
    }
    Ok(cells)
}

/// A source of elements that fix the base: random words, followed by the path that brings the base back.
struct Stabiliser<'a> {
    transversal: &'a Transversal,
    generators: &'a Generators,
    base: u32,
}

impl<'a> Stabiliser<'a> {
    fn long_word(&self, length: usize, random: &mut fastrand::Rng) -> Word<'a> {
        let generators = || self.generators.permutations.iter().map(|generator| &**generator);
        let mut letters: Word<'a> = self.transversal.steps.iter().map(|step| &*step.forth).collect();
        letters.extend(random.choice(generators()));
        let mut word: Word<'a> =
            (0..length + random.usize(..2)).map(|_| letters[random.usize(..letters.len())]).collect();
        // The steps may lie in a proper subgroup; a random subproduct leaves it with probability ½.
        word.extend(generators().filter(|_| random.bool()));
        random.shuffle(&mut word);
        self.close(word)
    }

    /// Most short words in the steps are a path themselves, and give the identity. Words in their inverses are not.
    fn short_word(&self, random: &mut fastrand::Rng) -> Word<'a> {
        let steps = &self.transversal.steps;
        let generators = &self.generators.permutations;
        let length = random.usize(1..=SHORT_WORD);
        let letter = |_| match steps.get(random.usize(..steps.len() + 2)) {
            Some(step) => &step.back,
            None => &*generators[random.usize(..generators.len())],
        };
        self.close((0..length).map(letter).collect())
    }

    fn close(&self, mut word: Word<'a>) -> Word<'a> {
        let image = word.iter().fold(self.base, |point, letter| letter[point as usize]);
        word.extend(self.transversal.path(image).map(|step| &step.back));
        word
    }
}

/// Replaces each value by its image under each map in turn.
fn apply<'a>(
    maps: impl IntoIterator<Item = &'a Array<u32>>,
    values: &mut [u32],
    progress: &Progress<'_>,
) -> Result<()> {
    for map in maps {
        gather_in_place(values, map);
        map.rest();
        progress.advance(1)?;
    }
    Ok(())
}

impl Cells {
    pub(super) fn count(&self) -> usize {
        self.leaders.len()
    }

    /// The shortest of many words that moves most cells. While they are many, each letter costs a long pass.
    fn short_word<'a>(
        &self,
        stabiliser: &Stabiliser<'a>,
        random: &mut fastrand::Rng,
        progress: &Progress<'_>,
    ) -> Result<Option<Word<'a>>> {
        let candidates = (self.count() / CELLS_PER_CANDIDATE).min(MAX_CANDIDATES);
        let mut words: Vec<Word<'a>> = (0..candidates).map(|_| stabiliser.short_word(random)).collect();
        words.sort_by_key(Vec::len);
        words.dedup_by(|a, b| {
            a.iter().copied().map(std::ptr::from_ref).eq(b.iter().copied().map(std::ptr::from_ref))
        });
        // An involution can do no better than halve the cells, so it is the second choice.
        for power in [2, 1] {
            for word in &words {
                if 2 * self.probe(&word.repeat(power), random, progress)? > PROBE_SIZE {
                    return Ok(Some(word.clone()));
                }
            }
        }
        Ok(None)
    }

    /// How many of a few random leaders `word` moves out of their cells.
    fn probe(
        &self,
        word: &[&Array<u32>],
        random: &mut fastrand::Rng,
        progress: &Progress<'_>,
    ) -> Result<usize> {
        let sample: Vec<u32> = (0..PROBE_SIZE).map(|_| random.u32(..self.count() as u32)).collect();
        let mut targets: Vec<u32> = sample.iter().map(|&cell| self.leaders[cell as usize]).collect();
        apply(word.iter().copied().chain(&self.coarsenings), &mut targets, progress)?;
        Ok(targets.iter().zip(&sample).filter(|(target, cell)| target != cell).count())
    }

    /// Joins each cell with the cell into which `word` moves its leader. False if that changes nothing.
    fn merge(
        &mut self,
        word: &[&Array<u32>],
        workspace: &Workspace,
        progress: &Progress<'_>,
    ) -> Result<bool> {
        let mut targets = workspace.collect(self.leaders.iter().copied())?;
        apply(word.iter().copied().chain(&self.coarsenings), &mut targets, progress)?;
        if targets.iter().copied().eq(0..self.count() as u32) {
            return Ok(false);
        }
        let mut partition = Partition::discrete(self.count(), workspace)?;
        partition.join_all(&targets);
        let leaders = &mut self.leaders[..];
        let (coarsening, count) = partition.into_classes(|class, root| leaders[class] = leaders[root]);
        self.leaders.truncate(count);
        self.coarsenings.push(coarsening);
        Ok(true)
    }

    /// Appends an orbital for each cell, its transpose still unknown, and returns the row of `base`.
    pub(super) fn into_row(
        mut self,
        base: u32,
        list: &mut Vec<Orbital>,
        workspace: &Workspace,
    ) -> Result<Array<u16>> {
        let first = list.len();
        let mut colours = workspace.collect(first as u16..(first + self.count()) as u16)?;
        while let Some(coarsening) = self.coarsenings.pop() {
            let mut finer = workspace.array(coarsening.len())?;
            gather(&mut finer, &colours, &coarsening);
            colours = finer;
        }
        let orbital =
            |&leader| Orbital { pair: [Point(base), Point(leader)], length: 0, transpose: OrbitalId(0) };
        list.extend(self.leaders.iter().map(orbital));
        for &colour in colours.iter() {
            list[usize::from(colour)].length += 1;
        }
        workspace.shelve(colours)
    }
}
