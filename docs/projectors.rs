//! From generators to exact projectors: `cargo run --release --example projectors`.

use irrproj_prepare::{Generators, prepare};
use irrproj_split::decompose;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The Frobenius group of order 21.
    let generators = Generators::parse(b"(1,2,3,4,5,6,7), (2,3,5)(4,7,6)")?;
    let prepared = prepare("7:3", &generators, &Default::default())?;
    let decomposition = decompose(prepared.artifact(), &Default::default())?;
    for (position, component) in decomposition.components().iter().enumerate() {
        for projector in decomposition.projectors(position) {
            println!("{}: {}", component.label(), projector.coefficients.join(", "));
        }
    }
    Ok(())
}
