; expect: sat
(declare-const x Int)
(declare-const y Int)
(assert (< y x (- 9223372036854775808)))
(check-sat)
