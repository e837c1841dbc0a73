; expect: sat
(assert false)
(push 1)
(assert false)
(reset-assertions)
(check-sat)
