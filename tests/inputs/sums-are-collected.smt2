; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (< (+ x 1 y (- y)) (- (+ 2 x) 1)))
(check-sat)
