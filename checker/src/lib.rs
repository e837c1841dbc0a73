//! An independent checker for certificates of TSL, the theory of skiplists
