; expect: unsat
(define-fun below-some ((i Int)) Bool (exists ((j Int)) (< i j)))
(assert (not (forall ((j Int)) (below-some j))))
(check-sat)
