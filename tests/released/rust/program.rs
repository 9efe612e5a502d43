//! Frozen: a user's program, written against every public function of plancompare-core at a69c5ca.
//! Where it fails, mend the library and leave this as it is.

mod types;

use plancompare_core::curves::{Cost, MAX_SERIES, Scenario, cost_by_quantity, cost_over_time};
use plancompare_core::*;

const REPLY: &str = r#"{"data": [
    {"id": "solo", "name": "Solo Monthly", "amount": "10.00", "currency": "USD", "intervalType": "MONTHLY",
     "intervalCount": 1, "trialDays": 0, "status": "ACTIVE"},
    {"id": "solo-y", "name": "Solo Yearly", "amount": "96.00", "currency": "USD", "intervalType": "YEARLY",
     "intervalCount": 1, "trialDays": 0, "status": "ACTIVE"}]}"#;

const TEAM: &str = r#"{"schemaVersion": 1, "plans": [{
    "id": "team", "name": "Team", "unitLabel": "seat", "quantity": {"min": 2, "max": 50},
    "checkoutUrl": "https://shop.example/team", "features": [{"label": "Storage", "value": "50 GB"}],
    "offers": [{"currency": "USD", "phases": [
        {"kind": "trial", "period": {"count": 14, "unit": "day"}, "cycles": 1, "price": {"model": "flat", "amount": "0"}},
        {"kind": "regular", "period": {"count": 1, "unit": "month"}, "price": {"model": "graduated",
         "tiers": [{"upTo": 3, "unitAmount": "4"}, {"upTo": null, "unitAmount": "3"}]}}]}]}]}"#;

fn main() -> Result<(), Error> {
    let today: Date = "2027-01-31".parse()?;
    values(today)?;
    let catalog = reading()?;
    plans(&catalog, today)?;
    comparing(&catalog, today)?;
    curating(&catalog, today);
    auditing(&catalog, today)?;
    println!("the released Rust program ran");
    Ok(())
}

fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

fn values(today: Date) -> Result<(), Error> {
    let price = amount("2.50");
    assert_eq!((price.decimals(), price.trimmed().to_string()), (2, "2.5".into()));
    assert_eq!(price.checked_add(Amount::from(1u64)), Some(amount("3.5")));
    assert_eq!(price.checked_sub(amount("3")), None);
    assert_eq!(
        (price.checked_mul(4), price.checked_product(price)),
        (Some(amount("10")), Some(amount("6.25")))
    );
    assert!(Amount::ZERO.is_zero());

    let (yen, germany): (Currency, Country) = ("jpy".parse()?, "de".parse()?);
    assert_eq!((yen.as_str(), yen.usual_decimals(), germany.as_str()), ("JPY", 0, "DE"));
    assert_eq!(Period { count: 12, unit: Unit::Month }.canonical(), Period::YEAR);
    assert_eq!("month".parse::<Period>()?, Period::MONTH);

    let later = today.add_months(1).unwrap();
    assert_eq!((later.year_month_day(), later.days_since(today)), ((2027, 2, 28), 28));
    assert_eq!(Date::from_unix_millis(later.unix_millis()), today.add_days(28));

    assert_eq!(
        ("lemon-squeezy".parse::<Vendor>()?.title(), Vendor::ALL[0].as_str()),
        ("Lemon Squeezy", "ascendott")
    );
    let words =
        [Status::Active.as_str(), Tax::Inclusive.as_str(), PhaseKind::Trial.as_str(), Unit::Day.as_str()];
    assert_eq!(words, ["active", "inclusive", "trial", "day"]);
    assert_eq!(
        [Severity::Info.as_str(), Checkout::Grant.as_str(), PackageRounding::Up.as_str()],
        ["info", "grant", "up"]
    );

    use limits::*;
    let _: [usize; 6] = [MAX_INPUT_BYTES, MAX_PLANS, MAX_NESTING, MAX_VALUES, MAX_PAGES, MAX_DIGITS];
    let _: [u32; 3] = [MAX_MONTHS, MAX_QUANTITY, MAX_DECIMALS];
    Ok(())
}

fn reading() -> Result<Catalog, Error> {
    let mut options = Options::default();
    options.vendor = Some(Vendor::OpenPay);
    options.source = Some("shop".into());
    options.assume_currency = "EUR,IN=INR".parse::<AssumedCurrency>()?;
    let inputs = [
        Input { name: "reply.json", bytes: REPLY.as_bytes() },
        Input { name: "team.json", bytes: TEAM.as_bytes() },
    ];
    let catalog = normalize(&inputs, &options)?;
    assert_eq!(
        catalog.plans.iter().map(Plan::reference).collect::<Vec<_>>(),
        ["shop:solo", "shop:solo-y", "shop:team"]
    );
    assert_eq!(Catalog::from_json(serde_json::to_vec(&catalog).unwrap())?, catalog);

    let explained = explain(&inputs, &options)?;
    let (_, span) = explained.origins[0].fields.iter().find(|field| field.0 == Topic::Price).unwrap();
    assert_eq!(&explained.texts[span.input][span.range.clone()], "\"10.00\"");

    check_reply(Vendor::OpenPay, REPLY.as_bytes())?;
    assert_eq!(decode_text(b"\xef\xbb\xbfplans")?.content, "plans");
    let error = normalize(&[Input { name: "cut.json", bytes: b"{\"data\":" }], &options).unwrap_err();
    assert_eq!((error.code(), error.input(), error.path()), ("truncated-json", Some("cut.json"), None));
    assert!(error.position() == Some((1, 9)) && error.to_string().ends_with(error.message()));
    assert_eq!(
        Diagnostic::warning("late", "solo", "slow".into()).to_string(),
        "warning[late]: slow (plan solo)"
    );
    assert_eq!(catalog_schema().get("title"), Some(&"Catalog".into()));
    Ok(catalog)
}

