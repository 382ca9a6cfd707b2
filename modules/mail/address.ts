/**
 * Returns whether a string is exactly one mail address, without a display name. Such a string can
 * neither end a header nor name a second recipient. Use it to check what a visitor typed before you
 * call `sendMail()`.
 *
 * @example
 * isMailAddress('ada@example.com') // true
 * isMailAddress('Ada <ada@example.com>') // false
 */
export const isMailAddress = (text: string): boolean =>
  text.length <= 254 &&
  /^[^\s\p{C}@<>()[\]",:;\\]+@(?:[\p{L}\p{M}\p{N}-]+\.)*[\p{L}\p{M}\p{N}-]+$/u.test(text)
