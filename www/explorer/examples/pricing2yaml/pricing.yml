# A made-up company, in the Pricing2Yaml format.
syntaxVersion: '2.1'
saasName: Tidepool
createdAt: '2027-01-04'
version: '2027'
currency: USD
billing:
  monthly: 1.0
  annual: 0.8
tags: [Inbox, Automation, Security, Support]

features:
  sharedInboxes:
    description: Addresses that your whole team answers together.
    valueType: BOOLEAN
    defaultValue: true
    tag: Inbox
  fileStorage:
    valueType: BOOLEAN
    defaultValue: true
    tag: Inbox
  liveChat:
    description: A chat window for your site, answered from the same inbox.
    valueType: BOOLEAN
    defaultValue: false
    tag: Inbox
  customDomain:
    valueType: BOOLEAN
    defaultValue: false
    tag: Inbox
  routingRules:
    description: Assign and tag each conversation by its sender, subject or language.
    valueType: BOOLEAN
    defaultValue: false
    tag: Automation
  aiDraftReplies:
    description: A first draft of each reply, written from your help articles.
    valueType: BOOLEAN
    defaultValue: false
    tag: Automation
  publicApi:
    valueType: BOOLEAN
    defaultValue: true
    tag: Automation
  samlSingleSignOn:
    valueType: BOOLEAN
    defaultValue: false
    tag: Security
  scimProvisioning:
    valueType: BOOLEAN
    defaultValue: false
    tag: Security
  supportResponseTime:
    valueType: TEXT
    defaultValue: 3 working days
    tag: Support
  guidedSetup:
    valueType: BOOLEAN
    defaultValue: false
    tag: Support
  paymentMethods:
    valueType: TEXT
    defaultValue: [CARD]
    tag: Support

usageLimits:
  minUsers: { valueType: NUMERIC, defaultValue: 0, unit: user, type: NON_RENEWABLE }
  maxUsers: { valueType: NUMERIC, defaultValue: .inf, unit: user, type: NON_RENEWABLE }
  inboxLimit: { valueType: NUMERIC, defaultValue: 1, unit: inbox, type: NON_RENEWABLE, linkedFeatures: [sharedInboxes] }
  storageLimit: { valueType: NUMERIC, defaultValue: 2, unit: GB, type: NON_RENEWABLE, linkedFeatures: [fileStorage] }
  apiCallsLimit: { valueType: NUMERIC, defaultValue: 1000, unit: call/month, type: RENEWABLE, linkedFeatures: [publicApi] }

plans:
  FREE:
    description: For trying it with a colleague.
    price: 0
    unit: user/month
    usageLimits:
      maxUsers: { value: 2 }
  TEAM:
    description: For a support team with a few channels.
    price: 15
    unit: user/month
    features:
      liveChat: { value: true }
      routingRules: { value: true }
      supportResponseTime: { value: 1 working day }
    usageLimits:
      inboxLimit: { value: 5 }
      storageLimit: { value: 50 }
      apiCallsLimit: { value: 50_000 }
  BUSINESS_PLUS:
    description: For several teams under one account.
    price: 32.50
    unit: user/month
    features: &business
      liveChat: { value: true }
      customDomain: { value: true }
      routingRules: { value: true }
      supportResponseTime: { value: 4 hours }
      paymentMethods: { value: [CARD, WIRE_TRANSFER] }
    usageLimits:
      minUsers: { value: 5 }
      inboxLimit: { value: .inf }
      storageLimit: { value: 500 }
      apiCallsLimit: { value: 500_000 }
  ENTERPRISE:
    description: For companies with a security review.
    price: Contact Sales
    unit: user/month
    features:
      <<: *business
      samlSingleSignOn: { value: true }
      scimProvisioning: { value: true }
      guidedSetup: { value: true }
      supportResponseTime: { value: 1 hour }
    usageLimits:
      minUsers: { value: 25 }
      inboxLimit: { value: .inf }
      storageLimit: { value: .inf }
      apiCallsLimit: { value: .inf }

addOns:
  tidepoolAi:
    description: Drafts replies for everyone on your plan.
    price: 5
    unit: user/month
    availableFor: [TEAM, BUSINESS_PLUS, ENTERPRISE]
    features:
      aiDraftReplies: { value: true }
  extraStorage:
    price: 10
    unit: /month
    availableFor: [TEAM, BUSINESS_PLUS]
    usageLimitsExtensions:
      storageLimit: { value: 100 }
  singleSignOn:
    price: 50
    unit: /month
    availableFor: [BUSINESS_PLUS]
    features:
      samlSingleSignOn: { value: true }
  directorySync:
    price: 25
    unit: /month
    dependsOn: [singleSignOn]
    availableFor: [BUSINESS_PLUS]
    features:
      scimProvisioning: { value: true }
  textMessages:
    description: Reply to customers by SMS.
    price: 0.05
    unit: message
    availableFor: [TEAM, BUSINESS_PLUS]
  guidedSetup:
    price: 400
    unit: one time payment
    availableFor: [TEAM, BUSINESS_PLUS]
    features:
      guidedSetup: { value: true }
