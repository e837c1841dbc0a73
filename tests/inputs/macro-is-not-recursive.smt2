; expect: error
(define-fun p ((i Int)) Bool (p i))
