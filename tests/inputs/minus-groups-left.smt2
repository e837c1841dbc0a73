; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (= x (- 10 3 2)))
(assert (distinct x 5))
(check-sat)
