//! Nothing private that a vendor sends gets through the proxy.

use plancompare_sandbox::{Fault, PRIVATE, PRIVATE_NUMBER, Plan};

use super::{client, for_vendors, start};
use crate::harness::Folder;

/// The first marker in `text`, with its surroundings. An amount would show the number's last two digits as cents.
fn private_part(text: &str) -> Option<String> {
    let text = text.to_ascii_uppercase().replace(',', "");
    let at = text.find(PRIVATE).or_else(|| text.find(&(PRIVATE_NUMBER / 100).to_string()))?;
    Some(text[text.floor_char_boundary(at.saturating_sub(80))..].chars().take(200).collect())
}

for_vendors!(the_proxy_serves_every_plan_and_nothing_private);
async fn the_proxy_serves_every_plan_and_nothing_private(name: &str) {
    let vendor = start(name);
    let raw = client(&vendor).fetch(&|_| {}).await.unwrap().replies;
    assert!(raw.iter().any(|reply| private_part(str::from_utf8(&reply.bytes).unwrap()).is_some()));

    let demo = vendor.plans();
    vendor.generate(230);
    // At Shopify, one variant that is sold once has all of its product's sold so, the generated ones too.
    let is_kept = |plan: &Plan| plan.active && (plan.renews || name != "shopify");
    vendor.edit_plans(|plans| plans.extend(demo.into_iter().filter(is_kept)));
    let (sold, retired): (Vec<_>, Vec<_>) = vendor.plans().into_iter().partition(|plan| plan.active);
    let folder = Folder::new();
    folder.shop(&vendor, r#"state_dir = "state""#, "", "");
    let proxy = folder.start().await;
    assert_eq!(proxy.table().await.plan_ids(), sold.iter().map(|plan| plan.id.clone()).collect::<Vec<_>>());

    vendor.set_fault(Fault::EchoCredentials);
    let status = proxy.refresh("shop").await.to_string();
    assert!(status.contains("replied with an error"), "{status}");
    assert_eq!(private_part(&status), None);
    for path in [
        "/v1/tables/main",
        "/v1/tables/main/html",
        "/v1/tables/main/html?layout=matrix&period=year",
        "/readyz",
    ] {
        let reply = proxy.get(path).await;
        assert_eq!(reply.status, 200, "{path}");
        assert_eq!(private_part(&format!("{:?} {}", reply.headers, reply.text())), None, "{path}");
        assert!(retired.iter().all(|plan| !reply.text().contains(&plan.id)), "{path}");
    }
}
