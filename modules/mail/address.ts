/** One address and nothing else, so that it can neither end a header nor name a second recipient. */
export const isMailAddress = (text: string): boolean =>
  text.length <= 254 &&
  /^[^\s\p{C}@<>()[\]",:;\\]+@(?:[\p{L}\p{M}\p{N}-]+\.)*[\p{L}\p{M}\p{N}-]+$/u.test(text)
