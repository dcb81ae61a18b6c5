//! The operators and functions on monomial matrices, and the groups that they generate.

use std::rc::Rc;

use irrproj_group::phases::Root;

use super::calls::Arguments;
use super::constructors::ORDER_KEYWORDS;
use super::evaluator::Evaluator;
use super::scalars::{elementary, primitive_root};
use super::vocabulary::Linear;
use crate::document::Kind;
use crate::options::Language;
use crate::value::{
    Data, Domain, Group, Monomial, Outcome, Permutation, Ring, Scalar, Shape, Unknown, Value, check_count,
    past_phase_limit,
};

impl Evaluator<'_> {
    /// Whether the language does linear algebra with it. Python and Julia do none with lists of lists.
    pub(super) fn is_matrix(&self, value: &Value) -> bool {
        let needs_array = self.language.is_python()
            || matches!(self.language, Language::Julia | Language::Matlab | Language::Magma);
        match &value.data {
            Data::Permutation(permutation) => permutation.kind == Kind::Matrix,
            Data::List(shape, _) => {
                value.is_square() && (!needs_array || matches!(shape, Shape::Array | Shape::Matrix))
            }
            _ => false,
        }
    }

    /// One operand is a matrix. `None` for what is not evaluated.
    pub(super) fn apply_to_matrix(
        &self,
        left: &Value,
        operator: &str,
        right: &Value,
        line: u32,
    ) -> Outcome<Option<Value>> {
        // In the others, `*` and the power may work entry by entry.
        let is_algebraic = matches!(
            self.language,
            Language::Gap | Language::Magma | Language::Matlab | Language::Julia | Language::Plain
        );
        let conjugates = matches!(self.language, Language::Gap | Language::Magma);
        let matrix = |value: &Value| value.matrix(self.budget);
        let result = match (left.is_scalar(), operator, right.is_scalar()) {
            (true, "*", _) => matrix(right)?.scaled(self.factor(left)?),
            (_, "*", true) => matrix(left)?.scaled(self.factor(right)?),
            (_, "/", true) => matrix(left)?.scaled(self.factor(right)?.power(-1)),
            (false, "@", false) => multiply(&[matrix(left)?, matrix(right)?], line)?,
            _ if !is_algebraic => return Ok(None),
            (false, "^", true) => matrix(left)?.power(right.small_integer()?),
            (false, "*", false) => multiply(&[matrix(left)?, matrix(right)?], line)?,
            (false, "/", false) => multiply(&[matrix(left)?, matrix(right)?.inverse()], line)?,
            (false, "^", false) if conjugates => {
                multiply(&[matrix(right)?.inverse(), matrix(left)?, matrix(right)?], line)?
            }
            _ => return Ok(None),
        };
        self.matrix_value(result, line).map(Some)
    }

    pub(super) fn negated_matrix(&self, matrix: &Value, line: u32) -> Outcome {
        self.matrix_value(matrix.matrix(self.budget)?.scaled(Root::MINUS_ONE), line)
    }

    /// The adjoint of a monomial matrix of roots of unity is its inverse too.
    pub(super) fn inverse_matrix(&self, matrix: &Value, line: u32) -> Outcome {
        matrix.matrix(self.budget)?.inverse().into_value(line, self.budget)
    }

    fn matrix_value(&self, matrix: Option<Monomial>, line: u32) -> Outcome {
        matrix.ok_or_else(|| past_phase_limit(line))?.into_value(line, self.budget)
    }

    fn factor(&self, scalar: &Value) -> Outcome<Root> {
        if !scalar.is_scalar() {
            return Err(scalar.is_no("number"));
        }
        let root = scalar
            .matrix_entry(self.budget)
            .and_then(|root| root.ok_or("is 0, which is no root of unity".into()));
        root.map_err(|cause| Unknown::new(scalar.line, format!("a factor or an entry of a matrix {cause}")))
    }

    pub(super) fn call_linear(&self, function: Linear, name: &str, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        let all = &arguments.positional;
        let matrix = |value: &Value| value.matrix(self.budget);
        let ring = |root, size| Ok(Value::new(line, Data::Ring(Ring { root, size })));
        // A ring of characteristic 0 changes no entry. Any other has no value, and so fits no form.
        let given: Vec<&Value> = all.iter().filter(|value| !matches!(value.data, Data::Ring(_))).collect();
        let result = match (function, &given[..]) {
            (Linear::Root, [order]) => return Ok(Scalar::root(primitive_root(order)?).into_value(line)),
            (Linear::Elementary(function), [argument])
                if let Some(result) =
                    argument.scalar().and_then(|argument| elementary(function, argument.float())) =>
            {
                return Ok(result.into_value(line));
            }
            (Linear::Rationals, []) => return ring(None, None),
            (Linear::CyclotomicField, [order]) => return ring(Some(primitive_root(order)?), None),
            (Linear::AllMatrices, [size]) if all.len() == 2 => return ring(None, Some(size.point()?)),
            (Linear::Group, _) => return self.matrix_group(name, arguments),
            (Linear::Stack, [dimension, pages @ ..]) if matches!(dimension.point(), Ok(3)) => {
                let page = |page: &&Value| matrix(page)?.into_value(line, self.budget);
                let pages = pages.iter().map(page).collect::<Outcome<_>>()?;
                return Ok(Value::list(line, Shape::Array, pages));
            }
            (Linear::Matrix, [rows]) => Some(matrix(rows)?),
            (Linear::Matrix, [size, entries]) if size.is_scalar() => {
                Some(self.sized_matrix(size.point()?, entries)?)
            }
            (Linear::Matrix, [rows, columns, entries]) if rows.point()? == columns.point()? => {
                Some(self.sized_matrix(rows.point()?, entries)?)
            }
            (Linear::Identity, [size]) => {
                let size = size.point()? as usize;
                self.budget.spend(size, line)?;
                Some(Monomial::diagonal(vec![Root::ONE; size]))
            }
            (Linear::Diagonal, [entries]) => {
                let entries = self.entries_in_order(entries)?;
                Some(Monomial::diagonal(
                    entries.iter().map(|entry| self.factor(entry)).collect::<Outcome<_>>()?,
                ))
            }
            (Linear::Transpose, [a]) => Some(matrix(a)?.transposed()),
            (Linear::Inverse, [a]) => Some(matrix(a)?.inverse()),
            (Linear::Power, [a, exponent]) => matrix(a)?.power(exponent.small_integer()?),
            (Linear::Product, [a, b]) => multiply(&[matrix(a)?, matrix(b)?], line)?,
            (Linear::Kronecker, [a, b]) => {
                let a = matrix(a)?;
                let b = matrix(b)?;
                self.budget.spend(a.size() * b.size(), line)?;
                a.kronecker(&b)
            }
            _ => return Err(arguments.misfit(name)),
        };
        self.matrix_value(result, line)
    }

    /// From its rows, or from all its entries in one list.
    fn sized_matrix(&self, size: u32, value: &Value) -> Outcome<Monomial> {
        let size = size as usize;
        let line = value.line;
        let is_flat = value.entry(0).is_some_and(|first| first.length().is_none());
        let matrix = if is_flat {
            let entries = value.entries(self.budget)?;
            if entries.len() != size * size {
                let cause = format!("a matrix of size {size} has {} entries", entries.len());
                return Err(Unknown::new(line, cause));
            }
            let rows = entries.chunks(size).map(|row| Value::list(row[0].line, Shape::List, row.into()));
            Value::list(line, Shape::Matrix, rows.collect()).matrix(self.budget)?
        } else {
            value.matrix(self.budget)?
        };
        if matrix.size() != size {
            let cause = format!("a matrix has size {} where {size} is needed", matrix.size());
            return Err(Unknown::new(line, cause));
        }
        Ok(matrix)
    }

    /// Magma's `K!x` and `GL(n, K)![…]`.
    pub(super) fn coerce_into_ring(&self, ring: Ring, element: &Value, line: u32) -> Outcome {
        match ring.size {
            Some(size) => self.sized_matrix(size, element)?.into_value(line, self.budget),
            None if element.is_scalar() => Ok(element.clone()),
            None => Err(element.is_no("number")),
        }
    }

    /// Magma's `MatrixGroup<n, R | …>`, where the ring must be one of characteristic 0.
    fn matrix_group(&self, name: &str, arguments: &Arguments) -> Outcome {
        match &arguments.positional[..] {
            [size, Value { data: Data::Ring(_), .. }, given @ ..] => {
                self.group_of_size(size.point()?, given, arguments)
            }
            [_, ring, ..] => {
                let cause = "matrices are read over the integers, the rationals and cyclotomic fields; \
                             give those over a finite field as MeatAxe files";
                Err(Unknown::new(ring.line, cause))
            }
            _ => Err(arguments.misfit(name)),
        }
    }

    /// Each of `given` is a matrix or a list of them.
    pub(super) fn group_of_size(&self, size: u32, given: &[Value], arguments: &Arguments) -> Outcome {
        let mut generators = Vec::new();
        for value in given {
            let is_list = value.entry(0).is_some_and(|first| {
                self.is_matrix(&first) || first.length().is_some_and(|length| length != size as usize)
            });
            for matrix in if is_list { value.entries(self.budget)? } else { vec![value.clone()] } {
                generators
                    .push(Rc::new(Permutation::from_matrix(self.sized_matrix(size, &matrix)?, matrix.line)));
            }
            check_count(generators.len(), value.line)?;
        }
        let group = Group::new(generators, Some(Domain { first: 1, degree: size }));
        group.claims.borrow_mut().extend(arguments.keyword(ORDER_KEYWORDS).and_then(Value::as_order));
        Ok(group.into_value(arguments.line))
    }
}

/// The inner `None` is for an order past the limit.
fn multiply(factors: &[Monomial], line: u32) -> Outcome<Option<Monomial>> {
    if let Some(other) = factors.iter().find(|other| other.size() != factors[0].size()) {
        let cause = format!("matrices of sizes {} and {} are multiplied", factors[0].size(), other.size());
        return Err(Unknown::new(line, cause));
    }
    Ok(factors[1..].iter().try_fold(factors[0].clone(), |product, factor| product.times(factor)))
}
