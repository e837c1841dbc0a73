"""The baseline: TSL reduced to the betweenness axioms and given to Z3, with no certificate."""
