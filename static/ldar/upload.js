// Files may be dropped anywhere on the upload page.
const chooser = document.querySelector("#upload input[type=file]");
if (chooser) {
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer.files.length === 0) return;
    chooser.files = event.dataTransfer.files;
    chooser.form.requestSubmit();
  });
}

for (const form of document.querySelectorAll("form[data-busy]")) {
  const [button, status] = [form.querySelector("button"), form.querySelector("[role=status]")];
  const show = (busy) => ([button.disabled, status.textContent] = [busy, busy ? form.dataset.busy : ""]);
  form.addEventListener("submit", () => show(true));
  addEventListener("pageshow", () => status.textContent === form.dataset.busy && show(false));
}

// The preview no longer shows what a changed choice would do, so it cannot be confirmed.
const choices = document.getElementById("choices");
document.addEventListener("input", ({ target }) => {
  if (!choices || target.form !== choices) return;
  document.getElementById("confirm")?.setAttribute("disabled", "");
  for (const note of document.querySelectorAll("[data-stale]")) note.textContent = "Check again to apply your changes.";
});
choices?.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
});
