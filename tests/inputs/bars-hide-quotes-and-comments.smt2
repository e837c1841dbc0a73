; expect: unsat
(set-info :source | " ; ( |)
(assert false) ; " |
(check-sat)
