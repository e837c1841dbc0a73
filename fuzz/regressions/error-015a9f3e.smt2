; Error: a congruence lemma does not hold
(declare-const n Mem)
(declare-const k1 Ord)
(declare-const K (Set Ord))
(assert (set.member k1 (ite (set.member k1 K) K K)))
(assert (not (set.member k1 K)))
(check-sat)
