; expect: unsat
(declare-const || Bool)
(assert (and || (not ||)))
(check-sat)