fn plans(catalog: &Catalog, today: Date) -> Result<(), Error> {
    let team = catalog.find("team")?;
    assert!(team.is_on_sale(today) && team.is_sold_by_quantity() && team.nearest_quantity(1) == 2);
    assert_eq!(Catalog::new(catalog.plans.clone()).public(today).plans.len(), 3);
    let offer = team.offer_for(Some("USD".parse()?), None).unwrap();
    assert_eq!(team.checkout_link(Some(offer), None, 5).as_deref(), Some("https://shop.example/team"));
    assert_eq!(offer.phases[0].duration(), Some(Period { count: 14, unit: Unit::Day }));

    // Five seats are 3 × 4 + 2 × 3 = 18 a month, from 14 February.
    let price = &offer.regular().unwrap().price;
    assert!(
        offer.phases[1].renews()
            && !price.is_free()
            && price.depends_on_quantity()
            && price.tiers().len() == 2
    );
    assert_eq!((price.total(5), price.breakdown(5).unwrap().lines.len()), (Some(amount("18")), 2));
    let mut options = QuoteOptions::new(today, 3);
    options.quantity = Some(5);
    let quoted = quote(team, &options)?;
    assert_eq!((quoted.total, quoted.exact), (amount("54"), true));
    assert_eq!(offer.quote(today, 3, 5)?.total, quoted.total);
    assert_eq!(quoted.charges.last().unwrap().date.to_string(), "2027-04-14");
    Ok(())
}

fn comparing(catalog: &Catalog, today: Date) -> Result<(), Error> {
    let mut options = CompareOptions::new(today);
    options.period = Some(Period::YEAR);
    options.highlight = Some("team".into());
    let comparison = compare(catalog, &options)?;
    let column = |title: &str| comparison.columns.iter().find(|column| column.title == title).unwrap();
    // 96 against 12 × 10.
    let entry = column("Solo").entry();
    assert_eq!((entry.per_month, entry.saving.unwrap().percent), (Some(amount("8")), 20));
    assert_eq!(
        (entry.currency(), entry.regular().unwrap().period),
        (Some("USD".parse()?), Some(Period::YEAR))
    );
    assert_eq!(comparison.best_saving(Period::YEAR), Some(20));
    assert!(column("Team").highlighted);
    let rows = comparison.feature_rows();
    assert!(rows[0].label == "Storage" && rows[0].differs());
    assert!(comparison_csv(&comparison).contains("Solo") && catalog_csv(catalog).contains("solo-y"));
    Ok(())
}

fn curating(catalog: &Catalog, today: Date) {
    let settings = r#"{"plans": ["team", "solo"], "plan": {"team": {"badge": "Popular"}, "gone": {"name": "Gone"}},
        "column": [{"kind": "contact", "name": "Enterprise", "url": "https://shop.example/sales"}]}"#;
    let curation: Curation = serde_json::from_str(settings).unwrap();
    curation.validate().unwrap();
    let mut curated = catalog.public(today);
    let unmatched: Vec<Unmatched> = curation.apply(&mut curated);
    assert!(unmatched.len() == 1 && unmatched[0].setting.contains("gone"));
    assert_eq!(
        curated.plans.iter().map(|plan| &*plan.name).collect::<Vec<_>>(),
        ["Team", "Solo Monthly", "Enterprise"]
    );
    assert_eq!(curated.plans[0].presentation.as_ref().unwrap().badge.as_deref(), Some("Popular"));
}

fn auditing(catalog: &Catalog, today: Date) -> Result<(), Error> {
    let mut dearer = catalog.clone();
    dearer.plans[1].offers[0].phases[0].price = Price::Flat { amount: amount("144") };
    let change = diff(catalog, &dearer, today).changes.remove(0);
    assert_eq!(
        (change.kind, change.direction, change.percent),
        (ChangeKind::Price, Some(Direction::Up), Some(50))
    );
    assert!(!change.kind.title().is_empty());
    assert!(check(&dearer, today).iter().any(|finding| finding.check.code() == "longer-period-dearer"));
    assert!(Check::ALL.len() > 1 && MAX_SERIES.min(8) == 8);

    let (solo, yearly) = (catalog.find("solo")?, catalog.find("solo-y")?);
    let scenario = Scenario::new(today, 12, Some("USD".parse()?));
    assert!(scenario.foreign_currencies(solo).is_empty());
    // The tenth monthly charge takes the sum past 96.
    let chart = cost_over_time(&[solo, yearly], &scenario)?;
    assert_eq!(chart.break_evens.last().map(|it| (it.cheaper, it.month)), Some((1, 10)));
    let end = scenario.end_of_month(2).unwrap();
    assert_eq!((scenario.month_of(end), chart.series[0].paid_by(end)), (2, amount("20")));
    assert_eq!(chart.series[1].at(end), Cost::Known(amount("96")));
    let by_quantity = cost_by_quantity(&[catalog.find("team")?], &scenario)?;
    assert!(
        by_quantity.series[0].costs.len() == by_quantity.quantities.len() && Cost::Unknown.known().is_none()
    );
    Ok(())
}
