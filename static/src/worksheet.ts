import { closePanel, watchPanel } from "./page/panel";
import { columnNamed } from "./worksheet/columns";
import { watchCriteria } from "./worksheet/criteria";
import { cursor } from "./worksheet/cursor";
import { editor } from "./worksheet/editor";
import { watchInput } from "./worksheet/input";
import { catchUp, hasUnsent, showStatus } from "./worksheet/outbox";
import { store } from "./worksheet/store";
import { table } from "./worksheet/table";
import { watchToolbar } from "./worksheet/toolbar";
import { startViews } from "./worksheet/views";
import { noteUnused } from "./worksheet/widths";

const CATCH_UP_EVERY = 3000;

function goToLinkedRow(): void {
  const id = location.hash.match(/^#row-(\d+)$/)?.[1];
  closePanel();
  if (id) cursor.goToRow(Number(id), columnNamed("cause"));
  else cursor.go(0);
  table.element.focus({ preventScroll: true });
}

function start(): void {
  noteUnused(store.rows);
  table.fit();
  startViews();
  goToLinkedRow();
}

watchPanel();
watchInput();
watchToolbar();
const strip = document.getElementById("criteria");
if (strip) watchCriteria(strip);

store.addEventListener("change", start, { once: true });
addEventListener("hashchange", goToLinkedRow);
addEventListener("beforeunload", (event) => (hasUnsent() || editor.changed) && event.preventDefault());
document.addEventListener("visibilitychange", catchUp);
setInterval(catchUp, CATCH_UP_EVERY);
showStatus("loading");
void catchUp();
