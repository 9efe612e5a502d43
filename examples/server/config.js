// The same TOML as the proxy's. It names the key, and never holds it.
export const config = `
[sources.shop]
vendor = "stripe"
api_key = { env = "STRIPE_API_KEY" }
checkout = "session"

[tables.main]
sources = ["shop"]
return_url = "https://shop.example/thanks"
`;
