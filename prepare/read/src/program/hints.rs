//! What the name of a function that we do not evaluate says of it.

use super::vocabulary::last_part;

/// In lower case and without its module and underscores, so that the languages' spellings agree.
fn bare(name: &str) -> String {
    last_part(name).to_lowercase().replace(['_', '@'], "")
}

/// Whether a function is known to change a list that it is given.
pub(super) fn changes_lists(name: &str) -> bool {
    const STARTS: [&str; 12] = [
        "add",
        "append",
        "extend",
        "insert",
        "prepend",
        "remove",
        "shuffle",
        "sortby",
        "sortparallel",
        "unite",
        "subtractset",
        "intersectset",
    ];
    const NAMES: [&str; 8] = ["apply", "clear", "fill", "pop", "reverse", "sort", "stablesort", "update"];
    let bare = bare(name);
    bare.ends_with('!') || STARTS.iter().any(|start| bare.starts_with(start)) || NAMES.contains(&&*bare)
}

/// Whether a function runs a string as code, or assigns to a name that it is given.
pub(super) fn runs_text(name: &str) -> bool {
    ["eval", "evalin", "evalstring", "exec", "assign", "assignin", "bindglobal", "set", "toexpression"]
        .contains(&&*bare(name))
}

/// Whether a function only prints, or gives something that is plainly no generator.
pub(crate) fn is_question(name: &str) -> bool {
    const STARTS: [&str; 14] = [
        "print",
        "disp",
        "show",
        "view",
        "fprintf",
        "sprintf",
        "assert",
        "info",
        "nr",
        "number",
        "orbit",
        "degree",
        "setname",
        "loadpackage",
    ];
    const ENDS: [&str; 9] =
        ["order", "size", "length", "degree", "point", "points", "table", "description", "string"];
    const NAMES: [&str; 20] = [
        "len",
        "numel",
        "index",
        "count",
        "str",
        "repr",
        "format",
        "write",
        "time",
        "runtime",
        "cputime",
        "tic",
        "toc",
        "transitivity",
        "cardinality",
        "exponent",
        "idgroup",
        "with",
        "factors",
        "sign",
    ];
    let (last, bare) = (last_part(name), bare(name));
    let asks_whether = ["Is", "is", "Has", "has"].iter().any(|start| {
        last.strip_prefix(start)
            .is_some_and(|rest| rest.starts_with(|next: char| next == '_' || next.is_uppercase()))
    });
    let is_known = STARTS.iter().any(|start| bare.starts_with(start))
        || ENDS.iter().any(|end| bare.ends_with(end))
        || NAMES.contains(&&*bare);
    asks_whether || is_known && !suggests_group(name)
}

/// Whether a function that we do not evaluate would give a group.
pub(super) fn suggests_group(name: &str) -> bool {
    const PARTS: [&str; 7] =
        ["stabili", "centrali", "normali", "product", "closure", "subgroupof", "subgroupby"];
    const ENDS: [&str; 5] = ["group", "groupnc", "image", "action", "operation"];
    const NAMES: [&str; 12] = [
        "centre",
        "center",
        "core",
        "socle",
        "intersection",
        "intersect",
        "kernel",
        "quo",
        "quotient",
        "ncl",
        "meet",
        "sylow",
    ];
    let bare = bare(name);
    let names_group = PARTS.iter().any(|part| bare.contains(part))
        || ENDS.iter().any(|end| bare.ends_with(end))
        || NAMES.contains(&&*bare);
    names_group && !bare.ends_with("ofgroup") && bare != "idgroup"
}
