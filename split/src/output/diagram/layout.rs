//! Where the balloons and the lines go, in pixels.
//!
//! Each end of a line has a level stub of its own on a side of its balloon, and its number stands on that. Lines
//! slant and cross only in the gaps between the columns. So nothing can run through a label.

use super::graph::Graph;

/// No digit of the labels is wider.
const DIGIT_WIDTH: i32 = 9;
/// From one stub to the next.
const PITCH: i32 = 20;
const LEAST_RADIUS: i32 = 22;
/// Above and below a balloon, for its name and its inner valency.
const LABEL_ROOM: i32 = 26;
/// Between a balloon and the numbers on its stubs, where an arrowhead fits.
pub(super) const ARROW_ROOM: i32 = 11;
const SWEEPS: usize = 8;

pub(super) struct Layout {
    /// The suborbits in their order, and then the places where a line passes through a column.
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    /// That of each balloon. One with many stubs is drawn out between its two half circles.
    pub(super) radius: i32,
    /// From the middle of a column to the ends of its stubs.
    pub(super) reach: i32,
    pub(super) width: i32,
    pub(super) height: i32,
}

#[derive(Default)]
pub(super) struct Node {
    column: usize,
    pub(super) x: i32,
    pub(super) y: i32,
    /// From its middle to its top. It is 0 unless it is a balloon.
    pub(super) half_height: i32,
}

/// A part of a line, within a column or from one to the next.
pub(super) struct Link {
    /// The two suborbits that the whole line joins.
    pub(super) line: [usize; 2],
    pub(super) ends: [End; 2],
}

#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) node: usize,
    /// 1 on the right of the node, and −1 on its left.
    pub(super) side: i32,
    pub(super) y: i32,
}

fn digits(numbers: impl Iterator<Item = u32>) -> i32 {
    numbers.max().unwrap_or(0).to_string().len() as i32
}

impl Layout {
    pub(super) fn new(graph: &Graph) -> Self {
        let balloons = graph.suborbits.len();
        let counts = (0..balloons).flat_map(|from| (0..balloons).map(move |to| graph.arcs(from, to)));
        let widest_length = digits(graph.suborbits.iter().map(|suborbit| suborbit.length));
        let radius = LEAST_RADIUS.max(widest_length * DIGIT_WIDTH / 2 + 10);
        let reach = radius + ARROW_ROOM + digits(counts) * DIGIT_WIDTH + 5;
        let nodes = graph
            .suborbits
            .iter()
            .map(|suborbit| Node { column: suborbit.distance, ..Node::default() })
            .collect();
        let mut layout = Self { nodes, links: Vec::new(), radius, reach, width: 0, height: 0 };

        graph.lines().into_iter().for_each(|line| layout.add_line(line));
        for node in 0..balloons {
            let stubs = layout.stubs(node, -1).len().max(layout.stubs(node, 1).len());
            layout.nodes[node].half_height = radius + (stubs.max(1) as i32 - 1) * PITCH / 2;
        }
        layout.place_nodes();
        for node in 0..layout.nodes.len() {
            layout.place_stubs(node, -1);
            layout.place_stubs(node, 1);
        }
        layout.place_columns();
        layout
    }

    /// An arc of a directed graph may lead back over several columns, and gets a node in each.
    fn add_line(&mut self, line @ [near, far]: [usize; 2]) {
        let end = |node: usize, side: i32| End { node, side, y: 0 };
        let first = self.nodes[near].column;
        let last = self.nodes[far].column;
        let mut previous = near;
        for column in first + 1..last {
            self.links.push(Link { line, ends: [end(previous, 1), end(self.nodes.len(), -1)] });
            previous = self.nodes.len();
            self.nodes.push(Node { column, ..Node::default() });
        }
        self.links
            .push(Link { line, ends: [end(previous, 1), end(far, if first == last { 1 } else { -1 })] });
    }

