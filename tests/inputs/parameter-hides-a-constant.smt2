; expect: sat
(declare-const x Int)
(declare-const y Int)
(define-fun positive ((x Int)) Bool (> x 0))
(assert (< x 0))
(assert (positive 1))
(check-sat)
