//! Terms, problems, rules and certificates of TSL, the theory of skiplists
