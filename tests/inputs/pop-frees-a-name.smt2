; expect: sat sat
(push 1)
(declare-const x Level)
(check-sat)
(pop 1)
(declare-const x Int)
(assert (< x 0))
(check-sat)
