// The server speaks of moments; the page shows and takes them in the browser's own time zone.

export function showMoment(moment: string): string {
  const { lang } = document.documentElement;
  // As the server writes dates: English ones name the month, since its readers differ on which number comes first.
  return new Date(moment).toLocaleString(lang, { dateStyle: lang === "en" ? "medium" : "short", timeStyle: "short" });
}

export function showLocalTimes(content: ParentNode): void {
  for (const time of content.querySelectorAll("time")) time.textContent = showMoment(time.dateTime);
}

export function takeLocalTimes(): void {
  for (const input of document.querySelectorAll<HTMLInputElement>("input[data-moment]")) {
    const moment = new Date(input.dataset.moment ?? "");
    const local = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
    if (!Number.isNaN(local.getTime())) input.value = local.toISOString().slice(0, 16);
    input.form?.addEventListener("formdata", ({ formData }) => {
      if (!Number.isNaN(Date.parse(input.value))) formData.set(input.name, new Date(input.value).toISOString());
    });
  }
}
