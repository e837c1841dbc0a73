; expect: sat
(declare-const x Int)
(declare-const y Int)
(assert (= x 18446744073709551616))
(assert (= (- y x) 18446744073709551617))
(check-sat)
