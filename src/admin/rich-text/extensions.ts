/** Tiptap drops what it has no node or mark for, so it gets one for all that rich text allows. */

import { type AnyExtension, Extension, InputRule, Mark, Node } from '@tiptap/core'
import { StarterKit } from '@tiptap/starter-kit'
import {
  CAPTIONS,
  ELEMENTS,
  GLOBAL_ATTRIBUTES,
  type Rule,
} from '../../core/markup/allowed-markup.ts'
import { isSafeLink, withScheme } from '../../core/markup/link.ts'
import { hasTypedForm, TypedMarks } from './typed-marks.ts'

/** Tiptap's own, each by an element that it stands for. */
const BUILT_IN_TYPES = {
  p: 'paragraph',
  h1: 'heading',
  blockquote: 'blockquote',
  ul: 'bulletList',
  ol: 'orderedList',
  li: 'listItem',
  pre: 'codeBlock',
  hr: 'horizontalRule',
  strong: 'bold',
  em: 'italic',
  s: 'strike',
  u: 'underline',
  code: 'code',
  a: 'link',
}
const BUILT_IN = /^(a|b|strong|i|em|s|u|code|br|p|pre|h\d|blockquote|hr|ul|ol|li)$/

/** Those that Tiptap keeps by itself. `style` is never stored. */
const NATIVE = ['href', 'target', 'rel', 'start', 'type', 'style']

const attributes = (names: readonly string[]): Record<string, object> =>
  Object.fromEntries(
    names.map((name) => [
      name,
      {
        default: null,
        keepOnSplit: name !== 'id',
        parseHTML: (element: Element) => element.getAttribute(name),
      },
    ]),
  )

function contentOf(name: string, { holds }: Rule): string {
  if (holds === 'inline') return 'inline*'
  if (holds === 'flow') return CAPTIONS[name] ? `(block | ${CAPTIONS[name]})+` : 'block+'
  return holds.length > 0 ? `(${holds.join(' | ')})+` : ''
}

function toExtension(name: string, rule: Rule): AnyExtension {
  const content = contentOf(name, rule)
  const shared = {
    name,
    // After the built-in ones, so that a new block is a paragraph.
    priority: 50,
    addAttributes: () =>
      attributes(
        [...GLOBAL_ATTRIBUTES, ...(rule.attributes ?? [])].filter((each) => each !== 'style'),
      ),
    // Tiptap would read `del` as its own strikethrough.
    parseHTML: () => [{ tag: name, priority: name === 'del' ? 60 : 50 }],
    renderHTML: ({
      HTMLAttributes,
    }: {
      HTMLAttributes: object
    }): [string, object, 0] | [string, object] =>
      content ? [name, HTMLAttributes, 0] : [name, HTMLAttributes],
  }
  // A mark needs text, and a player may have none.
  if (rule.is === 'inline' && content && !/audio|video/.test(name)) return Mark.create(shared)
  return Node.create({
    ...shared,
    content,
    group: rule.is,
    inline: rule.is === 'inline',
    isolating: rule.is === 'part',
  })
}

/** A link target without text, which a mark could not hold. */
const Target = Node.create({
  name: 'target',
  group: 'inline',
  inline: true,
  addAttributes: () => attributes(GLOBAL_ATTRIBUTES),
  parseHTML: () => [{ tag: 'span[id]:empty', priority: 60 }],
  renderHTML: ({ HTMLAttributes }) => ['span', HTMLAttributes],
})

/** A link that names its page needs no `href`, and Tiptap's own rule would drop it. */
const withPageLinks = (extension: AnyExtension): AnyExtension =>
  extension instanceof Mark && extension.name === 'link'
    ? extension.extend({
        // What is typed after a link is no part of it.
        inclusive: false,
        parseHTML() {
          return [...(this.parent?.() ?? []), { tag: 'a[data-page]:not([href])' }]
        },
      })
    : extension

const withoutInputRules = (extension: AnyExtension): AnyExtension =>
  extension instanceof Mark && hasTypedForm(extension.name)
    ? extension.extend({ addInputRules: () => [] })
    : extension

const Kit = StarterKit.extend({
  addExtensions() {
    return (this.parent?.() ?? []).map(withPageLinks).map(withoutInputRules)
  },
})

/** `[text](address)`, which Tiptap has no shortcut for. */
const TypedLink = Extension.create({
  name: 'typedLink',
  addInputRules: () => [
    new InputRule({
      find: /\[([^[\]]+)\]\(([^()\s]+)\)$/,
      handler({ state: { tr, schema }, range, match: [, text = '', address = ''] }) {
        if (!isSafeLink(address)) return null
        tr.replaceWith(
          range.from,
          range.to,
          schema.text(text, [schema.mark('link', { href: withScheme(address) })]),
        ).setStoredMarks([])
      },
    }),
  ],
})

/** For a field of plain text. */
export const PLAIN_EXTENSIONS = [
  Node.create({ name: 'doc', topNode: true, content: 'text*', code: true }),
  Node.create({ name: 'text' }),
]

export function extensionsFor(isLine: boolean): AnyExtension[] {
  const off = isLine ? false : undefined
  const others = [...ELEMENTS].filter(
    ([name, { is }]) => !BUILT_IN.test(name) && (!isLine || is === 'inline'),
  )
  return [
    Kit.configure({
      // The page has one history for all its fields.
      undoRedo: false,
      trailingNode: false,
      link: { openOnClick: false, autolink: false, HTMLAttributes: { target: null, rel: null } },
      ...{ document: off, heading: off, blockquote: off, codeBlock: off, horizontalRule: off },
      ...{ bulletList: off, orderedList: off, listItem: off, listKeymap: off },
    }),
    ...(isLine ? [Node.create({ name: 'doc', topNode: true, content: 'inline*' })] : []),
    ...others.map(([name, rule]) => toExtension(name, rule)),
    Target,
    TypedLink,
    TypedMarks,
    Extension.create({
      addGlobalAttributes: () =>
        Object.entries(BUILT_IN_TYPES).map(([name, type]) => ({
          types: [type],
          attributes: attributes(
            [...GLOBAL_ATTRIBUTES, ...(ELEMENTS.get(name)?.attributes ?? [])].filter(
              (each) => !NATIVE.includes(each),
            ),
          ),
        })),
    }),
  ]
}

/** Tiptap wraps the text of every cell and list item in a paragraph, which would change how they look. */
export function tidied(markup: string): string {
  const { body } = new DOMParser().parseFromString(markup, 'text/html')
  for (const paragraph of body.querySelectorAll(
    ':is(li, td, th, dd, dt, figure, figcaption) > p:only-of-type',
  )) {
    if (!paragraph.hasAttributes()) paragraph.replaceWith(...paragraph.childNodes)
  }
  return body.innerHTML === '<p></p>' ? '' : body.innerHTML
}
