//! One `.npy` array from a stream, decoded in pieces so that its bytes are never held whole.

use std::io::Read;

use irrproj_support::pages::huge_vec;
use irrproj_support::resources::require_memory;

use crate::Complex64;
use crate::entry::Entry;
use crate::error::{Result, damaged, fault};
use crate::npy::{ElementType, Header, Kind};
use crate::sparse::{Sparse, Triplets, require_shape};

/// Elements to a read. They stay in the cache from the checksum to the decoding.
const BATCH: usize = 1 << 14;
const LONGEST_WORD: u64 = 64;

pub(super) struct ArrayReader<'a> {
    pub(super) header: Header,
    input: Box<dyn Read + 'a>,
    /// The size of the data, if the container vouches for it.
    data_size: Option<u64>,
}

impl<'a> ArrayReader<'a> {
    /// `size` includes the header.
    pub(super) fn open(mut input: Box<dyn Read + 'a>, size: Option<u64>) -> Result<Self> {
        let header = Header::read(&mut input).map_err(fault)?;
        let data_size = size.map(|size| size.saturating_sub(header.length as u64));
        Ok(Self { header, input, data_size })
    }

    pub(super) fn element(&self) -> Result<ElementType> {
        if self.header.descr == "|O" {
            return Err(fault(
                "it holds pickled Python objects; save a sparse matrix with scipy.sparse.save_npz",
            ));
        }
        ElementType::parse(&self.header.descr).map_err(fault)
    }

    /// All elements, in the order of the file.
    pub(super) fn numbers<T: Entry>(self) -> Result<Vec<T>> {
        let element = self.element()?;
        self.collect(|bytes, numbers| element.append_numbers(bytes, numbers, T::from_parts))
    }

    /// The same for an array of integers.
    pub(super) fn integers<T>(self, convert: impl Fn(i64) -> T) -> Result<Vec<T>> {
        let element = self.element()?;
        if !matches!(element.kind, Kind::Signed | Kind::Unsigned) {
            return Err(fault(format!("its type {:?} is no integer type", self.header.descr)));
        }
        self.collect(|bytes, integers| element.append_integers(bytes, integers, &convert))
    }

    /// A short ASCII string, of bytes or of Unicode characters.
    pub(super) fn word(self) -> Result<String> {
        let mut bytes = Vec::new();
        self.input.take(LONGEST_WORD).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes.into_iter().filter(|&byte| byte != 0).map(char::from).collect())
    }

    /// The nonzero entries of an array of two dimensions.
    pub(super) fn dense_matrix(self) -> Result<Sparse> {
        if self.element()?.kind == Kind::Complex {
            self.nonzeros::<Complex64>()
        } else {
            self.nonzeros::<f64>()
        }
    }

    fn nonzeros<T: Entry>(self) -> Result<Sparse> {
        let element = self.element()?;
        let column_major = self.header.column_major;
        let [rows, columns] = self.header.shape[..] else {
            return Err(fault(format!("the shape {} is not that of a matrix", self.header.shape_text())));
        };
        require_shape([rows, columns])?;
        let mut triplets = Triplets::default();
        let mut numbers = Vec::new();
        let mut at = 0;
        self.for_each_batch(|bytes| {
            element.append_numbers(bytes, &mut numbers, T::from_parts);
            for value in numbers.drain(..) {
                if value != T::default() {
                    let (row, column) =
                        if column_major { (at % rows, at / rows) } else { (at / columns, at % columns) };
                    triplets.push(row, column, value)?;
                }
                at += 1;
            }
            Ok(())
        })?;
        triplets.finish([rows, columns])
    }

    fn collect<T>(self, append: impl Fn(&[u8], &mut Vec<T>)) -> Result<Vec<T>> {
        let expected = if self.data_size.is_some() { self.count()? } else { 0 };
        require_memory((expected * size_of::<T>()) as u64, || "reading the matrix".into())?;
        let mut items = huge_vec(expected);
        self.for_each_batch(|bytes| {
            append(bytes, &mut items);
            Ok(())
        })?;
        Ok(items)
    }

    fn count(&self) -> Result<usize> {
        if let Some(size) = self.data_size {
            return self.header.count(self.element()?.width, size).map_err(fault);
        }
        let count = self.header.shape.iter().try_fold(1_usize, |count, &extent| count.checked_mul(extent));
        count.ok_or_else(|| fault(format!("the shape {} is too large", self.header.shape_text())))
    }

    /// Reads on to the end of the input, where a container compares its checksum.
    fn for_each_batch(mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let count = self.count()?;
        let width = self.element()?.width;
        let mut buffer = vec![0; BATCH.min(count) * width];
        for first in (0..count).step_by(BATCH) {
            let bytes = &mut buffer[..BATCH.min(count - first) * width];
            self.input.read_exact(bytes).map_err(damaged)?;
            take(bytes)?;
        }
        if self.input.read(&mut [0]).map_err(damaged)? > 0 {
            return Err(fault(format!("it goes on after the data of shape {}", self.header.shape_text())));
        }
        Ok(())
    }
}
