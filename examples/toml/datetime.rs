//! Dates and times, checked against the calendar and the clock.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A date, a time, or both. Only both together may have an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datetime {
    /// The year, month and day.
    pub date: Option<(u16, u8, u8)>,
    /// The hour, minute, second and nanosecond. Finer digits are cut off.
    pub time: Option<(u8, u8, u8, u32)>,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

/// Reads a token of any of the four kinds. The regexes have checked its form, and this checks its numbers.
impl FromStr for Datetime {
    type Err = String;

    fn from_str(token: &str) -> Result<Self, String> {
        let rest = &mut Fields(token);
        let date = token.get(4..5).is_some_and(|sign| sign == "-").then(|| rest.date()).transpose()?;
        let time = (!rest.0.is_empty()).then(|| rest.time()).transpose()?;
        let offset = (!rest.0.is_empty()).then(|| rest.offset()).transpose()?;
        Ok(Datetime { date, time, offset })
    }
}

/// What is left of a token.
struct Fields<'a>(&'a str);

impl Fields<'_> {
    fn date(&mut self) -> Result<(u16, u8, u8), String> {
        let (year, month) = (self.number("year", 0..=9999)?, self.number("month", 1..=12)?);
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        Ok((year, month as u8, self.number("day", 1..=days)? as u8))
    }

    fn time(&mut self) -> Result<(u8, u8, u8, u32), String> {
        let (hour, minute) = (self.number("hour", 0..=23)?, self.number("minute", 0..=59)?);
        // A leap second is the 61st of its minute.
        let second = self.number("second", 0..=60)?;
        let fraction = if self.0.starts_with('.') { self.digits() } else { "" };
        let nanosecond =
            fraction.bytes().chain([b'0'; 9]).take(9).fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
        Ok((hour as u8, minute as u8, second as u8, nanosecond))
    }

    fn offset(&mut self) -> Result<i16, String> {
        let sign = match self.0 {
            "Z" | "z" => return Ok(0),
            signed if signed.starts_with('-') => -1,
            _ => 1,
        };
        let minutes = 60 * self.number("offset's hour", 0..=23)? + self.number("offset's minute", 0..=59)?;
        Ok(sign * minutes as i16)
    }

    fn number(&mut self, name: &str, range: RangeInclusive<u16>) -> Result<u16, String> {
        let number = self.digits().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("the {name} must be from {} to {}", range.start(), range.end()))
    }

    /// Takes the next run of digits, and the sign before it.
    fn digits(&mut self) -> &str {
        let text = self.0.trim_start_matches(|sign: char| !sign.is_ascii_digit());
        let digits;
        (digits, self.0) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }
}

/// As RFC 3339 writes it.
impl Display for Datetime {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((year, month, day)) = self.date {
            write!(f, "{year:04}-{month:02}-{day:02}{}", if self.time.is_some() { "T" } else { "" })?;
        }
        if let Some((hour, minute, second, nanosecond)) = self.time {
            let fraction = format!(".{nanosecond:09}");
            write!(f, "{hour:02}:{minute:02}:{second:02}{}", fraction.trim_end_matches("000").trim_end_matches('.'))?;
        }
        match self.offset {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => {
                write!(f, "{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}
