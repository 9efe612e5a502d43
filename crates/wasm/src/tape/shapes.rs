//! Numbers the lists of field names that occur in a value, so that each is sent once.

const BUCKETS: usize = 256;

/// Shape 0 has no names, and every other adds one to its parent's.
pub(super) struct Shapes {
    shapes: Vec<Shape>,
    /// The latest shape with each hash.
    buckets: [usize; BUCKETS],
}

struct Shape {
    parent: usize,
    name: &'static str,
    /// The shape before it with the same hash.
    earlier: usize,
}

impl Shapes {
    pub(super) fn new() -> Self {
        Self { shapes: vec![Shape { parent: 0, name: "", earlier: 0 }], buckets: [0; BUCKETS] }
    }

    /// Names are told apart by address, which is quick; one that has two is merely sent twice.
    pub(super) fn extend(&mut self, parent: usize, name: &'static str) -> usize {
        let latest = &mut self.buckets[(name.as_ptr().addr() + parent * 31) % BUCKETS];
        let mut number = *latest;
        while number != 0 {
            let shape = &self.shapes[number];
            if shape.parent == parent && std::ptr::eq(shape.name, name) {
                return number;
            }
            number = shape.earlier;
        }
        self.shapes.push(Shape { parent, name, earlier: *latest });
        *latest = self.shapes.len() - 1;
        *latest
    }

    /// Each shape's parent, and its name followed by a comma.
    pub(super) fn listed(&self) -> (Vec<u32>, String) {
        let (mut parents, mut names) = (Vec::new(), String::new());
        for shape in &self.shapes {
            parents.push(shape.parent as u32);
            names.push_str(shape.name);
            names.push(',');
        }
        (parents, names)
    }
}
