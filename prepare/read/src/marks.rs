//! Tells the language of a text from its marks and its file's ending.
//!
//! Comments and strings are left out first, since they often quote another language.

use crate::options::Language;

/// Of a longer text, only this much of the start and of the end is searched.
const SEARCHED: usize = 1 << 17;

const BLOCK_COMMENTS: [(&str, &str); 7] = [
    ("/*", "*/"),
    ("(*", "*)"),
    ("#=", "=#"),
    ("%{", "%}"),
    ("#{", "#}"),
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
];

const GAP_GROUPS: [&str; 3] = ["Group(", "GroupWithGenerators(", "GroupByGenerators("];

/// The language of a program or of plain text. `ending` is in lower case.
pub(crate) fn language_of(text: &str, ending: &str) -> Language {
    let outline = Outline::of(text);
    if let Some(language) = by_prompt(&outline) {
        return language;
    }
    if outline.has(&[
        "Cycles[",
        "PermutationGroup[",
        "Range[",
        "SymmetricGroup[",
        "AlternatingGroup[",
        "CyclicGroup[",
    ]) {
        return Language::Mathematica;
    }
    if outline.has(&[
        "PermutationGroup<",
        "MatrixGroup<",
        ">:=CyclotomicField(",
        "sub<",
        "[Sym(",
        ")!(",
        ")![",
        ")!\\[",
    ]) {
        return Language::Magma;
    }
    let is_maple = outline.has(&["with(group", "with(GroupTheory", "GroupTheory:-", "permgroup("]);
    let is_maple = is_maple || matches!(ending, "mpl" | "maple" | "mw");
    if is_maple || outline.has(&[":="]) && outline.has(&["Perm([", "PermutationGroup(", "]:\n"]) {
        return if outline.has(&["PermList(", ";;"]) && !is_maple { Language::Gap } else { Language::Maple };
    }
    let has_statements = outline.has(&[";", "rec("]) && !outline.has(&[":=<("]);
    if outline.has(&[":="]) && has_statements && !outline.starts_line(&["import ", "from "]) {
        return gap_or_magma(&outline, ending);
    }
    without_colon_assignments(&outline, ending)
}

fn by_prompt(outline: &Outline) -> Option<Language> {
    if outline.starts_line(&["gap>"]) {
        Some(Language::Gap)
    } else if outline.starts_line(&["sage:"]) {
        Some(Language::Sage)
    } else if outline.starts_line(&["julia>"]) {
        Some(Language::Julia)
    } else if outline.starts_line(&["In[9]:=", "Out[9]="]) {
        Some(Language::Mathematica)
    } else if outline.starts_line(&[">>>", "In[9]:", "Out[9]:"]) {
        Some(python_or_its_libraries(outline, ""))
    } else if outline.starts_line(&["octave:9>", "octave>"]) {
        Some(Language::Matlab)
    } else {
        None
    }
}

fn gap_or_magma(outline: &Outline, ending: &str) -> Language {
    let has_magma_mark =
        outline.has(&["!(", "![", "\\[", "Sym(", "Alt(", "(~", "Integers()", "Rationals()", "Matrix(9,"])
            || outline.starts_line(&[">"]);
    if has_magma_mark && !outline.has(&[";;", "PermList(", "rec("]) {
        Language::Magma
    } else if outline.has(&["Group(", ";;", "PermList(", "rec("]) && !outline.has(&["SymmetricGroup("]) {
        Language::Gap
    } else if matches!(ending, "m" | "mag" | "magma" | "mgm") || outline.starts_line(&["print "]) {
        Language::Magma
    } else {
        Language::Gap
    }
}

fn without_colon_assignments(outline: &Outline, ending: &str) -> Language {
    let is_python_import = outline.starts_line(&["from "]) && outline.has(&[" import"]);
    let julia_marks = [
        "perm\"",
        "cperm(",
        "@perm",
        "permutation_group(",
        "symmetric_group(",
        "alternating_group(",
        "cyclic_group(",
        "Perm{",
    ];
    let assigns = outline.has(&["="]);
    if outline.has(&["replab."]) {
        Language::Matlab
    } else if is_python_import || outline.starts_line(&["import numpy", "import sympy", "def "]) {
        python_or_its_libraries(outline, ending)
    } else if outline.has(&julia_marks) || ending == "jl" || outline.starts_line(&["using Oscar"]) {
        Language::Julia
    } else if outline.has(&["PermList("]) || outline.starts_line(&["return Group(", "return["]) {
        Language::Gap
    } else if outline.has(&["PermGroup(", "Perm(", "Perm.("]) || outline.starts_line(&["using Perm"]) {
        Language::Julia
    } else if outline.has(&["Permutation(", "PermutationGroup(", "PermutationGroupElement(", ".subgroup("])
        || outline.has(&[
            "array(", "Array(", "tensor(", "np.int", "np.eye(", "np.diag(", "np.kron(", "np.uint", "range(",
            ".append(", ".extend(",
        ])
        || assigns && matches!(ending, "py" | "sage")
    {
        python_or_its_libraries(outline, ending)
    } else if !assigns
        && (outline.starts_line(&GAP_GROUPS) || outline.has(&GAP_GROUPS) && outline.has(&[");"]))
    {
        Language::Gap
    } else if assigns && matches!(ending, "wl" | "wls") {
        Language::Mathematica
    } else if let Some(language) = of_named_group(outline, ending) {
        language
    } else if is_matlab(outline, ending) {
        Language::Matlab
    } else {
        Language::Plain
    }
}

