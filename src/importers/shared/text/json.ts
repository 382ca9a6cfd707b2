/** Undefined for what is no JSON. */
export function parseJsonValue(text: string): unknown {
  try {
    // A long number inside it stays exact, as text.
    return JSON.parse(text, (_key, value, context?: { source?: string }) =>
      typeof value === 'number' &&
      Math.abs(value) > Number.MAX_SAFE_INTEGER &&
      /^-?\d+$/.test(context?.source ?? '')
        ? context?.source
        : value,
    )
  } catch {
    return undefined
  }
}
