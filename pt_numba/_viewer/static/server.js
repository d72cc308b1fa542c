// Requests to the server. Addresses are relative, so each carries the token in the page's own.

export const LOST =
  "The connection to pt-numba view is lost. If it has ended, start it again and open its new " +
  "address. All edits that were shown as saved are in their file.";

export class ServerError extends Error {
  /** @param {string} message @param {number} status 0 without a connection */
  constructor(message, status) {
    super(message);
    this.status = status;
  }

  /** Trying again would not help. */
  get isRefusal() {
    return this.status === 422;
  }
}

/** @param {string} path @param {RequestInit} [options] @returns {Promise<any>} */
async function request(path, options) {
  let response;
  let content;
  try {
    response = await fetch(`api/${path}`, options);
    content = await response.arrayBuffer();
  } catch {
    throw new ServerError(LOST, 0);
  }
  const type = response.headers.get("content-type");
  if (type === "application/octet-stream") return new Float32Array(content);
  if (type !== "application/json") {
    // A server that was started again has another token.
    const fault = "The server has failed. Its terminal says why.";
    throw new ServerError(response.status === 403 ? LOST : fault, response.status);
  }
  const answer = JSON.parse(new TextDecoder().decode(content));
  if (!response.ok) throw new ServerError(answer.error, response.status);
  return answer;
}

/** @param {string} path @param {Record<string, any>} [query] */
export function get(path, query = {}) {
  return request(`${path}?${new URLSearchParams(query)}`);
}

/** @param {string} path @param {object} body */
export function post(path, body) {
  const headers = { "content-type": "application/json" };
  return request(path, { method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * Calls that come while `work` runs lead to one more run, so a held key builds up no queue.
 * @param {() => Promise<unknown>} work @param {(error: ServerError) => void} failed
 */
export function coalesced(work, failed) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await work().catch(failed);
    }
    isRunning = false;
  };
}
