//! What the functions of each language do.

use crate::options::Language;
use crate::value::Shape;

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
    Ambient,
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
    /// Without its end, from 0.
    PythonRange,
    /// With its end, from 1.
    MathematicaRange,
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
    let own = match language {
        Language::Gap => gap(last),
        Language::Magma => magma(last),
        Language::Maple => maple(last),
        Language::Mathematica => mathematica(last),
        Language::Matlab => matlab(name, last),
        Language::Julia => julia(last),
        Language::Sympy => sympy(last).or_else(|| python(last)),
        Language::Python | Language::Sage => python(last),
        _ => plain(last),
    };
    own.or_else(|| linear(last, language).map(Builtin::Linear))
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
        "SymmetricGroup" | "AlternatingGroup" => Builtin::Ambient,
        "PermList" => Builtin::Permutation,
        "CycleFromList" => Builtin::Cycles,
        "One" | "Identity" => Builtin::Identity,
        "Product" => Builtin::Product,
        "Inverse" => Builtin::Inverse,
        "Comm" => Builtin::Commutator,
        "GeneratorsOfGroup" => Builtin::GeneratorsOf,
        "Size" | "Order" | "Length" => Builtin::Size,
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
        "Sym" | "SymmetricGroup" | "Alt" | "AlternatingGroup" => Builtin::Ambient,
        "Id" | "Identity" => Builtin::Identity,
        "Inverse" => Builtin::Inverse,
        "Generators" | "GeneratorsSequence" => Builtin::GeneratorsOf,
        "Order" => Builtin::Size,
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
        "SymmetricGroup" | "Symm" | "AlternatingGroup" | "Alt" => Builtin::Ambient,
        "Perm" => Builtin::Permutation,
        "PermProduct" | "mulperms" => Builtin::Product,
        "PermInverse" | "invperm" => Builtin::Inverse,
        "PermPower" => Builtin::Power,
        "PermConjugate" => Builtin::Conjugate,
        "PermCommutator" => Builtin::Commutator,
        "Generators" => Builtin::GeneratorsOf,
        "GroupOrder" | "grouporder" | "nops" => Builtin::Size,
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
        "GroupOrder" | "Length" => Builtin::Size,
        "Map" => Builtin::Map,
        "Join" => Builtin::Concatenate,
        "Reverse" => Builtin::Reverse,
        "Range" => Builtin::MathematicaRange,
        "Append" => Builtin::Append,
        _ => return None,
    })
}

/// With RepLAB.
fn matlab(name: &str, last: &str) -> Option<Builtin> {
    if name.to_lowercase().contains("signed") {
        return signed_replab(name, last);
    }
    Some(match last {
        "of" if name.ends_with("PermutationGroup.of") => Builtin::Group,
        "fromGenerators" if name.ends_with("PermutationGroup.fromGenerators") => Builtin::Group,
        "PermutationGroup" => Builtin::Group,
        "subgroup" | "subgroupWithGenerators" => Builtin::Subgroup,
        "closure" => Builtin::Closure,
        "S" | "SymmetricGroup" | "Permutations" if name.starts_with("replab.") => Builtin::Ambient,
        "make" if name.ends_with("SymmetricGroup.make") => Builtin::Ambient,
        "fromCycles" => Builtin::Cycles,
        "identity" => Builtin::Identity,
        "compose" | "composeAll" => Builtin::Composition,
        "inverse" => Builtin::Inverse,
        "composeN" => Builtin::Power,
        "generators" => Builtin::GeneratorsOf,
        "order" | "length" | "numel" => Builtin::Size,
        "int32" | "int64" | "uint32" | "double" => Builtin::Convert(None),
        "horzcat" => Builtin::Concatenate,
        "fliplr" | "flip" => Builtin::Reverse,
        _ => return None,
    })
}

fn signed_replab(name: &str, last: &str) -> Option<Builtin> {
    Some(match last {
        "of" if name.ends_with("SignedPermutationGroup.of") => Builtin::Group,
        "SignedPermutationGroup" => Builtin::Group,
        "SignedSymmetricGroup" | "SignedPermutations" => Builtin::Ambient,
        "make" if name.ends_with("SignedSymmetricGroup.make") => Builtin::Ambient,
        _ => return None,
    })
}

/// With OSCAR, AbstractAlgebra, PermutationGroups, PermGroups and Permutations.
fn julia(name: &str) -> Option<Builtin> {
    Some(match name {
        "permutation_group" | "@permutation_group" | "PermGroup" | "Group" => Builtin::Group,
        "sub" => Builtin::GroupAndEmbedding,
        "symmetric_group" | "alternating_group" | "SymmetricGroup" => Builtin::Ambient,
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
        "order" | "length" => Builtin::Size,
        "set_order" => Builtin::StateOrder,
        "collect" | "copy" | "deepcopy" | "Vector" => Builtin::Convert(None),
        "map" => Builtin::Map,
        "vcat" => Builtin::Concatenate,
        "reverse" => Builtin::Reverse,
        _ => return None,
    })
}

fn sympy(name: &str) -> Option<Builtin> {
    Some(match name {
        "Permutation" | "Cycle" | "Perm" => Builtin::SympyPermutation,
        "rmul" => Builtin::Composition,
        _ => return None,
    })
}

/// With NumPy and Sage.
fn python(name: &str) -> Option<Builtin> {
    Some(match name {
        "PermutationGroup" => Builtin::Group,
        "subgroup" => Builtin::Subgroup,
        "SymmetricGroup" | "AlternatingGroup" => Builtin::Ambient,
        "Permutation" | "PermutationGroupElement" => Builtin::Permutation,
        "inverse" => Builtin::Inverse,
        "gens" | "generators" => Builtin::GeneratorsOf,
        "order" | "cardinality" | "len" => Builtin::Size,
        "array" | "Array" | "asarray" | "tensor" | "matrix" | "Matrix" | "vstack" | "stack" => {
            Builtin::Convert(Some(Shape::Array))
        }
        "list" | "tolist" | "Family" | "SignedPermutation" => Builtin::Convert(Some(Shape::List)),
        "tuple" => Builtin::Convert(Some(Shape::Tuple)),
        "copy" | "deepcopy" | "int" | "Integer" | "float64" => Builtin::Convert(None),
        "int_" | "intp" | "int8" | "int16" | "int32" | "int64" | "uint8" | "uint16" | "uint32" | "uint64" => {
            Builtin::Convert(None)
        }
        "map" => Builtin::Map,
        "dict" => Builtin::Record,
        "concatenate" | "hstack" => Builtin::Concatenate,
        "reversed" => Builtin::Reverse,
        "range" | "srange" | "xrange" | "arange" => Builtin::PythonRange,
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
