// Calls to the server, with the token from the page's address.

const token = new URLSearchParams(location.search).get("token") ?? "";

export class Refusal extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown, code: string): error is Refusal =>
  error instanceof Refusal && error.code === code;

type Query = Record<string, string | number | boolean>;

async function send(method: string, path: string, body?: object): Promise<Response> {
  const response = await fetch(`api/${path}`, {
    method,
    headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
    body: body ? JSON.stringify(body) : null,
  }).catch(() => {
    throw new Refusal("Zyklus does not answer.", "connection");
  });
  if (response.ok) return response;
  const { error, code } = await response.json();
  throw new Refusal(error, code);
}

function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).map(([key, value]) => [key, String(value)]);
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

export const get = async <T>(path: string, query: Query = {}): Promise<T> =>
  (await send("GET", withQuery(path, query))).json();

export const put = async <T>(path: string, body: object): Promise<T> =>
  (await send("PUT", path, body)).json();

// Actions go one after the other, so that a release never overtakes its press.
let latestAction: Promise<unknown> = Promise.resolve();

export function post<T>(path: string, body: object = {}): Promise<T> {
  const reply = latestAction.then(async () => (await send("POST", path, body)).json());
  latestAction = reply.catch(() => undefined);
  return reply;
}

export async function getFile(path: string, query: Query): Promise<File> {
  const response = await send("GET", withQuery(path, query));
  const name = /filename="(.*)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  return new File([await response.blob()], name ?? "download");
}

export const openEvents = (): EventSource => new EventSource(withQuery("api/events", { token }));
