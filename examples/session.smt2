; A conversation for `tsl-cert solve`: two questions about one skiplist.
(set-logic QF_TSL)
(declare-const heap Mem)
(declare-const region (Set Addr))
(declare-const height Level)
(declare-const i Level)
(declare-const head Addr)
(declare-const tail Addr)
(declare-const x Addr)
(assert (! (skiplist heap region height head tail) :named shape))
(assert (! (= height 1) :named two-levels))

; A node of level 1 is in the region: denying it is unsat, and the core says why.
(push 1)
(assert (! (set.member x (path2set (getp heap head tail 1))) :named above))
(assert (! (not (set.member x region)) :named outside))
(check-sat)
(get-unsat-core)
(pop 1)

; Even if both levels reach the tail, a link may leave the region: sat, and the model shows it above the height.
(assert (set.member tail (set.inter (addr2set heap head 0) (addr2set heap head 1))))
(assert (not (set.member (select (cell.arr (rd heap head)) i) region)))
(check-sat)
(get-value (i (> i height)))
