// Small helps for ordinary forms. Every form works without them.

for (const input of document.querySelectorAll("input[type=file][data-most]")) {
  const warning = Object.assign(document.createElement("p"), { className: "warnings", role: "alert" });
  const megabytes = (bytes) => `${Math.ceil(bytes / 1e6).toLocaleString("en")} MB`;
  input.addEventListener("change", () => {
    const files = [...input.files];
    const size = files.reduce((sum, file) => sum + file.size, 0);
    warning.remove();
    if (size > Number(input.dataset.most)) {
      warning.textContent =
        `${files.map((file) => file.name).join(" and ")}: ${megabytes(size)} is over the limit of ` +
        `${megabytes(input.dataset.most)}, so nothing was read. Split it into smaller files.`;
      input.closest("label").after(warning);
      input.value = "";
    }
  });
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Press Ctrl+C";
    }
  });
}

for (const select of document.querySelectorAll("select[data-own-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (zone !== "UTC" && [...select.options].some((option) => option.value === zone)) select.value = zone;
}
