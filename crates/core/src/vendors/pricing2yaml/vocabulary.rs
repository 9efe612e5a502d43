//! Words whose spelling a key such as `samlSso` has lost.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Abbreviations, products and compounds that are common on pricing pages. Names that are also ordinary
/// words, such as Teams and Box, are listed only with their maker. An underscore stands for a space.
const SPELLINGS: &str = "\
    2FA ACH AES AI API ARM AWS B2B B2C BI BYOK CCPA CDN CFR CI CLI CMS CNAME CPU CRM CSAT CSS CSV CTA DDoS DKIM DLP \
    DNS DPA DSS EKM ERP EU FAQ FIDO GB GDPR GIF GPS GPT GPU GxP HD HIPAA HITECH HR HRIS HTML HTTP HTTPS ID IDE IdP II IP \
    ISO IVR JIT JSON JWT KB KPI LDAP LFS LLM LMS LTI MB MDM MFA MMS NPS OCR OIDC OKR OS OTP PBX PCI PDF PII PIV POS PR \
    PSTN Q&A QA QR RBAC RDP ROI RSS RTMP SaaS SAML SCIM SDK SEO SFTP SIEM SIP SKU SLA SMS SMTP SOC SQL SSH SSL SSO \
    TB TLS TV U2F UI UK URL USA USPS UTM UX VAT VM VoIP VPC VPN XML \
    Adobe Airtable Amazon Android Anthropic Asana Atlassian Azure BigQuery Bitbucket Bluesky Calendly Canva ChatGPT \
    Chrome Claude Confluence Copilot Docker DocuSign Dropbox eDiscovery Evernote Excel Facebook Figma Gantt Gemini \
    Git GitHub GitLab Gmail Google GraphQL HubSpot iCal Instagram iOS iPad iPhone Java JavaScript Jira Kerberos \
    Kubernetes LinkedIn Linux macOS Mailchimp Marketo Mastodon Microsoft Miro NetSuite Nvidia OAuth Okta OneDrive \
    OneNote OpenAI OpenID Outlook PayPal Pinterest Pipedrive PowerPoint QuickBooks Salesforce SharePoint Shopify \
    Skype Slack Snowflake Splunk Stripe TikTok Trello Twilio Twitter WebAuthn Webex WhatsApp WooCommerce WordPress \
    Xero YouTube Zapier Zendesk Zoom FedRAMP Markdown ServiceNow Windows A/B x86 \
    Active_Directory Apple_Pay Google_Ads Google_Analytics Google_Calendar Google_Docs Google_Drive Google_Meet \
    Google_Pay Google_Sheets Google_Workspace Microsoft_Office Microsoft_Teams Microsoft_Word VS_Code \
    context-aware data-driven dial-in enterprise-grade no-code on-premises pre-built ready-to-use role-based toll-free \
    add-on built-in e-commerce end-to-end in-app one-time read-only real-time self-hosted self-service sign-on \
    third-party two-factor multi-factor two-way white-label co-editing cross-project in-person multi-step multi-year \
    org-wide";

/// By their letters in lower case, without hyphens or spaces.
static BY_LETTERS: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    SPELLINGS.split(' ').map(|word| (word.to_lowercase().replace(['-', '_'], ""), word)).collect()
});

/// The usual spelling of `letters`, whatever their case; also of a plural such as `apis`.
pub(super) fn spelling(letters: &str) -> Option<String> {
    let lower = letters.to_lowercase();
    match BY_LETTERS.get(&lower) {
        Some(&word) => Some(word.replace('_', " ")),
        None => BY_LETTERS.get(lower.strip_suffix('s')?).map(|word| word.replace('_', " ") + "s"),
    }
}