    /// The number of each link that ends on one side of a node, and which of its ends that is.
    fn stubs(&self, node: usize, side: i32) -> Vec<(usize, usize)> {
        let is_here = |&(link, end): &(usize, usize)| {
            let end = self.links[link].ends[end];
            (end.node, end.side) == (node, side)
        };
        (0..self.links.len()).flat_map(|link| [(link, 0), (link, 1)]).filter(is_here).collect()
    }

    fn far_node(&self, (link, end): (usize, usize)) -> &Node {
        &self.nodes[self.links[link].ends[1 - end].node]
    }

    fn column_count(&self) -> usize {
        self.nodes.iter().map(|node| node.column + 1).max().unwrap_or(0)
    }

    /// Sorts each column by the mean height of its nodes' neighbours, again and again, so that few lines cross.
    fn place_nodes(&mut self) {
        let neighbours: Vec<Vec<(usize, usize)>> =
            (0..self.nodes.len()).map(|node| [self.stubs(node, -1), self.stubs(node, 1)].concat()).collect();
        let columns = self.column_count();
        for column in (0..SWEEPS).flat_map(|_| 0..columns) {
            let mean_height = |node: usize| {
                let sum: i32 = neighbours[node].iter().map(|&stub| self.far_node(stub).y).sum();
                (sum / neighbours[node].len().max(1) as i32, node)
            };
            let members = (0..self.nodes.len()).filter(|&node| self.nodes[node].column == column);
            let mut members: Vec<(i32, usize)> = members.map(mean_height).collect();
            members.sort_unstable();
            self.stack(&members.iter().map(|&(_, node)| node).collect::<Vec<_>>());
        }
        let half = self.height / 2;
        self.nodes.iter_mut().for_each(|node| node.y += half);
    }

    /// Puts the nodes of a column one below the other, around the height 0.
    fn stack(&mut self, members: &[usize]) {
        let room = |node: &Node| if node.half_height > 0 { node.half_height + LABEL_ROOM } else { PITCH / 4 };
        let mut y = -members.iter().map(|&node| room(&self.nodes[node])).sum::<i32>();
        self.height = self.height.max(-2 * y);
        for &node in members {
            let room = room(&self.nodes[node]);
            self.nodes[node].y = y + room;
            y += 2 * room;
        }
    }

    /// In an order in which the lines of one side do not cross: the bows within the column lie outermost.
    fn place_stubs(&mut self, node: usize, side: i32) {
        let near = &self.nodes[node];
        let stubs = self.stubs(node, side);
        let key = |&stub: &(usize, usize)| match self.far_node(stub) {
            far if far.column != near.column => (0, far.y, stub),
            far => ((far.y - near.y).signum(), -far.y, stub),
        };
        let mut ordered: Vec<_> = stubs.iter().map(key).collect();
        ordered.sort_unstable();
        let top = near.y - (stubs.len() as i32 - 1) * PITCH / 2;
        for (place, (_, _, (link, end))) in (0..).zip(ordered) {
            self.links[link].ends[end].y = top + place * PITCH;
        }
    }

    /// Each gap is as wide as its steepest line and its widest bow need.
    fn place_columns(&mut self) {
        for column in 0..self.column_count() {
            let x = self.width + self.reach;
            self.nodes.iter_mut().filter(|node| node.column == column).for_each(|node| node.x = x);
            let leaving = self.links.iter().filter(|link| self.nodes[link.ends[0].node].column == column);
            let gap = |link: &Link| link.bow().map_or(24 + link.rise() / 2, |bow| bow + 10);
            self.width = x + self.reach + leaving.map(gap).max().unwrap_or(0);
        }
    }
}

impl Link {
    fn rise(&self) -> i32 {
        (self.ends[0].y - self.ends[1].y).abs()
    }

    /// If it stays in one column: how far it swings out to the right.
    pub(super) fn bow(&self) -> Option<i32> {
        (self.ends[1].side == 1).then(|| 10 + self.rise() / 4)
    }
}
