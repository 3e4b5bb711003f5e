// What every page of an analysis does.
import { watchCalls } from "./live/calls";
import { feed } from "./live/feed";
import { watchFields } from "./live/fields";
import { watchMentions } from "./live/mentions";
import { watchOutbox } from "./live/outbox";
import { watchPresence } from "./live/presence";
import { watchRegions } from "./live/regions";

watchCalls();
watchFields();
watchMentions();
watchOutbox();
watchPresence();
watchRegions();
// By then the page's own script has named its topics.
document.addEventListener("DOMContentLoaded", () => feed.start());
