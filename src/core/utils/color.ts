/** Gives `#rrggbb` in lower case, or '' for what is no hex colour. It takes `#rgb`, and needs no `#`. */
export function parseColor(value: unknown): string {
  const digits = typeof value === 'string' && /^#?((?:[\da-f]{3}){1,2})$/i.exec(value.trim())?.[1]
  return digits ? `#${digits[3] ? digits : digits.replace(/./g, '$&$&')}`.toLowerCase() : ''
}
