//! What dreadnaut prints for nauty and for Traces.
//!
//! It does not print the number of vertices, nor whether they count from 0. Its count of orbits gives the
//! first, and often settles the second.

use std::rc::Rc;

use hashbrown::HashSet;
use irrproj_group::limits::MAX_DEGREE;
use irrproj_group::memory::Workspace;
use irrproj_group::partition::Partition;

use crate::choice::Chosen;
use crate::claims::{Claim, Stated};
use crate::document::{Notation, Result, at_line};
use crate::options::Reading;
use crate::value::{Converter, Permutation};

/// A line that goes on with a generator has at least this much more indent than the generator.
const CONTINUATION_INDENT: usize = 2;

pub(super) fn is_report_line(line: &str) -> bool {
    level_of(line).is_some() || is_summary(line) || traces_generator(line).is_some() && !line.contains(',')
}

/// The 2 of `level 2:  3 orbits; 0 fixed; index 5`.
fn level_of(line: &str) -> Option<u32> {
    let (level, rest) = line.strip_prefix("level ")?.split_once(':')?;
    level.parse().ok().filter(|_| rest.contains("index"))
}

/// `1 orbit; grpsize=10; 2 gens; 6 nodes; maxlev=3`
fn is_summary(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_digit()) && line.contains("; grpsize=")
}

/// The number and the rest of `Gen #1: (0 1)`, or of `Gen(A) #1: (0 1)`.
fn traces_generator(line: &str) -> Option<(usize, &str)> {
    let (label, rest) = line.strip_prefix("Gen")?.split_once(':')?;
    let (kind, number) = label.split_once('#')?;
    Some((number.parse().ok().filter(|_| kind == " " || kind.starts_with('('))?, rest))
}

#[derive(Default)]
struct Report {
    /// The first line, the indent and the text of each generator.
    generators: Vec<(u32, usize, String)>,
    /// Whether the last line was part of a generator.
    in_generator: bool,
    /// The line and the number of the latest level.
    level: Option<(u32, u32)>,
    has_summary: bool,
    claims: Vec<Claim>,
    base: Option<u32>,
}

pub(super) fn read(text: &str, reading: &Reading, converter: Converter<'_>) -> Result<Chosen> {
    let mut report = Report::default();
    for (line, content) in (1..).zip(text.lines()) {
        report.read_line(line, content)?;
    }
    if let (Some((line, level)), false) = (report.level, report.has_summary)
        && level > 1
    {
        let cause = format!("the report is cut short: it ends at level {level}, and not at 1");
        return Err(at_line(line, cause));
    }
    let generators = report.generators.iter().map(|(line, _, text)| super::generator(text, *line, converter));
    let generators = generators.collect::<Result<Vec<_>>>()?;
    let mut chosen = Chosen {
        generators,
        claims: report.claims,
        base: reading.base.or(report.base),
        is_typed: true,
        ..Chosen::default()
    };
    settle_points(&mut chosen)?;
    Ok(chosen)
}

impl Report {
    fn read_line(&mut self, line: u32, content: &str) -> Result<()> {
        let (content, is_command) = content.strip_prefix("> ").map_or((content, false), |rest| (rest, true));
        let text = content.trim_start();
        let indent = content.len() - text.len();
        let is_images =
            !is_command && !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
        let is_numbers = text.starts_with('(')
            || text.starts_with(|first: char| first.is_ascii_digit()) && !text.contains(char::is_alphabetic);
        // After the summary, the list of orbits may wrap before a size such as `(5)`.
        let starts_generator = if self.has_summary {
            text.starts_with('(') && super::holds_cycle(text)
        } else {
            text.starts_with('(') || is_images
        };
        let was_in_generator = std::mem::take(&mut self.in_generator);
        if let Some((_, _, generator)) = self.generators.last_mut().filter(|(_, first_indent, _)| {
            was_in_generator && is_numbers && indent >= first_indent + CONTINUATION_INDENT
        }) {
            generator.extend(["\n", text]);
            self.in_generator = true;
        } else if let Some((number, generator)) = traces_generator(text) {
            self.start_generator(line, indent, generator)?;
            if number != self.generators.len() {
                let cause =
                    format!("this is generator {number}, but {} come before it", self.generators.len() - 1);
                return Err(at_line(line, cause));
            }
        } else if starts_generator {
            self.start_generator(line, indent, text)?;
        } else if let Some(level) = level_of(text) {
            self.level = Some((line, level));
        } else if is_summary(text) {
            self.read_summary(line, text)?;
        } else {
            self.read_other_line(line, text)?;
        }
        Ok(())
    }

