//! The line before each permutation or matrix.

/// No header is this long.
const LONGEST: usize = 200;
/// The old header has its numbers in these columns, where they may touch.
const COLUMNS: [std::ops::Range<usize>; 4] = [0..2, 2..8, 8..14, 14..20];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// 12: `columns` lists of `rows` images.
    Permutations,
    /// 2: the column of the 1 in each row.
    PermutationMatrix,
    /// 1: one character for each entry.
    Characters,
    /// 3: numbers, which meataxe64 puts in three columns each.
    NarrowNumbers,
    /// 4 and 6.
    Numbers,
    /// 5: any integers, to be reduced modulo the characteristic.
    Integers,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) mode: Mode,
    pub(super) field: u64,
    pub(super) rows: u64,
    pub(super) columns: u64,
}

impl Header {
    /// No header is a row of images, since each repeats a number or starts with 12.
    pub(super) fn parse(line: &str) -> Option<Self> {
        if line.len() > LONGEST {
            return None;
        }
        let words: Vec<&str> = line.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["permutation", "degree" | "deg", degree] => Self::of_numbers([12, 1, degree.parse().ok()?, 1]),
            ["matrix", ref pairs @ ..] if pairs.len() == 6 => Self::of_named_matrix(pairs),
            [mode, field, rows, columns] => Self::of_texts([mode, field, rows, columns]),
            _ if line.len() == COLUMNS[3].end && line.is_ascii() => {
                Self::of_texts(COLUMNS.map(|columns| line[columns].trim_start()))
            }
            _ => None,
        }
    }

    fn of_texts(texts: [&str; 4]) -> Option<Self> {
        let [mode, field, rows, columns] = texts.map(|text| text.parse().ok());
        Self::of_numbers([mode?, field?, rows?, columns?])
    }

    fn of_numbers([mode, field, rows, columns]: [u64; 4]) -> Option<Self> {
        let mode = match mode {
            12 => Mode::Permutations,
            _ if rows != columns => return None,
            2 => Mode::PermutationMatrix,
            _ if field < 2 => return None,
            1 => Mode::Characters,
            3 => Mode::NarrowNumbers,
            4 | 6 => Mode::Numbers,
            5 => Mode::Integers,
            _ => return None,
        };
        Some(Self { mode, field, rows, columns })
    }

    fn of_named_matrix(pairs: &[&str]) -> Option<Self> {
        let value =
            |keys: &[&str]| pairs.chunks(2).find(|pair| keys.contains(&pair[0]))?[1].parse::<u64>().ok();
        let field = value(&["field"])?;
        let mode = if field < 10 { Mode::Characters } else { Mode::Numbers };
        Some(Self { mode, field, rows: value(&["rows", "nor"])?, columns: value(&["cols", "noc"])? })
    }

    pub(super) fn holds_images(self) -> bool {
        matches!(self.mode, Mode::Permutations | Mode::PermutationMatrix)
    }
}
