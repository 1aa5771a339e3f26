//! The names of men in a sentence.

use chess_core::Role;

pub(super) fn name(role: Role) -> &'static str {
    match role {
        Role::Pawn => "pawn",
        Role::Knight => "knight",
        Role::Bishop => "bishop",
        Role::Rook => "rook",
        Role::Queen => "queen",
        Role::King => "king",
    }
}

/// Such as `the queen`, `two pawns` or `a rook and a pawn`. `None` for no man, or for many.
pub(super) fn men(roles: &[Role]) -> Option<String> {
    let one = |role| format!("{} {}", if role == Role::Queen { "the" } else { "a" }, name(role));
    match *roles {
        [role] => Some(one(role)),
        [first, second] if first == second => Some(format!("two {}s", name(first))),
        [first, second] => Some(format!("{} and {}", one(first), one(second))),
        _ => None,
    }
}

/// Such as `king and queen`, or `two rooks`.
pub(super) fn pair(first: Role, second: Role) -> String {
    if first == second {
        return format!("two {}s", name(first));
    }
    format!("{} and {}", name(first), name(second))
}
