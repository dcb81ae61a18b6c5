//! A checked list of permutations.

use std::io::{self, Write};
use std::ops::Range;

use irrproj_group::permutations::order_of;
pub(crate) use irrproj_group::permutations::{Permutation, require_room};
use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::limits::MAX_PHASE_ORDER;
use crate::memory::Workspace;
use crate::options::Options;
use crate::order::Order;
use crate::partition::Partition;
use crate::phases::{Phases, lcm};

/// One or more permutations of the same positive degree, perhaps with phases. Clones share their arrays.
#[derive(Clone)]
pub struct Generators {
    pub(crate) permutations: Vec<Permutation>,
    /// `None` if all are 1.
    pub(crate) phases: Option<Phases>,
    pub(crate) workspace: Workspace,
}

impl Generators {
    /// The number of points.
    pub fn degree(&self) -> usize {
        self.permutations[0].len()
    }

    /// Each generator as the images of the points 0, 1, ….
    pub fn images(&self) -> Vec<&[u32]> {
        self.permutations.iter().map(|permutation| &permutation[..]).collect()
    }

    /// Makes monomial matrices of the permutations, in place of any phases that they have. That of generator g
    /// has exp(2πi·`exponents[g][i]`/`order`) in row i, in the column of i's image.
    ///
    /// ```
    /// let swap = irrproj_prepare::Generators::parse(b"(1,2)")?;
    /// let quarter_turn = swap.with_phases(6, &[vec![0, 3]])?;
    /// assert_eq!(quarter_turn.phase_order(), 2);
    /// assert_eq!(quarter_turn.phases().unwrap(), [[0, 1]]);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn with_phases(self, order: u32, exponents: &[Vec<u32>]) -> Result<Self> {
        let count = self.permutations.len();
        let degree = self.degree();
        if order == 0 {
            return Err(Error::Usage("the order of the phases must be positive".into()));
        }
        if exponents.len() != count {
            let given = exponents.len();
            return Err(Error::Usage(format!("there are {given} lists of phases for {count} generators")));
        }
        let mut arrays = Vec::new();
        for (number, list) in (1..).zip(exponents) {
            if list.len() != degree {
                let cause =
                    format!("generator {number} has {} phases where the degree is {degree}", list.len());
                return Err(Error::Usage(cause));
            }
            if let Some(exponent) = list.iter().find(|&&exponent| exponent >= order) {
                let cause = format!("phase {exponent} of generator {number} is outside 0..{}", order - 1);
                return Err(Error::Usage(cause));
            }
            arrays.push(self.workspace.collect(list.iter().copied())?);
        }
        Ok(Self { phases: Phases::normalised(order, arrays)?, ..self })
    }

    /// The least m such that all phases are m-th roots of unity: 1 for plain permutations, and 2 for signed ones.
    pub fn phase_order(&self) -> u32 {
        self.phases.as_ref().map_or(1, |phases| phases.order)
    }

    /// For each generator and point, the phase as a power of exp(2πi/[`phase_order`](Self::phase_order)).
    /// `None` for plain permutations.
    pub fn phases(&self) -> Option<Vec<&[u32]>> {
        Some(self.phases.as_ref()?.exponents.iter().map(|exponents| &exponents[..]).collect())
    }

    /// Multiplies the matrix of generator g by exp(2πi·`exponents[g]`/`order`). If those numbers are the values
    /// of a linear character, the result is the tensor product with it. Otherwise the group gains scalars.
    ///
    /// ```
    /// let s3 = irrproj_prepare::Generators::parse(b"(1,2), (1,2,3)")?;
    /// assert_eq!(s3.twisted(2, &[1, 0])?.phases().unwrap(), [[1, 1, 1], [0, 0, 0]]);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn twisted(self, order: u32, exponents: &[u32]) -> Result<Self> {
        let given = exponents.len();
        let count = self.permutations.len();
        if given != count {
            let cause =
                format!("a twist needs one root of unity for each generator: {count}, and not {given}");
            return Err(Error::Usage(cause));
        }
        if order == 0 {
            return Err(Error::Usage("the order of a twist must be positive".into()));
        }
        if let Some(exponent) = exponents.iter().find(|&&exponent| exponent >= order) {
            return Err(Error::Usage(format!("the twist's exponent {exponent} is outside 0..{}", order - 1)));
        }
        let common = lcm(order, self.phase_order());
        let Ok(modulus) = u32::try_from(common) else {
            return Err(Error::Limit(format!(
                "the twist's order {order} is past the limit of {MAX_PHASE_ORDER}"
            )));
        };
        let scale = u64::from(modulus / self.phase_order());
        let given_phases = self.phases();
        let mut arrays = Vec::new();
        for (generator, &exponent) in exponents.iter().enumerate() {
            let shift = exponent * (modulus / order);
            let shifted =
                |&exponent: &u32| ((u64::from(exponent) * scale + u64::from(shift)) % common) as u32;
            arrays.push(match &given_phases {
                Some(given_phases) => self.workspace.collect(given_phases[generator].iter().map(shifted))?,
                None => self.workspace.collect(std::iter::repeat_n(shift, self.degree()))?,
            });
        }
        Ok(Self { phases: Phases::normalised(modulus, arrays)?, ..self })
    }

    /// The order of the group, proved; with phases, that of the group of matrices. `None` if that takes more than about `effort` moves of a point, of
    /// which 10⁹ take about a second.
    ///
    /// ```
    /// let pentagon = irrproj_prepare::Generators::parse(b"(1,2,3,4,5), (2,5)(3,4)")?;
    /// assert_eq!(pentagon.order(1_000_000), Some(10_u32.into()));
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn order(&self, effort: usize) -> Option<BigUint> {
        match self.order_of(0..self.permutations.len(), effort, None) {
            Order::Exactly(order) => Some(order),
            Order::Likely(_) | Order::Unknown => None,
        }
    }

    /// The order of the group that the generators in `range` give.
    pub(crate) fn order_of(&self, range: Range<usize>, effort: usize, expected: Option<&BigUint>) -> Order {
        order_of(&self.permutations, self.phases.as_ref(), range, effort, expected)
    }

    /// For each point the number of its orbit. The orbits count from 0, in the order of their least points.
    ///
    /// ```
    /// let group = irrproj_prepare::Generators::parse(b"(1,3), (2,4,5)")?;
    /// assert_eq!(group.orbits(&Default::default())?, [0, 1, 0, 1, 1]);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn orbits(&self, options: &Options) -> Result<Vec<u32>> {
        let partition = Partition::orbits(&self.images(), &options.workspace())?;
        let (numbers, _) = partition.into_classes(|_, _| {});
        Ok(numbers.to_vec())
    }

    /// Writes them as MeatAxe text. Fails if there are phases, which that format cannot hold.
    pub fn write_meataxe(&self, output: &mut dyn Write) -> io::Result<()> {
        if self.phases.is_some() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "MeatAxe text cannot hold phases; write JSON",
            ));
        }
        writeln!(output, "12 1 {} {}", self.degree(), self.permutations.len())?;
        self.images().into_iter().flatten().try_for_each(|image| writeln!(output, "{}", image + 1))
    }

    /// Writes them as JSON: `generators` as images counted from 1, and with phases `phases` and `phase_order`.
    pub fn write_json(&self, output: &mut dyn Write) -> io::Result<()> {
        write!(output, "{{\"generators\": ")?;
        write_lists(output, &self.images(), 1)?;
        if let Some(phases) = self.phases() {
            write!(output, ",\n\"phases\": ")?;
            write_lists(output, &phases, 0)?;
            write!(output, ",\n\"phase_order\": {}", self.phase_order())?;
        }
        writeln!(output, "}}")
    }

    /// The same permutations, for work under other options. No array is copied.
    pub(crate) fn under(&self, options: &Options) -> Self {
        Self {
            permutations: self.permutations.clone(),
            phases: self.phases.clone(),
            workspace: options.workspace(),
        }
    }
}

/// A JSON list with one list on each line, and `offset` added to each number.
fn write_lists(output: &mut dyn Write, lists: &[&[u32]], offset: u32) -> io::Result<()> {
    for (index, list) in lists.iter().enumerate() {
        let opening = if index == 0 { "[" } else { "," };
        write!(output, "{opening}\n[{}", list[0] + offset)?;
        list[1..].iter().try_for_each(|number| write!(output, ",{}", number + offset))?;
        write!(output, "]")?;
    }
    write!(output, "]")
}
