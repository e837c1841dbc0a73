; expect: unsat
(assert (= false false true))
(check-sat)
