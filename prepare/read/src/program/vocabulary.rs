//! What the functions of each language do.

use crate::options::Language;
use crate::value::{Family, Shape};

/// A method's receiver is its first argument. A `[parent]` is a degree or a group that names the points.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builtin {
    /// `([parent], generators or lists of them…)`
    Group,
    /// The same, where a parent must be given. In Maple it comes last.
    Subgroup,
    /// OSCAR's, which gives a subgroup and its embedding.
    GroupAndEmbedding,
    /// `(group, more generators…)`
    Closure,
    /// `(degree or points)`
    Named(Family),
    /// `([parent], images or a string or a list of cycles)`
    Permutation,
    /// `([parent], cycles… or a list of them)`
    Cycles,
    /// One list as `Permutation` has it, or the points of one cycle.
    PermutationOrCycle,
    /// SymPy's, whose cycles may overlap and whose lone point only gives the size.
    SympyPermutation,
    /// OSCAR's macro: `([parent], a permutation or a list of them)`
    PermutationMacro,
    Identity,
    /// By the convention of `*`.
    Product,
    /// The last factor acts first.
    Composition,
    Inverse,
    Power,
    Conjugate,
    Commutator,
    GeneratorsOf,
    /// Of a group.
    Order,
    /// Of a list.
    Length,
    /// Of either.
    Size,
    /// `(group, order)`, or Magma's `(group, "Order", order)`
    StateOrder,
    /// It gives its argument back, as a list of this shape if it is one.
    Convert(Option<Shape>),
    /// The list again, or the result of a function for each entry.
    ListOrMap,
    /// `(function, list)`
    Map,
    Record,
    Concatenate,
    Reverse,
    /// NumPy's `vstack` and `hstack`, where each part has one dimension.
    StackRows,
    JoinRows,
    /// It gives an integer back.
    Integer,
    Range(Shape),
    /// The list with one more entry, or with those of a second list.
    Append,
    Extend,
    Linear(Linear),
}

/// The functions that make monomial matrices and their entries. Magma's may be given a ring as well.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linear {
    /// exp(2πi/n)
    Root,
    Elementary(Elementary),
    /// Or the integers.
    Rationals,
    CyclotomicField,
    /// `(size, ring)`
    AllMatrices,
    /// `(size, ring, generators…)`
    Group,
    /// `(rows)`, or one or two sizes and the entries
    Matrix,
    /// MATLAB's `cat(3, matrices…)`
    Stack,
    Identity,
    Diagonal,
    Transpose,
    Inverse,
    Power,
    Product,
    Kronecker,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Elementary {
    Exp,
    Sqrt,
    Cos,
    Sin,
}

impl Builtin {
    pub(super) fn makes_group(self) -> bool {
        matches!(
            self,
            Self::Group
                | Self::Subgroup
                | Self::GroupAndEmbedding
                | Self::Closure
                | Self::Linear(Linear::Group)
        )
    }

    pub(super) fn makes_permutation(self) -> bool {
        use Builtin::*;
        matches!(self, Permutation | Cycles | PermutationOrCycle | SympyPermutation | PermutationMacro)
    }
}

/// `name` may have a module before it, as in `np.array`.
pub(super) fn builtin(name: &str, language: Language) -> Option<Builtin> {
    let last = last_part(name);
    let particular = match language {
        Language::Gap => gap(last),
        Language::Magma => magma(last),
        Language::Maple => maple(last),
        Language::Mathematica => mathematica(last),
        Language::Matlab => matlab(name, last),
        Language::Julia => julia(last),
        Language::Sympy if matches!(last, "Permutation" | "Cycle" | "Perm") => {
            Some(Builtin::SympyPermutation)
        }
        Language::Python | Language::Sage | Language::Sympy => python(last),
        _ => plain(last),
    };
    let family = || family(name, language).map(Builtin::Named);
    particular.or_else(family).or_else(|| linear(last, language).map(Builtin::Linear))
}

