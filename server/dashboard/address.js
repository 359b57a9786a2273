// Everything that a page shows follows from the address after the #, so any view can be shared.

export function currentAddress() {
  const [path = "", query = ""] = location.hash.slice(1).split("?");
  return { path: path || "/", query: new URLSearchParams(query) };
}

/**
 * The link to this page with some parameters changed; null removes one.
 * @param {Record<string, string | number | null>} changes
 */
export function linkWith(changes) {
  const { path, query } = currentAddress();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) query.delete(name);
    else query.set(name, String(value));
  }
  return query.size ? `#${path}?${query}` : `#${path}`;
}
