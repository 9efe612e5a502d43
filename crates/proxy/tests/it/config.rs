//! A bad config fails at start, with the line and the fix, and without the secret.

use plancompare_proxy::Config;

use crate::harness::Folder;

const GOOD: &str = r#"state_dir = "state"

[sources.shop]
vendor = "pabbly"
api_key = { file = "grant.secret" }
secret = { file = "grant.secret" }
refresh = "5m"

[tables.main]
sources = ["shop"]
grant_secret = { file = "grant.secret" }
"#;

fn load(content: impl AsRef<[u8]>) -> Result<Config, String> {
    let folder = Folder::new();
    folder.write("short", "PRIVATE");
    folder.write("blank", "\r\n");
    folder.write("two-lines", "PRIVATE\nPRIVATE");
    Config::load(folder.write("shop.toml", content)).map_err(|error| error.to_string())
}

#[test]
fn each_mistake_names_its_line_and_its_fix() {
    // The line to replace, its replacement, the line that is blamed, and part of the message.
    let cases = [
        (1, r#"statedir = "state""#, 1, "did you mean `state_dir`?"),
        (1, "", 11, "state_dir"),
        (2, r#"allow_origins = ["shop.example"]"#, 2, r#""https://shop.example""#),
        (2, r#"allow_origins = ["https://shop.example/pricing"]"#, 2, "no path"),
        (2, r#"trusted_proxies = ["nginx"]"#, 2, "10.0.0.0/8"),
        (2, r#"country_header = "CF IPCountry""#, 2, "request header"),
        (2, "listen = 8080", 2, "127.0.0.1:8080"),
        (2, r#"redis = "redis://:PRIVATE@localhost""#, 2, "{ env = "),
        (2, r#"redis = { file = "short" }"#, 2, "redis://"),
        (2, "rate_limit = { burst = 0 }", 2, "from 1"),
        (2, r#"max_stale = "1m""#, 2, "longer than `refresh`"),
        (3, r#"[sources."my shop"]"#, 3, "letters, digits"),
        (3, "[[sources]]", 3, "[sources.NAME]"),
        (3, "[source.shop]", 3, "did you mean `sources`?"),
        (4, r#"vendor = "pably""#, 4, "did you mean `pabbly`?"),
        (4, "vendor = “pabbly”", 4, "curly quotes"),
        (4, "vendor =\u{a0}\"pabbly\"", 4, "no-break"),
        (4, "", 3, "add vendor ="),
        (5, r#"api_key = "PRIVATE""#, 5, r#"{ env = "API_KEY" }"#),
        (5, r#"api_key = "PRIVATE"#, 5, "not valid TOML"),
        (5, "api_key = PRIVATE", 5, "not valid TOML"),
        (5, r#"apikey = "PRIVATE""#, 5, "did you mean `api_key`?"),
        (5, r#"api_key = { env = "sk_PRIVATE" }"#, 5, "not the secret"),
        (5, r#"api_key = { env = "PLANCOMPARE_UNSET" }"#, 5, "PLANCOMPARE_UNSET is not set"),
        (5, r#"api_key = { file = "PRIVATE" }"#, 5, "cannot read"),
        (5, r#"api_key = { file = "blank" }"#, 5, "empty"),
        (5, r#"api_key = { file = "two-lines" }"#, 5, "several lines"),
        (6, "", 3, "secret"),
        (7, "refresh = 300", 7, r#""5m""#),
        (7, r#"refresh = "100ms""#, 7, "quota"),
        (8, r#"base_url = "http://payments.example""#, 8, "https"),
        (8, r#"base_url = "https://key:PRIVATE@payments.example""#, 8, "base_url"),
        (8, r#"assume_currency = "$""#, 8, "IN=INR"),
        (8, r#"allow_origins = []"#, 8, "move it to the top"),
        (8, "[sources.saved]\nfile = \"missing.json\"", 9, "no file at"),
        (10, r#"sources = ["shp"]"#, 10, "did you mean `shop`?"),
        (10, "sources = []", 10, "at least one"),
        (11, r#"grant_secret = { file = "short" }"#, 11, "32 bytes"),
        (11, r#"grant_secrte = "PRIVATE""#, 11, "did you mean `grant_secret`?"),
        (11, r#"return_url = "javascript:alert(1)""#, 11, "https://"),
        (
            11,
            "[tables.main.plan.\"shop:1.0\"]\nname = \"Pro\"\nbadge = \"Save 50%\"",
            13,
            "savings are worked out",
        ),
        (11, "[tables.main.group.pro]\nbagde = \"New\"", 12, "`badge`"),
        (11, "plans = 5", 11, "expected"),
        (11, r#"savings = "50%""#, 11, "unknown key `savings`"),
    ];
    for (replaced, replacement, blamed, fix) in cases {
        let mut lines: Vec<_> = GOOD.lines().collect();
        lines[replaced - 1] = replacement;
        let error = load(lines.join("\n")).expect_err(replacement);
        assert!(
            error.contains(&format!("shop.toml, line {blamed}: ")) && error.contains(fix),
            "{replacement}: {error}"
        );
        assert!(!error.contains("PRIVATE"), "{error}");
    }
}

#[test]
fn a_config_is_read_however_it_was_saved() {
    let text = format!("# café\n{GOOD}");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let saved = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n```toml\n{text}```\n").into_bytes(),
        text.replace("\"pabbly\"", "\" Pabbly \"").into_bytes(),
    ];
    for bytes in saved {
        assert_eq!(load(bytes).unwrap().table_names().collect::<Vec<_>>(), ["main"]);
    }
    let legacy = load(text.chars().map(|c| c as u8).collect::<Vec<_>>()).unwrap();
    assert!(legacy.warnings().any(|warning| warning.contains("line 1") && warning.contains("Windows-1252")));
}

#[tokio::test]
async fn a_secret_saved_by_powershell_works() {
    let (vendor, folder) = (plancompare_sandbox::StandIn::start("ascendott").unwrap(), Folder::new());
    folder.shop(&vendor, "", "", "");
    let key = format!("\u{feff}{}\r\n", vendor.credentials()[0].1);
    folder.write("shop.api_key", key.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(folder.start().await.table().await.status, 200);
}

#[test]
fn a_job_that_only_reads_needs_no_serving_secrets() {
    let folder = Folder::new();
    let text = format!("redis = {{ env = \"PLANCOMPARE_UNSET\" }}\n{GOOD}").replace(
        r#"grant_secret = { file = "grant.secret" }"#,
        r#"grant_secret = { env = "PLANCOMPARE_UNSET" }"#,
    );
    let path = folder.write("shop.toml", text);
    assert!(Config::load(&path).is_err() && Config::load_for_reading(&path).is_ok());
}
