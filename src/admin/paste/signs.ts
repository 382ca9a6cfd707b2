/** Whether `*`, `_`, `~` and backticks are formatting, or part of the text. Typing and pasting go by the same rules. */

/** Signs straight after a word or a bracket begin no formatting: `2*3`, `(a+b)*c`. Some scripts have no spaces. */
export const endsInWord = (before: string): boolean =>
  /(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Thai}])[\p{L}\p{N})\]]$/u.test(
    before.slice(-2),
  )

/** Whether what follows the closing signs shows a calculation or a name: `2 *3*4`, `_private_name`. */
export function goesOnAfter(signs: string, after: string): boolean {
  if (signs.startsWith('*')) return /^\p{N}/u.test(after)
  return signs.startsWith('_') && /^\.?[\p{L}\p{N}]/u.test(after)
}
