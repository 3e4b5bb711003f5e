// Scales and columns are fixed as a page loads, and it must not reload by itself while someone is typing.
import { feed, type Progress } from "../live/feed";
import { byId } from "../page/dom";
import { toast } from "../page/toast";

export function watchSettings(): void {
  feed.on<Progress>("version", async ({ modes }) => {
    const response = modes ? undefined : await fetch(location.pathname).catch(() => undefined);
    const fresh = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html").getElementById("config");
    if (!fresh || fresh.textContent === byId("config").textContent) return;
    toast(gettext("Someone has changed this analysis's scales, columns or settings."), {
      label: gettext("Reload"),
      run: () => location.reload(),
    });
  });
}
