; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (< 100000000000000000000 x 100000000000000000001))
(check-sat)
