const PREFIX = "data:;base64,";

/**
 * The bytes of a file that `npm/build/inline.mjs` wrote into its URL; undefined for any other URL.
 * `fetch` could read them too, but a Content Security Policy would refuse it.
 */
export function embeddedBytes(url: URL | string): Uint8Array<ArrayBuffer> | undefined {
  const text = String(url);
  if (!text.startsWith(PREFIX)) return undefined;
  const binary = atob(text.slice(PREFIX.length));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
