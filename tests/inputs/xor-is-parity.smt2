; expect: sat unsat
(assert (xor true true true))
(check-sat)
(assert (xor true true false))
(check-sat)
