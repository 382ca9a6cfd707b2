import { parseFragment } from 'parse5'

const VOID = ['br', 'hr', 'img', 'input', 'wbr', 'source']

/** The tags of a fragment as a browser builds them, after all its repairs. */
function tagsAsParsed(node) {
  return (node.childNodes ?? []).flatMap((child) => {
    if (!child.tagName) return []
    return VOID.includes(child.tagName)
      ? [child.tagName]
      : [child.tagName, ...tagsAsParsed(child), `/${child.tagName}`]
  })
}

const tagsAsWritten = (markup) =>
  Array.from(markup.matchAll(/<(\/?[a-z][\w-]*)/g), (match) => match[1])

export const elements = (node) =>
  (node.childNodes ?? []).flatMap((child) => (child.tagName ? [child, ...elements(child)] : []))

/** Why markup is not balanced and well nested; undefined if a browser has nothing to repair. */
export function imbalance(markup) {
  const fragment = parseFragment(markup)
  if (tagsAsParsed(fragment).join() !== tagsAsWritten(markup).join()) return `repaired: ${markup}`
  const isList = (node) => ['ul', 'ol'].includes(node.tagName)
  const stray = elements(fragment).find(
    (node) => (node.tagName === 'li') !== isList(node.parentNode),
  )
  return stray && `stray ${stray.tagName}: ${markup}`
}

/** Whatever in a fragment could run script. */
export function activeParts(markup) {
  return elements(parseFragment(markup)).flatMap(({ tagName, attrs }) => [
    ...(/^(script|iframe|object|embed|svg|math|style|form|base|meta|link)$/.test(tagName)
      ? [tagName]
      : []),
    ...attrs.flatMap(({ name, value }) => {
      const scheme =
        /^(href|src|action|poster)$/.test(name) && URL.parse(value, 'https://a.test/')?.protocol
      return /^on|^style$/.test(name) || /^(javascript|vbscript|data):/.test(scheme)
        ? [`${name}=${value}`]
        : []
    }),
  ])
}
