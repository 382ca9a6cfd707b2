/** `*italic*` and the like, as they are typed. Tiptap's own rules would eat the signs of `5 * 3 * 2`. */

import { Extension, type InputRuleMatch, markInputRule } from '@tiptap/core'
import { Plugin } from '@tiptap/pm/state'
import { endsInWord, goesOnAfter } from '../paste/signs.ts'

const MARKS = { '**': 'bold', __: 'bold', '*': 'italic', _: 'italic', '~~': 'strike', '`': 'code' }

export const hasTypedForm = (mark: string): boolean => Object.values(MARKS).includes(mark)

/** The words between two of these signs, where the second has just been typed. */
function between(signs: string, typed: string): InputRuleMatch | null {
  const index = typed.lastIndexOf(signs, typed.length - 2 * signs.length)
  if (index < 0 || !typed.endsWith(signs)) return null
  const [before, words] = [typed.slice(0, index), typed.slice(index + signs.length, -signs.length)]
  const sign = signs.charAt(0)
  // An odd number of backticks has begun code, in which no other sign counts.
  const isInCode = before.split('`').length % 2 === 0 && sign !== '`'
  if (!/^\S(?:.*\S)?$/.test(words) || words.includes(sign) || isInCode) return null
  if (before.endsWith(sign) || endsInWord(before)) return null
  return { index, text: typed.slice(index), replaceWith: words }
}

export const TypedMarks = Extension.create({
  name: 'typedMarks',
  addInputRules() {
    return Object.entries(MARKS).map(([signs, name]) =>
      markInputRule({
        find: (typed) => between(signs, typed),
        type: this.editor.schema.mark(name).type,
      }),
    )
  },
  addProseMirrorPlugins() {
    const { editor } = this
    // Only the next key shows that `_private_` was the start of a name.
    const takeBack = new Plugin({
      props: {
        handleTextInput({ state }, _from, _to, text) {
          const applied = state.plugins.find(
            (each) => each.spec.isInputRules && each.getState(state),
          )
          if (!goesOnAfter(applied?.getState(state).text ?? '', text)) return false
          editor.commands.undoInputRule()
          editor.view.dispatch(editor.state.tr.insertText(text))
          return true
        },
      },
    })
    return [takeBack]
  },
})
