//! What the name of a function that we do not evaluate says of it.

use super::vocabulary::last_part;

/// Whether `word` is one of those that spaces part in `list`.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The words of a name in lower case, so that `RightCosets` and `right_cosets` agree.
struct Words(Vec<String>);

impl Words {
    fn of(name: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for letter in last_part(name).chars() {
            if letter.is_uppercase() && previous.is_lowercase() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
            previous = letter;
        }
        Self(spaced.split([' ', '_', '@']).filter(|word| !word.is_empty()).map(String::from).collect())
    }

    fn start_with(&self, list: &str) -> bool {
        self.0.first().is_some_and(|word| is_among(word, list))
    }

    fn end_with(&self, list: &str) -> bool {
        self.0.last().is_some_and(|word| is_among(word, list))
    }

    fn include(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_among(word, list))
    }

    fn spell(&self, list: &str) -> bool {
        is_among(&self.0.concat(), list)
    }
}

/// Whether a function changes a list that it is given, even if it has a result too.
pub(super) fn changes_lists(name: &str) -> bool {
    const VERBS: &str = "add append apply clear copyto delitem extend fill heappop iadd insert intersect pop popitem \
                         prepend put remove resize reverse setdefault setitem shuffle sort sortex subtract swap \
                         unite update";
    name.ends_with('!') || Words::of(name).include(VERBS)
}

/// Whether a function runs a string as code, or assigns to a name that it is given as a string.
pub(super) fn runs_text(name: &str) -> bool {
    Words::of(name)
        .spell("assign assignin bindglobal eval evalc evalin evalstring exec globals locals toexpression")
}

/// Whether a function only prints, or gives something that is plainly no generator.
pub(crate) fn is_question(name: &str) -> bool {
    const STARTS: &str = "assert degree disp display dump fprintf has info is nr number orbit orbits print printf \
                          println save savetxt savez show sprintf write";
    const ENDS: &str = "degree description length order point points size string";
    const NAMES: &str = "cardinality charactertable conjugacyclasses count cputime exponent factors format idgroup \
                         index len loadpackage numel repr runtime setname sign str tic time toc transitivity with";
    let words = Words::of(name);
    words.start_with("is has")
        || words.spell(NAMES)
        || (words.start_with(STARTS) || words.end_with(ENDS)) && !suggests_group(name)
}

/// Whether a function would give a group.
pub(super) fn suggests_group(name: &str) -> bool {
    const PARTS: [&str; 7] =
        ["stabili", "centrali", "normali", "product", "closure", "subgroupof", "subgroupby"];
    const ENDS: [&str; 5] = ["group", "groupnc", "image", "action", "operation"];
    const NAMES: &str = "center centre core intersect intersection kernel meet ncl quo quotient socle sylow";
    let joined = Words::of(name).0.concat();
    let names_group = PARTS.iter().any(|part| joined.contains(part))
        || ENDS.iter().any(|end| joined.ends_with(end))
        || is_among(&joined, NAMES);
    names_group && !joined.ends_with("ofgroup") && joined != "idgroup"
}

/// Whether a function asks for another representation than that on the group's points.
pub(super) fn asks_for_other_action(name: &str) -> bool {
    const SUBJECTS: &str = "action coset cosets exterior gmodule gset hom homomorphism induce induced induction \
                            isomorphism module morphism operation representation tensor transversal";
    let words = Words::of(name);
    let names_subject = words.include(SUBJECTS)
        || words.include("rep") && words.0.len() > 1
        || words.start_with("permutation symmetric") && words.end_with("character permutation power square");
    names_subject && !words.start_with("is has rank") && !words.spell("naturalrep")
}

/// Such as GAP's `OnSets`.
pub(super) fn names_other_action(name: &str) -> bool {
    (name.starts_with("On") || name.starts_with("on_"))
        && Words::of(name).include("left lines pairs right sets subspaces tuples")
}
