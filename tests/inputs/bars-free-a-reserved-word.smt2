; expect: unsat
(declare-const |let| Int)
(declare-const |forall| Int)
(assert (< |let| |forall| |let|))
(check-sat)
