; expect: unsat
(set-info :source "C:\")
(assert false)
(set-info :notes "")
(check-sat)
