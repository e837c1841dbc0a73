//! Random well-sorted terms and formulas.

use tsl_check::Sort::{self, Addr, AddrSet, Array, Bool, Cell, Elem, Int, Mem, Ord, OrdSet, Path};

use crate::expr::{Expr, call, not, word, written};
use crate::random::Random;
use crate::signature::{Name, SORTS, Symbol, symbols};

const CONSTANTS: [(Sort, &[&str]); 11] = [
    (Mem, &["m", "n"]),
    (Addr, &["a", "b", "c", "d"]),
    (Int, &["i", "j", "h"]),
    (Ord, &["k1", "k2"]),
    (Elem, &["e1", "e2"]),
    (Array, &["A", "B"]),
    (Cell, &["c1", "c2"]),
    (Path, &["p", "q", "p1"]),
    (AddrSet, &["r", "s"]),
    (OrdSet, &["K", "L"]),
    (Bool, &["P"]),
];

/// Symbols that are drawn more often, since they tie the sorts together.
const COMMON: [&str; 8] = ["rd", "next", "key", "getp", "addr2set", "path2set", "set.member", "between"];

/// A few constants of most sorts. With few, a problem's literals bear on each other.
pub fn constants(random: &mut Random) -> Vec<Name> {
    let mut constants = Vec::new();
    for (sort, names) in CONSTANTS {
        let count = match sort {
            Addr => random.within(2..=4),
            Mem => random.pick(&[1, 1, 2]),
            Int => random.within(1..=3),
            _ => random.within(0..=names.len()),
        };
        let name = |text: &&str| Name { is_level: sort == Int && random.percent(40), ..Name::new(text, sort) };
        constants.extend(names[..count].iter().map(name));
    }
    constants
}

/// What the formulas of one problem are drawn from. Each leaves out a random part of the signature, so that what
/// remains is used in depth.
pub struct Grammar {
    scope: Vec<Name>,
    /// How many names of `scope` are not bound variables.
    constants: usize,
    functions: Vec<Symbol>,
    predicates: Vec<Predicate>,
    /// The chance of a quantifier, in percent.
    quantifiers: usize,
}

#[derive(Clone, Copy)]
pub enum Predicate {
    Symbol(Symbol),
    Equality(Sort),
    Comparison(Sort),
}

impl Grammar {
    pub fn new(random: &mut Random, scope: &[Name]) -> Self {
        let (mut functions, mut predicates) = (Vec::new(), vec![Predicate::Equality(Addr)]);
        for symbol in symbols().filter(|symbol| !symbol.1.is_empty() && !matches!(symbol.0, "not" | "<=")) {
            let weight = if COMMON.contains(&symbol.0) { random.below(4) } else { random.below(2) };
            match symbol.2 {
                Bool => predicates.extend(vec![Predicate::Symbol(symbol); weight]),
                _ => functions.extend(vec![symbol; weight]),
            }
        }
        predicates.extend(SORTS[1..].iter().filter(|_| random.percent(30)).map(|&sort| Predicate::Equality(sort)));
        predicates.extend([Int, Ord].into_iter().filter(|_| random.percent(60)).map(Predicate::Comparison));
        let quantifiers = random.pick(&[0, 0, 25, 50]);
        Self { scope: scope.to_vec(), constants: scope.len(), functions, predicates, quantifiers }
    }

    /// Mostly a literal; else a connective, a quantifier or a `let` around some.
    pub fn formula(&mut self, random: &mut Random, depth: usize) -> Expr {
        if depth > 0 && random.percent(self.quantifiers / (1 + 3 * self.bound().len())) {
            return self.quantified(random, depth - 1);
        }
        let (head, count) = match if depth == 0 { 100 } else { random.below(100) } {
            0..8 => ("or", random.within(2..=3)),
            8..12 => ("and", 2),
            12..17 => ("=>", random.within(2..=3)),
            17 => ("xor", random.within(2..=3)),
            18 => ("=", 2),
            19 => ("ite", 3),
            20..22 => return self.binding(random, depth - 1),
            _ => {
                let predicate = self.predicate(random);
                let atom = self.atom(random, predicate);
                return if random.percent(35) { not(atom) } else { atom };
            }
        };
        call(head, (0..count).map(|_| self.formula(random, depth - 1)))
    }

    pub fn predicate(&self, random: &mut Random) -> Predicate {
        random.pick(&self.predicates)
    }

    pub fn atom(&mut self, random: &mut Random, predicate: Predicate) -> Expr {
        let (depth, count) = (random.pick(&[0, 1, 1, 2, 2, 3]), random.pick(&[2, 2, 2, 2, 2, 3]));
        let (head, sorts) = match predicate {
            Predicate::Symbol((name, sorts, _)) => (name, sorts.to_vec()),
            Predicate::Equality(sort) => (random.pick(&["=", "=", "=", "distinct"]), vec![sort; count]),
            Predicate::Comparison(Int) if random.percent(10) => {
                let difference = call("-", [self.term(random, Int, 1), self.term(random, Int, 1)]);
                return call(random.pick(&["<=", ">", "="]), [difference, Expr::Number(random.pick(&[-2, 0, 1, 3]))]);
            }
            Predicate::Comparison(sort) => (random.pick(&["<", "<=", ">", ">="]), vec![sort; count]),
        };
        call(head, sorts.into_iter().map(|sort| self.term(random, sort, depth)))
    }

