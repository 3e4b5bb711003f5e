import { finishLoading, persist, showStatus } from "./live/outbox";
import { call } from "./page/api";
import { closePanel, watchPanel } from "./page/panel";
import { toast } from "./page/toast";
import { config } from "./rating/config";
import { watchSettings } from "./rating/settings";
import type { Row } from "./rating/types";
import { watchClipboard } from "./worksheet/clipboard";
import { columnNamed } from "./worksheet/columns";
import { watchCriteria } from "./worksheet/criteria";
import { cursor } from "./worksheet/cursor";
import { editor } from "./worksheet/editor";
import { watchFind } from "./worksheet/find";
import { watchInput } from "./worksheet/input";
import { listing } from "./worksheet/listing";
import { watchOthers } from "./worksheet/others";
import { watchPointer } from "./worksheet/pointer";
import { sendLeftOver } from "./worksheet/saving";
import { store } from "./worksheet/store";
import { table } from "./worksheet/table";
import { watchToolbar } from "./worksheet/toolbar";
import { startViews } from "./worksheet/views";
import { noteUnused } from "./worksheet/widths";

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

/** Of a long worksheet the first rows come ahead, and can be worked on while the rest follow. */
async function load(): Promise<void> {
  showStatus("loading");
  if ("long" in table.scroller.dataset && !location.hash) {
    store.show((await persist(() => call<{ results: Row[] }>("GET", `${config.api}rows/?limit=200`))).results);
  }
  await persist(() => store.sync());
  listing.refilter();
  finishLoading();
  sendLeftOver();
}

watchSettings();
watchPanel();
watchInput();
watchPointer();
watchClipboard();
watchFind();
watchOthers();
watchToolbar();
const strip = document.getElementById("criteria");
if (strip) watchCriteria(strip);

store.addEventListener("change", start, { once: true });
addEventListener("hashchange", goToLinkedRow);
addEventListener("beforeunload", (event) => editor.changed && event.preventDefault());
load().catch((error: Error) => toast(error.message));