fn family(name: &str, language: Language) -> Option<Family> {
    use Language::{Julia, Magma, Maple, Matlab, Plain};
    if language == Plain || language == Matlab && !name.starts_with("replab.") {
        return None;
    }
    Some(match (last_part(name.trim_end_matches(".make")), language) {
        ("SymmetricGroup", _) | ("Sym", Magma) | ("Symm", Maple) | ("symmetric_group", Julia) => {
            Family::Symmetric
        }
        ("S" | "Permutations" | "symmetric", Matlab) => Family::Symmetric,
        ("AlternatingGroup", _) | ("Alt", Magma | Maple) | ("alternating_group", Julia) => {
            Family::Alternating
        }
        ("alternating", Matlab) => Family::Alternating,
        ("CyclicGroup" | "CyclicPermutationGroup", _) | ("cyclic_group", Julia) | ("cyclic", Matlab) => {
            Family::Cyclic
        }
        ("SignedSymmetricGroup" | "SignedPermutations", Matlab) => Family::Signed,
        _ => return None,
    })
}

fn linear(name: &str, language: Language) -> Option<Linear> {
    use Language::{Gap, Julia, Magma, Mathematica, Matlab, Plain, Python, Sage};
    let family = if language.is_python() { Python } else { language };
    Some(match (name, family) {
        ("E", _) if matches!(language, Gap | Plain | Sage) => Linear::Root,
        ("RootOfUnity", Magma) => Linear::Root,
        ("exp", Matlab | Julia | Python) | ("Exp", Mathematica) => Linear::Elementary(Elementary::Exp),
        ("sqrt", Matlab | Julia | Python) | ("Sqrt", Mathematica) => Linear::Elementary(Elementary::Sqrt),
        ("cos", Matlab | Julia | Python) => Linear::Elementary(Elementary::Cos),
        ("sin", Matlab | Julia | Python) => Linear::Elementary(Elementary::Sin),
        ("Integers" | "IntegerRing" | "Rationals" | "RationalField", Magma) => Linear::Rationals,
        ("CyclotomicField", Magma) => Linear::CyclotomicField,
        ("GL" | "GeneralLinearGroup" | "MatrixAlgebra" | "MatrixRing", Magma) => Linear::AllMatrices,
        ("MatrixGroup", Magma) => Linear::Group,
        ("Matrix", Gap | Magma) => Linear::Matrix,
        ("cat", Matlab) => Linear::Stack,
        ("IdentityMat", Gap)
        | ("IdentityMatrix", Magma)
        | ("eye", Matlab | Python)
        | ("identity", Python) => Linear::Identity,
        ("DiagonalMat", Gap) | ("DiagonalMatrix", Magma) | ("diag", Matlab | Python) => Linear::Diagonal,
        ("TransposedMat", Gap) | ("Transpose", Magma) | ("transpose", Matlab | Python) | ("T", Python) => {
            Linear::Transpose
        }
        ("inv", Matlab | Python) => Linear::Inverse,
        ("matrix_power", Python) | ("mpower", Matlab) => Linear::Power,
        ("dot" | "matmul", Python) => Linear::Product,
        ("KroneckerProduct", Gap | Magma) | ("kron", Matlab | Julia | Python) => Linear::Kronecker,
        _ => return None,
    })
}

pub(super) fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

pub(crate) fn is_plain_constructor(name: &str) -> bool {
    plain(name).is_some()
}

fn plain(name: &str) -> Option<Builtin> {
    Some(match name {
        "Group" => Builtin::Group,
        "Id" => Builtin::Identity,
        "Family" | "matrix" | "Matrix" => Builtin::Convert(None),
        _ => return None,
    })
}