    fn start_generator(&mut self, line: u32, indent: usize, text: &str) -> Result<()> {
        if self.has_summary {
            return Err(super::second_report(line));
        }
        self.generators.push((line, indent, text.into()));
        self.in_generator = true;
        Ok(())
    }

    fn read_summary(&mut self, line: u32, text: &str) -> Result<()> {
        if std::mem::replace(&mut self.has_summary, true) {
            return Err(super::second_report(line));
        }
        for part in text.split(';').map(str::trim) {
            let stated = match (part.strip_prefix("grpsize="), part.split_once(' ')) {
                (Some(order), _) => Stated::order(order),
                (_, Some((count, "orbit" | "orbits"))) => count.parse().ok().map(Stated::Orbits),
                (_, Some((count, "gen" | "gens"))) => count.parse().ok().map(Stated::Generators),
                _ => continue,
            };
            let stated = stated.ok_or_else(|| at_line(line, format!("`{part:.30}` holds no number")))?;
            self.claims.push(Claim { line, stated });
        }
        Ok(())
    }

    /// Commands, the graph, times, orbits and labellings. Only the first point is of use among them.
    fn read_other_line(&mut self, line: u32, text: &str) -> Result<()> {
        let commands = text.replace(' ', "");
        if commands.contains("$=1") || commands.contains("$1") {
            self.base = Some(1);
        }
        let is_list_of_orbits = self.has_summary
            && text.ends_with(';')
            && !text.contains(" :")
            && !text.contains(char::is_alphabetic);
        match text.split([' ', ':', ';']).next() {
            Some(first @ ("0" | "1")) if is_list_of_orbits => self.base = self.base.or(first.parse().ok()),
            _ if super::holds_cycle(text) && !text.starts_with(['#', '!']) => {
                let cause = "cycles stand in a line that is no generator; put `#` before a remark";
                return Err(at_line(line, cause));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The stated orbits that the generators do not show are fixed points.
fn settle_points(chosen: &mut Chosen) -> Result<()> {
    super::add_identity_if_trivial(chosen);
    // A list of images shows both its base and its degree.
    if chosen.generators.iter().any(|generator| generator.notation == Notation::Images) {
        return Ok(());
    }
    let points: HashSet<u32> =
        chosen.generators.iter().flat_map(|generator| generator.points.values.iter().copied()).collect();
    let degree = stated_degree(chosen, &points)?;
    let largest = points.iter().max().copied();
    let counts_from_one = degree.is_some() && largest == degree && !points.contains(&0);
    let base = *chosen.base.get_or_insert(u32::from(counts_from_one));
    // A count that is too small is left to the check of the claims, which names it.
    chosen.degree = degree.filter(|&degree| largest.is_none_or(|largest| largest < degree + base));
    Ok(())
}

/// The points that the cycles name, and one for each further orbit that the summary counts.
fn stated_degree(chosen: &Chosen, points: &HashSet<u32>) -> Result<Option<u32>> {
    let count_of_orbits =
        |claim: &Claim| if let Stated::Orbits(count) = claim.stated { Some(count) } else { None };
    let Some(stated) = chosen.claims.iter().find_map(count_of_orbits) else { return Ok(None) };
    let Some(fixed) = stated.checked_sub(orbits_shown(&chosen.generators, points)?) else { return Ok(None) };
    let degree = points.len().saturating_add(fixed);
    Ok((1..=MAX_DEGREE).contains(&degree).then_some(degree as u32))
}

/// The number of orbits among the points that the cycles name.
fn orbits_shown(generators: &[Rc<Permutation>], points: &HashSet<u32>) -> Result<usize> {
    let mut points: Vec<u32> = points.iter().copied().collect();
    points.sort_unstable();
    let mut orbits = Partition::discrete(points.len(), &Workspace::default())?;
    for (values, lengths, _) in generators.iter().map(|generator| generator.written()) {
        let mut rest = values;
        for cycle in lengths.iter().filter_map(|&length| rest.split_off(..length)) {
            let index = |point: u32| points.partition_point(|&other| other < point) as u32;
            cycle.windows(2).for_each(|pair| orbits.join(index(pair[0]), index(pair[1])));
        }
    }
    Ok(orbits.roots().count())
}
