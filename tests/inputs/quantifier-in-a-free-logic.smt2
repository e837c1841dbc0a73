; expect: error
(set-logic QF_TSL)
(assert (forall ((i Int)) (= i i)))
