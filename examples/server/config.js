// The same TOML as the proxy's. It names the key, and never holds it.
export const config = `
[sources.shop]
vendor = "stripe"
api_key = { env = "STRIPE_KEY" }

[tables.main]
sources = ["shop"]
`;
