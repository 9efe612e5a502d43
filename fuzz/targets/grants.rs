//! Only a signed grant is accepted, and only for its table and for ten minutes.

#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::DateTime;
use hmac::{Hmac, KeyInit, Mac};
use libfuzzer_sys::fuzz_target;
use plancompare_service::grant::verify;
use serde_json::Value;
use sha2::Sha256;

const SECRET: &[u8] = b"a secret that is 32 bytes or more";
const NOW: i64 = 1_800_000_000;

fn signed(header: &[u8], claims: &[u8]) -> String {
    let body = format!("{}.{}", URL_SAFE_NO_PAD.encode(header), URL_SAFE_NO_PAD.encode(claims));
    let mac = Hmac::<Sha256>::new_from_slice(SECRET).unwrap().chain_update(&body);
    format!("{body}.{}", URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes()))
}

fuzz_target!(|bytes: &[u8]| {
    let now = DateTime::from_timestamp(NOW, 0).unwrap();
    assert!(verify(&String::from_utf8_lossy(bytes), SECRET, "main", now).is_err());

    // The first line is the header, and the rest the claims.
    let (header, claims) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    let token = signed(header, claims);
    let Ok(grant) = verify(&token, SECRET, "main", now) else { return };
    assert!(!grant.user.trim().is_empty() && !grant.id.trim().is_empty());
    assert!(grant.start.zip(grant.end).is_none_or(|(start, end)| start < end));
    assert!(verify(&token, b"another secret of 32 bytes or more", "main", now).is_err());
    assert!(verify(&token, SECRET, "main", DateTime::from_timestamp(NOW + 606, 0).unwrap()).is_err());
    // A claim that is never read may hold what `Value` refuses, such as 1e999.
    if let (Ok(header), Ok(claims)) =
        (serde_json::from_slice::<Value>(header), serde_json::from_slice::<Value>(claims))
    {
        assert_eq!(header["alg"], "HS256");
        let audience = &claims["aud"];
        assert!(audience == "main" || audience.as_array().is_some_and(|all| all.contains(&"main".into())));
    }
});
