import { type Html, raw } from 'flexedge'
import { hljs } from './languages.js'

/** Longer code stays plain, since a request has little CPU time. */
const MAX_LENGTH = 20_000

/** Null where the code stays plain. highlight.js escapes the text that it is given. */
export const highlight = (code: string, language: string): Html | null =>
  code.length <= MAX_LENGTH && hljs.getLanguage(language)
    ? raw(hljs.highlight(code, { language, ignoreIllegals: true }).value)
    : null
