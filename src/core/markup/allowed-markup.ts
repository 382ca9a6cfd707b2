/** The allow-list for rich text, with as much of HTML's content model as keeps it valid. */

/** `flow` takes blocks and inline content; a list takes only the elements that it names. */
export type Holds = 'flow' | 'inline' | readonly string[]

export interface Rule {
  /** `part` is an element that only certain parents take, such as `li`. */
  is: 'block' | 'inline' | 'part'
  holds: Holds
  attributes?: readonly string[]
  /** For an inline element: the only parents that take it. */
  within?: readonly string[]
}

const each = (
  names: string,
  is: Rule['is'],
  holds: Holds,
  attributes?: string,
  within?: string,
): [string, Rule][] =>
  names
    .split(' ')
    .map((name) => [
      name,
      { is, holds, attributes: attributes?.split(' '), within: within?.split(' ') },
    ])

export const ELEMENTS: ReadonlyMap<string, Rule> = new Map([
  ...each(
    'abbr b bdi bdo cite code dfn em i kbd mark ruby s samp small span strong sub sup u var',
    'inline',
    'inline',
  ),
  ...each('rt rp', 'inline', 'inline', undefined, 'ruby'),
  ...each('del ins', 'inline', 'inline', 'cite datetime'),
  ...each('q', 'inline', 'inline', 'cite'),
  ...each('time', 'inline', 'inline', 'datetime'),
  ...each('data', 'inline', 'inline', 'value'),
  ...each('a', 'inline', 'inline', 'href target data-page rel hreflang download'),
  ...each('br wbr', 'inline', []),
  ...each('img', 'inline', [], 'src alt width height srcset sizes loading'),
  ...each('audio video', 'inline', 'inline', 'src controls loop muted poster width height'),
  ...each('source track', 'inline', [], 'src type kind label srclang', 'audio video'),
  ...each('p h1 h2 h3 h4 h5 h6', 'block', 'inline', 'align style'),
  ...each('pre', 'block', 'inline'),
  ...each('address article aside figure footer header nav section', 'block', 'flow'),
  ...each('div', 'block', 'flow', 'align style'),
  ...each('blockquote', 'block', 'flow', 'cite'),
  ...each('details', 'block', 'flow', 'open'),
  ...each('hr', 'block', []),
  ...each('ul', 'block', ['li']),
  ...each('ol', 'block', ['li'], 'start reversed type'),
  ...each('dl', 'block', ['dd', 'dt']),
  ...each('table', 'block', ['tbody', 'thead', 'tfoot', 'caption']),
  ...each('li', 'part', 'flow', 'value'),
  ...each('dd dt figcaption', 'part', 'flow'),
  ...each('caption summary', 'part', 'inline'),
  ...each('tbody thead tfoot', 'part', ['tr']),
  ...each('tr', 'part', ['td', 'th']),
  ...each('td th', 'part', 'flow', 'colspan rowspan scope headers abbr align style'),
])

export const GLOBAL_ATTRIBUTES =
  'class title lang dir id hidden translate role aria-label aria-hidden aria-describedby'.split(' ')

/** Parts that stand among their parent's ordinary content. */
export const CAPTIONS: Readonly<Record<string, string>> = {
  figure: 'figcaption',
  details: 'summary',
}

/** Elements that go with all they hold. Any other unknown element leaves its content behind. */
export const DISCARDED =
  /^(?:script|style|template|iframe|object|embed|svg|math|noscript|noembed|noframes|head|title|select|textarea)$/

const VALUE = '[^"<>]*"'
const LINK = String.raw`(?=[/#?]|https?:|mailto:|tel:|sms:|[\w%.-]*["/#?])${VALUE}`
const ALIGNMENT = '(?:left|center|right|justify)"'

export const URL_ATTRIBUTES = ['href', 'src', 'cite', 'poster']

/** The attributes that take only some values, as patterns that end with the closing quote. */
export const FIXED_VALUES: Readonly<Record<string, string>> = {
  target: '_blank"',
  align: ALIGNMENT,
  style: `text-align:${ALIGNMENT}`,
}

const valuesOf = (name: string): string =>
  FIXED_VALUES[name] ?? (URL_ATTRIBUTES.includes(name) ? LINK : VALUE)

const attributesOf = ({ attributes = [] }: Rule): string =>
  [...GLOBAL_ATTRIBUTES, ...attributes].map((name) => `${name}="${valuesOf(name)}`).join('|')

const OPENING_TAGS = Array.from(
  Map.groupBy(ELEMENTS, ([, rule]) => attributesOf(rule)),
  ([attributes, elements]) =>
    `(?:${elements.map(([name]) => name).join('|')})(?: (?:${attributes}))*`,
)

/** Finds a `<` that does not begin an allowed tag, written as the sanitiser writes them. */
export const FOREIGN_TAG = new RegExp(
  `<(?!(?:/(?:${[...ELEMENTS.keys()].join('|')})|${OPENING_TAGS.join('|')})>)`,
)
