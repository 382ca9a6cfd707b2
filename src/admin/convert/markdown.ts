import { Marked } from 'marked'
import { sanitize } from '../../markup/sanitize.ts'

const marked = new Marked({ gfm: true })

export const fromMarkdown = (source: string): string =>
  sanitize(marked.parse(source, { async: false })).trim()
