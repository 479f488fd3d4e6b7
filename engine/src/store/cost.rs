//! The rule counts of part of a reduction, in one machine value.

use crate::term::{Count, Tally};

/// Low 96 bits: a field for the total, then one for each column of the [`Ledger`]. High 32 bits: a row of the
/// [`Ledger`] that holds whatever outgrew the fields, or 0. Most additions are one `+`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cost(u128);

const FIELD_BITS: u32 = 96;
/// Marks a row of unbounded counts.
const HUGE: u32 = 1 << 31;

impl Cost {
    pub(crate) const ZERO: Cost = Cost(0);

    #[inline(always)]
    fn row(self) -> u32 {
        (self.0 >> FIELD_BITS) as u32
    }

    fn of_row(row: u32) -> Cost {
        Cost(u128::from(row) << FIELD_BITS)
    }
}

/// How the fields are laid out for a number of rules. It folds to constants for a fixed system.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    rules: usize,
    width: u32,
    /// Columns from this one on have no field.
    fields: usize,
}

impl Layout {
    #[inline(always)]
    pub(crate) fn new(rules: usize) -> Self {
        const WIDTHS: [u8; 24] = [
            24, 24, 24, 24, 19, 16, 13, 12, 10, 9, 8, 8, 7, 6, 6, 6, 5, 5, 5, 4, 4, 4, 4, 4,
        ];
        /// A larger system has fields for the first so many rules that fire.
        const FIELDS_OF_MANY: usize = 15;
        let fields = if rules < WIDTHS.len() {
            rules
        } else {
            FIELDS_OF_MANY
        };
        Layout {
            rules,
            width: WIDTHS[fields].into(),
            fields,
        }
    }

    /// Whether each rule has the column of its own number.
    #[inline(always)]
    fn is_direct(self) -> bool {
        self.fields == self.rules
    }

    #[inline(always)]
    fn field(self, cost: Cost, field: usize) -> u64 {
        (cost.0 >> (field as u32 * self.width)) as u64 & ((1 << self.width) - 1)
    }

    /// Whether `cost` is at least `steps`, or has outgrown its fields.
    #[inline(always)]
    pub(crate) fn reaches(self, cost: Cost, steps: u64) -> bool {
        cost.row() != 0 || self.field(cost, 0) >= steps
    }
}

/// The counts that outgrew their fields. A row is its number of columns, the total, and a count for each
/// column. In a large system a rule gets its column when it first fires, so idle rules cost nothing.
#[derive(Default)]
pub(crate) struct Ledger {
    words: Vec<u64>,
    huge: Vec<Vec<Count>>,
    huge_bytes: usize,
    /// By rule, 1 more than its column, or 0; and by column, its rule.
    columns: Vec<u32>,
    rules: Vec<u32>,
}

impl Ledger {
    pub(crate) fn bytes(&self) -> usize {
        self.words.len() * 8 + self.huge_bytes
    }

    /// The cost of one step of `rule`.
    #[inline(always)]
    pub(crate) fn unit(&mut self, layout: Layout, rule: usize) -> Cost {
        let column = if layout.is_direct() {
            rule
        } else {
            self.column_of(rule)
        };
        if column < layout.fields {
            return Cost(1 | 1 << ((column as u32 + 1) * layout.width));
        }
        let start = self.new_row(layout);
        self.words[start] = 1;
        self.words[start + 1 + column] = 1;
        Cost::of_row(start as u32 + 1)
    }

    #[inline(always)]
    fn column_of(&mut self, rule: usize) -> usize {
        match self.columns.get(rule) {
            Some(&column @ 1..) => column as usize - 1,
            _ => self.add_column(rule),
        }
    }

    #[cold]
    fn add_column(&mut self, rule: usize) -> usize {
        self.rules.push(rule as u32);
        self.columns.resize(self.columns.len().max(rule + 1), 0);
        self.columns[rule] = self.rules.len() as u32;
        self.rules.len() - 1
    }

