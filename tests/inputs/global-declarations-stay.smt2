; expect: unsat
(set-option :global-declarations true)
(push 1)
(declare-const i Level)
(pop 1)
(assert (< i 0))
(check-sat)
