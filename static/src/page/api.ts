export class ApiError extends Error {
  constructor(
    /** 0 when the server could not be reached. */
    readonly status: number,
    readonly body: Record<string, unknown>,
  ) {
    super(describe(status, body));
  }

  get passing(): boolean {
    return [0, 502, 503, 504].includes(this.status);
  }
}

function describe(status: number, body: Record<string, unknown>): string {
  if (status === 0) return gettext("The server cannot be reached.");
  if (status === 401) return gettext("You are signed out. Sign in again in another tab, then try again.");
  if (status === 404) return gettext("Someone has deleted this, or you are no longer in the team.");
  if (typeof body.detail === "string") return body.detail;
  const words = (value: unknown): string =>
    typeof value === "object" && value ? Object.values(value).map(words).join(" ") : String(value);
  return words(body) || gettext("Something went wrong on the server.");
}

/** With `keepalive`, it outlives the page. */
export async function request<Answer>(
  method: string,
  url: string,
  body?: unknown,
  keepalive = false,
): Promise<{ answer: Answer; version: number | null }> {
  // The cookie first: signing in again in another tab replaces the token that this page was given.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? document.body.dataset.csrf ?? "";
  let response: Response;
  let text: string;
  try {
    response = await fetch(url, {
      method,
      keepalive,
      headers: { "Content-Type": "application/json", "X-CSRFToken": token },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    text = await response.text();
  } catch {
    throw new ApiError(0, {});
  }
  const answer = response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : {};
  if (!response.ok) throw new ApiError(response.status, answer);
  return { answer, version: Number(response.headers.get("Change-Version")) || null };
}

export async function call<Answer>(method: string, url: string, body?: unknown): Promise<Answer> {
  return (await request<Answer>(method, url, body)).answer;
}

export async function everyPage<Item>(url: string): Promise<Item[]> {
  const items: Item[] = [];
  for (;;) {
    const page = await call<{ next: string | null; results: Item[] }>(
      "GET",
      `${url}?limit=1000&offset=${items.length}`,
    );
    items.push(...page.results);
    if (!page.next) return items;
  }
}
