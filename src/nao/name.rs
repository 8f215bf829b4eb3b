//! The name of a NAO's object-oriented command (OOC).

use std::fmt;

/// `::NAP::sequence-slot`. Slots are reused and sequence numbers never are, so a dead name stays dead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OocName {
    pub sequence: u64,
    pub slot: usize,
}

impl OocName {
    const PREFIX: &str = "::NAP::";

    /// The name at the start of `text`, and its length.
    pub fn at_start_of(text: &[u8]) -> Option<(Self, usize)> {
        let (sequence, rest) = leading_number(text.strip_prefix(Self::PREFIX.as_bytes())?)?;
        let (slot, rest) = leading_number(rest.strip_prefix(b"-")?)?;
        let slot = usize::try_from(slot).unwrap_or(usize::MAX);
        Some((Self { sequence, slot }, text.len() - rest.len()))
    }

    /// The same as `to_string`, but quick: every statement makes a name.
    pub fn spelt(self) -> String {
        let (mut sequence, mut slot) = (itoa::Buffer::new(), itoa::Buffer::new());
        [
            Self::PREFIX,
            sequence.format(self.sequence),
            "-",
            slot.format(self.slot),
        ]
        .concat()
    }

    /// The name that is the whole of `text`.
    pub fn parse(text: &[u8]) -> Option<Self> {
        Self::at_start_of(text).and_then(|(name, len)| (len == text.len()).then_some(name))
    }
}

fn leading_number(text: &[u8]) -> Option<(u64, &[u8])> {
    let (digits, rest) =
        text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let append = |number: u64, digit: &u8| {
        number
            .saturating_mul(10)
            .saturating_add(u64::from(digit - b'0'))
    };
    (!digits.is_empty()).then(|| (digits.iter().fold(0, append), rest))
}

impl fmt::Display for OocName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.spelt())
    }
}
