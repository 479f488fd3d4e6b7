#lang racket
;; LSC and call by need in PLT Redex. Arguments: `lsc` or `need`, and a file of closed terms in binary λ-calculus.
;; It prints the seconds that the reductions took, and then a line for each term: its steps and its result.
;;
;; Redex does not rename the binders of a context. So all binders of a term differ, and a copy gets new ones.
(require redex/reduction-semantics)

(define-language distance
  (t u ::= x (t t) (lam x t) (sub t x t))
  (v ::= (lam x t))
  (x ::= variable-not-otherwise-mentioned)
  (L ::= hole (sub L x t))
  (C ::= hole (lam x C) (C t) (t C) (sub C x t) (sub t x C))
  (E ::= hole (E t) (sub E x t) (side-condition (sub t_1 x_1 E) (eq? (needed (term t_1)) (term x_1)))))

;; The variable x for which `t` is E<x>, if any. As a pattern in E, this takes Redex exponential time.
(define (needed t)
  (match t
    [`(lam ,_ ,_) #f]
    [`(sub ,body ,x ,value)
     (define inner (needed body))
     (if (eq? inner x) (needed value) inner)]
    [`(,function ,_) (needed function)]
    [x x]))

(define names 0)
(define (new-name)
  (set! names (add1 names))
  (string->symbol (format "x~a" names)))

(define (copy t [renamed (hasheq)])
  (match t
    [`(lam ,x ,body)
     (define y (new-name))
     `(lam ,y ,(copy body (hash-set renamed x y)))]
    [`(sub ,body ,x ,value)
     (define y (new-name))
     `(sub ,(copy body (hash-set renamed x y)) ,y ,(copy value renamed))]
    [`(,function ,argument) `(,(copy function renamed) ,(copy argument renamed))]
    [x (hash-ref renamed x x)]))

;; The leftmost leaf of `t` that is `x` or the hole, if any.
(define (first-of x t)
  (if (pair? t)
      (or (first-of x (car t)) (first-of x (cdr t)))
      (and (or (eq? t x) (equal? t (term hole))) t)))

(define lsc
  (reduction-relation
   distance
   (--> ((in-hole L (lam x t)) u) (in-hole L (sub t x u)) dB)
   (--> (sub (in-hole C x) x u) (sub (in-hole C ,(copy (term u))) x u)
        (side-condition (not (eq? (first-of (term x) (term C)) (term x))))
        ls)
   (--> (sub t x u) t
        (side-condition (not (first-of (term x) (term t))))
        gc)))

(define need
  (reduction-relation
   distance
   (--> (in-hole E ((in-hole L (lam x t)) u)) (in-hole E (in-hole L (sub t x u))) dB)
   (--> (in-hole E (sub (in-hole E_1 x) x (in-hole L v)))
        (in-hole E (in-hole L (sub (in-hole E_1 ,(copy (term v))) x v)))
        lsv)))

(define (reduct relation t)
  (match (apply-reduction-relation relation t)
    ['() #f]
    [(cons only _) only]))

;; Redex has no strategies. This asks it about one root after another, which is quicker than to list all redexes.
(define (outermost t)
  (define (inside part rebuild)
    (define changed (outermost part))
    (and changed (rebuild changed)))
  (match t
    [`(lam ,x ,body) (inside body (λ (new) `(lam ,x ,new)))]
    [`(sub ,_ ,_ ,_) (reduct lsc t)]
    [`(,function ,argument)
     (or (reduct lsc t)
         (inside function (λ (new) `(,new ,argument)))
         (inside argument (λ (new) `(,function ,new))))]
    [_ #f]))

(define (normalize step t [steps 0])
  (define next (step t))
  (if next (normalize step next (add1 steps)) (cons steps t)))

(define (read-bits in [scope '()])
  (match* ((read-char in) (read-char in))
    [(#\0 #\0)
     (define x (new-name))
     `(lam ,x ,(read-bits in (cons x scope)))]
    [(#\0 #\1) (list (read-bits in scope) (read-bits in scope))]
    [(#\1 #\0) (first scope)]
    [(#\1 #\1) (list-ref scope (bytes-length (first (regexp-match #rx"1*0" in))))]))

(define (show t)
  (match t
    [`(lam ,x ,body) (format "(\\~a.~a)" x (show body))]
    [`(sub ,body ,x ,value) (format "~a[~a/~a]" (show body) (show value) x)]
    [`(,function ,argument) (format "(~a ~a)" (show function) (show argument))]
    [x (symbol->string x)]))

(match-define (vector calculus file) (current-command-line-arguments))
(define step (if (equal? calculus "lsc") outermost (λ (t) (reduct need t))))
(define terms
  (for/list ([line (file->lines file)] #:unless (string-prefix? line "--"))
    (read-bits (open-input-string line))))
(define started (current-inexact-milliseconds))
(define results (for/list ([t terms]) (normalize step t)))
(displayln (/ (- (current-inexact-milliseconds) started) 1000))
(for ([result results])
  (printf "~a ~a\n" (car result) (show (cdr result))))
