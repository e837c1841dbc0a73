; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (or (! (< x y) :named less) (= x y)))
(assert (not less))
(assert (distinct x y))
(check-sat)