fn gap(name: &str) -> Option<Builtin> {
    Some(match name {
        "Group" | "GroupWithGenerators" | "GroupByGenerators" => Builtin::Group,
        "Subgroup" | "SubgroupNC" => Builtin::Subgroup,
        "ClosureGroup" => Builtin::Closure,
        "PermList" => Builtin::Permutation,
        "CycleFromList" => Builtin::Cycles,
        "One" | "Identity" => Builtin::Identity,
        "Product" => Builtin::Product,
        "Inverse" => Builtin::Inverse,
        "Comm" => Builtin::Commutator,
        "GeneratorsOfGroup" => Builtin::GeneratorsOf,
        "Order" => Builtin::Order,
        "Length" => Builtin::Length,
        "Size" => Builtin::Size,
        "SetSize" => Builtin::StateOrder,
        "Immutable" | "MakeImmutable" | "ShallowCopy" | "StructuralCopy" => Builtin::Convert(None),
        "List" => Builtin::ListOrMap,
        "rec" => Builtin::Record,
        "Concatenation" => Builtin::Concatenate,
        "Reversed" => Builtin::Reverse,
        _ => return None,
    })
}

fn magma(name: &str) -> Option<Builtin> {
    Some(match name {
        "PermutationGroup" | "sub" => Builtin::Subgroup,
        "Id" | "Identity" => Builtin::Identity,
        "Inverse" => Builtin::Inverse,
        "Generators" | "GeneratorsSequence" => Builtin::GeneratorsOf,
        "Order" => Builtin::Order,
        "AssertAttribute" => Builtin::StateOrder,
        "Explode" => Builtin::Convert(None),
        "rec" => Builtin::Record,
        "Reverse" => Builtin::Reverse,
        "Append" => Builtin::Append,
        _ => return None,
    })
}

fn maple(name: &str) -> Option<Builtin> {
    Some(match name {
        "PermutationGroup" | "Group" | "permgroup" => Builtin::Group,
        "Subgroup" => Builtin::Subgroup,
        "Perm" => Builtin::Permutation,
        "PermProduct" | "mulperms" => Builtin::Product,
        "PermInverse" | "invperm" => Builtin::Inverse,
        "PermPower" => Builtin::Power,
        "PermConjugate" => Builtin::Conjugate,
        "PermCommutator" => Builtin::Commutator,
        "Generators" => Builtin::GeneratorsOf,
        "GroupOrder" | "grouporder" => Builtin::Order,
        "nops" => Builtin::Length,
        "seq" | "op" => Builtin::Convert(None),
        "map" => Builtin::Map,
        _ => return None,
    })
}

fn mathematica(name: &str) -> Option<Builtin> {
    Some(match name {
        "PermutationGroup" => Builtin::Group,
        "Cycles" => Builtin::Cycles,
        "PermutationCycles" => Builtin::Permutation,
        "PermutationProduct" => Builtin::Product,
        "InversePermutation" => Builtin::Inverse,
        "PermutationPower" => Builtin::Power,
        "GroupGenerators" => Builtin::GeneratorsOf,
        "GroupOrder" => Builtin::Order,
        "Length" => Builtin::Length,
        "Map" => Builtin::Map,
        "Join" => Builtin::Concatenate,
        "Reverse" => Builtin::Reverse,
        "Range" => Builtin::Range(Shape::List),
        "Append" => Builtin::Append,
        _ => return None,
    })
}

/// With RepLAB.
fn matlab(name: &str, last: &str) -> Option<Builtin> {
    // Its functions on signed lists are not those on permutations.
    if name.to_lowercase().contains("signed") && !name.contains("SignedPermutationGroup") {
        return None;
    }
    Some(match last {
        "of" if name.ends_with("PermutationGroup.of") => Builtin::Group,
        "fromGenerators" if name.ends_with("PermutationGroup.fromGenerators") => Builtin::Group,
        "PermutationGroup" | "SignedPermutationGroup" => Builtin::Group,
        "subgroup" | "subgroupWithGenerators" => Builtin::Subgroup,
        "closure" => Builtin::Closure,
        "fromCycles" => Builtin::Cycles,
        "identity" => Builtin::Identity,
        "compose" | "composeAll" => Builtin::Composition,
        "inverse" => Builtin::Inverse,
        "composeN" => Builtin::Power,
        "generators" => Builtin::GeneratorsOf,
        "order" => Builtin::Order,
        "length" | "numel" => Builtin::Length,
        "int32" | "int64" | "double" => Builtin::Convert(None),

        "fliplr" | "flip" => Builtin::Reverse,
        _ => return None,
    })
}

