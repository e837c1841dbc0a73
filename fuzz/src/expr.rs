//! S-expressions that can be edited. They are read without the trusted reader, whose mistakes they must not share.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Word(String),
    /// Also `(- 3)`.
    Number(i128),
    List(Vec<Expr>),
}

pub fn word(text: &str) -> Expr {
    Expr::Word(text.to_owned())
}

pub fn call(head: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::List([word(head)].into_iter().chain(arguments).collect())
}

pub fn not(formula: Expr) -> Expr {
    match formula.call() {
        Some(("not", [atom])) => atom.clone(),
        _ => call("not", [formula]),
    }
}

/// All the expressions of `text`, or `None` if its parentheses do not match.
pub fn parse(text: &str) -> Option<Vec<Expr>> {
    let (mut open, mut rest) = (vec![Vec::<Expr>::new()], text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '(' | ')' => 1,
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '|' => rest[1..].find('|')? + 2,
            _ => rest.find(|c: char| c.is_whitespace() || "();".contains(c)).unwrap_or(rest.len()),
        };
        let token = &rest[..length];
        rest = rest[length..].trim_start();
        let item = match first {
            ';' => continue,
            '(' => {
                open.push(Vec::new());
                continue;
            }
            ')' => match open.pop()? {
                items if items.len() == 2 && items[0].is("-") && items[1].number() > Some(0) => {
                    Expr::Number(-items[1].number()?)
                }
                items => Expr::List(items),
            },
            '0'..='9' => token.parse().map_or_else(|_| word(token), Expr::Number),
            _ => word(token),
        };
        open.last_mut()?.push(item);
    }
    open.pop().filter(|_| open.is_empty())
}

/// One expression that the fuzzer's own source spells out.
pub fn written(text: &str) -> Expr {
    parse(text).and_then(|mut items| items.pop()).expect("the parentheses match")
}

impl Expr {
    pub fn word(&self) -> Option<&str> {
        if let Expr::Word(word) = self { Some(word) } else { None }
    }

    pub fn number(&self) -> Option<i128> {
        if let Expr::Number(number) = self { Some(*number) } else { None }
    }

    /// None, unless it is a list.
    pub fn items(&self) -> &[Expr] {
        if let Expr::List(items) = self { items } else { &[] }
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    pub fn call(&self) -> Option<(&str, &[Expr])> {
        let (head, arguments) = self.items().split_first()?;
        Some((head.word()?, arguments))
    }

    /// The `(name x)` pairs of a binder.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &Expr)> {
        self.items().iter().filter_map(|pair| pair.call().and_then(|(name, rest)| Some((name, rest.first()?))))
    }

    /// Itself and everything in it, each before its parts.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(part.items().iter().rev())))
    }

    pub fn size(&self) -> usize {
        self.parts().count()
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.is(word) || self.items().iter().any(|item| item.mentions(word))
    }

    /// A copy with each outermost part replaced for which `replacement` has something.
    pub fn rewrite(&self, replacement: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| match self {
            Expr::List(items) => Expr::List(items.iter().map(|item| item.rewrite(replacement)).collect()),
            leaf => leaf.clone(),
        })
    }

    /// A copy with one occurrence replaced: `part` must be a reference into `self`.
    pub fn with(&self, part: &Expr, replacement: &Expr) -> Expr {
        self.rewrite(&mut |other| std::ptr::eq(other, part).then(|| replacement.clone()))
    }
}

/// Expressions with a space between each two.
pub fn spaced(items: &[Expr]) -> String {
    items.iter().map(Expr::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Word(word) => f.write_str(word),
            Expr::Number(number) if *number < 0 => write!(f, "(- {})", number.unsigned_abs()),
            Expr::Number(number) => write!(f, "{number}"),
            Expr::List(items) => {
                f.write_str("(")?;
                for (position, item) in items.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { " " })?;
                    item.fmt(f)?;
                }
                f.write_str(")")
            }
        }
    }
}
