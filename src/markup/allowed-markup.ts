/** The allow-list for rich text, with as much of HTML's content model as keeps it valid. */

/** `flow` takes blocks and inline content; a list takes only the elements that it names. */
export type Holds = 'flow' | 'inline' | readonly string[]

export interface Rule {
  /** `part` is an element that only certain parents take, such as `li`. */
  is: 'block' | 'inline' | 'part'
  holds: Holds
  attributes?: readonly string[]
}

const each = (names: string, rule: Rule): [string, Rule][] =>
  names.split(' ').map((name) => [name, rule])

export const ELEMENTS: ReadonlyMap<string, Rule> = new Map([
  ...each('abbr b bdi cite code del dfn em i ins kbd mark q s samp small span', {
    is: 'inline',
    holds: 'inline',
  }),
  ...each('strong sub sup u var', { is: 'inline', holds: 'inline' }),
  ...each('br wbr', { is: 'inline', holds: [] }),
  ['a', { is: 'inline', holds: 'inline', attributes: ['href', 'target', 'data-page'] }],
  ['img', { is: 'inline', holds: [], attributes: ['src', 'alt', 'width', 'height'] }],
  ['time', { is: 'inline', holds: 'inline', attributes: ['datetime'] }],

  ...each('p pre h1 h2 h3 h4 h5 h6', { is: 'block', holds: 'inline' }),
  ...each('aside blockquote details div figure', { is: 'block', holds: 'flow' }),
  ['hr', { is: 'block', holds: [] }],
  ['ul', { is: 'block', holds: ['li'] }],
  ['ol', { is: 'block', holds: ['li'], attributes: ['start'] }],
  ['dl', { is: 'block', holds: ['dd', 'dt'] }],
  ['table', { is: 'block', holds: ['tbody', 'thead', 'tfoot', 'caption'] }],

  ...each('li dd dt figcaption', { is: 'part', holds: 'flow' }),
  ...each('caption summary', { is: 'part', holds: 'inline' }),
  ...each('tbody thead tfoot', { is: 'part', holds: ['tr'] }),
  ['tr', { is: 'part', holds: ['td', 'th'] }],
  ...each('td th', { is: 'part', holds: 'flow', attributes: ['colspan', 'rowspan', 'scope'] }),
])

export const GLOBAL_ATTRIBUTES = ['class', 'title', 'lang', 'dir']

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
const VALUES: Readonly<Record<string, string>> = { href: LINK, src: LINK, target: '_blank"' }

const attributesOf = ({ attributes = [] }: Rule): string =>
  [...GLOBAL_ATTRIBUTES, ...attributes].map((name) => `${name}="${VALUES[name] ?? VALUE}`).join('|')

const OPENING_TAGS = Array.from(
  Map.groupBy(ELEMENTS, ([, rule]) => attributesOf(rule)),
  ([attributes, elements]) =>
    `(?:${elements.map(([name]) => name).join('|')})(?: (?:${attributes}))*`,
)

/** Finds a `<` that does not begin an allowed tag, written as the sanitiser writes them. */
export const FOREIGN_TAG = new RegExp(
  `<(?!(?:/(?:${[...ELEMENTS.keys()].join('|')})|${OPENING_TAGS.join('|')})>)`,
)
