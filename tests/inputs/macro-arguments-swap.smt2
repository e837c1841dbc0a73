; expect: unsat
(declare-const x Int)
(declare-const y Int)
(define-fun less ((x Int) (y Int)) Bool (< x y))
(assert (less y x))
(assert (< x y))
(check-sat)