    /// An empty ledger with the same columns.
    pub(crate) fn without_rows(&self) -> Ledger {
        Ledger {
            columns: self.columns.clone(),
            rules: self.rules.clone(),
            ..Ledger::default()
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, layout: Layout, a: Cost, b: Cost) -> Cost {
        // The top bit of the total stays clear, so no field can carry into the next.
        let sum = a.0.wrapping_add(b.0);
        if sum & (1 << (layout.width - 1)) == 0 && (a.row() == 0 || b.row() == 0) {
            return Cost(sum);
        }
        self.spill(layout.rules, a, b)
    }

    #[inline(never)]
    fn spill(&mut self, rules: usize, a: Cost, b: Cost) -> Cost {
        let layout = Layout::new(rules);
        // No count exceeds the total, so one test covers the row.
        if self.steps(layout, a).saturating_add(self.steps(layout, b)) == u64::MAX {
            let mut tally = self.tally(layout, a);
            self.add_to(layout, b, &mut tally);
            return self.huge_row(tally.0);
        }
        let start = self.new_row(layout);
        let (old, row) = self.words.split_at_mut(start);
        let mut fields = a.0.wrapping_add(b.0);
        let mask = (1 << layout.width) - 1;
        for count in &mut row[..=layout.fields] {
            *count = fields as u64 & mask;
            fields >>= layout.width;
        }
        for from in [a.row(), b.row()].into_iter().filter(|&from| from != 0) {
            row.iter_mut()
                .zip(row_of(old, from))
                .for_each(|(count, more)| *count += more);
        }
        Cost::of_row(start as u32 + 1)
    }

    /// The place of the new row's total.
    fn new_row(&mut self, layout: Layout) -> usize {
        let columns = layout.fields.max(self.rules.len());
        self.words.push(columns as u64);
        let start = self.words.len();
        self.words.resize(start + columns + 1, 0);
        start
    }

    fn huge_row(&mut self, counts: Vec<Count>) -> Cost {
        self.huge_bytes += counts.iter().map(Count::bytes).sum::<usize>();
        self.huge.push(counts);
        Cost::of_row(HUGE | (self.huge.len() as u32 - 1))
    }

    /// The total, saturating.
    #[inline(always)]
    pub(crate) fn steps(&self, layout: Layout, cost: Cost) -> u64 {
        match cost.row() {
            0 => layout.field(cost, 0),
            HUGE.. => u64::MAX,
            row => self.words[row as usize - 1].saturating_add(layout.field(cost, 0)),
        }
    }

    fn tally(&self, layout: Layout, cost: Cost) -> Tally {
        let mut tally = Tally(vec![Count::ZERO; layout.rules]);
        self.add_to(layout, cost, &mut tally);
        tally
    }

    pub(crate) fn add_to(&self, layout: Layout, cost: Cost, tally: &mut Tally) {
        let columns = if layout.is_direct() {
            layout.rules
        } else {
            self.rules.len()
        };
        let words = match cost.row() {
            0 => &[][..],
            row @ HUGE.. => {
                tally
                    .0
                    .iter_mut()
                    .zip(&self.huge[(row - HUGE) as usize])
                    .for_each(|(count, more)| *count += more);
                &[]
            }
            row => &row_of(&self.words, row)[1..],
        };
        for column in 0..columns {
            let rule = if layout.is_direct() {
                column
            } else {
                self.rules[column] as usize
            };
            if column < layout.fields {
                tally.0[rule] += &layout.field(cost, column + 1).into();
            }
            if let Some(&word) = words.get(column) {
                tally.0[rule] += &word.into();
            }
        }
    }

    /// Copies the row of `cost` out of `old`.
    pub(crate) fn adopt(&mut self, old: &Ledger, cost: Cost) -> Cost {
        let row = match cost.row() {
            0 => return cost,
            row @ HUGE.. => self.huge_row(old.huge[(row - HUGE) as usize].clone()),
            row => {
                let counts = row_of(&old.words, row);
                self.words.push(counts.len() as u64 - 1);
                let start = self.words.len();
                self.words.extend(counts);
                Cost::of_row(start as u32 + 1)
            }
        };
        Cost(cost.0 & ((1 << FIELD_BITS) - 1) | row.0)
    }

    /// Whether rows are about to run out of numbers.
    pub(crate) fn is_full(&self) -> bool {
        self.words.len() > HUGE as usize / 2
    }
}

/// The total and the counts of the row numbered `row`.
fn row_of(words: &[u64], row: u32) -> &[u64] {
    let start = row as usize - 1;
    &words[start..][..=words[start - 1] as usize]
}
