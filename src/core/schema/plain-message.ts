const WORDINGS: [RegExp, string][] = [
  [/Invalid type: Expected number .*/, 'This is not a number'],
  [/Invalid integer.*/, 'It has to be a whole number'],
  [/Invalid value: Expected >=(\S+) .*/, 'It has to be at least $1'],
  [/Invalid value: Expected <=(\S+) .*/, 'It can be at most $1'],
  [
    /Invalid length: Expected <=(\d+) but received (\d+)/,
    'It can have at most $1 characters, and has $2',
  ],
]

/** The commonest of valibot's messages, for editors. */
export const plainMessage = (message: string): string =>
  WORDINGS.reduce((text, [pattern, wording]) => text.replace(pattern, wording), message)
