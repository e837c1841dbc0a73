; expect: sat
(declare-const |1| Int)
(assert (distinct |1| 1))
(check-sat)
