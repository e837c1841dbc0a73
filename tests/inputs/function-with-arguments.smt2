; expect: error
(declare-fun f (Int) Int)
