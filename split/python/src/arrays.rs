//! Arrays between NumPy and Rust. Those that go out are not copied.

use irrproj_split::{Complex64, Entries, SparseMatrix, SparseValues};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::Result;

/// A type that NumPy knows by this code.
pub trait Entry: Send + Sync + 'static {
    const CODE: &'static str;
}

macro_rules! entries {
    ($($entry:ty = $code:literal),*) => {
        $(impl Entry for $entry {
            const CODE: &'static str = $code;
        })*
    };
}

entries!(u8 = "|u1", u16 = "<u2", u32 = "<u4", u64 = "<u8", i32 = "<i4", f64 = "<f8", Complex64 = "<c16");

/// A vector that `numpy.asarray` takes over. Rust never reads it again.
#[pyclass(frozen, module = "_irrproj.native")]
pub struct Array {
    shape: Vec<usize>,
    code: &'static str,
    address: usize,
    _owner: Box<dyn Send + Sync>,
}

impl Array {
    /// The entries are in row-major order. Panics unless they fill the shape, since NumPy trusts that.
    pub fn new<T: Entry>(shape: &[usize], mut entries: Vec<T>) -> Self {
        assert_eq!(shape.iter().product::<usize>(), entries.len(), "the entries fill the shape");
        let address = entries.as_mut_ptr().expose_provenance();
        Self { shape: shape.into(), code: T::CODE, address, _owner: Box::new(entries) }
    }

    pub fn flat<T: Entry>(entries: Vec<T>) -> Self {
        Self::new(&[entries.len()], entries)
    }

    /// From one or more rows of equal length.
    pub fn of_rows<T: Entry + Copy>(rows: &[&[T]]) -> Self {
        Self::new(&[rows.len(), rows[0].len()], rows.concat())
    }

    /// Takes an array in row-major order.
    pub fn of(array: irrproj_split::Array<'_>) -> Self {
        assert!(!array.column_major, "only dense bases go by columns");
        match array.entries {
            Entries::Real(entries) => Self::new(&array.shape, entries.into_owned()),
            Entries::Complex(entries) => Self::new(&array.shape, entries.into_owned()),
        }
    }
}

#[pymethods]
impl Array {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        let is_read_only = false;
        interface.set_item("version", 3)?;
        interface.set_item("shape", pyo3::types::PyTuple::new(py, &self.shape)?)?;
        interface.set_item("typestr", self.code)?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}

/// The number of columns, and the starts of the rows, the columns and the values.
pub type CompressedRows = (usize, Array, Array, Array);

pub fn compressed_rows(matrix: &SparseMatrix) -> CompressedRows {
    let values = match matrix.values() {
        SparseValues::Real(values) => Array::flat(values.to_vec()),
        SparseValues::Complex(values) => Array::flat(values.to_vec()),
    };
    (
        matrix.shape()[1],
        Array::flat(matrix.row_starts().to_vec()),
        Array::flat(matrix.columns().to_vec()),
        values,
    )
}

/// A copy of a buffer's entries in row-major order, which a job can own.
pub struct Copied<T>(pub Vec<T>);

impl<T: Element + Default> FromPyObject<'_, '_> for Copied<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::<T>::get(&object)?;
        let mut entries = Vec::new();
        entries
            .try_reserve_exact(buffer.item_count())
            .map_err(|_| PyMemoryError::new_err("out of memory for a copy of the argument"))?;
        entries.resize(buffer.item_count(), T::default());
        buffer.copy_to_slice(object.py(), &mut entries)?;
        Ok(Self(entries))
    }
}

impl<T: Clone> Copied<T> {
    /// Rows of a positive length.
    pub fn rows(self, length: usize) -> Vec<Vec<T>> {
        self.0.chunks(length).map(<[T]>::to_vec).collect()
    }
}

impl Copied<f64> {
    /// From real and imaginary parts in turn.
    pub fn complex(self) -> Vec<Complex64> {
        self.0.as_chunks().0.iter().map(|&[real, imaginary]| Complex64::new(real, imaginary)).collect()
    }
}

/// A user's matrix in compressed rows, not yet checked.
pub struct GivenMatrix {
    shape: [usize; 2],
    starts: Copied<u64>,
    columns: Copied<u32>,
    values: Copied<f64>,
    is_complex: bool,
}

/// The derived one would turn a `MemoryError` into a `TypeError`.
impl FromPyObject<'_, '_> for GivenMatrix {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self {
            shape: object.getattr("shape")?.extract()?,
            starts: object.getattr("starts")?.extract()?,
            columns: object.getattr("columns")?.extract()?,
            values: object.getattr("values")?.extract()?,
            is_complex: object.getattr("is_complex")?.extract()?,
        })
    }
}

impl GivenMatrix {
    pub fn checked(self) -> Result<SparseMatrix> {
        let Self { shape, starts, columns, values, is_complex } = self;
        Ok(if is_complex {
            SparseMatrix::from_complex_rows(shape, starts.0, columns.0, values.complex())?
        } else {
            SparseMatrix::from_real_rows(shape, starts.0, columns.0, values.0)?
        })
    }
}
