; Equal heaps that are written on one origin.
; One needed premise is left out.
(set-logic TSL)
(set-info :status sat)
(declare-const m Mem)
(declare-const c Cell)
(declare-const d Cell)
(declare-const a Addr)
(declare-const b Addr)
(assert (= (upd m a c) (upd m b d)))
(assert (distinct a null))
(assert (distinct (rd m a) c))
(check-sat)
