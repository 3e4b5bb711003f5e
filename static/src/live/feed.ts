// The page's one stream of events from its analysis.
import { ApiError, call } from "../page/api";

export interface Progress {
  version: number;
  actions: string[];
  /** The failure modes whose rows have changed. Null: any may have. */
  modes: number[] | null;
}

const RETRY_AFTER = 1000;
/** The server sends something every ten seconds. */
const DEAD_AFTER = 25_000;

const { api = "", version = "", user = "", page = "" } = document.getElementById("live")?.dataset ?? {};
export const here = { api, user: Number(user), page };

class Feed extends EventTarget {
  /** Empty while all is well. */
  trouble = "";
  private version = Number(version);
  private readonly handlers = new Map<string, ((data: never) => void)[]>();
  private source: EventSource | undefined;
  private timer = 0;

  /** Call as the page loads: the topics are fixed once it has. */
  on<Data>(topic: string, handler: (data: Data) => void): void {
    this.handlers.set(topic, [...(this.handlers.get(topic) ?? []), handler]);
  }

  start(): void {
    // Browsers allow six connections to a site, so a hidden tab gives up its own.
    document.addEventListener("visibilitychange", () => this.connect());
    addEventListener("online", () => this.connect());
    addEventListener("offline", () => this.lost());
    addEventListener("pagehide", () => this.close());
    addEventListener("pageshow", (event) => event.persisted && this.connect());
    this.connect();
  }

  private close(): void {
    this.source?.close();
    clearTimeout(this.timer);
  }

  private after(milliseconds: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }

  private report(trouble: string): void {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.dispatchEvent(new Event("change"));
  }

  private connect(): void {
    this.close();
    if (document.hidden) return;
    const topics = [...this.handlers.keys()];
    const source = new EventSource(`${api}events/?since=${this.version}&topics=${topics}`);
    const alive = () => this.after(DEAD_AFTER, () => this.lost());
    let opened = false;
    this.source = source;
    alive();
    for (const topic of [...topics, "ping"]) {
      source.addEventListener(topic, (event) => {
        alive();
        // The id is of the last batch that came whole.
        this.version = Number(event.lastEventId) || this.version;
        const data = JSON.parse(event.data) as never;
        for (const handler of this.handlers.get(topic) ?? []) handler(data);
      });
    }
    source.addEventListener("open", () => {
      opened = true;
      this.report("");
      this.dispatchEvent(new Event("open"));
    });
    source.addEventListener("error", () => {
      this.close();
      // The server ends every stream now and then. Only a failure to open the next is news.
      if (opened) this.after(RETRY_AFTER / 4, () => this.connect());
      else void this.findOutWhy();
    });
  }

  private lost(): void {
    this.close();
    this.report(gettext("No connection. Trying again…"));
    this.after(RETRY_AFTER, () => this.connect());
  }

  private async findOutWhy(): Promise<void> {
    const failed = this.source;
    const error = await call("GET", `${api}presence/?limit=1`).catch((error) => error);
    if (failed !== this.source) return;
    if (!(error instanceof ApiError) || error.passing) return this.lost();
    this.report(error.message);
    this.after(5 * RETRY_AFTER, () => this.connect());
  }
}

export const feed = new Feed();
