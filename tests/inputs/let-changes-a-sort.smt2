; expect: unsat
(declare-const x Int)
(declare-const y Int)
(assert (let ((x (< x x))) x))
(check-sat)
