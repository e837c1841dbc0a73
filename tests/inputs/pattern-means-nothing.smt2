; expect: unsat
(declare-const A (Array Int Addr))
(assert (forall ((i Int)) (! (= (select A i) null) :pattern ((select A i)))))
(assert (distinct (select A 3) null))
(check-sat)
