/** Leaves room, within the usual limit of 255 bytes, for an extension and a temporary suffix. */
const MAX_LENGTH = 160;

/** One harmless path component. A name that had to change gets a hash of the original, so that two stay apart. */
export function safeFileName(name: string): string {
  const safe = name.slice(0, MAX_LENGTH).replace(/^[.-]|[^\w.-]/g, '_');
  return safe === name ? name : `${safe}-${fnv1a(name).toString(36)}`;
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
