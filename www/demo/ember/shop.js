const table = document.querySelector("plan-compare");

// This runs before the element is defined, so only one table is fetched.
if (new URLSearchParams(location.search).has("shopify")) table.setAttribute("src", "../../v1/tables/ember-shopify");

document.querySelector("select").addEventListener("change", ({ target }) => {
  table.locale = target.value;
});
