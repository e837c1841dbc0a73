; expect: sat
(push 2)
(assert false)
(pop 1)
(check-sat)
