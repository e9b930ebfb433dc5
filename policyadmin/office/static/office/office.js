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
