; expect: sat
(declare-const x Int)
(declare-const y Int)
(assert (let ((z x)) (exists ((x Int)) (< z x))))
(check-sat)
