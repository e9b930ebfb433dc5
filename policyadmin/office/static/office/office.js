// Conveniences only: every page works without them.

document.addEventListener("keydown", (event) => {
  const search = document.getElementById("searchbar");
  if (search && event.key === "/" && !event.target.closest("input, select, textarea")) {
    event.preventDefault();
    search.select();
  }
});

// A link to a ledger entry opens it.
function openTarget() {
  const target = document.querySelector("details:target");
  if (target) target.open = true;
}
window.addEventListener("hashchange", openTarget);
window.addEventListener("load", openTarget);

document.querySelector('[aria-invalid="true"]')?.focus();

// A file past the limit is refused before any of it is sent.
for (const input of document.querySelectorAll("input[data-most-bytes]")) {
  input.addEventListener("change", () => {
    const tooLarge = input.files[0]?.size > Number(input.dataset.mostBytes);
    input.setCustomValidity(tooLarge ? input.dataset.tooLarge : "");
    if (tooLarge) input.reportValidity();
  });
}

// A product shows only the riders that it offers. One that is filled in stays, to be cleared.
const product = document.getElementById("id_product");
function showRiders() {
  for (const input of document.querySelectorAll("[data-products]")) {
    const offered = !product.value || input.dataset.products.split(" ").includes(product.value);
    const filled = input.type === "checkbox" ? input.checked : input.value !== "";
    input.closest(".field").hidden = !offered && !filled;
    const group = input.closest("fieldset");
    group.hidden = !group.querySelector(".field:not([hidden])");
  }
}
if (product) {
  product.addEventListener("change", showRiders);
  showRiders();
}
