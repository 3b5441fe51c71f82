//! Earley's recogniser for plain BNF, to say what may come next.

/// A terminal or a rule, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Terminal(usize),
    Rule(usize),
}

/// The alternatives of each rule. The first rule is the start, and every rule matches something.
pub type Rules = Vec<Vec<Vec<Symbol>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Item<'r> {
    rule: usize,
    rest: &'r [Symbol],
    origin: usize,
}

pub struct Chart<'r> {
    rules: &'r Rules,
    columns: Vec<Vec<Item<'r>>>,
}

impl<'r> Chart<'r> {
    pub fn new(rules: &'r Rules) -> Self {
        let mut chart = Chart { rules, columns: Vec::new() };
        chart.close(rules[0].iter().map(|rest| Item { rule: 0, rest, origin: 0 }).collect());
        chart
    }

    pub fn can_read(&self, terminal: usize) -> bool {
        !self.past(self.columns.len() - 1, Symbol::Terminal(terminal)).is_empty()
    }

    pub fn read(&mut self, terminal: usize) {
        self.close(self.past(self.columns.len() - 1, Symbol::Terminal(terminal)));
    }

    pub fn accepts(&self) -> bool {
        self.columns.last().unwrap().contains(&Item { rule: 0, rest: &[], origin: 0 })
    }

    /// The items of a column that wait for `symbol`, moved past it.
    fn past(&self, column: usize, symbol: Symbol) -> Vec<Item<'r>> {
        let waiting = self.columns[column].iter().filter(|item| item.rest.first() == Some(&symbol));
        waiting.map(|item| Item { rest: &item.rest[1..], ..*item }).collect()
    }

    /// Adds a column, and predicts and completes in it until nothing is new.
    fn close(&mut self, items: Vec<Item<'r>>) {
        let (here, mut known) = (self.columns.len(), 0);
        self.columns.push(items);
        while known < self.columns[here].len() {
            known = self.columns[here].len();
            for item in self.columns[here].clone() {
                let found = match item.rest.first() {
                    None => self.past(item.origin, Symbol::Rule(item.rule)),
                    Some(&Symbol::Rule(rule)) => {
                        self.rules[rule].iter().map(|rest| Item { rule, rest, origin: here }).collect()
                    }
                    Some(Symbol::Terminal(_)) => Vec::new(),
                };
                for new in found {
                    if !self.columns[here].contains(&new) {
                        self.columns[here].push(new);
                    }
                }
            }
        }
    }
}