    pub fn term(&mut self, random: &mut Random, sort: Sort, depth: usize) -> Expr {
        if sort == Bool {
            let names = self.scope.iter().filter(|name| name.sort == Bool && random.percent(30));
            return names.last().map(|name| word(&name.text)).unwrap_or_else(|| self.formula(random, 0));
        }
        if depth > 0 && random.percent(2) {
            return call("ite", [Bool, sort, sort].map(|sort| self.term(random, sort, depth - 1)));
        }
        let is_named = self.scope.iter().any(|name| name.sort == sort);
        let compound = if matches!(sort, Int | Mem | Addr) { 25 } else { 65 };
        if ((depth > 0 && random.percent(compound)) || (!is_named && random.percent(70)))
            && let Some((name, sorts, _)) = random.any(self.functions.iter().copied().filter(|symbol| symbol.2 == sort))
        {
            let shallower =
                |sort| if depth == 0 { self.leaf(random, sort) } else { self.term(random, sort, depth - 1) };
            return call(name, sorts.iter().copied().map(shallower));
        }
        self.leaf(random, sort)
    }

    fn bound(&self) -> &[Name] {
        &self.scope[self.constants..]
    }

    fn leaf(&self, random: &mut Random, sort: Sort) -> Expr {
        let names = |names: &[Name]| -> Vec<Expr> {
            names.iter().filter(|name| name.sort == sort).map(|name| word(&name.text)).collect()
        };
        if let Some(variable) = random.any(names(self.bound())).filter(|_| random.percent(65)) {
            return variable;
        }
        let chance_of_a_literal = match sort {
            Mem => 0,
            Int => 30,
            _ => 10,
        };
        match random.any(names(&self.scope)).filter(|_| !random.percent(chance_of_a_literal)) {
            Some(name) if sort == Int && random.percent(15) => {
                call(random.pick(&["+", "+", "-"]), [name, Expr::Number(random.pick(&[1, 1, 1, 2]))])
            }
            Some(name) => name,
            None => literal(random, sort),
        }
    }

    fn quantified(&mut self, random: &mut Random, depth: usize) -> Expr {
        let sorts: &[Sort] = random.pick(&[
            &[Int][..],
            &[Int],
            &[Int],
            &[Addr],
            &[Addr],
            &[Ord],
            &[Int, Int],
            &[Int, Addr],
            &[Addr, Addr],
        ]);
        let mut guard = vec![self.leaf(random, Int)];
        let (upper, outer) = (self.leaf(random, Int), self.scope.len());
        for &sort in sorts {
            let variable = Name::new(&format!("v{}", self.scope.len()), sort);
            guard.extend((sort == Int).then(|| word(&variable.text)));
            self.scope.push(Name { is_level: sort == Int && random.percent(25), ..variable });
        }
        let mut body = self.formula(random, depth);
        for _ in 0..5 {
            if !self.scope[outer..].iter().all(|variable| body.mentions(&variable.text)) {
                body = self.formula(random, depth);
            }
        }
        let (quantifier, connective) = if random.percent(80) { ("forall", "=>") } else { ("exists", "and") };
        if guard.len() > 1 && random.percent(80) {
            let order = if guard.len() == 2 && random.percent(30) { "<" } else { "<=" };
            guard.push(upper);
            let (from, to) = random.pick(&[(0, 0), (0, 0), (1, 0), (0, 1)]);
            body = call(connective, [call(order, guard[from..guard.len() - to].to_vec()), body]);
        }
        let binder = self.scope.drain(outer..).map(|variable| written(&format!("({})", variable.declaration())));
        call(quantifier, [Expr::List(binder.collect()), body])
    }

    /// A `let` that hides a constant.
    fn binding(&mut self, random: &mut Random, depth: usize) -> Expr {
        let name = random.pick(&self.scope[..self.constants]);
        let pair = call(&name.text, [self.term(random, name.sort, 1)]);
        call("let", [Expr::List(vec![pair]), self.formula(random, depth)])
    }
}

fn literal(random: &mut Random, sort: Sort) -> Expr {
    match sort {
        Int if random.percent(2) => Expr::Number(1_000_000_000_000),
        Int => Expr::Number(random.pick(&[0, 0, 0, 0, 1, 1, 2, 5, -1])),
        Bool => word(random.pick(&["true", "false"])),
        Addr => word("null"),
        Ord => word(random.pick(&["ord.min", "ord.max"])),
        Cell => word("cell.error"),
        Path => word("path.empty"),
        Elem => written("(cell.data cell.error)"),
        Array => written("(cell.arr cell.error)"),
        AddrSet | OrdSet => written(&format!("(as set.empty {sort})")),
        Mem => unreachable!("every problem declares a heap"),
    }
}
