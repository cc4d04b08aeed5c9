//! Recognising a header: what each column of a table holds.

use super::numbers;

/// The kind of a table, for when its headers do not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// conductor, h⁻
    #[value(name = "h_minus", aliases = ["hminus", "h-minus"])]
    HMinus,
    /// n, h⁻ of the n-th prime, as in OEIS A000927
    #[value(name = "h_minus_primes", aliases = ["hminus-primes", "h-minus-primes"])]
    HMinusPrimes,
    /// l, h̃⁺
    #[value(name = "h_plus", aliases = ["hplus", "h-plus"])]
    HPlus,
    /// discriminant, h
    #[value(name = "quadratic_class_numbers", aliases = ["h", "class-number"])]
    ClassNumber,
    /// conductor, p, λ⁻
    #[value(name = "lambda_cyclotomic", aliases = ["lambda-cyclotomic", "lambda_minus", "lambda-minus"])]
    LambdaMinus,
    /// discriminant, p, λ
    #[value(name = "lambda_quadratic", alias = "lambda-quadratic")]
    Lambda,
    /// discriminant, p with λ > 1
    Gold,
    /// discriminant, p highly irregular
    #[value(name = "highly_irregular", aliases = ["highly-irregular", "irregular"])]
    HighlyIrregular,
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Conductor,
    PrimeIndex,
    P,
    Discriminant,
    Squarefree,
    Character,
    Field,
    // What qualifies a value.
    Ideal,
    Twist,
    MaxOrder,
    Exact,
    Status,
    // Values, from here on.
    HMinus,
    HPlus,
    Factors,
    Orders,
    H,
    Lambda,
    LambdaMinus,
    LambdaTwo,
    OddPrimes,
    Index,
    Other,
}

const NAMES: [(Role, &str); 21] = [
    (Role::Conductor, "conductor conductors cond l ell n m f conductorl conductorn primel"),
    (Role::P, "p prime primep"),
    (Role::Discriminant, "discriminant disc d dk delta δ -d |d| |disc| discriminantd"),
    (Role::Squarefree, "squarefreed squarefree"),
    (Role::Character, "character chi χ label conreylabel"),
    (Role::Field, "generators"),
    (Role::Ideal, "primeideal"),
    (Role::Twist, "twist"),
    (Role::MaxOrder, "maxorder"),
    (Role::Exact, "exact"),
    (Role::Status, "status"),
    (
        Role::HMinus,
        "hminus h* h- hstar h1 h-p hp- h*p hp* h-n hn- h-l hl- relativeclassnumber firstfactor \
         minusclassnumber determinant",
    ),
    (Role::HPlus, "hplus h+ hl+ h+l hp+ h+p htildeplus htilde+"),
    (
        Role::Factors,
        "factors factorization factorisation factored factorizationofh* factorisationofh*",
    ),
    (Role::Orders, "orders"),
    (Role::H, "h classnumber hk hd"),
    (Role::Lambda, "lambda lambdap lambdainvariant lambdaχ lambdapk"),
    (Role::LambdaMinus, "lambdaminus lambda- lambdap- lambda-p"),
    (Role::LambdaTwo, "lambda2 lambda₂ p=2"),
    (Role::OddPrimes, "oddprimes primes"),
    (Role::Index, "index indexofirregularity"),
];

fn role(header: &str) -> Role {
    let name: String = header
        .to_lowercase()
        .replace('λ', "lambda")
        .replace('ℓ', "l")
        .chars()
        .filter(|c| !" _^{}$\\().:\u{303}".contains(*c))
        .collect();
    // A hyphen between words is no minus sign.
    let named = |name: &str| {
        NAMES
            .iter()
            .find(|(_, names)| names.split_whitespace().any(|known| known == name))
            .map(|(role, _)| *role)
    };
    named(&name)
        .or_else(|| named(&name.replace('-', "")).filter(|_| name.len() > 4))
        .unwrap_or(Role::Other)
}

/// How the rows under a header are read.
#[derive(Clone, Debug)]
pub(super) enum Layout {
    /// One role for each column; the same columns may be repeated side by side.
    Columns { roles: Vec<Role>, groups: usize, kind: Option<Kind> },
    /// The role of the first column, that of the headers after it, and those headers.
    Grid { down: Role, across: Role, headers: Vec<String> },
}

