//! A tour of the library: `cargo run --release --example library`.

use escalier::{Ideal, Options, Order, Result, Ring};

fn main() -> Result<()> {
    let ring = Ring::new(["x", "y"], 0, Order::Lex)?;
    let ideal = Ideal::new(&ring, [ring.parse("x^2 + y^2 - 4")?, ring.parse("x*y - 1")?])?;
    let options = Options::new();

    let basis = ideal.groebner(&options)?;
    println!("basis {:?}, verified: {}", basis.polynomials(), basis.certainty());

    for solution in ideal.solve(&options)?.real_solutions(20, &options)?.value {
        println!("x = {}, y = {}", solution.point[0], solution.point[1]);
    }
    Ok(())
}
