//! Grammars that factoring alone refuses, and the declarations that settle an ambiguity.
