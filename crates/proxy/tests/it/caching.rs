//! A real caching nginx in front of the proxy, as a CDN would be.

use plancompare_sandbox::StandIn;

use crate::daemon::{Daemon, free_address};
use crate::harness::{Folder, Visitor, eventually};

#[tokio::test]
async fn nginx_caches_each_variant_revalidates_and_outlives_the_proxy() {
    let (vendor, folder, address) = (StandIn::start("pabbly").unwrap(), Folder::new(), free_address());
    vendor.generate(3);
    folder.shop(
        &vendor,
        r#"allow_origins = ["https://a.example", "https://b.example"]"#,
        r#"refresh = "3s""#,
        "",
    );
    let proxy = folder.start().await;
    let temporary =
        ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path tmp;"));
    let config = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}}
        http {{
            access_log off; {temporary}
            proxy_cache_path cache keys_zone=plans:1m;
            server {{
                listen {address};
                location / {{
                    proxy_pass http://{upstream};
                    proxy_cache plans; proxy_cache_revalidate on;
                    add_header X-Cache $upstream_cache_status;
                }}
            }}
        }}",
        temporary = temporary.join(" "),
        upstream = proxy.address,
    );
    folder.write("nginx.conf", config);
    let prefix = folder.path("");
    let arguments = ["-p", prefix.to_str().unwrap(), "-c", "nginx.conf", "-e", "error.log"];
    let _nginx = Daemon::start("nginx", &arguments, address).await;
    let cdn = Visitor::of(address);

    for (origin, encoding) in
        [("https://a.example", "br"), ("https://b.example", "br"), ("https://b.example", "gzip")]
    {
        eventually("the variant comes from the cache", async || {
            let reply =
                cdn.get_with("/v1/tables/main", &[("origin", origin), ("accept-encoding", encoding)]).await;
            assert_eq!(
                (reply.header("access-control-allow-origin"), reply.header("content-encoding")),
                (origin, encoding)
            );
            reply.header("x-cache") == "HIT"
        })
        .await;
    }
    eventually("a 304 renews the copy", async || cdn.table().await.header("x-cache") == "REVALIDATED").await;
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    cdn.shows_price("777.77").await;

    proxy.server.shut_down().await;
    eventually("the copy is served stale", async || cdn.table().await.header("x-cache") == "STALE").await;
    assert!(cdn.table().await.text().contains("777.77"));
}
