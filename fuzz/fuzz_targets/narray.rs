//! Any text, as narray code: it is parsed, compiled and run for a short while.
#![no_main]

use std::num::NonZero;
use std::rc::Rc;

use nap::array::DataType;
use nap::error::{Error, Kind, Result};
use nap::narray::{Code, Drand48, Host, Narray, Traversal, run};

/// Has no scripts or channels, and stops any code that asks whether it may go on.
#[derive(Default)]
struct Impatient(Drand48);

impl Host for Impatient {
    fn evaluate(&self, script: &str) -> Result<String> {
        Ok(script.to_owned())
    }

    fn check_limits(&self) -> Result<()> {
        Err(Error::new(Kind::Limit, "enough"))
    }

    fn spell(&self, _: DataType, number: f64) -> String {
        number.to_string()
    }

    fn number(&self, text: &str) -> Option<f64> {
        text.parse().ok()
    }

    fn print(&self, _: &str, _: &str) -> Result<()> {
        Ok(())
    }

    fn write(&self, _: &str, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn read(&self, _: &str, _: Option<usize>) -> Result<Vec<u8>> {
        Ok(vec![1; 4])
    }

    fn random(&self) -> &Drand48 {
        &self.0
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let (Ok(code), Ok(array)) = (Code::parse(text), Narray::zeros(DataType::I32, &[3, 4])) {
        let everywhere = Traversal::Every(NonZero::new(1).unwrap());
        let _ = run(&code, &Rc::new(array), everywhere, &Impatient::default());
    }
});
