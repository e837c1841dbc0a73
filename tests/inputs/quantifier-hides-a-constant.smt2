; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (= x 0))
(assert (forall ((x Int)) (= x 0)))
(check-sat)
