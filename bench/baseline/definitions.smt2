; The derived symbols of TSL, from its primitives.

(define-fun reach ((m Mem) (a Addr) (b Addr) (l Int) (p Path)) Bool
  (and (set.member b (addr2set m a l)) (= p (getp m a b l))))

(define-fun path.append ((p Path) (q Path) (r Path)) Bool
  (and (forall ((x Addr)) (not (and (path.le p x x) (path.le q x x))))
       (forall ((x Addr) (y Addr))
         (= (path.le r x y)
            (or (path.le p x y) (path.le q x y) (and (path.le p x x) (path.le q y y)))))))

(define-fun ordlist ((m Mem) (p Path)) Bool
  (forall ((x Addr) (y Addr))
    (=> (path.le p x y) (<= (cell.key (rd m x)) (cell.key (rd m y))))))

; The last conjunct relates any two levels, not only neighbours: that is what lets a
; refutation skip the gaps between the levels that a formula names.
(define-fun skiplist ((m Mem) (r (Set Addr)) (h Int) (a Addr) (b Addr)) Bool
  (and (ordlist m (getp m a b 0))
       (= r (addr2set m a 0))
       (<= 0 h)
       (forall ((x Addr)) (=> (set.member x r) (<= (cell.max (rd m x)) h)))
       (forall ((i Int)) (=> (<= 0 i h) (= (select (cell.arr (rd m b)) i) null)))
       (forall ((i Int) (j Int))
         (=> (<= 0 i j h) (set.subset (path2set (getp m a b j)) (path2set (getp m a b i)))))))
