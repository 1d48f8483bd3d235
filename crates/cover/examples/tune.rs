#![allow(missing_docs)]
use cover::{grassmann::*, rs::*, *};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let f = |i: usize| a[i].parse::<f64>().unwrap();
    let t;
    if a[1] == "h" {
        let code =
            GrsCode::reed_solomon(&Field::new(f(2) as u64).unwrap(), f(3) as usize, f(4) as usize)
                .unwrap();
        let c: Box<dyn hamming::Coverer> = match &*a[5] {
            "bw" => Box::new(hamming::Puncturing::new(&code, BerlekampWelch).unwrap()),
            "gs" => {
                Box::new(hamming::Puncturing::new(&code, GuruswamiSudan::full_radius()).unwrap())
            }
            "l" => Box::new(
                hamming::Puncturing::new(&code, GuruswamiSudan::with_list_size(30)).unwrap(),
            ),
            "n" => Box::new(hamming::Nearest::new(&code).unwrap()),
            _ => Box::new(hamming::Search::new(&code, Effort::new(f(5)).unwrap()).unwrap()),
        };
        t = std::time::Instant::now();
        let r = hamming::average_radius(&*c, Sampling::new(f(6) as u64, 1)).unwrap();
        println!(
            "{:?} {:.3} +- {:.3}  {:.2} us",
            &a[2..6],
            r.distance.mean(),
            r.distance.standard_error().unwrap(),
            t.elapsed().as_secs_f64() * 1e6 * rayon::current_num_threads() as f64 / f(6)
        );
        return;
    }
    let n = f(1) as usize;
    let book = if let Ok(q) = std::env::var("CRS") {
        let field = Field::new(q.parse().unwrap()).unwrap();
        CharacterCode::crs(
            &Character::new(&field, Element::ONE).unwrap(),
            GrsCode::reed_solomon(&field, n, 1).unwrap().points(),
            f(2) as usize,
        )
        .unwrap()
        .into()
    } else {
        if std::env::var("CM").is_ok() {
            Codebook::design_constant_modulus(n, f(2) as usize).unwrap()
        } else {
            Codebook::design(n, f(2) as usize).unwrap()
        }
    };
    let c = chordal::Search::new(&book, Effort::new(f(3)).unwrap()).unwrap();
    t = std::time::Instant::now();
    let r = chordal::average_radius(&c, Sampling::new(f(4) as u64, 1)).unwrap();
    let th = bounds::chordal::random_code(n, book.bits()).unwrap();
    println!(
        "{:.4} ({:.4} +-{:.4}) {:.0}us",
        r.distance.mean() / th,
        r.distance.mean(),
        r.distance.standard_error().unwrap() / th,
        t.elapsed().as_secs_f64() * 1e6 * rayon::current_num_threads() as f64 / f(4)
    );
}
