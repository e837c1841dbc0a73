; Valid conditions of skiplist programs: (condition NAME PREMISE... CONCLUSION), over the names declared first.
(names (m Mem) (n Mem) (r (Set Addr)) (K (Set Ord)) (U (Array Int Addr)) (V (Array Int Addr)) (p Path) (q Path)
       (v Ord) (e Elem) (h Level) (i Level) (j Level) (head Addr) (tail Addr) (prev Addr) (curr Addr) (x Addr))

(condition initiation
  (= (rd m head) (mkcell e ord.min U 0)) (= (select U 0) tail)
  (= (rd m tail) (mkcell e ord.max V 0)) (= (select V 0) null) (= h 0)
  (= r (set.union (set.union (set.singleton head) (set.singleton tail)) (set.singleton null)))
  (skiplist m r h head tail))

(condition a-level-lies-in-the-region
  (skiplist m r h head tail) (<= i h) (set.member x (path2set (getp m head tail i)))
  (set.member x r))

(condition descend
  (skiplist m r h head tail) (< 0 i) (<= i h) (= j (- i 1)) (between m i head prev tail) (distinct prev tail)
  (set.member prev (addr2set m head j)))

(condition advance
  (set.member prev (addr2set m head i)) (= curr (next m prev i)) (set.member tail (addr2set m prev i))
  (distinct prev tail)
  (and (set.member curr (addr2set m head i)) (set.member tail (addr2set m curr i))))

(condition keys-ascend
  (ordlist m (getp m head tail 0)) (between m 0 head prev curr) (between m 0 head curr tail) (distinct curr tail)
  (<= v (key m prev))
  (<= v (key m curr)))

(condition grow
  (skiplist m r h head tail) (distinct head tail null) (set.member tail r) (set.member tail (addr2set m head h))
  (= i (+ h 1)) (= n (link (link m head i tail) tail i null))
  (skiplist n r i head tail))

(condition link-keeps-heights
  (skiplist m r h head tail) (<= (cell.max (rd m x)) h) (= n (link m prev i x))
  (set.member curr (ite (= i 0) (set.union r (set.singleton x)) r))
  (<= (cell.max (rd n curr)) h))

(condition link-keeps-order
  (ordlist m (getp m head null i)) (set.member prev (path2set (getp m head null i)))
  (not (set.member x (addr2set m head i))) (= (next m x i) (next m prev i))
  (<= (key m prev) (key m x) (key m (next m prev i))) (= n (link m prev i x))
  (ordlist n (getp n head null i)))

(condition link-adds-one-node
  (= r (addr2set m head 0)) (set.member prev r) (not (set.member x r)) (distinct prev x null)
  (= (next m x 0) (next m prev 0)) (= n (link m prev 0 x))
  (= (addr2set n head 0) (set.union r (set.singleton x))))

(condition unlink-takes-one-node
  (= r (addr2set m head i)) (set.member null r) (set.member prev r) (= curr (next m prev i)) (distinct curr null)
  (= n (link m prev i (next m curr i)))
  (= (addr2set n head i) (set.minus r (set.singleton curr))))

(condition write-elsewhere
  (= p (getp m head tail i)) (or (distinct i j) (not (set.member x (addr2set m head i)))) (= n (link m x j curr))
  (= p (getp n head tail i)))

(condition walk-splits
  (reach m head tail i p) (set.member x (path2set p)) (= q (getp m x tail i))
  (path.append (getp m head x i) q p))

(condition record-a-predecessor
  (forall ((l Int)) (=> (and (< i l) (<= l h)) (set.member (select U l) (addr2set m head l))))
  (set.member prev (addr2set m head i)) (= V (store U i prev))
  (forall ((l Int)) (=> (<= i l h) (set.member (select V l) (addr2set m head l)))))

(condition predecessors-stay-below-the-key
  (forall ((l Int)) (=> (<= i l h) (and (< (key m (select U l)) v) (<= v (key m (next m (select U l) l))))))
  (= n (link m (select U i) i x)) (= j (+ i 1))
  (forall ((l Int)) (=> (<= j l h) (<= v (key n (next n (select U l) l))))))

(condition fill-the-links
  (forall ((l Level)) (=> (< l i) (= (next m x l) null))) (= n (link m x i null)) (= j (+ i 1))
  (forall ((l Level)) (=> (< l j) (= (next n x l) null))))

(condition levels-nest
  (forall ((l Int) (u Int)) (=> (<= 0 l u h) (set.subset (addr2set m head u) (addr2set m head l))))
  (<= i j h) (not (set.member x (addr2set m head i)))
  (not (set.member x (addr2set m head j))))

(condition insert-adds-one-key
  (= K (set2keys m r)) (distinct x null) (= (key m x) v)
  (= (set2keys (link m prev 0 x) (set.union r (set.singleton x))) (set.union K (set.singleton v))))

(condition remove-takes-one-key
  (= K (set2keys m r)) (distinct curr null) (= (key m curr) v)
  (forall ((y Addr)) (=> (and (set.member y r) (= (key m y) v)) (= y curr)))
  (= (set2keys m (set.minus r (set.singleton curr))) (set.minus K (set.singleton v))))

(condition search-misses
  (= K (set2keys m r)) (= r (addr2set m head 0)) (set.member null r) (ordlist m (getp m head null 0))
  (set.member prev r) (distinct prev null) (= curr (next m prev 0)) (< (key m prev) v (key m curr))
  (not (set.member v K)))
