/** Tiptap drops what it has no node or mark for, so it gets one for all that rich text allows. */
import { type AnyExtension, Extension, Mark, Node } from '@tiptap/core'
import { StarterKit } from '@tiptap/starter-kit'
import { CAPTIONS, ELEMENTS, GLOBAL_ATTRIBUTES, type Rule } from '../../markup/allowed-markup.ts'

const BUILT_IN = /^(a|b|strong|i|em|s|del|u|code|br|p|pre|h\d|blockquote|hr|ul|ol|li)$/
const BUILT_IN_TYPES = [
  'paragraph',
  'heading',
  'blockquote',
  'bulletList',
  'orderedList',
  'listItem',
  'codeBlock',
  'horizontalRule',
  'bold',
  'italic',
  'code',
  'link',
]

const attributes = (names: readonly string[]): Record<string, object> =>
  Object.fromEntries(
    names.map((name) => [
      name,
      { default: null, parseHTML: (element: Element) => element.getAttribute(name) },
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
    addAttributes: () => attributes([...GLOBAL_ATTRIBUTES, ...(rule.attributes ?? [])]),
    parseHTML: () => [{ tag: name }],
    renderHTML: ({
      HTMLAttributes,
    }: {
      HTMLAttributes: object
    }): [string, object, 0] | [string, object] =>
      content ? [name, HTMLAttributes, 0] : [name, HTMLAttributes],
  }
  if (rule.is === 'inline' && content) return Mark.create(shared)
  return Node.create({
    ...shared,
    content,
    group: rule.is,
    inline: rule.is === 'inline',
    isolating: rule.is === 'part',
  })
}

/** A link that names its page needs no `href`, and Tiptap's own rule would drop it. */
const withPageLinks = (extension: AnyExtension): AnyExtension =>
  extension instanceof Mark && extension.name === 'link'
    ? extension.extend({
        parseHTML() {
          return [...(this.parent?.() ?? []), { tag: 'a[data-page]:not([href])' }]
        },
      })
    : extension

const Kit = StarterKit.extend({
  addExtensions() {
    return (this.parent?.() ?? []).map(withPageLinks)
  },
})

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
    Extension.create({
      addGlobalAttributes: () => [
        { types: BUILT_IN_TYPES, attributes: attributes(GLOBAL_ATTRIBUTES) },
        { types: ['link'], attributes: attributes(['data-page']) },
      ],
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
