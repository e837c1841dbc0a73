; expect: sat
(declare-const x Int)
(declare-const y Int)
(assert (< x ; ) (assert false)
  y))
(check-sat)
