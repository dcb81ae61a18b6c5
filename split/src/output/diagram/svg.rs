//! The picture. Its numbers have identifiers: `length-A3`, and `A2-A3` for the arcs from a point of one suborbit
//! into another.

use std::io::{self, Write};

use super::graph::Graph;
use super::layout::{ARROW_ROOM, End, Layout, Link};

const MARGIN: i32 = 16;
const LINE_HEIGHT: i32 = 22;
/// Lines take them in turn where they may cross, and their numbers do likewise.
const COLOURS: [&str; 6] = ["#1f5fa8", "#b3401e", "#237a3b", "#7a3fa0", "#8a6500", "#0f7b85"];

pub(super) fn write(
    graph: &Graph,
    layout: &Layout,
    caption: &[String],
    output: &mut dyn Write,
) -> io::Result<()> {
    let caption_width = caption.iter().map(|line| width_of(line)).max().unwrap_or(0);
    let inner_width = layout.width.max(caption_width);
    let top = MARGIN + LINE_HEIGHT * caption.len() as i32 + 8;
    let width = inner_width + 2 * MARGIN;
    let height = top + layout.height + MARGIN;
    writeln!(
        output,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" text-anchor="middle">"#
    )?;
    writeln!(output, "<title>{}</title>", escape(&caption[0]))?;
    writeln!(output, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for (number, line) in (1..).zip(caption) {
        let x = width / 2;
        let y = MARGIN + number * LINE_HEIGHT - 8;
        let weight = if number == 1 { "bold" } else { "normal" };
        writeln!(output, r#"<text x="{x}" y="{y}" font-weight="{weight}">{}</text>"#, escape(line))?;
    }

    writeln!(output, r#"<g transform="translate({} {top})">"#, (width - layout.width) / 2)?;
    let mut picture = Picture { graph, layout, output };
    layout.links.iter().try_for_each(|link| picture.link(link))?;
    (0..graph.suborbits.len()).try_for_each(|position| picture.balloon(position))?;
    writeln!(output, "</g>\n</svg>")
}

struct Picture<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    output: &'a mut dyn Write,
}

impl Picture<'_> {
    fn link(&mut self, link: &Link) -> io::Result<()> {
        let [near, far] = link.line;
        let colour = self.colour(link);
        let [first, last] = link.ends;
        let start = self.beside(first, 0);
        let end = self.beside(last, 0);
        let from = self.beside(first, self.layout.reach);
        let to = self.beside(last, self.layout.reach);
        let middle = match link.bow().map(|bow| from + bow * 4 / 3) {
            Some(control) => format!("C{control} {} {control} {} {to} {}", first.y, last.y, last.y),
            None => format!("L{to} {}", last.y),
        };
        let path = format!("M{start} {} H{from} {middle} H{end}", first.y);
        writeln!(self.output, r#"<path d="{path}" fill="none" stroke="{colour}"/>"#)?;
        if first.node == near {
            self.end_of_line(first, far, colour)?;
        }
        if last.node == far {
            self.end_of_line(last, near, colour)?;
        }
        Ok(())
    }

    /// Black where the suborbits form a path. Otherwise the lines of one balloon differ as far as they can.
    fn colour(&self, Link { line: [near, far], .. }: &Link) -> &'static str {
        let is_path = self.layout.links.len() + 1 == self.graph.suborbits.len();
        if is_path { "black" } else { COLOURS[(near + far) % COLOURS.len()] }
    }

    /// The place at some distance from the middle of an end's node, on its side.
    fn beside(&self, end: End, distance: i32) -> i32 {
        self.layout.nodes[end.node].x + end.side * distance
    }

    /// The number of arcs that leave a point for the `other` suborbit, and an arrowhead if any arrive from it.
    fn end_of_line(&mut self, end: End, other: usize, colour: &str) -> io::Result<()> {
        let radius = self.layout.radius;
        let y = end.y;
        if self.graph.is_directed && self.graph.arcs(other, end.node) > 0 {
            let tip = self.beside(end, radius);
            let back = self.beside(end, radius + ARROW_ROOM - 2);
            writeln!(
                self.output,
                r#"<path d="M{tip} {y} L{back} {} v7 z" fill="{colour}"/>"#,
                f64::from(y) - 3.5
            )?;
        }
        let count = self.graph.arcs(end.node, other);
        if count == 0 {
            return Ok(());
        }
        let x = self.beside(end, radius + if self.graph.is_directed { ARROW_ROOM } else { 5 });
        let id = self.identifier(end.node, other);
        let anchor = if end.side > 0 { "start" } else { "end" };
        writeln!(
            self.output,
            r#"<text id="{id}" x="{x}" y="{}" text-anchor="{anchor}" fill="{colour}">{count}</text>"#,
            y - 4
        )
    }

    /// With the orbital's name above it, and its inner valency below.
    fn balloon(&mut self, position: usize) -> io::Result<()> {
        let node = &self.layout.nodes[position];
        let suborbit = &self.graph.suborbits[position];
        let x = node.x;
        let radius = self.layout.radius;
        let orbital = suborbit.orbital;
        let top = node.y - node.half_height;
        let bottom = node.y + node.half_height;
        let frame =
            format!(r#"x="{}" y="{top}" width="{}" height="{}""#, x - radius, 2 * radius, bottom - top);
        writeln!(self.output, r#"<rect {frame} rx="{radius}" fill="white" stroke="black"/>"#)?;
        let length = suborbit.length;
        writeln!(self.output, r#"<text id="length-A{orbital}" x="{x}" y="{}">{length}</text>"#, node.y + 5)?;
        writeln!(
            self.output,
            r#"<text x="{x}" y="{}" font-size="10" fill="gray">A{orbital}</text>"#,
            top - 5
        )?;
        let inner = match self.graph.arcs(position, position) {
            0 => "–".into(),
            count => count.to_string(),
        };
        let id = self.identifier(position, position);
        writeln!(self.output, r#"<text id="{id}" x="{x}" y="{}">{inner}</text>"#, bottom + 15)
    }

    fn identifier(&self, from: usize, to: usize) -> String {
        format!("A{}-A{}", self.graph.suborbits[from].orbital, self.graph.suborbits[to].orbital)
    }
}

/// A bound for the usual fonts.
fn width_of(line: &str) -> i32 {
    line.chars().map(|c| if c.is_ascii() && !c.is_ascii_uppercase() { 8 } else { 14 }).sum()
}

/// The text must hold no control characters.
fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        // XML has no way to write these.
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}
