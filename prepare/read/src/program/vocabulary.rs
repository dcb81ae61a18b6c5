//! What the functions of each language do.

use std::sync::LazyLock;

use hashbrown::HashMap;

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

/// The names of each function, as `languages:names`. Python stands for Sage and SymPy too, unless they are listed first.
const NAMES: &[(Builtin, &str)] = &[
    (Builtin::Group, "gap,julia,maple,plain:Group gap:GroupWithGenerators,GroupByGenerators maple:permgroup"),
    (Builtin::Group, "maple,mathematica,matlab,python:PermutationGroup matlab:SignedPermutationGroup"),
    (Builtin::Group, "matlab:PermutationGroup.of,PermutationGroup.fromGenerators,SignedPermutationGroup.of"),
    (Builtin::Group, "julia:permutation_group,@permutation_group,PermGroup"),
    (Builtin::Subgroup, "gap,maple:Subgroup gap:SubgroupNC magma:PermutationGroup,sub"),
    (Builtin::Subgroup, "matlab,python:subgroup matlab:subgroupWithGenerators"),
    (Builtin::GroupAndEmbedding, "julia:sub"),
    (Builtin::Closure, "gap:ClosureGroup matlab:closure"),
    (Builtin::Named(Family::Symmetric), "gap,julia,magma,maple,mathematica,matlab,python:SymmetricGroup"),
    (Builtin::Named(Family::Symmetric), "magma:Sym maple:Symm julia:symmetric_group matlab:replab.S"),
    (Builtin::Named(Family::Symmetric), "matlab:replab.Permutations,SymmetricGroup.make"),
    (Builtin::Named(Family::Symmetric), "matlab:PermutationGroup.symmetric"),
    (Builtin::Named(Family::Alternating), "gap,magma,maple,mathematica,matlab,python:AlternatingGroup"),
    (Builtin::Named(Family::Alternating), "magma,maple:Alt julia:alternating_group"),
    (Builtin::Named(Family::Alternating), "matlab:PermutationGroup.alternating"),
    (Builtin::Named(Family::Cyclic), "gap,magma,maple,mathematica,python:CyclicGroup julia:cyclic_group"),
    (Builtin::Named(Family::Cyclic), "python:CyclicPermutationGroup matlab:PermutationGroup.cyclic"),
    (Builtin::Named(Family::Signed), "matlab:SignedSymmetricGroup,SignedSymmetricGroup.make"),
    (Builtin::Named(Family::Signed), "matlab:SignedPermutations"),
    (Builtin::SympyPermutation, "sympy:Permutation,Cycle,Perm"),
    (Builtin::Permutation, "gap:PermList maple:Perm mathematica:PermutationCycles julia:perm"),
    (Builtin::Permutation, "julia,python:Permutation python:PermutationGroupElement"),
    (Builtin::Cycles, "gap:CycleFromList mathematica:Cycles matlab:fromCycles julia:cperm"),
    (Builtin::PermutationOrCycle, "julia:Perm"),
    (Builtin::PermutationMacro, "julia:@perm"),
    (Builtin::Identity, "gap:One gap,magma:Identity magma,plain:Id matlab:identity julia:one"),
    (Builtin::Product, "gap:Product maple:PermProduct,mulperms mathematica:PermutationProduct julia:prod"),
    (Builtin::Composition, "matlab:compose,composeAll"),
    (Builtin::Inverse, "gap,magma:Inverse maple:PermInverse,invperm mathematica:InversePermutation"),
    (Builtin::Inverse, "matlab,python:inverse julia:inv"),
    (Builtin::Power, "maple:PermPower mathematica:PermutationPower matlab:composeN"),
    (Builtin::Conjugate, "maple:PermConjugate julia:conj"),
    (Builtin::Commutator, "gap:Comm maple:PermCommutator julia:comm"),
    (Builtin::GeneratorsOf, "gap:GeneratorsOfGroup magma,maple:Generators magma:GeneratorsSequence"),
    (Builtin::GeneratorsOf, "mathematica:GroupGenerators matlab,python:generators julia,python:gens"),
    (Builtin::Order, "gap,magma:Order maple,mathematica:GroupOrder maple:grouporder"),
    (Builtin::Order, "julia,matlab,python:order python:cardinality"),
    (Builtin::Length, "gap,mathematica:Length maple:nops julia,matlab:length matlab:numel python:len"),
    (Builtin::Size, "gap:Size"),
    (Builtin::StateOrder, "gap:SetSize magma:AssertAttribute julia:set_order"),
    (Builtin::Convert(None), "gap:Immutable,MakeImmutable,ShallowCopy,StructuralCopy magma:Explode"),
    (Builtin::Convert(None), "maple:seq,op matlab:int32,int64,double julia:collect,Vector"),
    (Builtin::Convert(None), "julia,python:copy,deepcopy python:float64 plain:Family,matrix,Matrix"),
    (Builtin::Convert(Some(Shape::Array)), "python:array,Array,asarray,tensor,matrix,Matrix,stack"),
    (Builtin::Convert(Some(Shape::List)), "python:list,tolist,Family,SignedPermutation"),
    (Builtin::Convert(Some(Shape::Tuple)), "python:tuple"),
    (Builtin::Integer, "python:int,Integer,int_,intp,int8,int16,int32,int64,uint8,uint16,uint32,uint64"),
    (Builtin::ListOrMap, "gap:List"),
    (Builtin::Map, "julia,maple,python:map mathematica:Map"),
    (Builtin::Record, "gap,magma:rec python:dict"),
    (Builtin::Concatenate, "gap:Concatenation mathematica:Join julia:vcat"),
    (Builtin::Reverse, "gap:Reversed magma,mathematica:Reverse matlab:fliplr,flip"),
    (Builtin::Reverse, "julia:reverse python:reversed"),
    (Builtin::StackRows, "python:vstack"),
    (Builtin::JoinRows, "python:concatenate,hstack"),
    (Builtin::Range(Shape::List), "mathematica:Range python:range,srange,xrange"),
    (Builtin::Range(Shape::Array), "python:arange"),
    (Builtin::Append, "magma,mathematica:Append"),
    (Builtin::Linear(Linear::Root), "gap,plain,sage:E magma:RootOfUnity"),
    (Builtin::Linear(Linear::Elementary(Elementary::Exp)), "julia,matlab,python:exp mathematica:Exp"),
    (Builtin::Linear(Linear::Elementary(Elementary::Sqrt)), "julia,matlab,python:sqrt mathematica:Sqrt"),
    (Builtin::Linear(Linear::Elementary(Elementary::Cos)), "julia,matlab,python:cos"),
    (Builtin::Linear(Linear::Elementary(Elementary::Sin)), "julia,matlab,python:sin"),
    (Builtin::Linear(Linear::Rationals), "magma:Integers,IntegerRing,Rationals,RationalField"),
    (Builtin::Linear(Linear::CyclotomicField), "magma:CyclotomicField"),
    (Builtin::Linear(Linear::AllMatrices), "magma:GL,GeneralLinearGroup,MatrixAlgebra,MatrixRing"),
    (Builtin::Linear(Linear::Group), "magma:MatrixGroup"),
    (Builtin::Linear(Linear::Matrix), "gap,magma:Matrix"),
    (Builtin::Linear(Linear::Stack), "matlab:cat"),
    (
        Builtin::Linear(Linear::Identity),
        "gap:IdentityMat magma:IdentityMatrix matlab:eye python:eye,identity",
    ),
    (Builtin::Linear(Linear::Diagonal), "gap:DiagonalMat magma:DiagonalMatrix matlab,python:diag"),
    (
        Builtin::Linear(Linear::Transpose),
        "gap:TransposedMat magma:Transpose matlab,python:transpose python:T",
    ),
    (Builtin::Linear(Linear::Inverse), "matlab,python:inv"),
    (Builtin::Linear(Linear::Power), "matlab:mpower python:matrix_power"),
    (Builtin::Linear(Linear::Product), "python:dot,matmul"),
    (Builtin::Linear(Linear::Kronecker), "gap,magma:KroneckerProduct julia,matlab,python:kron"),
];

