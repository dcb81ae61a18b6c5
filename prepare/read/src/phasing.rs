//! Checks the phases of all files, and writes them as powers of one root of unity.

use irrproj_group::error::{Error, Result};
use irrproj_group::memory::Workspace;
use irrproj_group::permutations::require_room;
use irrproj_group::phases::{Phases, Root};
use irrproj_support::text::setting;

use crate::document::{Document, Kind, Notation};
use crate::options::Reading;

/// Refuses what the first point leaves in doubt. `base` is that of `document`.
pub(crate) fn check_base(
    document: &Document,
    base: u32,
    reading: &Reading,
) -> std::result::Result<(), String> {
    let is_stated = reading.base.or(document.base).is_some();
    match document.kind {
        Kind::Matrix if base == 0 => {
            Err("the rows of a matrix count from 1, but the points here count from 0".into())
        }
        Kind::Signed if base == 0 && !is_stated => Err(format!(
            "ambiguous: an image is negative, but a list that counts from 0 cannot show a sign on 0; \
             count from 1, or give {} if 0 has no sign. Matrices must be square",
            setting("--base 0", "base=0")
        )),
        _ => Ok(()),
    }
}

/// The rows `0 1` and `1 0` are lists of images. In pairs they are matrices too, which generate the same group
/// unless each is the identity. So they are refused only then, where no name speaks for them, or beside matrices.
pub(crate) fn refuse_doubtful_matrices(documents: &[(String, Document)], reading: &Reading) -> Result<()> {
    const IDENTITY: [u32; 4] = [1, 0, 0, 1];
    const EXCHANGE: [u32; 4] = [0, 1, 1, 0];
    let has_matrices = documents.iter().any(|(_, document)| document.kind == Kind::Matrix);
    for (file, document) in documents {
        let is_open = reading.input_format.is_none() && reading.base.or(document.base).is_none();
        let are_pairs =
            document.generators.iter().all(|row| row.notation == Notation::Images && row.values.len() == 2);
        let are_among = |matrices: &[[u32; 4]]| {
            document.values.chunks(4).all(|rows| matrices.iter().any(|matrix| matrix == rows))
        };
        let matters = has_matrices && are_among(&[IDENTITY, EXCHANGE])
            || document.source.is_none() && are_among(&[IDENTITY]);
        if is_open && are_pairs && document.phases.is_empty() && matters {
            let cause = format!(
                "ambiguous: these may be lists of images or the rows of a matrix; give {}",
                setting(
                    "--input-format images or --input-format matrices",
                    "input_format='images' or input_format='matrices'"
                )
            );
            return Err(document.fault(0, cause).in_file(file));
        }
    }
    Ok(())
}

/// The points that a file leaves out have the phase 1.
pub(crate) fn combine(
    documents: &[(String, Document)],
    degree: usize,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Option<Phases>> {
    let mut order = 1;
    for (file, document) in documents {
        check_lengths(file, document, degree, reading.degree.is_some())?;
        let so_far = Root::new(1, order.into());
        order = Root::common_order(so_far.iter().chain(document.phases.iter().flatten()))
            .map_err(|error| Error::Input { file: file.clone(), cause: error.to_string() })?;
    }
    if order == 1 {
        return Ok(None);
    }
    require_room(
        workspace,
        degree,
        2 * documents.iter().map(|(_, document)| document.generators.len()).sum::<usize>(),
    )?;
    let mut arrays = Vec::new();
    for (_, document) in documents {
        for generator in 0..document.generators.len() {
            let mut exponents = workspace.array(degree)?;
            let roots = document.phases.get(generator).into_iter().flatten();
            exponents.iter_mut().zip(roots).for_each(|(exponent, root)| *exponent = root.exponent(order));
            arrays.push(exponents);
        }
    }
    Phases::normalised(order, arrays)
}

fn check_lengths(file: &str, document: &Document, degree: usize, is_padded: bool) -> Result<()> {
    for (number, (written, phases)) in (1..).zip(document.generators.iter().zip(&document.phases)) {
        let fits = match written.notation {
            _ if phases.is_empty() || phases.len() == degree => true,
            Notation::Cycles(_) => is_padded && phases.len() < degree,
            _ => phases.len() == written.values.len(),
        };
        if !fits {
            let cause =
                format!("generator {number} has {} phases where the degree is {degree}", phases.len());
            return Err(document.fault(written.values.start, cause).in_file(file));
        }
    }
    Ok(())
}