/// With OSCAR, AbstractAlgebra, PermutationGroups, PermGroups and Permutations.
fn julia(name: &str) -> Option<Builtin> {
    Some(match name {
        "permutation_group" | "@permutation_group" | "PermGroup" | "Group" => Builtin::Group,
        "sub" => Builtin::GroupAndEmbedding,
        "perm" | "Permutation" => Builtin::Permutation,
        "cperm" => Builtin::Cycles,
        "Perm" => Builtin::PermutationOrCycle,
        "@perm" => Builtin::PermutationMacro,
        "one" => Builtin::Identity,
        "prod" => Builtin::Product,
        "inv" => Builtin::Inverse,
        "conj" => Builtin::Conjugate,
        "comm" => Builtin::Commutator,
        "gens" => Builtin::GeneratorsOf,
        "order" => Builtin::Order,
        "length" => Builtin::Length,
        "set_order" => Builtin::StateOrder,
        "collect" | "copy" | "deepcopy" | "Vector" => Builtin::Convert(None),
        "map" => Builtin::Map,
        "vcat" => Builtin::Concatenate,
        "reverse" => Builtin::Reverse,
        _ => return None,
    })
}

/// With NumPy and Sage.
fn python(name: &str) -> Option<Builtin> {
    Some(match name {
        "PermutationGroup" => Builtin::Group,
        "subgroup" => Builtin::Subgroup,
        "Permutation" | "PermutationGroupElement" => Builtin::Permutation,
        "inverse" => Builtin::Inverse,
        "gens" | "generators" => Builtin::GeneratorsOf,
        "order" | "cardinality" => Builtin::Order,
        "len" => Builtin::Length,
        "array" | "Array" | "asarray" | "tensor" | "matrix" | "Matrix" | "stack" => {
            Builtin::Convert(Some(Shape::Array))
        }
        "vstack" => Builtin::StackRows,
        "list" | "tolist" | "Family" | "SignedPermutation" => Builtin::Convert(Some(Shape::List)),
        "tuple" => Builtin::Convert(Some(Shape::Tuple)),
        "copy" | "deepcopy" | "float64" => Builtin::Convert(None),
        "int" | "Integer" | "int_" | "intp" | "int8" | "int16" | "int32" | "int64" => Builtin::Integer,
        "uint8" | "uint16" | "uint32" | "uint64" => Builtin::Integer,
        "map" => Builtin::Map,
        "dict" => Builtin::Record,
        "concatenate" | "hstack" => Builtin::JoinRows,
        "reversed" => Builtin::Reverse,
        "range" | "srange" | "xrange" => Builtin::Range(Shape::List),
        "arange" => Builtin::Range(Shape::Array),
        _ => return None,
    })
}

/// What a procedure makes of the list that is its first argument.
pub(super) fn change_in_place(name: &str, language: Language) -> Option<Builtin> {
    match (name, language) {
        ("Add", Language::Gap)
        | ("Append", Language::Magma)
        | ("AppendTo", Language::Mathematica)
        | ("push!", Language::Julia) => Some(Builtin::Append),
        ("Append", Language::Gap) | ("append!", Language::Julia) => Some(Builtin::Extend),
        ("append", _) if language.is_python() => Some(Builtin::Append),
        ("extend", _) if language.is_python() => Some(Builtin::Extend),
        _ => None,
    }
}
