//! Text in columns.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// Rows of cells.
pub struct Grid(pub Vec<Vec<String>>);

impl Grid {
    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.0.iter().map(Vec::len).max().unwrap_or(0)];
        for (column, cell) in self.0.iter().flat_map(|row| row.iter().enumerate()) {
            widths[column] = widths[column].max(cell.width());
        }
        widths
    }

    /// The width of [`Grid::write_ruled`]'s lines.
    pub fn ruled_width(&self) -> usize {
        self.widths().iter().map(|width| width + 3).sum()
    }

    /// Writes the rows, indented, with `gap` between the columns.
    pub fn write(&self, out: &mut dyn Write, gap: &str) -> io::Result<()> {
        let widths = self.widths();
        self.0.iter().try_for_each(|row| write_row(out, row, &widths, gap))
    }

    /// Writes the rows, with lines between the columns and under the first row.
    pub fn write_ruled(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths = self.widths();
        for (at, row) in self.0.iter().enumerate() {
            write_row(out, row, &widths, " | ")?;
            if at == 0 {
                write_row(out, &widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>(), &widths, "-+-")?;
            }
        }
        Ok(())
    }
}

fn write_row(out: &mut dyn Write, row: &[String], widths: &[usize], gap: &str) -> io::Result<()> {
    let padded = row.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width()));
    writeln!(out, "  {}", padded.collect::<Vec<_>>().join(gap).trim_end())
}