fn grid(cells: &[String], kind: Option<Kind>, inside_table: bool) -> Option<Layout> {
    let (corner, rest) = cells.split_first()?;
    let headers: Vec<String> =
        rest.iter().map(|cell| cell.rsplit('=').next().unwrap_or(cell).trim().into()).collect();
    let numbers = headers
        .iter()
        .map(|header| numbers::key(header, "").ok())
        .collect::<Option<Vec<i64>>>()
        .filter(|all| !all.is_empty())?;
    let default = if matches!(kind, Some(Kind::Lambda | Kind::Gold)) {
        Role::Discriminant
    } else {
        Role::Conductor
    };
    let primes =
        numbers.iter().all(|&p| cyclotab_stages::arith::primes::is_prime(p.unsigned_abs()));
    let (down, across) = match corner.split_once(['\\', '∖', '/']) {
        Some((down, across)) => (role(down), role(across)),
        None if corner.is_empty() && primes && !inside_table => (default, Role::P),
        None if role(corner) == Role::P && !primes => (Role::P, default),
        None => (role(corner), Role::P),
    };
    let is_field =
        |role: Role| [Role::Conductor, Role::Discriminant, Role::Character].contains(&role);
    // Under p \ ℓ with only primes across, the corner decides; with a bare corner the headers must
    // be primes.
    ((is_field(down) && across == Role::P && (primes || corner.contains(['\\', '∖', '/'])))
        || (down == Role::P && is_field(across)))
    .then_some(Layout::Grid { down, across, headers })
}

impl Kind {
    /// The columns of a table without a header.
    pub(super) fn columns(self) -> Layout {
        let roles = match self {
            Self::HMinus => vec![Role::Conductor, Role::HMinus],
            Self::HMinusPrimes => vec![Role::PrimeIndex, Role::HMinus],
            Self::HPlus => vec![Role::Conductor, Role::HPlus],
            Self::ClassNumber => vec![Role::Discriminant, Role::H],
            Self::LambdaMinus => vec![Role::Conductor, Role::P, Role::LambdaMinus],
            Self::Lambda => vec![Role::Discriminant, Role::P, Role::Lambda],
            Self::Gold | Self::HighlyIrregular => vec![Role::Discriminant, Role::P],
        };
        Layout::Columns { roles, groups: 1, kind: Some(self) }
    }
}

/// Whether a column of this role is compared, beside the other columns.
pub(super) fn is_compared(role: Role, roles: &[Role]) -> bool {
    let has = |role: Role| roles.contains(&role);
    let (conductor, quadratic) = (
        has(Role::Conductor) || has(Role::PrimeIndex) || has(Role::P),
        has(Role::Discriminant) || has(Role::Squarefree),
    );
    match role {
        Role::HMinus | Role::HPlus | Role::Factors | Role::Orders => conductor && !quadratic,
        Role::H | Role::LambdaTwo | Role::OddPrimes => quadratic,
        Role::Lambda => has(Role::P) && (quadratic || has(Role::Conductor) || has(Role::Character)),
        Role::LambdaMinus => has(Role::P),
        Role::Index => has(Role::P) && !quadratic && !has(Role::Conductor),
        _ => false,
    }
}

/// The layout that a row announces, if it is a header. `cells` are tidy, and the last is not empty.
pub(super) fn recognise(
    cells: &[String],
    kind: Option<Kind>,
    inside_table: bool,
) -> Option<Layout> {
    if let Some(layout) = grid(cells, kind, inside_table) {
        return Some(layout);
    }
    let width = (2..cells.len())
        .find(|&width| cells.chunks(width).all(|group| *group == cells[..width]))
        .unwrap_or(cells.len());
    let mut roles: Vec<Role> = cells[..width].iter().map(|cell| role(cell)).collect();
    if roles.iter().all(|&role| role == Role::Other) {
        return None;
    }
    // Our own tables of characters have p, and then the prime above it.
    if let Some(second) = roles
        .iter()
        .rposition(|&role| role == Role::P)
        .filter(|&at| roles[..at].contains(&Role::P) && roles.contains(&Role::Character))
    {
        roles[second] = Role::Ideal;
    }
    if let Some(Layout::Columns { roles: wanted, .. }) =
        kind.map(Kind::columns).filter(|_| !roles.iter().any(|&role| is_compared(role, &roles)))
    {
        // The kind says what the one column that is left holds.
        let vague: Vec<usize> = (0..width)
            .filter(|&i| matches!(roles[i], Role::Other | Role::H | Role::Lambda))
            .collect();
        if let ([only], Some(&value)) = (&vague[..], wanted.last().filter(|&&role| role != Role::P))
        {
            roles[*only] = value;
        }
    }
    if kind == Some(Kind::HMinusPrimes) {
        roles
            .iter_mut()
            .filter(|role| **role == Role::Conductor)
            .for_each(|role| *role = Role::PrimeIndex);
    }
    let has = |role: Role| roles.contains(&role);
    let pairs = has(Role::P)
        && (has(Role::Discriminant) || has(Role::Squarefree))
        && !has(Role::Lambda)
        && !has(Role::LambdaMinus);
    let listed = kind.filter(|kind| matches!(kind, Kind::Gold | Kind::HighlyIrregular)).or((has(
        Role::Status,
    )
        || has(Role::Squarefree))
    .then_some(Kind::HighlyIrregular));
    let kind = listed.filter(|_| pairs);
    (kind.is_some() || roles.iter().any(|&role| is_compared(role, &roles)))
        .then_some(Layout::Columns { groups: cells.len() / width, roles, kind })
}
