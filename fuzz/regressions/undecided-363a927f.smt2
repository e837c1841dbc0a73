; Undecided: the problem is outside the fragment that is always decided
(set-logic QF_AUFLIA)
(declare-fun g ((Array (Array Int Int) Int)) (Array Int Int))
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const M (Array (Array Int Int) Int))
(assert (= (store (store M a n) (g M) 3) (store M a n)))
(check-sat)
