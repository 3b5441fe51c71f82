//! What the people who use a generated parser read.