/// A text that names a group, and holds no permutations of which that could be the title.
fn of_named_group(outline: &Outline, ending: &str) -> Option<Language> {
    let is_gap = outline.has(&[":=", "IsPermGroup"]) || outline.has(&[");"]) && !outline.has(&["="]);
    if outline.has(&["9,9", "9 9", "0,9", "0 9", "9;9", "9\n9"]) {
        None
    } else if outline.has(&["Sym(", "Alt("]) {
        Some(Language::Magma)
    } else if outline.has(&["SymmetricGroup(", "AlternatingGroup(", "CyclicGroup("]) {
        Some(if is_gap { Language::Gap } else { python_or_its_libraries(outline, ending) })
    } else {
        None
    }
}

/// What MATLAB prints has no brackets after its `=`, and is plain text.
fn is_matlab(outline: &Outline, ending: &str) -> bool {
    let has_range = outline.has(&["[9:9", "[9:-9", "=9:9", "=9:-9", " 9:9]", " 9:-9:9]", ",9:9]"]);
    let has_statement = outline.has(&["=[", "={"]) && !outline.has(&["[(", "{(", "=(", "{{"]);
    let has_habits = outline.has(&["];", "};"]) && outline.has(&["9 9", "{[", "0 0", "exp("]);
    let has_matrices = outline.has(&["=cat(9,"]) || outline.has(&["];"]) && outline.has(&["9i*"]);
    outline.starts_line(&[">>"])
        || has_range
        || has_matrices
        || has_statement && (ending == "m" || has_habits)
}

fn python_or_its_libraries(outline: &Outline, ending: &str) -> Language {
    if outline.has(&["sympy"]) && !outline.has(&["from sage"]) {
        return Language::Sympy;
    }
    if ending == "sage" || outline.has(&["from sage", "import sage", "PermutationGroupElement("]) {
        return Language::Sage;
    }
    let has_sympy_form =
        outline.has(&["Permutation(0", "Permutation(9", "Permutation([[", "Cycle(", "size="]);
    let lists_zero = outline.has(&["Permutation(["]) && outline.has(&["[0,", ",0,", ",0]"]);
    let is_printed = outline.has(&["PermutationGroup("]) && outline.has(&["(9 9", "(0 9"]);
    if has_sympy_form && outline.has(&["Permutation"]) || lists_zero || is_printed {
        Language::Sympy
    } else {
        Language::Python
    }
}

/// A text without the comments of any language, the contents of strings, and most spaces. A number is
/// `0` if it is zero, and otherwise `9`.
struct Outline(String);

impl Outline {
    fn of(text: &str) -> Self {
        let mut outline = Self("\n".into());
        if text.len() <= 2 * SEARCHED {
            outline.add(text);
        } else {
            outline.add(&text[..text.floor_char_boundary(SEARCHED)]);
            outline.add(&text[text.floor_char_boundary(text.len() - SEARCHED)..]);
        }
        outline
    }

    fn add(&mut self, mut rest: &str) {
        let mut block_comments = BLOCK_COMMENTS.to_vec();
        while let Some(first) = rest.chars().next() {
            let after_word = self.0.ends_with(is_word_character);
            let length = if let Some(length) = block_comment(rest, &mut block_comments) {
                length
            } else if rest.starts_with(['#', '%']) || rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(length) = string(rest).filter(|_| first == '"' || !after_word) {
                self.0.push_str("\"\"");
                length
            } else if first.is_ascii_digit() && !after_word {
                let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
                self.0.push(if &rest[..digits] == "0" { '0' } else { '9' });
                digits
            } else if matches!(first, ' ' | '\t') {
                let following = rest.trim_start_matches([' ', '\t']);
                if after_word && following.starts_with(|next| is_word_character(next) || next == '(') {
                    self.0.push(' ');
                }
                rest.len() - following.len()
            } else {
                self.0.push(first);
                first.len_utf8()
            };
            rest = &rest[length..];
        }
        self.0.push('\n');
    }

    fn has(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.0.contains(mark))
    }

    fn starts_line(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.0.contains(&format!("\n{mark}")))
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the block comment that starts here. A kind that is not closed is not sought again.
fn block_comment(text: &str, kinds: &mut Vec<(&str, &str)>) -> Option<usize> {
    let kind = kinds.iter().position(|(open, _)| text.starts_with(open))?;
    let (open, close) = kinds[kind];
    let body = text[open.len()..].find(close);
    if body.is_none() {
        kinds.remove(kind);
    }
    Some(open.len() + body? + close.len())
}

/// The length of the string that starts here and ends on this line.
fn string(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    let end = text[1..].find([quote, '\n'])? + 1;
    text[end..].starts_with(quote).then_some(end + 1)
}
