; expect: sat
(declare-const x Int)
(declare-const X Int)
(declare-const |x | Int)
(assert (distinct x X |x |))
(check-sat)
