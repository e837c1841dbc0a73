; expect: sat
(define-fun p () Bool false)
(assert (let ((p true)) p))
(check-sat)
