//! The first stage of the linear algebra: a prime that occurs once in some relation is a product of
//! the others, and is taken out of all relations by that one, its *pivot*.

/// No entry may pass this, so that a step of the elimination fits a word.
const LARGEST_ENTRY: u64 = 1 << 50;

/// A conjugate of a relation, divided by powers of the conjugates that became pivots.
#[derive(Clone)]
pub struct Row {
    /// The number of the conjugate.
    pub origin: usize,
    /// Its valuations, and after them the exponent of each pivot's origin.
    entries: Vec<i64>,
    /// At least the largest absolute value among them.
    height: u64,
}

impl Row {
    pub fn new(origin: usize, mut valuations: Vec<i64>) -> Self {
        let height = valuations.iter().map(|v| v.unsigned_abs()).max().unwrap_or(0).max(1);
        valuations.resize(2 * valuations.len(), 0);
        Self { origin, entries: valuations, height }
    }

    pub fn valuation(&self, column: usize) -> i64 {
        self.entries[column]
    }

    pub fn exponents(&self) -> &[i64] {
        &self.entries[self.entries.len() / 2..]
    }

    pub fn height(&self) -> u64 {
        self.height
    }

    fn weight(&self) -> u64 {
        self.entries.iter().fold(0, |sum, x| sum.wrapping_add(x.unsigned_abs()))
    }

    /// Clears a column, unless an entry would grow too large.
    fn clear(&mut self, pivot: &Pivot) -> Option<()> {
        let factor = self.entries[pivot.column] * pivot.row.entries[pivot.column];
        if factor == 0 {
            return Some(());
        }
        let growth = factor.unsigned_abs().saturating_mul(pivot.row.height);
        self.height = Some(self.height.saturating_add(growth)).filter(|&h| h <= LARGEST_ENTRY)?;
        for (x, &y) in self.entries.iter_mut().zip(&pivot.row.entries) {
            *x = x.wrapping_sub(factor.wrapping_mul(y));
        }
        Some(())
    }

    fn measure(&mut self) {
        self.height = self.entries.iter().map(|x| x.unsigned_abs()).max().unwrap_or(0).max(1);
    }
}

struct Pivot {
    column: usize,
    row: Row,
}

pub struct Sparse {
    pivots: Vec<Pivot>,
    /// The columns that have no pivot.
    pub dense_columns: Vec<usize>,
}

impl Sparse {
    /// Chooses the pivots, the rarest column and its lightest row first, and returns the other rows.
    pub fn new(mut rows: Vec<Row>, width: usize) -> (Self, Vec<Row>) {
        let mut sparse = Self { pivots: Vec::new(), dense_columns: (0..width).rev().collect() };
        loop {
            let mut counts = vec![0u32; width];
            let mut has_unit = vec![false; width];
            for row in &rows {
                for ((count, flag), &x) in counts.iter_mut().zip(&mut has_unit).zip(&row.entries) {
                    *count = count.wrapping_add(u32::from(x != 0));
                    *flag |= x.unsigned_abs() == 1;
                }
            }
            let possible = sparse.dense_columns.iter().filter(|&&column| has_unit[column]);
            let Some(&column) = possible.min_by_key(|&&column| counts[column]) else { break };
            let with_unit = (0..rows.len()).filter(|&i| rows[i].entries[column].abs() == 1);
            let Some(at) = with_unit.min_by_key(|&i| rows[i].weight()) else { break };
            rows[at].measure();
            let largest = rows.iter().map(|row| row.entries[column].unsigned_abs()).max();
            if largest.unwrap_or(0).saturating_mul(rows[at].height) > LARGEST_ENTRY / width as u64 {
                break;
            }
            let mut row = rows.swap_remove(at);
            row.entries[width + sparse.pivots.len()] = 1;
            let pivot = Pivot { column, row };
            rows.retain_mut(|row| row.clear(&pivot).is_some());
            sparse.dense_columns.retain(|&other| other != column);
            sparse.pivots.push(pivot);
        }
        rows.iter_mut().for_each(Row::measure);
        (sparse, rows)
    }

    /// A later row with the pivots' columns cleared, unless it grows too large.
    pub fn reduce(&self, mut row: Row) -> Option<Row> {
        self.pivots.iter().try_for_each(|pivot| row.clear(pivot))?;
        row.measure();
        Some(row)
    }

    pub fn origins(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.row.origin)
    }
}
