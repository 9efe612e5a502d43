//! The commands that read a config: `init`, `fetch`, `subscribe` and `export`.

use std::fs;
use std::process::Command;

use plancompare_sandbox::{Fault, StandIn, VENDORS};
use serde_json::Value;

use crate::proxy_harness::Folder;
use crate::support::{BINARY, Outcome, run_command};

const CONFIG: &str = "--config plancompare.toml";

/// The exit status, standard output and standard error.
fn run_with(folder: &Folder, arguments: &str, env: Vec<(String, &str)>) -> (i32, String, String) {
    let mut command = Command::new(BINARY);
    command.args(arguments.split(' ')).current_dir(folder.path("")).envs(env);
    let Outcome { status, stdout, stderr } = run_command(&mut command, b"");
    (status, stdout, stderr)
}

fn run(folder: &Folder, arguments: &str) -> (i32, String, String) {
    run_with(folder, arguments, Vec::new())
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn shop(vendor: &str, table: &str) -> (StandIn, Folder) {
    let (vendor, folder) = (StandIn::start(vendor).unwrap(), Folder::new());
    vendor.generate(3);
    folder.shop(&vendor, "", "", table);
    (vendor, folder)
}

#[test]
fn init_writes_a_config_that_needs_only_credentials_and_an_address() {
    for name in VENDORS {
        let (vendor, folder) = (StandIn::start(name).unwrap(), Folder::new());
        assert_eq!(run(&folder, &format!("init {name}")).0, 0);
        let written = fs::read_to_string(folder.path("plancompare.toml")).unwrap();
        let point_at_stand_in = |line: &str| match line.contains("base_url = ") {
            true => format!("base_url = {:?}\n", vendor.base_url()),
            false if line.starts_with("product = ") => format!("product = {:?}\n", vendor.settings()[0].1),
            false => format!("{line}\n"),
        };
        folder.write("plancompare.toml", written.lines().map(point_at_stand_in).collect::<String>());
        let env =
            vendor.credentials().iter().map(|(key, value)| (format!("{name}_{key}").to_uppercase(), *value));
        let (status, catalog, errors) =
            run_with(&folder, &format!("fetch {CONFIG} --table main"), env.clone().collect());
        assert_eq!(status, 0, "{name}: {errors}");
        let (_, findings, _) = run_with(&folder, &format!("check {CONFIG}"), env.collect());
        assert!(
            findings.contains("source shop: read") && !findings.contains("no-checkout"),
            "{name}: {findings}"
        );
        assert_eq!(json(&catalog)["plans"][0]["vendor"], name);
    }
}

#[test]
fn init_takes_the_site_and_names_the_keys_permissions() {
    let folder = Folder::new();
    let (_, _, advice) = run(&folder, "init stripe --site https://kiln.test/pricing");
    assert!(advice.contains("write on Checkout Sessions"), "{advice}");
    let written = fs::read_to_string(folder.path("plancompare.toml")).unwrap();
    for line in [r#"allow_origins = ["https://kiln.test"]"#, r#"return_url = "https://kiln.test/thanks""#] {
        assert!(written.lines().any(|own| own == line), "{written}");
    }
    assert_eq!(run(&folder, "init stripe --site kiln.test").0, 2);
}

#[test]
fn check_fails_on_buttons_that_cannot_work() {
    let (_vendor, folder) = shop("razorpay", "");
    let (status, findings, _) = run(&folder, &format!("check {CONFIG}"));
    assert_eq!(status, 3, "{findings}");
    assert!(
        findings.contains("error[no-checkout]") && findings.contains(r#"checkout = "session""#),
        "{findings}"
    );
    let (_vendor, folder) = shop("razorpay", r#"checkout = "event""#);
    assert_eq!(run(&folder, &format!("check {CONFIG} --allow period-gap")).0, 0);
}

#[test]
fn init_replaces_a_file_only_when_told_to() {
    let folder = Folder::new();
    let path = folder.write("plancompare.toml", "mine");
    let (status, _, errors) = run(&folder, "init stripe");
    assert!(status == 1 && errors.contains("--force"), "{errors}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    assert_eq!(run(&folder, "init stripe --force").0, 0);
    assert_eq!(fs::read_to_string(&path).unwrap(), run(&folder, "init stripe --output -").1);
    assert_eq!(run(&folder, "init strip").0, 2);
}

#[test]
fn fetch_prints_everything_or_one_public_table_and_never_a_part() {
    let (vendor, folder) = shop("gatepay", r#"highlight = "gone""#);
    let count = |catalog: &str| json(catalog)["plans"].as_array().unwrap().len();
    assert!(count(&run(&folder, &format!("fetch {CONFIG}")).1) >= 3);
    let (_, table, errors) = run(&folder, &format!("fetch {CONFIG} --table main"));
    assert_eq!(count(&table), 3);
    assert!(errors.contains("highlight") && !errors.contains('\x1b'), "{errors}");

    for fault in [Fault::Status(500), Fault::FailDetail(vendor.plans()[0].id.clone())] {
        vendor.set_fault(fault);
        let (status, catalog, errors) = run(&folder, &format!("fetch {CONFIG}"));
        assert!(status == 1 && catalog.is_empty() && errors.contains("source shop"), "{errors}");
    }
}

#[test]
fn only_an_export_is_told_that_sessions_need_a_server() {
    let (vendor, folder) = (StandIn::start("razorpay").unwrap(), Folder::new());
    folder.shop(&vendor, "", r#"checkout = "session""#, "");
    let (status, _, errors) = run(&folder, &format!("fetch {CONFIG} --table main"));
    assert!(status == 0 && !errors.contains("checkout_url"), "{errors}");
    let (_, _, errors) = run(&folder, &format!("export {CONFIG} --output site"));
    assert!(errors.contains("only a served table can create sessions"), "{errors}");
}

#[test]
fn subscribe_succeeds_only_with_a_completed_subscription() {
    let (vendor, folder) = shop("ascendott", "");
    let subscribe = |more| run(&folder, &format!("subscribe {CONFIG} --plan {}{more}", vendor.plans()[0].id));
    let (status, receipt, errors) = subscribe(" --user ann --device roku --start 2031-01-31");
    assert_eq!(status, 0, "{errors}");
    assert_eq!(json(&receipt)["status"], "completed");
    let sent = &vendor.created()[0];
    assert_eq!(
        [&sent["externalUserId"], &sent["device"], &sent["startDate"]],
        ["ann", "roku", "2031-01-31T00:00:00.000Z"]
    );

    for (more, expected, why) in [
        (" --user ann", 1, "already-subscribed"),
        (" --user pending-1", 1, "not completed"),
        (" --user bob --end 2001-01-01", 1, "after the start"),
        (" --user bob --device toaster", 2, "web_browser"),
        ("", 1, "needs the user"),
    ] {
        let (status, _, errors) = subscribe(more);
        assert!(status == expected && errors.contains(why), "{more}: {errors}");
    }
}

#[test]
fn export_writes_prices_that_need_no_script_and_no_proxy() {
    let (vendor, folder) = shop("gatepay", "");
    let export =
        || run(&folder, &format!("export {CONFIG} --output site --base-url /pricing/ --set locale=de"));
    let read = |name: &str| fs::read_to_string(folder.path(&format!("site/{name}"))).unwrap();
    let (status, _, errors) = export();
    assert!(status == 0 && errors.contains("no checkout link"), "{errors}");
    let include = read("main.include.html");
    for part in [
        r#"<plan-compare src="/pricing/main.json" locale="de"><template shadowrootmode="open""#,
        "10,07",
        "schema.org",
    ] {
        assert!(include.contains(part), "{part} in {include}");
    }
    assert!(read("index.html").contains(r#"src="./main.json""#));
    let catalog = read("main.json");
    assert!(!catalog.contains(r#""checkout""#) && !catalog.to_lowercase().contains("private"), "{catalog}");

    folder.write("site/index.html", "mine");
    assert_eq!((export().0, read("index.html")), (0, "mine".into()));
    vendor.set_fault(Fault::Status(500));
    assert_eq!((export().0, read("main.json")), (1, catalog));
}

#[test]
fn export_keeps_the_last_table_where_the_new_one_has_lost_plans_by_accident() {
    let (vendor, folder) = shop("ascendott", "");
    let export = |more: &str| run(&folder, &format!("export {CONFIG} --output site{more}"));
    let exported = || {
        json(&fs::read_to_string(folder.path("site/main.json")).unwrap())["plans"].as_array().unwrap().len()
    };
    let (first, all) = (vendor.plans()[0].id.clone(), 3);
    vendor.set_fault_times(Fault::Empty, 1);
    assert_eq!((export("").0, folder.path("site").exists()), (1, false));
    assert_eq!((export("").0, exported()), (0, all));

    vendor.set_fault_times(Fault::Empty, 1);
    let (status, _, errors) = export("");
    assert!(
        status == 1 && errors.contains("source shop has no active plan") && exported() == all,
        "{errors}"
    );
    folder.shop(&vendor, "", "", &format!("plans = [{first:?}, \"tpyo\"]"));
    let (status, _, errors) = export("");
    assert!(status == 1 && errors.contains("--force") && exported() == all, "{errors}");

    folder.shop(&vendor, "", "", &format!("plans = [{first:?}]"));
    assert_eq!((export("").0, exported()), (0, 1));
    vendor.set_fault(Fault::Empty);
    assert_eq!((export(" --force").0, exported()), (0, 0));
}

#[test]
fn check_reports_a_test_account_and_a_state_dir_that_takes_no_writes() {
    let (vendor, folder) = (StandIn::start("stripe").unwrap(), Folder::new());
    vendor.generate(1);
    folder.shop(&vendor, r#"state_dir = "state""#, "", "");
    let severity_of = |code: &str| {
        let report = json(&run(&folder, &format!("check {CONFIG} --json")).1);
        let found = report["findings"].as_array().unwrap().iter().find(|item| item["code"] == code);
        found.map(|item| item["severity"].as_str().unwrap().to_owned())
    };
    assert_eq!((severity_of("test-mode").as_deref(), severity_of("state-dir")), (Some("info"), None));
    folder.write("state", "a file in the folder's place");
    assert_eq!(severity_of("state-dir").as_deref(), Some("warning"));
}
