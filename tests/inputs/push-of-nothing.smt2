; expect: unsat
(push 0)
(assert false)
(pop 0)
(check-sat)
