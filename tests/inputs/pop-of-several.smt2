; expect: unsat sat
(push 2)
(push 1)
(assert false)
(check-sat)
(pop 3)
(check-sat)
