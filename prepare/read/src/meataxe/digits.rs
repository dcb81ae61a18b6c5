//! The fast route for text that holds nothing but whole numbers and white space.

use irrproj_group::error::Result;
use irrproj_group::memory::{Array, Workspace};
use irrproj_support::parallel;

const PIECE: usize = 1 << 18;

/// All the numbers, or `None` if there is any other character or a number past 32 bits.
pub(super) fn read(text: &[u8], workspace: &Workspace) -> Result<Option<Array<u32>>> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let digits = rest.iter().skip(PIECE).take_while(|byte| byte.is_ascii_digit()).count();
        pieces.extend(rest.split_off(..rest.len().min(PIECE + digits)));
    }
    let Ok(counts) = parallel::try_map(&pieces, |piece| count(piece).ok_or(())) else {
        return Ok(None);
    };
    let total = counts.iter().sum();
    workspace.require(4 * total as u64, || "reading the input".into())?;
    let mut values = workspace.array(total)?;
    let mut rest = &mut values[..];
    let outputs: Vec<&mut [u32]> = counts.iter().filter_map(|&count| rest.split_off_mut(..count)).collect();
    let fits =
        parallel::try_map(pieces.iter().zip(outputs), |(piece, output)| parse(piece, output).ok_or(()))
            .is_ok();
    Ok(fits.then_some(values))
}

/// Written without early exits and with byte-wide sums, so that it is vectorised.
fn count(piece: &[u8]) -> Option<usize> {
    let is_plain = |byte: u8| byte.is_ascii_digit() | (byte == b' ') | (byte.wrapping_sub(b'\t') < 5);
    let starts = |(before, after): (&[u8], &[u8])| {
        usize::from(
            before.iter().zip(after).map(|(&a, &b)| u8::from(a < b'0') & u8::from(b >= b'0')).sum::<u8>(),
        )
    };
    let plain = piece.iter().fold(true, |plain, &byte| plain & is_plain(byte));
    plain.then(|| {
        usize::from(piece[0] >= b'0')
            + piece.chunks(256).zip(piece[1..].chunks(256)).map(starts).sum::<usize>()
    })
}

/// Finds the numbers 64 bytes at a time, so that no number waits for the length of the one before.
fn parse(piece: &[u8], output: &mut [u32]) -> Option<()> {
    let mut slots = output.iter_mut();
    let mut in_number = 0;
    for (block, bytes) in piece.chunks(64).enumerate() {
        let digits = bytes.chunks(8).rfold(0, |mask, word| mask << 8 | digit_bits(padded(word)));
        let mut starts = digits & !(digits << 1 | in_number);
        in_number = digits >> 63;
        while starts != 0 {
            *slots.next()? = number(&piece[64 * block + starts.trailing_zeros() as usize..])?;
            starts &= starts - 1;
        }
    }
    Some(())
}

/// Among digits and white space, only digits have this bit.
const DIGIT_BITS: u64 = 0x1010_1010_1010_1010;

fn padded(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// One bit for each of eight bytes.
fn digit_bits(word: u64) -> u64 {
    ((word & DIGIT_BITS) >> 4).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// The number at the start of `text`. Up to eight digits are converted at once.
fn number(text: &[u8]) -> Option<u32> {
    let word = padded(text);
    let length = (!word & DIGIT_BITS).trailing_zeros() / 8;
    let digits = (word & 0x0f0f_0f0f_0f0f_0f0f) << (64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let value = (fours.wrapping_mul(10_000) + (fours >> 32)) as u32;
    if length < 8 {
        return Some(value);
    }
    let mut more = text[8..].iter().take_while(|byte| byte.is_ascii_digit());
    more.try_fold(value, |value, &digit| value.checked_mul(10)?.checked_add(u32::from(digit - b'0')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_parser_across_blocks_and_pieces() {
        let mut random = fastrand::Rng::with_seed(1);
        let numbers: Vec<u32> = (0..100_000).map(|_| random.u32(..) >> random.u32(..32)).collect();
        let text: String = numbers
            .iter()
            .map(|n| format!("{n}{}", [" ", "\n", "\r\n", " \t "][random.usize(..4)]))
            .collect();
        let read =
            |text: &str| read(text.as_bytes(), &Workspace::default()).unwrap().map(|values| values.to_vec());
        assert_eq!(read(text.trim_end()), Some(numbers));
        assert_eq!(read("1 4294967296"), None);
        assert_eq!(read("1 -2"), None);
    }
}
