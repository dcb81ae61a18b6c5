//! Transitive actions, and the maps between them that commute with the group.

/// A random word is this much longer than twice the depth of the tree.
const SPARE_LETTERS: usize = 8;

/// The action on one orbit, whose points count from 0. Its *letters* are the generators, and perhaps more
/// elements of the group.
#[derive(Clone, Default)]
pub(super) struct Transitive {
    pub(super) letters: usize,
    /// The images of point 0 under each letter, then those of point 1, and so on. A position here is an *edge*.
    pub(super) images: Vec<u32>,
}

/// An action with a breadth-first tree from its point 0.
#[derive(Clone)]
pub(super) struct Rooted {
    pub(super) action: Transitive,
    /// The points, as the search has reached them.
    order: Vec<u32>,
    /// For each point, the edge that has reached it.
    parents: Vec<usize>,
}

/// Two words that take the root to one point. So they agree on any image of the root.
type Relation = [Vec<usize>; 2];

impl Transitive {
    pub(super) fn size(&self) -> usize {
        self.images.len() / self.letters
    }

    #[inline]
    pub(super) fn images_of(&self, point: u32) -> &[u32] {
        &self.images[point as usize * self.letters..][..self.letters]
    }

    fn follow(&self, point: u32, word: &[usize]) -> u32 {
        word.iter().fold(point, |point, &letter| self.images[point as usize * self.letters + letter])
    }
}

impl Rooted {
    pub(super) fn new(action: Transitive) -> Self {
        let mut order = vec![0];
        let mut parents = vec![usize::MAX; action.size()];
        for done in 0..action.size() {
            let point = order[done];
            for (letter, &image) in action.images_of(point).iter().enumerate() {
                if image != 0 && parents[image as usize] == usize::MAX {
                    parents[image as usize] = point as usize * action.letters + letter;
                    order.push(image);
                }
            }
        }
        Self { action, order, parents }
    }

    pub(super) fn size(&self) -> usize {
        self.order.len()
    }

    /// Whether some map onto `target` commutes with the letters. If so, `map` becomes the one that takes the
    /// root to the least point. Either answer is proved.
    ///
    /// An image of the root must satisfy all relations. Each failure yields one, and a random one goes with
    /// it, so few candidates are ever tried.
    pub(super) fn maps_onto(&self, target: &Transitive, map: &mut Vec<u32>) -> bool {
        if !self.size().is_multiple_of(target.size()) {
            return false;
        }
        if std::ptr::eq(&self.action, target) {
            *map = (0..self.size() as u32).collect();
            return true;
        }
        let Err(mut failed_edge) = self.extend(target, 0, map) else { return true };
        let mut candidates: Vec<u32> = (1..target.size() as u32).collect();
        let mut random = fastrand::Rng::with_seed(1);
        loop {
            for [word, other] in [self.relation_of(failed_edge), self.random_relation(&mut random)] {
                candidates.retain(|&point| target.follow(point, &word) == target.follow(point, &other));
            }
            let Some(&least) = candidates.first() else { return false };
            match self.extend(target, least, map) {
                Ok(()) => return true,
                Err(edge) => failed_edge = edge,
            }
        }
    }

    /// Spreads the root's image along the tree, and checks every other edge. An error is an edge that fails.
    pub(super) fn extend(&self, target: &Transitive, image: u32, map: &mut Vec<u32>) -> Result<(), usize> {
        map.resize(self.size(), 0);
        map[0] = image;
        for &point in &self.order {
            let first_edge = point as usize * self.action.letters;
            let moves = self.action.images_of(point).iter().zip(target.images_of(map[point as usize]));
            for (edge, (&next, &its_image)) in (first_edge..).zip(moves) {
                if self.parents[next as usize] == edge {
                    map[next as usize] = its_image;
                } else if map[next as usize] != its_image {
                    return Err(edge);
                }
            }
        }
        Ok(())
    }

    /// The letters that lead from the root to a point.
    fn path(&self, mut point: usize) -> Vec<usize> {
        let mut path = Vec::new();
        while point != 0 {
            path.push(self.parents[point] % self.action.letters);
            point = self.parents[point] / self.action.letters;
        }
        path.reverse();
        path
    }

    fn relation_of(&self, edge: usize) -> Relation {
        let mut word = self.path(edge / self.action.letters);
        word.push(edge % self.action.letters);
        [word, self.path(self.action.images[edge] as usize)]
    }

    fn random_relation(&self, random: &mut fastrand::Rng) -> Relation {
        let depth = self.path(self.order[self.size() - 1] as usize).len();
        let length = 2 * depth + SPARE_LETTERS + random.usize(..2);
        let word: Vec<usize> = (0..length).map(|_| random.usize(..self.action.letters)).collect();
        let path = self.path(self.action.follow(0, &word) as usize);
        [word, path]
    }
}
