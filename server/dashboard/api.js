// Calls to the coordinator. Paths are relative, so a proxy may serve it under any prefix.

import { h } from "./dom.js";

const TOKEN_KEY = "stokesd-token";

/** A refusal by the coordinator, or no answer at all (status 0). */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {string} [field] the key of a campaign that is at fault
   */
  constructor(status, detail, field) {
    super(detail);
    this.status = status;
    this.field = field;
  }
}

export function token() {
  return sessionStorage.getItem(TOKEN_KEY) ?? "";
}

/** @param {string} value */
export function setToken(value) {
  sessionStorage.setItem(TOKEN_KEY, value.trim());
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function call(path, options = {}) {
  const headers = new Headers(options.headers);
  if (token()) headers.set("Authorization", `Bearer ${token()}`);
  if (options.body) headers.set("Content-Type", "application/json");
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new Problem(0, "the coordinator does not answer");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail ?? `HTTP status ${response.status}`, problem.field);
}

/**
 * @template T
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<T>}
 */
export async function json(path, options) {
  return (await call(path, options)).json();
}

/**
 * Saves a file that needs the token, which a plain link cannot send.
 * @param {string} path
 */
export async function download(path) {
  const response = await call(path);
  const name = /filename\*=UTF-8''([^;]+)/.exec(response.headers.get("Content-Disposition") ?? "");
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: decodeURIComponent(name?.[1] ?? "stokesd") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
