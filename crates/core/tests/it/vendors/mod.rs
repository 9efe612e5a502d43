mod ascendott;
mod gatepay;
mod openpay;
mod pabbly;