/// What each name means, and in which language.
static MEANINGS: LazyLock<HashMap<&str, Vec<(Language, Builtin)>>> = LazyLock::new(|| {
    let mut meanings = HashMap::<_, Vec<_>>::new();
    for (builtin, entry) in
        NAMES.iter().flat_map(|&(builtin, row)| row.split(' ').map(move |entry| (builtin, entry)))
    {
        let (languages, names) = entry.split_once(':').expect("each entry has a colon");
        for language in languages.split(',') {
            let &(_, language) =
                Language::NAMED.iter().find(|(name, _)| *name == language).expect("it is a language");
            names.split(',').for_each(|name| meanings.entry(name).or_default().push((language, builtin)));
        }
    }
    meanings
});

/// `name` may have modules or classes before it, as in `np.array`. The longest listed ending counts.
pub(super) fn builtin(name: &str, language: Language) -> Option<Builtin> {
    let speaks = |listed: Language| listed == language || listed == Language::Python && language.is_python();
    let endings = std::iter::successors(Some(name), |name| Some(name.split_once('.')?.1));
    let mut meanings = endings.filter_map(|ending| MEANINGS.get(ending)).flatten();
    meanings.find(|&&(listed, _)| speaks(listed)).map(|&(_, builtin)| builtin)
}

pub(super) fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

pub(crate) fn is_plain_constructor(name: &str) -> bool {
    builtin(name, Language::Plain).is_some_and(|builtin| !matches!(builtin, Builtin::Linear(_)))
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
