; expect: sat
(declare-const x Int)
(declare-const y Int)
(assert (not (< x y 0)))
(assert (< x y))
(check-sat)
