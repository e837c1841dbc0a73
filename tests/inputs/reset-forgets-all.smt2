; expect: unsat sat
(set-logic QF_IDL)
(declare-const x Int)
(assert false)
(check-sat)
(reset)
(set-logic TSL)
(declare-const x Addr)
(check-sat)
